/* Holds what the level sees of each source, coefficient and boundary value against its integrals
 * over much smaller pieces. */
#include "solver/checks/checks.h"

#include <stdio.h>

#include "solver/problems/boundary.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/sources.h"

/* The share of a datum that may stay unexamined, beside that which may be missed. */
static const double unexamined = 0.1;

struct inquiry {
    struct arena *arena; /* released after each datum */
    const struct job *job;
    const struct level *level;
    double tolerance;
    struct doubts *doubts;
};

double data_tolerance(const struct job *job)
{
    return job->target_error > 0 ? fmin(job->target_error, 0.01) : 0.01;
}

/* `name` may begin a sentence's object, as in "the source f". */
static void judge(const struct inquiry *inquiry, const struct subdivision *subdivision,
                  struct shortfall missed, const char *name)
{
    const bool layer = subdivision->sampler.datum->against_surroundings;
    const struct shortfall unsettled =
        subdivision_unsettled(subdivision, unexamined * inquiry->tolerance);
    const double share = missed.share + unsettled.share;
    if (share <= inquiry->tolerance)
        return;
    const struct grid *grid = &inquiry->level->grid;
    const double *at = missed.share > unsettled.share ? missed.place : unsettled.place;
    char place[80];
    if (grid->mesh->dimension == 2)
        snprintf(place, sizeof place, "(%.6g, %.6g)", at[0], at[1]);
    else
        snprintf(place, sizeof place, "(%.6g, %.6g, %.6g)", at[0], at[1], at[2]);
    if (layer)
        doubt_raise(inquiry->doubts, DOUBT_UNRESOLVED_DATA,
                    "Level %d does not see a feature of %s near %s. It is thinner than a cell, "
                    "differs greatly from its surroundings, and extends over about %.2g%% of the "
                    "domain's length. Use a mesh whose edges follow it, or raise levels.last.",
                    grid->level, name, place, 100 * fmin(share, 1));
    else
        doubt_raise(inquiry->doubts, DOUBT_UNRESOLVED_DATA,
                    "Level %d misjudges %s by about %.3g%% of its integral, most of all near %s. "
                    "Raise levels.last, or use a mesh that is finer there and has edges along any "
                    "jump. If the formula has a pole there, there may be no solution.",
                    grid->level, name, 100 * share, place);
}

static bool needs_examining(const struct inquiry *inquiry, const struct datum *datum)
{
    bool varies = false;
    for (int v = 0; v < datum->count; v++)
        varies |= formula_varies_in_cells(datum->graph, datum->values[v]);
    return varies && !doubt_stands(inquiry->doubts, DOUBT_UNRESOLVED_DATA);
}

static enum saddle_status examine(const struct inquiry *inquiry, const struct datum *datum,
                                  const char *name)
{
    if (!needs_examining(inquiry, datum))
        return SADDLE_OK;
    struct subdivision subdivision;
    struct shortfall missed;
    arena_release(inquiry->arena);
    TRY(subdivision_create(inquiry->arena, datum, &inquiry->level->grid,
                           unexamined * inquiry->tolerance, &subdivision));
    TRY(subdivision_missed(inquiry->arena, &subdivision, &missed));
    judge(inquiry, &subdivision, missed, name);
    return SADDLE_OK;
}

/* What the load has mended is no longer missed. */
static enum saddle_status examine_sources(const struct inquiry *inquiry)
{
    const bool is_force = problem_has(&inquiry->job->problem, TAKES_VELOCITY);
    const char *const names[] = {[SOURCE_F] = is_force ? "the force f" : "the source f",
                                 [SOURCE_G] =
                                     inquiry->job->gravity[0] ? "gravity" : "the source g"};
    for (enum source_kind kind = 0; kind < SOURCE_KINDS; kind++) {
        struct source source;
        arena_release(inquiry->arena);
        TRY(source_examine(inquiry->arena, inquiry->level, kind, &source));
        if (source.subdivision.piece_count > 0)
            judge(inquiry, &source.subdivision,
                  source.mended ? (struct shortfall){0} : source.missed, names[kind]);
    }
    return SADDLE_OK;
}

/* Each different one, as far as there is room. A tensor's diagonal bounds the rest, and goes first.
 */
static void list_coefficients(const struct form *form, struct datum *datum)
{
    for (int diagonal = 1; diagonal >= 0; diagonal--)
        for (const struct form_term *term = form->terms; term < form->terms + form->term_count;
             term++) {
            int v = 0;
            while (v < datum->count && datum->values[v] != term->coefficient)
                v++;
            if ((term->test == term->trial) == diagonal && v == datum->count &&
                v < BOUNDS_MAX_FORMULAS)
                datum->values[datum->count++] = term->coefficient;
        }
}

