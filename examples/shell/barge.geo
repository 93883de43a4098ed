// A steel barge, 96 m by 10 m by 3.75 m. Its plates and lines are drawn whole: wetmodes joins them where they meet.
SetFactory("OpenCASCADE");
L = 96; B = 10; D = 3.75;
spacing = 1.25; bay = 4; hold = 24; // between longitudinals, web frames and bulkheads
e = 1e-3;

Box(1) = {-L/2, -B/2, 0, L, B, D};
Delete { Volume{1}; }
Physical Surface("sides") = {1:4};
Physical Surface("bottom") = {5};
Physical Surface("deck") = {6};

// Both start from the point (x, y, z). A bulkhead goes up to the deck. A Call must end its line.
Macro Bar
  p = newp; Point(p) = {x, y, z}; Point(p + 1) = {x + dx, y + dy, z + dz};
  bar = newc; Line(bar) = {p, p + 1};
Return
Macro Bulkhead
  z = 0; dz = 0; Call Bar;
  made() = Extrude {0, 0, D} { Curve{bar}; };
  bulkheads() += made(1);
Return
bulkheads() = {}; longitudinals() = {}; frames() = {}; bars() = {};

x = -L/2; dx = L; y = 0; dy = 0; Call Bulkhead;
For y In {-B/2 : B/2 : spacing}
  For z In {0 : D : spacing}
    on_wall = (Abs(y) > B/2 - e || Abs(y) < e); on_floor = (z < e || z > D - e);
    If (on_wall != on_floor)
      Call Bar;
      If (Abs(y) < e) bars() += bar; Else longitudinals() += bar; EndIf
    EndIf
  EndFor
EndFor

dx = 0;
For x In {-L/2 : L/2 : bay}
  If (Fmod(x + L/2, hold) > e)
    y = -B/2; dy = B; dz = 0;
    For z In {0 : D : D}
      Call Bar;
      frames() += bar;
    EndFor
    z = 0; dy = 0; dz = D;
    For y In {-B/2 : B/2 : B/2}
      Call Bar;
      If (Abs(y) < e) bars() += bar; Else frames() += bar; EndIf
    EndFor
  Else
    If (Abs(x) < L/2 - e)
      y = -B/2; dy = B; Call Bulkhead;
    EndIf
    z = 0; dy = 0; dz = D;
    For y In {spacing - B/2 : B/2 - spacing : spacing}
      If (Abs(y) > e)
        Call Bar;
        bars() += bar;
      EndIf
    EndFor
  EndIf
EndFor

Physical Surface("bulkheads") = {bulkheads()};
Physical Curve("longitudinals") = {longitudinals()};
Physical Curve("frames") = {frames()};
Physical Curve("bars") = {bars()};
