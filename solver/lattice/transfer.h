/* Prolongation into a larger space, on the next finer grid or on the same one; and restriction,
 * its transpose. */
#ifndef SOLVER_LATTICE_TRANSFER_H
#define SOLVER_LATTICE_TRANSFER_H

#include "solver/lattice/sparse_rows.h"
#include "solver/lattice/vector.h"

/* The fine nodes of a class fall into eight kinds, by the parities of their anchors. */
enum { MAX_LINK_KINDS = 8 * MAX_CLASSES };

/* The coarse node at anchor a gives `weight` to the fine node at 2a + offset, or on the same grid
 * at a + offset. */
struct link {
    int coarse_class, fine_class;
    struct point offset;
    double weight;
    unsigned variants; /* of the coarse node, as bits: those whose cell holds the fine node */
};

/* What a graded corner adds to the weight between two stored nodes. */
struct correction {
    size_t coarse, fine;
    double weight;
};

struct transfer {
    const struct layout *coarse, *fine;
    struct link *links; /* by the kind of their fine nodes */
    int link_count, kind_starts[MAX_LINK_KINDS + 1];
    /* Per cell and class, or NULL: a link's weight is multiplied by those of both its classes. */
    int8_t (*signs)[MAX_CLASSES];
    bool two_valued; /* cells disagree on their interface, where the first copy then decides */
    struct correction *corrections;
    int correction_count;
    struct sparse_rows *rows, *transposed; /* all of the above, if the coarse layout is packed */
};

static inline bool transfer_refines(const struct transfer *transfer)
{
    return transfer->fine->grid != transfer->coarse->grid;
}

static inline int transfer_sign(const struct transfer *transfer, int cell, int coarse_class,
                                int fine_class)
{
    return transfer->signs ? transfer->signs[cell][coarse_class] * transfer->signs[cell][fine_class]
                           : 1;
}

/* Of the fine nodes with this anchor, or of those that a link with this offset reaches. */
static inline int transfer_kind(const struct transfer *transfer, int fine_class, struct point at)
{
    return 8 * fine_class +
           transfer_refines(transfer) * (4 * (at.k & 1) + 2 * (at.j & 1) + (at.i & 1));
}

/* Keeps a sorted copy of the links. */
enum saddle_status transfer_set_links(struct arena *arena, struct transfer *transfer,
                                      const struct link *links, int count);

/* Sets those rows from the links. */
enum saddle_status transfer_assemble(struct arena *arena, struct transfer *transfer);

/* fine += P coarse */
void transfer_prolong(const struct transfer *transfer, const double *coarse, double *fine);

/* coarse = P^T fine, and zero where fixed. `fine` comes from apply_products_by_cell(). */
void transfer_restrict(const struct transfer *transfer, const bool *fixed, const double *fine,
                       double *coarse);

/* Both, for every component. */
void transfer_prolong_each(const struct transfer *transfer, struct vector coarse,
                           struct vector fine);
void transfer_restrict_each(const struct transfer *transfer, const bool *fixed, struct vector fine,
                            struct vector coarse);

#endif
