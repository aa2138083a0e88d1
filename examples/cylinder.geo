// A cylinder of radius 1 in a channel of width 4.
SetFactory("OpenCASCADE");
Rectangle(1) = {-6, -2, 0, 12, 4};
Disk(2) = {0, 0, 0, 1};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};

Physical Curve("inlet") = Curve In BoundingBox{-7, -3, -1, -5, 3, 1};
Physical Curve("outlet") = Curve In BoundingBox{5, -3, -1, 7, 3, 1};
Physical Curve("cylinder") = Curve In BoundingBox{-1.5, -1.5, -1, 1.5, 1.5, 1};
Physical Surface("fluid") = {3};

Mesh.MeshSizeMax = 1.2;
Mesh.MeshSizeFromCurvature = 16;
