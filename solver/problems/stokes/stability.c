#include "solver/problems/stokes/stability.h"

#include "solver/base/sets.h"
#include "solver/mesh/periodic.h"
#include "solver/problems/boundary.h"

/* A mesh that needs more is too thin to be trusted on its first level. */
enum { MOST_ROUNDS = 8 };

enum { NO_VERTEX = 0, SEVERAL_VERTICES = -1 };

static bool is_edge(unsigned support)
{
    return __builtin_popcount(support) == 2;
}

/* For each edge: the one vertex of its cells that is not in the set `known`, plus 1. */
static void find_unknown(const struct mesh *mesh, int *sets, int known, int *unknown)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int v = 0; v < 4; v++) {
            const int vertex = mesh->cell_parts[cell][1 << v];
            if (sets_find(sets, vertex) == sets_find(sets, known))
                continue;
            for (unsigned support = 1; support < MESH_SUPPORTS; support++) {
                int *found = &unknown[mesh->cell_parts[cell][support]];
                if (is_edge(support))
                    *found =
                        *found == NO_VERTEX || *found == vertex + 1 ? vertex + 1 : SEVERAL_VERTICES;
            }
        }
}

static int largest_set(const struct mesh *mesh, int *sets, int *sizes)
{
    int largest = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        const int set = sets_find(sets, v);
        largest = ++sizes[set] > sizes[largest] ? set : largest;
    }
    return largest;
}

static enum saddle_status count_sets(struct arena *arena, const struct saddle_problem *given,
                                     const struct mesh *mesh, int *count)
{
    struct boundary boundary;
    int *sets, *sizes, *unknown;
    TRY(boundary_create(arena, given, mesh, &boundary));
    TRY(sets_create(arena, mesh->vertex_count, &sets));
    TRY(ALLOCATE(arena, sizes, mesh->vertex_count));
    TRY(ALLOCATE(arena, unknown, mesh->part_count));
    for (const struct mesh_part *part = mesh->parts; part < mesh->parts + mesh->part_count; part++)
        if (part->size == 2 && !part->on_boundary)
            *count -= sets_join(sets, part->vertices[0], part->vertices[1]);
    for (int v = 0; v < mesh->vertex_count; v++)
        *count -= sets_join(sets, v, mesh_vertex_part(mesh, v));
    const int known = largest_set(mesh, sets, sizes);
    for (int round = 0; round<MOST_ROUNDS && * count> 1; round++) {
        find_unknown(mesh, sets, known, unknown);
        for (int part = 0; part < mesh->part_count; part++) {
            if (unknown[part] > 0 && !boundary.fixed[part])
                *count -= sets_join(sets, known, unknown[part] - 1);
            unknown[part] = NO_VERTEX;
        }
    }
    return SADDLE_OK;
}

bool stability_without_refining(const struct saddle_problem *given, const struct mesh *mesh)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    int count = mesh->vertex_count;
    const enum saddle_status status = count_sets(&arena, given, mesh, &count);
    arena_release(&arena);
    return status == SADDLE_OK && count == 1;
}

enum saddle_status stability_locked_cells(struct arena *arena, const struct saddle_problem *given,
                                          const struct mesh *mesh, bool **locked, int *count)
{
    struct boundary boundary;
    *count = 0;
    TRY(ALLOCATE(arena, *locked, mesh->cell_count));
    struct saddle_error fault;
    struct arena scratch = {.error = &fault};
    const bool known = boundary_create(&scratch, given, mesh, &boundary) == SADDLE_OK;
    for (int cell = 0; known && cell < mesh->cell_count; cell++) {
        int fixed_faces = 0;
        for (int v = 0; v < 4; v++)
            fixed_faces += boundary.fixed[mesh->cell_parts[cell][mesh_facet_support(mesh, v)]] &&
                           !mesh_side_is_paired(mesh, (struct mesh_facet){cell, v});
        (*locked)[cell] = fixed_faces >= 3;
        *count += (*locked)[cell];
    }
    arena_release(&scratch);
    return SADDLE_OK;
}
