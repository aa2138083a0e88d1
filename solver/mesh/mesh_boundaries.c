/* Named boundaries: matching a user's lists to the mesh's facets. */
#include "solver/mesh/mesh_stages.h"

#include <string.h>

#include "solver/mesh/names.h"

/* Facets that were left out of their boundaries for one reason. */
struct dropped {
    int count;
    struct text_quote first_boundary;
};

struct matching {
    struct dropped outside;
    int *latest_boundary; /* per part, from 1: spots a facet that is listed twice */
};

static enum saddle_status check_identity(struct mesh_draft *draft, int index)
{
    const struct saddle_boundary *given = &draft->input->boundaries[index];
    const char *name = given->name;
    const struct text_quote quote = mesh_label(name, given->tag);
    if (name || !given->tag)
        TRY(mesh_check_name("boundary", name ? name : "", draft->arena->error));
    for (const struct saddle_boundary *other = draft->input->boundaries; other < given; other++) {
        if (name && other->name && strcmp(name, other->name) == 0)
            return MESH_REFUSE(draft, "Two boundaries are named \"%s\". Rename or merge them.",
                               quote.chars);
        if (given->tag && given->tag == other->tag)
            return MESH_REFUSE(draft, "Two boundaries have the tag %d. Renumber or merge them.",
                               given->tag);
    }
    const struct mesh *mesh = draft->mesh;
    for (int b = 0; name && b < mesh->boundary_count + mesh->inner_boundary_count; b++)
        if (mesh->boundaries[b].name && strcmp(name, mesh->boundaries[b].name) == 0)
            return MESH_REFUSE(
                draft, "The mesh already has a boundary \"%s\". Choose another name.", quote.chars);
    return SADDLE_OK;
}

static enum saddle_status check_limits(struct mesh_draft *draft, int had)
{
    const struct saddle_mesh *input = draft->input;
    if (input->boundary_count < 0 || input->boundary_count > MESH_MAX_BOUNDARIES - had)
        return MESH_REFUSE(draft, "The mesh has %d boundaries; the limit is %d. Merge some.",
                           input->boundary_count + had, MESH_MAX_BOUNDARIES);
    size_t facets = 0;
    for (int b = 0; b < input->boundary_count; b++)
        facets += (unsigned)input->boundaries[b].facet_count;
    if (facets > MESH_MAX_BOUNDARY_FACETS)
        return MESH_REFUSE(draft,
                           "The boundaries list %zu facets; the limit is %d. Give a coarser mesh.",
                           facets, MESH_MAX_BOUNDARY_FACETS);
    return SADDLE_OK;
}

/* Finds the part that a listed facet is: -1 if one of its vertices is in no cell. */
static enum saddle_status match_facet(struct mesh_draft *draft, const struct saddle_boundary *given,
                                      int facet, int *part)
{
    const int size = draft->mesh->dimension;
    int listed[3];
    for (int v = 0; v < size; v++) {
        const int vertex = given->facets[facet * size + v];
        if (vertex < 0 || vertex >= draft->input->vertex_count)
            return MESH_REFUSE(draft,
                               "Facet %d of boundary \"%s\" has vertex %d, which is out of range. "
                               "Vertices are numbered from 0 to %d.",
                               facet, mesh_label(given->name, given->tag).chars, vertex,
                               draft->input->vertex_count - 1);
        listed[v] = draft->mesh->vertex_of_input[vertex];
    }
    int sorted[3] = {0};
    mesh_support_vertices(listed, (1 << size) - 1, sorted);
    *part = mesh_find_part(draft->mesh, sorted, size);
    if (*part < 0 && sorted[0] >= 0)
        return MESH_REFUSE(draft,
                           "Facet %d of boundary \"%s\", at %s, is not a side of any cell. List "
                           "the cells' own sides, one by one.",
                           facet, mesh_label(given->name, given->tag).chars,
                           mesh_place(draft->mesh, sorted, size).chars);
    return SADDLE_OK;
}

static void drop_facets(struct dropped *dropped, const struct mesh_boundary *boundary, int count)
{
    if (dropped->count == 0)
        dropped->first_boundary = mesh_boundary_label(boundary);
    dropped->count += count;
}

