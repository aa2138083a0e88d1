/* What the two ways of making the sample's detail share. */
#ifndef SOLVER_OUTPUTS_DETAIL_BUILDER_H
#define SOLVER_OUTPUTS_DETAIL_BUILDER_H

#include "solver/outputs/detail_reader.h"

enum { MOST_LINEAR_CELLS = 131072 };

/* The corners that each node of a triangle, and of a tetrahedron, lies between. */
extern const int detail_node_ends[2][MAX_LOCAL_NODES][2];

struct detail_builder {
    struct detail *detail;
    int dimension;
    struct detail_reader reader;
    const struct grid *fine, *grid; /* of the solution, and of the detail's cells */
    int *regions;                   /* by coarse cell; see mesh_smallest_regions() */
    int filled;                     /* nodes that have their values */
};

enum saddle_status detail_make_room(struct arena *arena, struct detail_builder *builder, int nodes,
                                    int cells);

/* Gives the next node the solution's values at a place. */
void detail_fill_node(struct detail_builder *builder, const struct place *place);

void detail_interpolate(const struct detail *detail, enum detail_field_kind kind, int cell,
                        const double lambda[4], double *values);

/* Compares the cell's interpolants at `lambda` with the solution at the same point. */
void detail_note_misfits(struct detail *detail, int cell, const double lambda[4],
                         const struct detail_values *solution);

/* Sets the cell's errors and region. */
void detail_note_centroid(struct detail_builder *builder, int cell, const struct place *place);

/* These fill in the nodes and cells. */
enum saddle_status detail_take_level(struct arena *arena, struct arena *scratch,
                                     struct detail_builder *builder, struct detail_size size);
enum saddle_status detail_take_raster(struct arena *arena, struct arena *scratch,
                                      struct detail_builder *builder, const struct level *level);

#endif
