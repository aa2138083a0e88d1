/* The inner loops. All of them form weighted sums of shifted lattice rows, with unit stride.
 *
 * A row's first and last nodes lie on the skin and have weights of their own. A neighbour that
 * the cell does not hold has weight zero, so the loops need no tests. */
#ifndef SOLVER_LINEAR_KERNELS_H
#define SOLVER_LINEAR_KERNELS_H

#include "solver/linear/layout.h"

enum { MAX_PLAN_TERMS = 80, MAX_AHEAD = 16 };

/* The sum for one class of nodes in one cell. At node i of a line, term t is
 * weights[variant][t] * sources[t][row_starts[t][line] + i], and in an assembled cell it is also
 * multiplied by entries[t] at the node, unless that is NULL. */
struct plan {
    int count;

    bool assembled;
    const double *sources[MAX_PLAN_TERMS];
    const uint32_t *row_starts[MAX_PLAN_TERMS];
    const double *entries[MAX_PLAN_TERMS];
    double weights[MESH_SUPPORTS][MAX_PLAN_TERMS];

    /* Not summed but fetched from memory, for a row to come. */
    struct {
        const double *source;
        const uint32_t *row_starts;
    } ahead[MAX_AHEAD];
    int ahead_count;
};

/* A plan is too large to be zeroed for every slab. */
static inline void plan_clear(struct plan *plan)
{
    plan->count = plan->ahead_count = 0;
    plan->assembled = false;
}

/* A matrix entry for each node of a class: entries[node] if they are stored, else `value`. */
struct coupling {
    double value;
    const double *entries;
};

struct row_couplings {
    struct coupling left, centre, right; /* to the neighbours in the row, and the diagonal */
    double scale;                        /* omega / centre.value */
};

struct relaxation {
    struct plan plan; /* of the residual */
    struct row_couplings couplings;
};

struct kernels {
    /* y = the plans' sums; there is one plan for each class. */
    void (*sum)(const struct layout *layout, const struct slab *slab, struct plan *plans,
                double *y);

    /* The same, where the sources are on the next finer grid and read at (2i, 2j, 2k). */
    void (*sum_finer)(const struct layout *layout, const struct grid *finer,
                      const struct slab *slab, const struct plan *plans, double *y);

    /* y += sums of sources on the next coarser grid. There are 8 plans for each class, by the
     * parities of i, j and k as bits, and each has only variant 0. */
    void (*add_coarser)(const struct layout *layout, const struct grid *coarser,
                        const struct slab *slab, const struct plan *plans, double *y);

    /* Gauss-Seidel off the skin: row after row, and red-black within a row. */
    void (*relax)(const struct layout *layout, const struct slab *slab,
                  struct relaxation *relaxations, double omega, bool backward, double *x);

    /* One row's sums with the last variant's weights, which are right off the skin. */
    void (*sum_row)(const struct layout *layout, const struct plan *plan, int class, int j,
                    double *sums);

    /* y = a + b y, which leaves the padding zero. */
    void (*shift)(const struct layout *layout, const struct slab *slab, double *y, double a,
                  double b);

    /* Over plain arrays whose size is a multiple of SIMD_PAD. With b = 0, y is not read; with
     * y = NULL, dot() sums x. */
    void (*axpby)(size_t size, double *y, double a, const double *x, double b);
    double (*dot)(size_t size, const double *x, const double *y);
};

SIMD_DECLARE(struct kernels, kernels);

#endif
