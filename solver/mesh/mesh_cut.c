/* Cuts a mesh along facets inside it, so that both of their sides are boundary.
 *
 * Each cell holds a copy of each of its parts. Copies are one part of the cut mesh if a path
 * through uncut facets joins them. Edges and faces are doubled in this way too, and not by their
 * vertices, so that a plate needs no vertex away from its rim. */
#include "solver/mesh/mesh_stages.h"

#include <string.h>

#include "solver/base/sets.h"

struct cut {
    struct mesh_draft draft;
    const struct mesh *whole;
    const bool *chosen; /* per boundary */
    /* These are per part of the whole mesh. */
    bool *on_cut;
    struct mesh_facet (*sides)[2]; /* of a facet: in its owner, and in its last cell */
};

static bool is_inner_facet(const struct mesh *mesh, int part)
{
    return mesh->parts[part].size == mesh->dimension && mesh->parts[part].cell_count == 2;
}

static enum saddle_status find_sides(struct cut *cut)
{
    const struct mesh *whole = cut->whole;
    TRY(ALLOCATE(&cut->draft.scratch, cut->sides, whole->part_count));
    for (struct mesh_facet side = {0}; side.cell < whole->cell_count; side.cell++)
        for (side.opposite = 0; side.opposite <= whole->dimension; side.opposite++) {
            const int part = mesh_side_part(whole, side);
            cut->sides[part][1] = side;
            if (whole->parts[part].owner == side.cell)
                cut->sides[part][0] = side;
        }
    return SADDLE_OK;
}

/* Facets between two pieces stay whole, since each piece would have a pressure of its own. */
static enum saddle_status mark_cut(struct cut *cut)
{
    const struct mesh *whole = cut->whole;
    int *pieces;
    TRY(ALLOCATE(&cut->draft.scratch, cut->on_cut, whole->part_count));
    TRY(sets_create(&cut->draft.scratch, whole->cell_count, &pieces));
    for (int b = 0; b < whole->boundary_count + whole->inner_boundary_count; b++)
        for (int i = 0; cut->chosen[b] && i < whole->boundaries[b].inner_count; i++)
            cut->on_cut[whole->boundaries[b].inner[i]] = true;
    for (int part = 0; part < whole->part_count; part++)
        if (is_inner_facet(whole, part) && !cut->on_cut[part])
            sets_join(pieces, cut->sides[part][0].cell, cut->sides[part][1].cell);
    for (int part = 0; part < whole->part_count; part++) {
        if (!is_inner_facet(whole, part) || !cut->on_cut[part])
            continue;
        const struct mesh_facet *sides = cut->sides[part];
        cut->on_cut[part] = sets_find(pieces, sides[0].cell) == sets_find(pieces, sides[1].cell);
        const int support = mesh_facet_support(whole, sides[0].opposite);
        for (int subset = support; cut->on_cut[part] && subset; subset = (subset - 1) & support)
            cut->on_cut[whole->cell_parts[sides[0].cell][subset]] = true;
    }
    return SADDLE_OK;
}

/* The number of a cell's copy of one of its parts. */
static int copy_in(const struct mesh *mesh, int cell, int part)
{
    int support = 1;
    while (mesh->cell_parts[cell][support] != part)
        support++;
    return cell * MESH_SUPPORTS + support;
}

static void join_copies(const struct cut *cut, int *copies)
{
    const struct mesh *whole = cut->whole;
    for (int c = 0; c < whole->cell_count; c++)
        for (int support = 1; support < 2 << whole->dimension; support++) {
            const int part = whole->cell_parts[c][support];
            if (!cut->on_cut[part])
                sets_join(copies, c * MESH_SUPPORTS + support,
                          copy_in(whole, whole->parts[part].owner, part));
        }
    for (int facet = 0; facet < whole->part_count; facet++) {
        if (!is_inner_facet(whole, facet) || cut->on_cut[facet])
            continue;
        const struct mesh_facet *sides = cut->sides[facet];
        const int support = mesh_facet_support(whole, sides[0].opposite);
        for (int subset = support; subset; subset = (subset - 1) & support)
            sets_join(copies, sides[0].cell * MESH_SUPPORTS + subset,
                      copy_in(whole, sides[1].cell, whole->cell_parts[sides[0].cell][subset]));
    }
}

