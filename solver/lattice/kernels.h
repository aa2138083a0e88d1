/* The inner loops. All of them form weighted sums of shifted lattice rows, with unit stride.
 *
 * A row's first and last nodes lie on the interface and have weights of their own. A neighbour that
 * the cell does not hold has weight zero, so the loops need no tests. */
#ifndef SOLVER_LATTICE_KERNELS_H
#define SOLVER_LATTICE_KERNELS_H

#include "solver/lattice/layout.h"

enum {
    MAX_PLAN_TERMS = 768, /* in the plans of all classes together */
    MAX_AHEAD = 28,
};

/* At node i of a line a term is its weight * source[row_starts[line] + i]. In an assembled
 * cell it is also multiplied by the node's entry, if it has entries. */
struct plan_term {
    const double *source;
    const uint32_t *row_starts;
    const double *entries;
};

/* Room for the plans of a slab. A row reads the weights of up to three variants, and only with
 * those side by side do hundreds of terms leave the first-level cache any room for data. */
struct plan_room {
    struct plan_term terms[MAX_PLAN_TERMS];
    double weights[MESH_SUPPORTS * MAX_PLAN_TERMS]; /* by variant, then term */
};

/* The sum for one class of nodes in one cell. */
struct plan {
    int count, ahead_count;
    bool assembled;

    /* Not summed but fetched from memory, for a row to come. */
    struct {
        const double *source;
        const uint32_t *row_starts;
    } ahead[MAX_AHEAD];

    struct plan_term *terms;
    double *weights;
};

/* The plan's terms will lie in the room from `first` on. */
static inline void plan_begin(struct plan *plan, struct plan_room *room, int first)
{
    plan->count = plan->ahead_count = 0;
    plan->assembled = false;
    plan->terms = room->terms + first;
    plan->weights = room->weights + first;
}

/* By term. */
static inline double *plan_weights(const struct plan *plan, ptrdiff_t variant)
{
    return plan->weights + variant * MAX_PLAN_TERMS;
}

/* Returns the term's number, with which the caller sets its weights. */
static inline int plan_add(struct plan *plan, const double *source, const uint32_t *row_starts,
                           const double *entries)
{
    plan->terms[plan->count] = (struct plan_term){source, row_starts, entries};
    return plan->count++;
}

/* A matrix entry for each node of a class: entries[node] if they are stored, else `value`. */
struct coupling {
    double value;
    const double *entries;
};

/* A node's step is omega * (the plan's sum) / centre - decay * x. */
struct step_rule {
    struct coupling left, centre, right; /* to the neighbours in the row, and the diagonal */
    double omega, decay;
};

struct relaxation {
    struct step_rule rule;
    struct plan plan;
};

struct kernels {
    /* y = the plans' sums; there is one plan for each class. */
    void (*sum)(const struct layout *layout, const struct slab *slab, const struct plan *plans,
                double *y);

    /* The same, where the sources are on the next finer grid and read at (2i, 2j, 2k). */
    void (*sum_finer)(const struct layout *layout, const struct grid *finer,
                      const struct slab *slab, const struct plan *plans, double *y);

    /* y += sums of sources on the next coarser grid. There are 8 plans for each class, by the
     * parities of i, j and k as bits, and each has only variant 0. */
    void (*add_coarser)(const struct layout *layout, const struct grid *coarser,
                        const struct slab *slab, const struct plan *plans, double *y);

    /* Gauss-Seidel off the interface: row after row, and red-black within a row. If
     * `together`, it takes the next two components too; the cell must then not be assembled. */
    void (*relax)(const struct layout *layout, const struct slab *slab,
                  const struct relaxation *relaxations, bool backward, bool together, double *x);

    /* One row's sums with the last variant's weights, which are right off the interface. */
    void (*sum_row)(const struct layout *layout, const struct plan *plan, int class, int j,
                    double *sums);

    /* y = a + b y, which leaves the padding zero. */
    void (*shift)(const struct layout *layout, const struct slab *slab, double *y, double a,
                  double b);

    /* Over plain arrays whose size is a multiple of SIMD_PAD. The first sets y = a x + b z,
     * and with b = 0 does not read z. With y = NULL, dot() sums x. */
    void (*combine)(size_t size, double *y, double a, const double *x, double b, const double *z);
    double (*dot)(size_t size, const double *x, const double *y);
};

SIMD_DECLARE(struct kernels, kernels);

#endif
