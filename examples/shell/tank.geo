// An open storage tank, 20 m across and 12 m high, with a thicker lower course and a wind girder round its rim.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 10};
lower() = Extrude {0, 0, 4} { Curve{1}; };
upper() = Extrude {0, 0, 8} { Curve{lower(0)}; };
Physical Surface("fixed") = {1};
Physical Surface("lower course") = {lower(1)};
Physical Surface("upper course") = {upper(1)};
Physical Curve("rim") = {upper(0)};
