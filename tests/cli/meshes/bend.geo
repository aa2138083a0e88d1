// A sixteenth of a torus in hexahedra and prisms. For bend.msh: gmsh -3 -order 3 bend.geo
Point(1) = {3, 0, 0};
Point(2) = {4, 0, 0};
Point(3) = {3, 1, 0};
Point(4) = {2, 0, 0};
Point(5) = {3, -1, 0};
Point(6) = {3 + Sqrt(0.5), Sqrt(0.5), 0};
Circle(1) = {2, 1, 6};
Circle(2) = {6, 1, 3};
Circle(3) = {3, 1, 4};
Circle(4) = {4, 1, 5};
Circle(5) = {5, 1, 2};
Line(6) = {1, 2};
Line(7) = {1, 3};
Line(8) = {1, 4};
Line(9) = {1, 5};
Curve Loop(1) = {6, 1, 2, -7};
Curve Loop(2) = {7, 3, -8};
Curve Loop(3) = {8, 4, -9};
Curve Loop(4) = {9, 5, -6};
For s In {1:4}
  Plane Surface(s) = {s};
EndFor
Transfinite Curve{1:9} = 2;
Transfinite Surface{1:4};
Recombine Surface{1};
Extrude {{0, 1, 0}, {0, 0, 0}, Pi / 8} {Surface{1:4}; Layers{1}; Recombine;}
Physical Surface("start") = {1:4};
Physical Volume("fluid") = {1:4};
