/* The sample's detail on a raster, for a coarse mesh that has too many cells itself. */
#include "solver/outputs/detail_builder.h"

#include <math.h>

enum { MOST_RASTER_BOXES = 1 << 20 }; /* in the domain or not */

struct raster {
    struct locator locator;
    struct box bounds;
    int boxes[3];     /* along each axis; in 2D, 0 along z */
    int32_t *numbers; /* of the boxes' corners: from 1, -1 outside the domain, and 0 until needed */
    int most_nodes;
};

/* Nearly cubes, so many that those within the domain hold MOST_LINEAR_CELLS at most. */
static void divide_raster(const struct mesh *mesh, int shapes, struct raster *raster)
{
    const struct vec3 sides = vec3_between(raster->bounds.low, raster->bounds.high);
    const double share =
        mesh->measure / (sides.x[0] * sides.x[1] * (sides.x[2] > 0 ? sides.x[2] : 1));
    const double most = fmin((double)MOST_LINEAR_CELLS / shapes / share, MOST_RASTER_BOXES);
    for (int attempt = 0;; attempt++) {
        const double h = pow(1.02, attempt) * vec3_norm(sides) / MOST_RASTER_BOXES;
        double count = 1;
        for (int axis = 0; axis < mesh->dimension; axis++)
            count *= raster->boxes[axis] = (int)fmax(sides.x[axis] / h, 8);
        if (count <= most)
            return;
    }
}

static bool locate(const struct raster *raster, const double steps[3], struct place *place)
{
    const double *low = raster->bounds.low, *high = raster->bounds.high;
    double position[3] = {0};
    for (int axis = 0; axis < 3 && raster->boxes[axis] > 0; axis++)
        position[axis] = low[axis] + (high[axis] - low[axis]) * steps[axis] / raster->boxes[axis];
    return locator_find(&raster->locator, position, place);
}

/* A cell walks from a box's lowest corner to its highest, along the axes in some order. */
static void add_raster_cell(struct detail_builder *builder, struct raster *raster, struct point box,
                            const int order[3])
{
    struct detail *detail = builder->detail;
    const int corners = builder->dimension + 1, cell = detail->cell_count;
    double steps[4][3] = {{box.i, box.j, box.k}}, middle[3] = {0}, centroid[4] = {0};
    struct place place, inside;
    for (int c = 0; c < corners; c++) {
        for (int axis = 0; axis < 3; axis++) {
            if (c > 0)
                steps[c][axis] = steps[c - 1][axis] + (axis == order[c - 1]);
            middle[axis] += steps[c][axis] / corners;
        }
        centroid[c] = 1.0 / corners;
    }
    if (cell == MOST_LINEAR_CELLS || builder->filled + corners > raster->most_nodes ||
        !locate(raster, middle, &inside))
        return;
    for (int c = 0; c < corners; c++) {
        const double row = steps[c][2] * (raster->boxes[1] + 1) + steps[c][1];
        int32_t *number = &raster->numbers[(size_t)(row * (raster->boxes[0] + 1) + steps[c][0])];
        if (*number == 0 && locate(raster, steps[c], &place)) {
            detail_fill_node(builder, &place);
            *number = detail->node_count = builder->filled;
        } else if (*number <= 0) {
            *number = -1;
            return;
        }
        detail->cells[cell * corners + c] = *number - 1;
    }
    const struct detail_values values = detail_read(&builder->reader, &inside);
    detail_note_misfits(detail, cell, centroid, &values);
    detail_note_centroid(builder, detail->cell_count++, &inside);
}

enum saddle_status detail_take_raster(struct arena *arena, struct arena *scratch,
                                      struct detail_builder *builder, const struct level *level)
{
    static const int orders[MAX_SHAPES][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                              {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const struct mesh *mesh = level->grid.mesh;
    struct raster raster = {.bounds = box_empty(), .most_nodes = MOST_LINEAR_CELLS};
    const int *boxes = raster.boxes;
    for (int v = 0; v < mesh->vertex_count; v++)
        box_include(&raster.bounds, mesh->vertices[v]);
    divide_raster(mesh, level->grid.shape_count, &raster);
    TRY(locator_create(scratch, level, &raster.locator));
    TRY(ALLOCATE(scratch, raster.numbers,
                 (size_t)(boxes[0] + 1) * (boxes[1] + 1) * (boxes[2] + 1)));
    TRY(detail_make_room(arena, builder, raster.most_nodes, MOST_LINEAR_CELLS));
    for (int k = 0; k == 0 || k < boxes[2]; k++)
        for (int j = 0; j < boxes[1]; j++)
            for (int i = 0; i < boxes[0]; i++)
                for (int s = 0; s < level->grid.shape_count; s++)
                    add_raster_cell(builder, &raster, (struct point){i, j, k}, orders[s]);
    return SADDLE_OK;
}
