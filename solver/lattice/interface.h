/* The nodes on the coarse cells' vertices, edges and faces, each with the list of its copies.
 * A node's first copy is in the cell that owns its part. */
#ifndef SOLVER_LATTICE_INTERFACE_H
#define SOLVER_LATTICE_INTERFACE_H

#include "solver/lattice/layout.h"

enum { SEAM_NODES = 384, MAX_COLOURS = 64, INTERFACE_REGIONS = 32 };
enum { SEAM_RUNS = 6 }; /* on a face, P2 has three classes of edges and three colours of vertices */

struct interface_copy {
    int cell, line;
    uint16_t i;
    uint8_t class, support;
};

/* Some nodes of one part, all with the same number of copies. They are sorted into runs: the
 * nodes of a run are of one class, and no two are neighbours. */
struct seam {
    int part;
    int begin, end;
    uint16_t run_starts[SEAM_RUNS + 1]; /* from `begin` */
};

struct interface {
    int node_count;
    int *first_copy;   /* per node, and one more at the end */
    uint32_t *indices; /* per copy: where it is stored */
    struct interface_copy *copies;
    struct seam *seams; /* in the order of their parts */
    int seam_count;

    /* Seams of one colour have no fine cell in common, so threads may relax them at once. The
     * last possible colour takes whatever is left, and makes no such promise. A region is a run
     * of slabs: a thread that takes the seams there finds their nodes in its own cache. */
    int *sorted; /* by colour, then region */
    int *starts; /* in `sorted`, at colour * INTERFACE_REGIONS + region */
    int colour_count;
    enum sharing sharings[MAX_COLOURS];
};

enum saddle_status interface_create(struct arena *arena, const struct layout *layout,
                                    const struct interface **interface);

struct node interface_node(const struct layout *layout, int copy);

/* Gives each copy the sum of all: this finishes what the cells computed each on their own. */
void interface_sum(const struct layout *layout, double *values);

/* Gives each copy the value of the first. */
void interface_share(const struct layout *layout, double *values);

/* What the second and later copies add to a plain sum of x y, or of x if y is NULL. */
double interface_excess(const struct layout *layout, const double *x, const double *y);

/* The invariant of a vector between operations: all copies of a node are equal, but for the
 * round-off of a prolongation, which each cell sums in its own order. */
bool interface_copies_agree(const struct layout *layout, const double *values);

void interface_zero_fixed(struct space space, double *values);

#endif
