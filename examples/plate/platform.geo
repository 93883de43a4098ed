// A platform with a moon pool and a stiffer bow.
SetFactory("OpenCASCADE");
Rectangle(1) = {-60, -25, 0, 90, 50};
Rectangle(2) = {-25, -8, 0, 24, 16};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Rectangle(4) = {30, -25, 0, 30, 50};
Coherence;  // so that the two surfaces share the line between them

Physical Surface("plate") = {3, 4};
Physical Surface("bow") = {4};
