/* Walks the fine cells for an integral, and evaluates its formulas at the quadrature points.
 *
 * In a straight cell the fine cells of one shape along a lattice row form a strip: they share
 * their basis functions, and their points lie on lines, so everything runs on whole vectors. The
 * strips of several shapes go together, as a band, since they share their nodes. A bent fine cell
 * is a band of one strip of length one. So is each piece into which a fine cell is cut near a
 * singular corner, where no fixed rule is accurate. */
#ifndef SOLVER_FEM_STRIPS_H
#define SOLVER_FEM_STRIPS_H

#include "solver/fem/element.h"
#include "solver/formula/program.h"

enum {
    MAX_WALK_SPACES = 2,
    CORNER_REACH = 4, /* fine cells from a singular corner that get special care */
};

/* A rule on one fine cell. */
struct tabulation {
    struct simplex simplex;
    int point_count;
    double weights[MAX_RULE_POINTS]; /* with the measure */
    double stabilization;
    struct basis bases[MAX_WALK_SPACES];
    /* In a straight tetrahedron: the rule itself, and the first space's basis at the corners. */
    const struct rule *rule;
    struct basis corner_basis;
};

struct band {
    const struct slab *slab;
    const struct tabulation *tabulations; /* by strip; all have the same weights */
    int lengths[MAX_SHAPES];              /* by strip; some may be zero or less */
    int strip_count, length;              /* the longest */
    struct point anchor;                  /* of the first fine cells */
    /* The formulas' values, with the rule's points of each strip as formula_run_groups() has its
     * lines; or for a single fine cell, side by side. A whole vector can be read at each, but what
     * lies past a strip's length may be anything. */
    const double *const *values;
    int offset;       /* in each of them */
    int point_stride; /* SIMD_PAD, or 1 */
};

struct walk {
    const struct formula_program *program;
    const struct rule *rule; /* away from singular corners */
    const bool *singular;    /* per coarse vertex */
    enum element elements[MAX_WALK_SPACES];
    const struct layout *layouts[MAX_WALK_SPACES];
    int space_count;
    /* Called from several threads, for slabs that do not touch. */
    void (*visit)(const void *context, const struct band *band);
    const void *context;
    const bool *done; /* per coarse cell: it is left out. May be NULL. */
};

enum saddle_status strips_walk(const struct arena *arena, const struct walk *walk);

/* A walk's usual rule, for the least degree that keeps the integral's order of accuracy. */
void strips_rule(const struct grid *grid, int degree, struct rule *rule);

/* One for each thread. */
enum saddle_status workspaces_create(struct arena *arena, const struct formula_program *program,
                                     struct formula_workspace ***workspaces);

#endif
