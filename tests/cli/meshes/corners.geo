// A square array of cylinders that fill a tenth of the plane, cut through their centres.
// gmsh -2 -order 2 corners.geo
r = Sqrt(0.1 / Pi);
Mesh.MeshSizeMax = 0.3;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Point(5) = {r, 0, 0}; Point(6) = {1 - r, 0, 0}; Point(7) = {1, r, 0}; Point(8) = {1, 1 - r, 0};
Point(9) = {1 - r, 1, 0}; Point(10) = {r, 1, 0}; Point(11) = {0, 1 - r, 0}; Point(12) = {0, r, 0};
Line(1) = {5, 6}; Line(2) = {7, 8}; Line(3) = {10, 9}; Line(4) = {12, 11};
Circle(5) = {6, 2, 7}; Circle(6) = {8, 3, 9}; Circle(7) = {10, 4, 11}; Circle(8) = {12, 1, 5};
Transfinite Curve{5:8} = 5;
Curve Loop(1) = {1, 5, 2, 6, -3, 7, -4, 8};
Plane Surface(1) = {1};
Periodic Curve{2} = {4} Translate{1, 0, 0};
Periodic Curve{3} = {1} Translate{0, 1, 0};
Physical Curve("left") = {4};
Physical Curve("right") = {2};
Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
Physical Curve("cylinder") = {5:8};
Physical Surface("fluid") = {1};
