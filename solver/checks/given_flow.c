/* Holds the flow through each boundary with a given velocity against that of its formula. The two
 * differ where a wall takes the nodes on the rim, and where few nodes span a profile. */
#include "solver/checks/checks.h"

#include <math.h>

#include "solver/fem/sides.h"
#include "solver/mesh/geometry.h"
#include "solver/problems/boundary.h"
#include "solver/problems/catalogue.h"

/* A velocity along a wall carries no flow to compare with, so this share of its speed stands in. */
static const double speed_tolerance = 0.1;

/* Below this share of the solution's speed, a given velocity is round-off. */
static const double largest_relative_error = 1e-9;

enum { IN, OUT };

struct tally {
    const struct level_state *state;
    struct formula_workspace *workspace;
    struct rule rule;
    double given[2], discrete[2]; /* flows in and out */
    double speed;                 /* its integral */
    double measure;
};

static double discrete_flux(const struct tally *tally, const struct side *side,
                            const struct rule *rule)
{
    const struct vector u = tally->state->x.u;
    const enum element element = tally->state->level->problem->velocity_element;
    const struct simplex *simplex = &side->simplex;
    double flux = 0;
    for (int l = 0; l < u.layout->local_count; l++) {
        const unsigned corners = u.layout->locals[simplex->shape][l].corners;
        if (corners >> side->opposite & 1)
            continue;
        const size_t index = layout_index(
            u.layout, layout_local(u.layout, simplex->cell, simplex->shape, simplex->anchor, l));
        for (int q = 0; q < rule->count; q++) {
            const struct side_frame frame = side_frame(side, rule->points[q]);
            const double weight =
                frame.measure * rule->weights[q] * element_value(element, corners, rule->points[q]);
            for (int c = 0; c < u.components; c++)
                flux += weight * vector_values(u, c)[index] * frame.normal[c];
        }
    }
    return flux;
}

static void add_side(void *context, const struct side *side)
{
    struct tally *tally = context;
    struct rule rule;
    double points[MAX_RULE_POINTS][3], given = 0;
    side_rule(side, &tally->rule, &rule);
    for (int q = 0; q < rule.count; q++)
        simplex_position(&side->simplex, rule.points[q], points[q]);
    const double *const *values =
        formula_run_points(tally->workspace, (const double(*)[3])points, rule.count);
    for (int q = 0; q < rule.count; q++) {
        const struct side_frame frame = side_frame(side, rule.points[q]);
        struct vec3 velocity = {{0}};
        for (int c = 0; c < side->simplex.dimension; c++) {
            velocity.x[c] = rule.weights[q] * frame.measure * values[c][q];
            given += velocity.x[c] * frame.normal[c];
        }
        tally->speed += vec3_norm(velocity);
    }
    const double discrete = discrete_flux(tally, side, &rule);
    tally->measure += side->measure;
    tally->given[given > 0] += fabs(given);
    tally->discrete[discrete > 0] += fabs(discrete);
}

static bool is_round_off(const struct tally *tally)
{
    const struct vector u = tally->state->x.u;
    const double speed = sqrt(vector_dot(u, u) / (double)u.layout->node_count);
    return tally->speed <= largest_relative_error * speed * tally->measure;
}

static void judge(const struct tally *tally, const char *name, struct doubts *doubts)
{
    const struct saddle_problem *given = &tally->state->job->problem;
    const double flow =
        fmax(fmax(tally->given[IN], tally->given[OUT]), speed_tolerance * tally->speed);
    for (int way = IN; way <= OUT && flow > 0; way++) {
        const double share = fabs(tally->discrete[way] - tally->given[way]) / flow;
        if (share > data_tolerance(tally->state->job) && !is_round_off(tally))
            doubt_raise(
                doubts, DOUBT_UNRESOLVED_DATA,
                "On level %d the nodes of \"%.100s\" let %.5g %s %s, but its %s "
                "gives %.5g: a difference of %.3g%%. Raise levels.last. If the %s "
                "does not vanish where it meets a wall, which takes the nodes there, give a "
                "profile that does.",
                tally->state->level->grid.level, name, tally->discrete[way],
                problem_has(given, TAKES_MODULI) ? "of volume" : "flow", way == IN ? "in" : "out",
                problem_u_name(given), tally->given[way], 100 * share, problem_u_name(given));
    }
}

static enum saddle_status check_condition(struct arena *scratch, const struct level_state *state,
                                          const struct boundary *boundary, int condition,
                                          struct doubts *doubts)
{
    const struct saddle_condition *given = &state->job->problem.boundary[condition];
    const struct grid *grid = &state->level->grid;
    const struct mesh *mesh = grid->mesh;
    struct tally tally = {.state = state};
    boundary_load_rule(mesh->dimension, &tally.rule);
    for (int f = 0; f < mesh->facet_count; f++) {
        if (boundary->of_facet[f] != condition || boundary->freedoms[f] & FACET_OPEN)
            continue;
        const struct mesh_facet facet = mesh->facets[f];
        const int part = mesh_side_part(mesh, facet);
        if (!tally.workspace)
            TRY(formula_workspace_create(scratch, state->level->problem->given_velocity[part],
                                         &tally.workspace));
        sides_walk(grid, facet, add_side, &tally);
    }
    if (tally.workspace)
        judge(&tally, given->on[0], doubts);
    return SADDLE_OK;
}

enum saddle_status given_flow_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const struct saddle_problem *given = &state->job->problem;
    if (!problem_has(given, TAKES_VELOCITY) || given->boundary_count == 0)
        return SADDLE_OK;
    struct boundary boundary;
    TRY(boundary_create(state->arena, given, state->level->grid.mesh, &boundary));
    enum saddle_status status = SADDLE_OK;
    for (int c = 0; c < given->boundary_count && status == SADDLE_OK; c++) {
        struct arena scratch = arena_sibling(state->arena);
        if (condition_is_essential(&given->boundary[c]))
            status = check_condition(&scratch, state, &boundary, c, doubts);
        arena_release(&scratch);
    }
    return status;
}
