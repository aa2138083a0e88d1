/* Quadrature on segments, triangles and tetrahedra, with positive weights and inner points. */
#ifndef SOLVER_FEM_QUADRATURE_H
#define SOLVER_FEM_QUADRATURE_H

enum {
    MAX_RULE_POINTS = 25,
    BEST_DEGREE = 8, /* in 3D, 5 */
};

struct rule {
    int count;
    double points[MAX_RULE_POINTS][4]; /* barycentric */
    double weights[MAX_RULE_POINTS];   /* their sum is 1 */
};

/* The smallest rule here that is exact to that degree, or else the best one. */
void rule_create(int dimension, int degree, struct rule *rule);

/* Degree 6 on a tetrahedron, as two halves to be added: a walk has no room for all its points. */
void rule_create_sextic(struct rule halves[2]);

#endif
