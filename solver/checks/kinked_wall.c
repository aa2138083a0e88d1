/* The doubt faceted-boundary, for walls with slip or a pressure that turn gently between facets.
 *
 * On a curved wall these conditions have a term with the curvature, which flat sides lack however
 * short they are (Babuska's paradox). A sharp kink stops the flow instead, but only within a
 * distance that no level resolves. So the solution drifts from that of the rounded wall to that of
 * the sharp one, too slowly for the estimates to see. The two differ in energy by about the
 * viscosity, times the angle, times the square of the speed across the kink. */
#include <math.h>

#include "solver/checks/checks.h"
#include "solver/mesh/curve_fit.h"
#include "solver/problems/oblique.h"

/* Per unit of viscosity and of a ridge's length. Each facet has its share of the angle. */
static double energy_at(const struct oblique *oblique, struct wall_point point, struct vec3 u)
{
    double energy = 0;
    for (int i = oblique->starts[point.part]; i < oblique->starts[point.part + 1]; i++) {
        const int facet = oblique->facets[i];
        const struct vec3 turn = vec3_add(oblique_own_normal(oblique->mesh, point, facet), -1,
                                          oblique_normal(oblique, point, facet));
        const double angle = vec3_norm(turn);
        if (angle > 0)
            energy +=
                angle * (facet_slips(&oblique->boundary, facet) ? pow(vec3_dot(u, turn) / angle, 2)
                                                                : vec3_dot(u, u));
    }
    return energy;
}

static enum saddle_status check(struct arena *arena, const struct level_state *state, double energy,
                                struct doubts *doubts)
{
    const struct level *level = state->level;
    const struct material *material = level->problem->material;
    const struct oblique *oblique = level->problem->oblique;
    const struct mesh *mesh = oblique->mesh;
    const struct frames *frames = level->frames;
    struct formula_workspace *coefficients;
    TRY(formula_workspace_create(arena, material->program, &coefficients));
    double total = 0, largest = 0;
    struct wall_point worst = {0};
    for (const struct framed_node *node = frames->nodes; node < frames->nodes + frames->count;
         node++) {
        const struct mesh_part *part = &mesh->parts[node->part];
        if (part->size != mesh->dimension - 1)
            continue;
        const struct wall_point point = oblique_node(frames, node);
        const double length = part->size == 1
                                  ? 1
                                  : vec3_norm(vec3_between(mesh->vertices[part->vertices[0]],
                                                           mesh->vertices[part->vertices[1]])) /
                                        (2 * level->grid.n - 1);
        const double change = (1 + material->symmetric) * length *
                              formula_run_points(coefficients, &point.position, 1)[0][0] *
                              energy_at(oblique, point, vector_at(state->x.u, node->indices[0])) /
                              energy;
        total += change;
        worst = change > largest ? point : worst;
        largest = fmax(largest, change);
    }
    if (!(total > data_tolerance(state->job)))
        return SADDLE_OK;
    const struct curve_advice advice =
        curve_advice(mesh, oblique->facets[oblique->starts[worst.part]]);
    doubt_raise(doubts, DOUBT_FACETED_BOUNDARY,
                "The boundary %s has slight corners, as at %s. With slip or a pressure, a sharp "
                "corner and a rounded one give results about %.2g%% apart, and no level settles "
                "between them. Is a smooth wall meant? %s",
                advice.where, mesh_point_text(mesh, worst.position).chars, fmin(100 * total, 99),
                advice.cure);
    return SADDLE_OK;
}

enum saddle_status kinked_wall_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const double size = evidence->size.energy.u;
    if (!state->level->frames || state->level->problem->exact_p.term_count > 0 ||
        !(size > evidence->round_off))
        return SADDLE_OK;
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = check(&scratch, state, size * size, doubts);
    arena_release(&scratch);
    return status;
}
