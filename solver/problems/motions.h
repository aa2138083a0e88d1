/* The rigid motions that a body's conditions leave it free to make. */
#ifndef SOLVER_PROBLEMS_MOTIONS_H
#define SOLVER_PROBLEMS_MOTIONS_H

#include "solver/problems/boundary.h"

enum { MAX_MOTIONS = 6 };

struct motions {
    int count;
    /* A motion's component c is the sum of at[c][a] s_a, where s_0 = 1 and the others are the
     * coordinates, from `centre` and in units of `length`. */
    struct motion {
        double at[3][4];
    } list[MAX_MOTIONS];
    double centre[3], length;
};

/* The longest side of the box around the mesh, whose centre is set too. */
double motions_extent(const struct mesh *mesh, double centre[3]);

/* Without `rotations`, only translations count as rigid. */
struct motions motions_find(const struct mesh *mesh, const struct boundary *boundary,
                            bool rotations);

/* Whether some rotation is free, and no translation. */
bool motions_only_turn(const struct mesh *mesh, const struct boundary *boundary);

/* Facets, and the sides of a file of order 2, are never quite round. If nothing else keeps the body
 * from turning, this is one of them; else -1. */
int motions_barely_held_by(const struct mesh *mesh, const struct boundary *boundary);

/* Marks one component of a vertex for each motion, so that none is left and nothing is strained.
 * `held` is by component and part. */
void motions_hold(const struct mesh *mesh, struct motions motions, bool *const held[3]);

#endif