/* A thin barrier shows in the inverse of a coefficient, and a thin channel in the coefficient. */
static enum saddle_status examine_coefficient(const struct inquiry *inquiry)
{
    const struct problem *problem = inquiry->level->problem;
    for (int local = 0; local < 2; local++)
        for (int f = 0; f < problem->coefficient_count; f++) {
            const struct form *form = problem->coefficients[f].form;
            struct datum datum = {problem->graph, .against_surroundings = local};
            list_coefficients(form, &datum);
            form_rule(problem->A[0], problem->mesh->dimension, &datum.rule);
            TRY(examine(inquiry, &datum, problem->coefficients[f].name));
        }
    return SADDLE_OK;
}

/* The components of one condition follow each other in the list, on the same facets. */
static enum saddle_status examine_boundary_loads(const struct inquiry *inquiry,
                                                 const struct boundary_load *load, const char *name)
{
    const struct problem *problem = inquiry->level->problem;
    while (load) {
        struct datum datum = {problem->graph, .singular = problem->singular,
                              .facet_count = load->facet_count, .facets = load->facets,
                              .pressure = load->pressure};
        for (; load && load->facets == datum.facets; load = load->next) {
            datum.values[load->component] = load->value;
            datum.count = load->component < datum.count ? datum.count : load->component + 1;
        }
        boundary_load_rule(problem->mesh->dimension, &datum.rule);
        TRY(examine(inquiry, &datum, name));
    }
    return SADDLE_OK;
}

/* Integrates a facet's interpolant: the trapezoidal rule for P1, and for P2 Simpson's, or on a face
 * that of the edges' midpoints. The points lie just inside, so that a jump at a node is none of
 * this facet's. */
static void nodal_rule(enum element element, int dimension, struct rule *rule)
{
    if (element == ELEMENT_CR) {
        rule_create(dimension - 1, 1, rule);
        return;
    }
    const double inside = 1e-7;
    const bool simpson = element == ELEMENT_P2 && dimension == 2;
    const bool midpoints = element == ELEMENT_P2 && dimension == 3;
    *rule = (struct rule){.count = dimension + simpson};
    for (int q = 0; q < rule->count; q++) {
        rule->weights[q] = !simpson ? 1.0 / dimension : q < dimension ? 1.0 / 6 : 2.0 / 3;
        for (int c = 0; c < dimension; c++) {
            const double node = q == dimension ? 0.5 : midpoints ? 0.5 * (c != q) : c == q;
            rule->points[q][c] = inside / dimension + node * (1 - inside);
        }
    }
}

static enum saddle_status examine_velocity(const struct inquiry *inquiry, const char *const *texts,
                                           const int *facets, int facet_count)
{
    const struct problem *problem = inquiry->level->problem;
    struct datum datum = {problem->graph, .count = problem->mesh->dimension,
                          .singular = problem->singular, .facet_count = facet_count,
                          .facets = facets};
    for (int c = 0; c < datum.count; c++)
        TRY(formula_parse(problem->graph, texts[c], &datum.values[c]));
    nodal_rule(problem->velocity_element, problem->mesh->dimension, &datum.rule);
    const bool solid = problem_has(&inquiry->job->problem, TAKES_MODULI);
    return facet_count > 0
               ? examine(inquiry, &datum, solid ? "a given displacement" : "a given velocity")
               : SADDLE_OK;
}

static enum saddle_status examine_velocities(const struct inquiry *inquiry, struct arena *lasting)
{
    const struct saddle_problem *given = &inquiry->job->problem;
    const struct mesh *mesh = inquiry->level->grid.mesh;
    if (given->exact_p)
        return examine_velocity(inquiry, given->exact_u, NULL, mesh->facet_count);
    struct boundary boundary;
    TRY(boundary_create(lasting, given, mesh, &boundary));
    for (int c = 0; c < given->boundary_count; c++) {
        const int *facets;
        int facet_count;
        if (!condition_is_essential(&given->boundary[c]))
            continue;
        TRY(boundary_facets(lasting, &boundary, mesh, c, &facets, &facet_count));
        TRY(examine_velocity(inquiry, given->boundary[c].value, facets, facet_count));
    }
    return SADDLE_OK;
}

static const char *natural_condition(const struct saddle_problem *given)
{
    if (problem_has(given, TAKES_VELOCITY))
        return "a given traction";
    return problem_has(given, TAKES_FLUXES) ? "a given pressure" : "sigma";
}

static enum saddle_status examine_all(const struct inquiry *inquiry, struct arena *lasting)
{
    const struct problem *problem = inquiry->level->problem;
    const struct saddle_problem *given = &inquiry->job->problem;
    TRY(examine_sources(inquiry));
    TRY(examine_boundary_loads(inquiry, problem->boundary_loads, natural_condition(given)));
    TRY(examine_boundary_loads(inquiry, problem->given_fluxes, "a given flux"));
    if (problem_has(given, TAKES_VELOCITY))
        TRY(examine_velocities(inquiry, lasting));
    return examine_coefficient(inquiry);
}

enum saddle_status unresolved_data_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    struct arena scratch = subdivision_arena(state->arena);
    const struct inquiry inquiry = {&scratch, state->job, state->level, data_tolerance(state->job),
                                    doubts};
    const enum saddle_status status = examine_all(&inquiry, state->arena);
    arena_release(&scratch);
    return status;
}
