/* Fine cells from anywhere, side by side, so that a loop over them runs on whole vectors.
 *
 * Strips need long rows. Where lattices are tiny, integrals go through such groups instead. All
 * their cells share one table of basis functions, made on the reference cell. */
#ifndef SOLVER_FEM_CELL_GROUP_H
#define SOLVER_FEM_CELL_GROUP_H

#include "solver/fem/element.h"
#include "solver/lattice/vector.h"

enum { GROUP_CELLS = 8 };

/* A number for each cell of a group. */
typedef double by_cell
    __attribute__((vector_size(GROUP_CELLS * sizeof(double)), aligned(sizeof(double))));

/* A group that is not full repeats its last cell, with no measure. */
struct cell_group {
    const struct grid *grid;
    int dimension, count;
    int task; /* groups of one task never run at the same time; see cell_groups_task_count() */
    struct grouped_cell {
        int cell;
        struct fine_cell fine;
    } cells[GROUP_CELLS];
    by_cell origin[3], edges[4][3], gradients[4][3], measure; /* as in struct simplex */
};

/* Visits the fine cells of all coarse cells, or of those `chosen`. Groups that share a stored node
 * never run at the same time, and they come in an order that the grid alone fixes. */
void cell_groups_walk(const struct grid *grid, const bool *chosen,
                      void (*visit)(const void *context, const struct cell_group *group),
                      const void *context);

int cell_groups_task_count(const struct grid *grid);

/* A scalar element on the reference cell, where SLOT_DX + c is the derivative by the barycentric
 * coordinate c + 1. */
void reference_tabulate(enum element element, const struct layout *layout, const struct rule *rule,
                        struct basis *basis);

/* The group's slot as a combination of the reference cell's slots from `first` to `last`. */
struct slot_map {
    int first, last;
    by_cell weights[SLOT_COUNT];
};
void cell_group_map(const struct cell_group *group, enum slot slot, struct slot_map *map);

void cell_group_stabilization(const struct cell_group *group, by_cell *factor);

/* The indices of storage, by local node and cell. */
struct group_nodes {
    size_t at[MAX_LOCAL_NODES][GROUP_CELLS];
};
void cell_group_nodes(const struct cell_group *group, const struct layout *layout,
                      struct group_nodes *nodes);

/* The values of one component, by local node. */
void cell_group_gather(const struct group_nodes *nodes, struct vector x, by_cell *values);

/* Adds such values to the nodes. */
void cell_group_scatter(const struct cell_group *group, const struct group_nodes *nodes,
                        const by_cell *values, struct vector x);

/* A slot of the field with these values, at point q of the table. */
static inline void cell_group_evaluate(const struct slot_map *map, const struct basis *table, int q,
                                       const by_cell *values, int count, by_cell *result)
{
    by_cell total = {0};
    for (int slot = map->first; slot <= map->last; slot++) {
        by_cell sum = {0};
        for (int l = 0; l < count; l++)
            if (table->at[slot][q][l] != 0)
                sum += table->at[slot][q][l] * values[l];
        total += map->weights[slot] * sum;
    }
    *result = total;
}

#endif
