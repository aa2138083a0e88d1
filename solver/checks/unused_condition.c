/* Conditions, and parts of named boundaries, that the solution knows nothing of. */
#include <string.h>

#include "solver/checks/checks.h"
#include "solver/problems/boundary.h"
#include "solver/problems/catalogue.h"

static bool same_data(const struct saddle_condition *a, const struct saddle_condition *b)
{
    for (int c = 0; c < COUNT_OF(a->value); c++)
        if (strcmp(a->value[c] ? a->value[c] : "", b->value[c] ? b->value[c] : "") != 0 ||
            (a->value[c] == free_component) != (b->value[c] == free_component))
            return false;
    return a->type == b->type;
}

/* The condition that holds instead of this one on all of a boundary, or -1. One with the same data
 * does no harm. */
static int overrider(const struct saddle_problem *given, const struct boundary *boundary,
                     int condition, const struct mesh_boundary *named)
{
    int holder = -1;
    for (int f = 0; f < named->facet_count; f++) {
        holder = boundary->of_facet[named->facets[f]];
        if (same_data(&given->boundary[holder], &given->boundary[condition]))
            return -1;
    }
    return holder;
}

/* A later entry of the same kind may list everything, and be meant for what is left. */
static bool is_fallback(const struct saddle_problem *given, const struct boundary *boundary,
                        const struct mesh *mesh, int condition, int other)
{
    if (given->boundary[condition].type != given->boundary[other].type)
        return false;
    for (int f = 0; f < mesh->facet_count; f++)
        if (boundary->of_facet[f] == condition)
            return true;
    return false;
}

static void check_inner_facets(const struct mesh *mesh, const struct mesh_boundary *named,
                               bool has_condition, struct doubts *doubts)
{
    if (named->inner_count == 0)
        return;
    doubt_raise(doubts, DOUBT_UNUSED_CONDITION,
                "The boundary \"%s\" has %d %s inside the domain, which have no effect%s",
                mesh_boundary_label(named).chars, named->inner_count,
                mesh_facet_word(mesh, named->inner_count),
                has_condition ? ": a cut there would part the domain in two, so its condition is "
                                "not applied. Mesh only the side that you want, or leave a gap."
                              : ". Give it a condition to make a plate there, or take what is "
                                "inside out of the boundary.");
}

static enum saddle_status check_names(const struct saddle_problem *given, const struct mesh *mesh,
                                      const struct boundary *boundary, struct doubts *doubts,
                                      struct saddle_error *error)
{
    for (int c = 0; c < given->boundary_count; c++)
        for (int name = 0; name < given->boundary[c].on_count; name++) {
            const struct mesh_boundary *named = NULL;
            TRY(mesh_find_boundary(mesh, given->boundary[c].on[name], &named, error));
            const int other = overrider(given, boundary, c, named);
            if (other >= 0 && !is_fallback(given, boundary, mesh, c, other))
                doubt_raise(doubts, DOUBT_UNUSED_CONDITION,
                            "The condition at index %d of problem.boundary holds no node of "
                            "\"%s\": the one at index %d overrides it. %s",
                            c, mesh_boundary_label(named).chars, other,
                            given->boundary[c].type == given->boundary[other].type
                                ? "The earlier entry wins, so list this one first."
                            : problem_has(given, TAKES_MODULI)
                                ? "A displacement wins in any order, so give that one a boundary "
                                  "without this part."
                                : "A velocity or flux wins in any order, so give that one a "
                                  "boundary without this part.");
            check_inner_facets(mesh, named, true, doubts);
        }
    return SADDLE_OK;
}

/* A linear velocity has a node inside a coarse part of k vertices once an edge has k pieces. Until
 * then the neighbours of a narrow inlet may hold all of its nodes. */
static enum saddle_status check_nodes(struct arena *arena, const struct level_state *state,
                                      const struct boundary *boundary, struct doubts *doubts)
{
    const struct saddle_problem *given = &state->job->problem;
    const struct grid *grid = &state->level->grid;
    bool *holds_node;
    TRY(ALLOCATE(arena, holds_node, given->boundary_count));
    for (int part = 0; part < grid->mesh->part_count; part++)
        if (boundary->of_part[part] >= 0 && grid->mesh->parts[part].size <= grid->n)
            holds_node[boundary->of_part[part]] = true;
    for (int f = 0; f < grid->mesh->facet_count; f++) {
        const int c = boundary->of_facet[f];
        if (c >= 0 && !holds_node[c] && condition_is_essential(&given->boundary[c]))
            doubt_raise(doubts, DOUBT_UNUSED_CONDITION,
                        "The condition at index %d of problem.boundary holds no node on level %d: "
                        "all of them lie on its rim, where its neighbours win. Raise levels.last.",
                        c, grid->level);
    }
    return SADDLE_OK;
}

static enum saddle_status check(struct arena *arena, const struct level_state *state,
                                struct doubts *doubts)
{
    const struct saddle_problem *given = &state->job->problem;
    const struct grid *grid = &state->level->grid;
    const struct mesh *mesh = grid->mesh;
    if (given->boundary_count > 0) {
        struct boundary boundary;
        TRY(boundary_create(arena, given, mesh, &boundary));
        TRY(check_names(given, mesh, &boundary, doubts, arena->error));
        if (element_meets_at_vertices(state->level->problem->velocity_element) &&
            grid->n < mesh->dimension)
            TRY(check_nodes(arena, state, &boundary, doubts));
    }
    /* An unlisted boundary is a wall, but only a condition cuts the mesh. */
    const bool has_walls = problem_has(given, TAKES_CONDITIONS) && !given->exact_p;
    for (int b = 0; has_walls && b < mesh->boundary_count; b++)
        check_inner_facets(mesh, &mesh->boundaries[b], false, doubts);
    return SADDLE_OK;
}

enum saddle_status unused_condition_check(const struct evidence *evidence, struct doubts *doubts)
{
    struct arena scratch = arena_sibling(evidence->state->arena);
    const enum saddle_status status = check(&scratch, evidence->state, doubts);
    arena_release(&scratch);
    return status;
}