/* The parts that come from one part take its place in the order. */
static enum saddle_status number_parts(struct cut *cut)
{
    const struct mesh *whole = cut->whole;
    struct mesh *mesh = cut->draft.mesh;
    int *copies, *next;
    TRY(sets_create(&cut->draft.scratch, whole->cell_count * MESH_SUPPORTS, &copies));
    TRY(ALLOCATE(&cut->draft.scratch, next, whole->part_count + 1));
    TRY(ALLOCATE(cut->draft.arena, mesh->cell_parts, mesh->cell_count));
    join_copies(cut, copies);
    for (int c = 0; c < whole->cell_count; c++)
        for (int support = 1; support < 2 << whole->dimension; support++) {
            const int copy = c * MESH_SUPPORTS + support;
            next[whole->cell_parts[c][support] + 1] += sets_find(copies, copy) == copy;
        }
    for (int part = 0; part < whole->part_count; part++)
        next[part + 1] += next[part];
    mesh->vertex_count = next[whole->vertex_count];
    mesh->part_count = next[whole->part_count];
    for (int c = 0; c < whole->cell_count; c++)
        for (int support = 1; support < 2 << whole->dimension; support++) {
            const int copy = c * MESH_SUPPORTS + support, first = sets_find(copies, copy);
            mesh->cell_parts[c][support] =
                first == copy ? next[whole->cell_parts[c][support]]++
                              : mesh->cell_parts[first / MESH_SUPPORTS][first % MESH_SUPPORTS];
        }
    return SADDLE_OK;
}

static enum saddle_status copy_cells(struct cut *cut)
{
    const struct mesh *whole = cut->whole;
    struct mesh *mesh = cut->draft.mesh;
    TRY(ALLOCATE(cut->draft.arena, mesh->vertices, mesh->vertex_count));
    TRY(ALLOCATE(cut->draft.arena, mesh->cells, mesh->cell_count));
    for (int c = 0; c < mesh->cell_count; c++)
        for (int v = 0; v <= mesh->dimension; v++) {
            mesh->cells[c][v] = mesh->cell_parts[c][1 << v];
            memcpy(mesh->vertices[mesh->cells[c][v]], whole->vertices[whole->cells[c][v]],
                   sizeof *mesh->vertices);
        }
    return SADDLE_OK;
}

static enum saddle_status copy_boundary(struct cut *cut, const struct mesh_boundary *before,
                                        struct mesh_boundary *after)
{
    const struct mesh *mesh = cut->draft.mesh;
    const int *facet_of_part = cut->draft.facet_of_part;
    *after = (struct mesh_boundary){.name = before->name, .tag = before->tag};
    TRY(ALLOCATE(cut->draft.arena, after->facets, before->facet_count + 2 * before->inner_count));
    TRY(ALLOCATE(cut->draft.arena, after->inner, before->inner_count));
    for (int f = 0; f < before->facet_count; f++)
        after->facets[after->facet_count++] =
            facet_of_part[mesh_side_part(mesh, cut->whole->facets[before->facets[f]])];
    for (int i = 0; i < before->inner_count; i++) {
        const struct mesh_facet *sides = cut->sides[before->inner[i]];
        if (!cut->on_cut[before->inner[i]]) {
            after->inner[after->inner_count++] = mesh_side_part(mesh, sides[0]);
            continue;
        }
        for (int s = 0; s < 2; s++)
            after->facets[after->facet_count++] = facet_of_part[mesh_side_part(mesh, sides[s])];
    }
    return SADDLE_OK;
}

static enum saddle_status copy_boundaries(struct cut *cut)
{
    struct mesh *mesh = cut->draft.mesh;
    const int count = cut->whole->boundary_count + cut->whole->inner_boundary_count;
    struct mesh_boundary *all;
    TRY(ALLOCATE(&cut->draft.scratch, all, count));
    for (int b = 0; b < count; b++)
        TRY(copy_boundary(cut, &cut->whole->boundaries[b], &all[b]));
    for (int w = 0; w < cut->whole->warning_count; w++)
        if (cut->whole->warnings[w] != cut->whole->inner_warning)
            mesh->warnings[mesh->warning_count++] = cut->whole->warnings[w];
    return mesh_keep_boundaries(&cut->draft, all, count, cut->chosen);
}

static enum saddle_status run_stages(struct cut *cut)
{
    TRY(find_sides(cut));
    TRY(mark_cut(cut));
    TRY(number_parts(cut));
    TRY(copy_cells(cut));
    TRY(mesh_describe_parts(&cut->draft));
    TRY(copy_boundaries(cut));
    TRY(mesh_measure_angles(&cut->draft));
    mesh_turn_corners_last(cut->draft.mesh);
    return SADDLE_OK;
}

enum saddle_status mesh_cut(struct arena *arena, const struct mesh *whole, const bool *chosen,
                            struct mesh **mesh)
{
    struct cut cut = {{.arena = arena, .scratch = arena_sibling(arena)}, whole, .chosen = chosen};
    TRY(ALLOCATE(arena, cut.draft.mesh, 1));
    *cut.draft.mesh = (struct mesh){.dimension = whole->dimension,
                                    .base_level = whole->base_level,
                                    .h = whole->h,
                                    .measure = whole->measure,
                                    .mean_stretch = whole->mean_stretch,
                                    .greatest_stretch = whole->greatest_stretch,
                                    .cell_count = whole->cell_count,
                                    .regions = whole->regions,
                                    .region_count = whole->region_count};
    const enum saddle_status status = run_stages(&cut);
    arena_release(&cut.draft.scratch);
    *mesh = status == SADDLE_OK ? cut.draft.mesh : NULL;
    return status;
}
