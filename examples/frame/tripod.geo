// A tripod in 30 m of water. Physical curves choose sections, and physical points name nodes.
Point(1) = {0, 0, -22};
Point(2) = {0, 0, -8};
Point(3) = {0, 0, 15};
Line(1) = {1, 2};
Line(2) = {2, 3};
For i In {0:2}
  Point(10 + i) = {14 * Cos(2 * Pi * i / 3), 14 * Sin(2 * Pi * i / 3), -30};
  Line(10 + i) = {10 + i, 1};
  Line(20 + i) = {10 + i, 2};
EndFor
Physical Curve("column") = {1, 2};
Physical Curve("braces") = {10:12, 20:22};
Physical Point("fixed") = {10:12};
Physical Point("top") = {3};
