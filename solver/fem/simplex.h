/* The geometry of one fine cell. */
#ifndef SOLVER_FEM_SIMPLEX_H
#define SOLVER_FEM_SIMPLEX_H

#include "solver/mesh/grid.h"

struct simplex {
    const struct grid *grid;
    int cell, shape;
    struct point anchor;
    int dimension;
    double origin[3];       /* corner 0 */
    double edges[4][3];     /* from there to each corner */
    double gradients[4][3]; /* of the barycentric coordinates */
    double determinant, measure;
    bool curved; /* then the above are of the straight cell with its corners, but for the sign */
    struct shifts shifts;
};

/* What varies within a curved cell, at one point. */
struct simplex_frame {
    double gradients[4][3];
    double measure; /* by which a rule's weight there is multiplied */
};

void simplex_at(const struct grid *grid, int cell, int shape, struct point anchor,
                struct simplex *simplex);

struct simplex_frame simplex_frame(const struct simplex *simplex, const double barycentric[4]);

void simplex_position(const struct simplex *simplex, const double barycentric[4],
                      double position[3]);

/* The reverse, also for a point outside. */
void simplex_coordinates(const struct simplex *simplex, const double position[3],
                         double barycentric[4]);

/* The same in the straight cell with its corners. */
void simplex_straight_coordinates(const struct simplex *simplex, const double position[3],
                                  double barycentric[4]);

/* h_T^2, with h_T = |T|^(1/d). */
double stabilization_factor(const struct simplex *simplex);

#endif
