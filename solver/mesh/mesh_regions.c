/* Regions: named sets of coarse cells. */
#include "solver/mesh/names.h"

#include <stdlib.h>
#include <string.h>

static int compare_cells(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

static enum saddle_status copy_region(struct arena *arena, const struct mesh_region *given,
                                      struct mesh_region *region)
{
    int *cells;
    TRY(ALLOCATE(arena, cells, given->cell_count));
    memcpy(cells, given->cells, given->cell_count * sizeof *cells);
    qsort(cells, given->cell_count, sizeof *cells, compare_cells);
    *region = (struct mesh_region){given->name, given->tag, cells, 0};
    for (int i = 0; i < given->cell_count; i++)
        if (i == 0 || cells[i] != cells[region->cell_count - 1])
            cells[region->cell_count++] = cells[i];
    return SADDLE_OK;
}

static enum saddle_status check_name(const struct mesh *mesh, const char *name,
                                     struct saddle_error *error)
{
    TRY(mesh_check_name("region", name, error));
    for (int r = 0; r < mesh->region_count; r++)
        if (mesh->regions[r].name && strcmp(mesh->regions[r].name, name) == 0)
            return FAIL(error, SADDLE_INVALID_INPUT,
                        "The mesh already has a region \"%s\". Choose another name.",
                        mesh_label(name, 0).chars);
    return SADDLE_OK;
}

enum saddle_status mesh_add_regions(struct arena *arena, struct mesh *mesh,
                                    const struct mesh_region *given, int count)
{
    struct mesh_region *all;
    if (mesh->region_count + count > MESH_MAX_REGIONS)
        return FAIL(arena->error, SADDLE_INVALID_INPUT,
                    "The mesh has %d regions; the limit is %d. Merge some.",
                    mesh->region_count + count, MESH_MAX_REGIONS);
    TRY(ALLOCATE(arena, all, mesh->region_count + count));
    for (int r = 0; r < mesh->region_count; r++)
        all[r] = mesh->regions[r];
    for (int r = 0; r < count; r++) {
        if (given[r].name)
            TRY(check_name(mesh, given[r].name, arena->error));
        TRY(copy_region(arena, &given[r], &all[mesh->region_count + r]));
    }
    mesh->regions = all;
    mesh->region_count += count;
    return SADDLE_OK;
}

enum saddle_status mesh_inherit_regions(struct arena *arena, struct mesh *mesh,
                                        const struct mesh *whole, const int *starts)
{
    struct mesh_region *regions;
    TRY(ALLOCATE(arena, regions, whole->region_count));
    for (int r = 0; r < whole->region_count; r++) {
        const struct mesh_region *old = &whole->regions[r];
        int count = 0, *cells;
        for (int i = 0; i < old->cell_count; i++)
            count += starts[old->cells[i] + 1] - starts[old->cells[i]];
        TRY(ALLOCATE(arena, cells, count));
        regions[r] = (struct mesh_region){old->name, old->tag, cells, count};
        for (int i = 0; i < old->cell_count; i++)
            for (int piece = starts[old->cells[i]]; piece < starts[old->cells[i] + 1]; piece++)
                *cells++ = piece;
    }
    mesh->regions = regions;
    mesh->region_count = whole->region_count;
    return SADDLE_OK;
}
