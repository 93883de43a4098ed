// A closed steel pontoon, 12 m by 3 m by 1.5 m. Lengths are in m, and z is up.
SetFactory("OpenCASCADE");
Box(1) = {-6, -1.5, 0, 12, 3, 1.5};
Physical Surface("hull") = {1:5};
Physical Surface("deck") = {6};
// To clamp a part: Physical Surface("fixed"), Physical Curve("fixed") or Physical Point("fixed").
