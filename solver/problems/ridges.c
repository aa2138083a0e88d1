#include "solver/problems/ridges.h"

#include "solver/lattice/interface.h"

/* A corner may have no neighbours but on ridges, and must wait for those. */
enum { PASSES = 2 };

static void mark_ridges(const struct mesh *mesh, bool *on_ridge)
{
    for (int p = 0; p < mesh->part_count; p++) {
        const struct mesh_part *part = &mesh->parts[p];
        if (part->size == 2 && part->cell_count == 1)
            on_ridge[p] = on_ridge[part->vertices[0]] = on_ridge[part->vertices[1]] = true;
    }
}

/* x = sums / weights at the nodes on ridges that have some weight. */
static void divide_on_ridges(struct space ridges, const double *sums, const double *weights,
                             double *x)
{
    const struct interface *interface = ridges.layout->interface;
    for (const struct seam *seam = interface->seams;
         seam < interface->seams + interface->seam_count; seam++)
        for (int copy = interface->first_copy[seam->begin];
             ridges.fixed[seam->part] && copy < interface->first_copy[seam->end]; copy++) {
            const uint32_t index = interface->indices[copy];
            if (weights[index] > 0)
                x[index] = sums[index] / weights[index];
        }
}

static enum saddle_status fill_in(struct arena *scratch, const struct level *level, struct vector p)
{
    bool *on_ridge;
    struct vector known, weights, sums;
    TRY(ALLOCATE(scratch, on_ridge, level->grid.mesh->part_count));
    TRY(vector_create(scratch, p.layout, 1, &known));
    TRY(vector_create(scratch, p.layout, 1, &weights));
    TRY(vector_create(scratch, p.layout, 1, &sums));
    mark_ridges(level->grid.mesh, on_ridge);
    const struct space ridges = {p.layout, on_ridge};
    vector_shift(known, 1, 0);
    interface_zero_fixed(ridges, known.values);
    for (int q = 0; q < p.components; q++)
        interface_zero_fixed(ridges, vector_values(p, q));
    for (int pass = 0; pass < PASSES; pass++) {
        level_apply_M(level, known, weights);
        for (int q = 0; q < p.components; q++) {
            level_apply_M(level, vector_component(p, q), sums);
            divide_on_ridges(ridges, sums.values, weights.values, vector_values(p, q));
        }
        divide_on_ridges(ridges, weights.values, weights.values, known.values);
    }
    return SADDLE_OK;
}

enum saddle_status ridges_fill_in(const struct level *level, struct vector p)
{
    /* With fewer than four pieces on an edge, a cell may have no node off its ridges. */
    if (level->grid.mesh->dimension == 2 || level->grid.n < 4 ||
        level->problem->pressure_element != ELEMENT_P1)
        return SADDLE_OK;
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = fill_in(&scratch, level, p);
    arena_release(&scratch);
    return status;
}