static enum saddle_status copy_boundary(struct mesh_draft *draft, struct matching *matching,
                                        int index, struct mesh_boundary *boundary)
{
    const struct saddle_boundary *given = &draft->input->boundaries[index];
    boundary->tag = given->tag;
    if (given->name) {
        boundary->name = text_format(draft->arena, "%s", given->name);
        if (!boundary->name)
            return SADDLE_OUT_OF_MEMORY;
    }
    /* The outer facets fill the list from its start, and the inner ones from its end. */
    TRY(ALLOCATE(draft->arena, boundary->facets, given->facet_count));
    boundary->inner = boundary->facets + given->facet_count;
    for (int f = 0; f < given->facet_count; f++) {
        int part = -1;
        TRY(match_facet(draft, given, f, &part));
        if (part < 0)
            drop_facets(&matching->outside, boundary, 1);
        if (part < 0 || matching->latest_boundary[part] == index + 1)
            continue;
        matching->latest_boundary[part] = index + 1;
        if (draft->mesh->parts[part].on_boundary) {
            boundary->facets[boundary->facet_count++] = draft->facet_of_part[part];
        } else {
            *--boundary->inner = part;
            boundary->inner_count++;
        }
    }
    return SADDLE_OK;
}

/* A boundary that is left without any facet is not kept, so that a condition on it is refused. */
enum saddle_status mesh_keep_boundaries(struct mesh_draft *draft, const struct mesh_boundary *all,
                                        int count, const bool *chosen)
{
    struct mesh *mesh = draft->mesh;
    struct dropped inner = {0};
    TRY(ALLOCATE(draft->arena, mesh->boundaries, count));
    for (int b = 0; b < count; b++)
        if (all[b].facet_count > 0 || (chosen && chosen[b]))
            mesh->boundaries[mesh->boundary_count++] = all[b];
    for (int b = 0; b < count; b++) {
        if (all[b].inner_count == 0 || (chosen && chosen[b]))
            continue;
        drop_facets(&inner, &all[b], all[b].inner_count);
        if (all[b].facet_count == 0)
            mesh->boundaries[mesh->boundary_count + mesh->inner_boundary_count++] = all[b];
    }
    if (inner.count == 0)
        return SADDLE_OK;
    mesh->inner_warning =
        text_format(draft->arena,
                    "Tagged %s in the interior of the domain are no boundary "
                    "unless a condition names them: %d, the first from \"%s\".",
                    mesh_facet_word(mesh, 2), inner.count, inner.first_boundary.chars);
    return mesh_add_warning(mesh, mesh->inner_warning);
}

/* Adds those of the input to any that the mesh has. */
enum saddle_status mesh_copy_boundaries(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    const int count = draft->input->boundary_count,
              had = mesh->boundary_count + mesh->inner_boundary_count;
    struct matching matching = {0};
    struct mesh_boundary *all = NULL;
    TRY(check_limits(draft, had));
    TRY(ALLOCATE(&draft->scratch, matching.latest_boundary, mesh->part_count));
    TRY(ALLOCATE(&draft->scratch, all, had + count));
    for (int b = 0; b < had; b++)
        all[b] = mesh->boundaries[b];
    for (int b = 0; b < count; b++) {
        TRY(check_identity(draft, b));
        TRY(copy_boundary(draft, &matching, b, &all[had + b]));
    }
    mesh->boundary_count = mesh->inner_boundary_count = 0;
    TRY(mesh_keep_boundaries(draft, all, had + count, NULL));
    if (matching.outside.count == 0)
        return SADDLE_OK;
    return MESH_WARN(draft,
                     "Tagged %s outside the domain are no boundary and were dropped: %d, the "
                     "first from \"%s\".",
                     mesh_facet_word(mesh, 2), matching.outside.count,
                     matching.outside.first_boundary.chars);
}

static enum saddle_status add_boundaries(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    TRY(ALLOCATE(&draft->scratch, draft->facet_of_part, mesh->part_count));
    for (int f = 0; f < mesh->facet_count; f++) {
        const struct mesh_facet facet = mesh->facets[f];
        draft->facet_of_part[mesh->cell_parts[facet.cell]
                                             [mesh_facet_support(mesh, facet.opposite)]] = f;
    }
    mesh_drop_inner_warning(mesh);
    return mesh_copy_boundaries(draft);
}

enum saddle_status mesh_add_boundaries(struct arena *arena, struct mesh *mesh,
                                       const struct saddle_boundary *given, int count)
{
    const struct saddle_mesh input = {
        .vertex_count = mesh->input_vertex_count, .boundaries = given, .boundary_count = count};
    struct mesh_draft draft = {&input, mesh, arena, .scratch = arena_sibling(arena)};
    const enum saddle_status status = add_boundaries(&draft);
    arena_release(&draft.scratch);
    return status;
}
