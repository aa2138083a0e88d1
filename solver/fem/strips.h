/* Walks the fine cells for an integral, and evaluates its formulas at the quadrature points.
 *
 * In a straight cell the fine cells of one shape along a lattice row form a strip: they share
 * their basis functions, and their points lie on lines, so everything runs on whole vectors. A
 * bent fine cell is a strip of length one. So is each piece into which a fine cell is cut near a
 * singular corner, where no fixed rule is accurate. */
#ifndef SOLVER_FEM_STRIPS_H
#define SOLVER_FEM_STRIPS_H

#include "solver/fem/element.h"
#include "solver/formula/program.h"

enum { MAX_WALK_SPACES = 2 };

/* A rule on one fine cell. */
struct tabulation {
    struct simplex simplex;
    int point_count;
    double weights[MAX_RULE_POINTS]; /* with the measure */
    double stabilization;
    struct basis bases[MAX_WALK_SPACES];
};

struct strip {
    const struct slab *slab;
    const struct tabulation *tabulation;
    struct point anchor; /* of the first fine cell */
    int length;
    /* Formula o at point q of fine cell i is values[o][offset + q * stride + i]. A whole vector
     * can be read there, but what lies past the strip's length may be anything. */
    const double *const *values;
    int offset, stride;
};

struct walk {
    const struct formula_program *program;
    int degree;           /* the least that keeps the integral's order of accuracy */
    const bool *singular; /* per coarse vertex */
    enum element elements[MAX_WALK_SPACES];
    const struct layout *layouts[MAX_WALK_SPACES];
    int space_count;
    /* Called from several threads, for slabs that do not touch. */
    void (*visit)(const void *context, const struct strip *strip);
    const void *context;
};

enum saddle_status strips_walk(const struct arena *arena, const struct walk *walk);

/* One for each thread. */
enum saddle_status workspaces_create(struct arena *arena, const struct formula_program *program,
                                     struct formula_workspace ***workspaces);

#endif
