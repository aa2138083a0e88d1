/* Integrals that pair formulas with the velocity and pressure: loads, and error norms. */
#ifndef SOLVER_FEM_FUNCTIONAL_H
#define SOLVER_FEM_FUNCTIONAL_H

#include "solver/fem/strips.h"
#include "solver/lattice/vector.h"

enum { MAX_FUNCTIONAL_TERMS = 12, MAX_FUNCTIONAL_COMPONENTS = 3 };

/* Terms of one space and component stand together, so that they share a pass over it. */
struct functional {
    enum element elements[MAX_WALK_SPACES];
    int space_count;
    struct functional_term {
        int space, component;
        enum slot slot;
        formula value;
        /* Unless this is 0, a flat load is multiplied by it and by stabilization_factor(). */
        double stabilizing;
    } terms[MAX_FUNCTIONAL_TERMS];
    int term_count;
    bool delicate; /* a load's parts cancel, and the least rule that keeps the order is too rough */

    /* Set by functional_compile(). */
    bool flat[MAX_FUNCTIONAL_TERMS];       /* the slot is constant on a fine cell */
    const struct formula_program *program; /* output t is term t's value; NULL with no terms */
};

enum saddle_status functional_compile(struct arena *arena, const struct formula_graph *graph,
                                      struct functional *functional);

/* Fine cells in which some terms are left out of a load, since they are integrated elsewhere. */
struct omissions {
    struct omission {
        int cell, shape;
        struct point anchor;
        unsigned terms; /* as bits */
    } * list;           /* in the order of omission_compare() */
    int count;
};

/* For qsort(): by cell, and then row by row. */
int omission_compare(const void *a, const void *b);

/* Adds the integral of value * slot(phi) to each node, with one vector for each space. Each cell
 * adds to its own copies: call interface_sum() once all loads are in. */
enum saddle_status functional_add_load(const struct arena *arena,
                                       const struct functional *functional, const bool *singular,
                                       struct omissions omissions, const struct vector *loads);

/* The rule that it takes. */
void functional_load_rule(const struct functional *functional, const struct grid *grid,
                          struct rule *rule);

struct moments {
    double first, second;
};

/* The integrals of d and d^2, summed over the terms, for d = value - slot(x + shift). The first is
 * only meant for SLOT_VALUE of scalar elements. */
enum saddle_status functional_compare(const struct arena *arena,
                                      const struct functional *functional, const bool *singular,
                                      struct vector x, double shift, struct moments *moments);

/* The same on one band. */
struct band_kernels {
    void (*add_load)(const struct band *band, const struct functional *functional,
                     const struct vector *loads);
    struct moments (*compare)(const struct band *band, const struct functional *functional,
                              const struct vector *x, double shift);
};

SIMD_DECLARE(struct band_kernels, band_kernels);

#endif
