// A semisubmersible with the main dimensions of the VolturnUS-S (Allen et al. 2020, NREL/TP-5000-76773).
SetFactory("OpenCASCADE");
draft = 20; reach = 51.75; radius = 6.25; height = 7; freeboard = 15;

Cylinder(1) = {0, 0, -draft, 0, 0, draft + freeboard, 5};
For arm In {1:3}
  Cylinder(2 * arm) = {-reach, 0, -draft, 0, 0, draft + freeboard, radius};
  Box(2 * arm + 1) = {-reach, -radius, -draft, reach, 2 * radius, height};
  Rotate {{0, 0, 1}, {0, 0, 0}, (arm - 1) * 2 * Pi / 3} { Volume{2 * arm, 2 * arm + 1}; }
EndFor
BooleanUnion{ Volume{1}; Delete; }{ Volume{2:7}; Delete; }
