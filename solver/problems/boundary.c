#include "solver/problems/boundary.h"

#include <limits.h>

/* The lowest rank wins. */
static int rank(const struct saddle_problem *given, int condition)
{
    if (condition < 0)
        return condition == BOUNDARY_WALL ? -1 : INT_MAX;
    return condition +
           (condition_is_essential(&given->boundary[condition]) ? 0 : given->boundary_count);
}

static void claim(const struct saddle_problem *given, int condition, int *holder)
{
    if (rank(given, condition) < rank(given, *holder))
        *holder = condition;
}

static enum saddle_status claim_facets(const struct saddle_problem *given, const struct mesh *mesh,
                                       int *of_facet, struct saddle_error *error)
{
    for (int f = 0; f < mesh->facet_count; f++)
        of_facet[f] = BOUNDARY_INSIDE;
    for (int c = 0; c < given->boundary_count; c++)
        for (int name = 0; name < given->boundary[c].on_count; name++) {
            const struct mesh_boundary *named = NULL;
            TRY(mesh_find_boundary(mesh, given->boundary[c].on[name], &named, error));
            for (int f = 0; f < named->facet_count; f++)
                claim(given, c, &of_facet[named->facets[f]]);
        }
    for (int f = 0; f < mesh->facet_count; f++)
        if (of_facet[f] == BOUNDARY_INSIDE)
            of_facet[f] = BOUNDARY_WALL;
    return SADDLE_OK;
}

static bool fixes(const struct saddle_problem *given, int condition)
{
    return rank(given, condition) < given->boundary_count;
}

enum saddle_status boundary_create(struct arena *arena, const struct saddle_problem *given,
                                   const struct mesh *mesh, struct boundary *boundary)
{
    *boundary = (struct boundary){0};
    TRY(ALLOCATE(arena, boundary->of_facet, mesh->facet_count));
    TRY(ALLOCATE(arena, boundary->of_part, mesh->part_count));
    TRY(ALLOCATE(arena, boundary->fixed, mesh->part_count));
    TRY(claim_facets(given, mesh, boundary->of_facet, arena->error));
    for (int part = 0; part < mesh->part_count; part++)
        boundary->of_part[part] = BOUNDARY_INSIDE;
    for (int f = 0; f < mesh->facet_count; f++) {
        const int *parts = mesh->cell_parts[mesh->facets[f].cell];
        const int whole = mesh_facet_support(mesh, mesh->facets[f].opposite);
        for (int support = whole; support; support = (support - 1) & whole)
            claim(given, boundary->of_facet[f], &boundary->of_part[parts[support]]);
        boundary->open_count += !fixes(given, boundary->of_facet[f]);
    }
    for (int part = 0; part < mesh->part_count; part++)
        boundary->fixed[part] = fixes(given, boundary->of_part[part]);
    return SADDLE_OK;
}

enum saddle_status boundary_facets(struct arena *arena, const struct boundary *boundary,
                                   const struct mesh *mesh, int condition, const int **facets,
                                   int *count)
{
    int *list;
    *count = 0;
    for (int f = 0; f < mesh->facet_count; f++)
        *count += boundary->of_facet[f] == condition;
    TRY(ALLOCATE(arena, list, *count));
    *facets = list;
    for (int f = 0; f < mesh->facet_count; f++)
        if (boundary->of_facet[f] == condition)
            *list++ = f;
    return SADDLE_OK;
}

int boundary_refinements_to_open(const struct saddle_problem *given, const struct mesh *mesh)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct boundary boundary;
    int refinements = 0;
    if (given->boundary_count > 0 && boundary_create(&arena, given, mesh, &boundary) == SADDLE_OK &&
        boundary.open_count > 0) {
        /* An edge gains an inner vertex at the first refinement, and a face at the second. */
        refinements = mesh->dimension - 1;
        for (int p = 0; p < mesh->part_count; p++)
            if (mesh->parts[p].on_boundary && !boundary.fixed[p] &&
                mesh->parts[p].size - 1 < refinements)
                refinements = mesh->parts[p].size - 1;
    }
    arena_release(&arena);
    return refinements;
}
