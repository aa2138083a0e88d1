/* The sides of fine cells that make up a facet of the coarse mesh. */
#ifndef SOLVER_FEM_SIDES_H
#define SOLVER_FEM_SIDES_H

#include "solver/fem/quadrature.h"
#include "solver/fem/simplex.h"

struct side {
    struct simplex simplex;
    int opposite;              /* the fine cell's corner that is not on it */
    double corners[4][3];      /* of the fine cell */
    double normal[3], measure; /* of the flat side; the normal points out */
};

/* What varies along a curved side, at one point. */
struct side_frame {
    double normal[3];
    double measure; /* by which a rule's weight there is multiplied */
};

struct side_frame side_frame(const struct side *side, const double barycentric[4]);

void sides_walk(const struct grid *grid, struct mesh_facet facet,
                void (*visit)(void *context, const struct side *side), void *context);

/* A rule of one dimension less, in the barycentric coordinates of the side's cell. */
void side_rule(const struct side *side, const struct rule *flat, struct rule *rule);

#endif
