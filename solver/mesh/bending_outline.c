/* The facets whose shape bending must respect. Besides the boundary, those are the facets inside
 * the domain that `curves` names, and the borders of regions if the job depends on them. */
#include "solver/mesh/bending.h"
#include "solver/mesh/names.h"

static bool uses_regions(const struct job *job, const struct mesh *mesh)
{
    const struct mesh_region *region = NULL;
    for (int i = 0; i < job->integral_count && !region; i++)
        if (job->integrals[i].on_count > 0)
            mesh_find_region(mesh, job->integrals[i].on[0], &region, &(struct saddle_error){0});
    return job->regional || region;
}

/* A border is a side of exactly one of the region's cells. `odd` is false before and after. */
static void mark_border(const struct mesh *mesh, const struct mesh_region *region, bool *odd,
                        bool *marked)
{
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < region->cell_count; i++)
            for (int v = 0; v <= mesh->dimension; v++) {
                const int part = mesh_side_part(mesh, (struct mesh_facet){region->cells[i], v});
                marked[part] |= pass == 1 && odd[part];
                odd[part] = pass == 0 && !odd[part];
            }
}

static enum saddle_status mark_facets(struct arena *arena, const struct job *job,
                                      const struct mesh *mesh, bool *marked)
{
    bool *odd;
    TRY(ALLOCATE(arena, odd, mesh->part_count));
    for (int r = uses_regions(job, mesh) ? mesh->region_count : 0; r > 0; r--)
        mark_border(mesh, &mesh->regions[r - 1], odd, marked);
    for (int c = 0; c < job->curve_count; c++) {
        const struct mesh_boundary *named;
        mesh_find_any_boundary(mesh, job->curves[c].on, &named, &(struct saddle_error){0});
        for (int i = 0; named && i < named->inner_count; i++)
            marked[named->inner[i]] = true;
    }
    for (int f = 0; f < mesh->facet_count; f++)
        marked[mesh_side_part(mesh, mesh->facets[f])] = true;
    return SADDLE_OK;
}

/* `sides` has the outline's facets for each part, counted from 1. */
static enum saddle_status list_boundary(struct arena *arena, const struct mesh *mesh,
                                        int (*sides)[2], struct mesh_boundary *named)
{
    const struct mesh_boundary before = *named;
    TRY(ALLOCATE(arena, named->facets, before.facet_count + 2 * before.inner_count));
    TRY(ALLOCATE(arena, named->inner, before.inner_count));
    named->inner_count = 0;
    for (int f = 0; f < before.facet_count; f++)
        named->facets[f] = sides[mesh_side_part(mesh, mesh->facets[before.facets[f]])][0] - 1;
    for (const int *part = before.inner; part < before.inner + before.inner_count; part++) {
        if (!sides[*part][0])
            named->inner[named->inner_count++] = *part;
        for (int s = 0; s < 2 && sides[*part][s]; s++)
            named->facets[named->facet_count++] = sides[*part][s] - 1;
    }
    return SADDLE_OK;
}

enum saddle_status bending_outline(struct arena *arena, const struct job *job,
                                   const struct mesh *mesh, const struct mesh **result)
{
    bool *marked;
    int count = 0, (*sides)[2];
    TRY(ALLOCATE(arena, marked, mesh->part_count));
    TRY(mark_facets(arena, job, mesh, marked));
    for (int part = 0; part < mesh->part_count; part++)
        count += marked[part] ? mesh->parts[part].cell_count : 0;
    *result = mesh;
    if (count == mesh->facet_count)
        return SADDLE_OK;

    struct mesh *outline;
    TRY(ALLOCATE(arena, outline, 1));
    *outline = *mesh;
    outline->facet_count = outline->inner_boundary_count = 0;
    outline->boundary_count += mesh->inner_boundary_count;
    TRY(ALLOCATE(arena, outline->facets, count));
    TRY(ALLOCATE(arena, outline->boundaries, outline->boundary_count));
    TRY(ALLOCATE(arena, sides, mesh->part_count));
    for (struct mesh_facet side = {0}; side.cell < mesh->cell_count; side.cell++)
        for (side.opposite = 0; side.opposite <= mesh->dimension; side.opposite++) {
            const int part = mesh_side_part(mesh, side);
            if (!marked[part])
                continue;
            outline->facets[outline->facet_count++] = side;
            sides[part][sides[part][0] != 0] = outline->facet_count;
        }
    for (int b = 0; b < outline->boundary_count; b++) {
        outline->boundaries[b] = mesh->boundaries[b];
        TRY(list_boundary(arena, mesh, sides, &outline->boundaries[b]));
    }
    *result = outline;
    return SADDLE_OK;
}
