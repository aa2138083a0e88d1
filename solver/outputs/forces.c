#include "solver/outputs/forces.h"

#include <math.h>

#include "solver/fem/sides.h"
#include "solver/outputs/reactions.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/data.h"

/* The gradient form has the stress viscosity grad u, and a fluid has its transpose as well. Without
 * sources that adds only derivatives along the boundary. They leave no force on a body, but they
 * resist its turning. This is component c of what they add to the traction. */
static double transposed_stress(double viscosity, const struct gradient *gradient,
                                const double normal[3], int c)
{
    double value = 0;
    for (int axis = 0; axis < 3; axis++)
        if (axis != c)
            value += normal[c] * gradient->of[axis][axis] - normal[axis] * gradient->of[axis][c];
    return viscosity * value;
}

static void add_flux(void *context, const struct side *side)
{
    const struct force_survey *survey = context;
    struct rule rule;
    struct reader flow;
    side_rule(side, &survey->rule, &rule);
    reader_prepare(&flow, &survey->fields.flow, &side->simplex, &rule);
    struct gradient gradients[MAX_RULE_POINTS];
    if (survey->wants_torque)
        reader_gradients(&flow, &side->simplex, rule.count, gradients);
    survey->facet->measure += side->measure;
    for (int q = 0; q < rule.count; q++) {
        const struct side_frame frame = side_frame(side, rule.points[q]);
        const double weight = frame.measure * rule.weights[q];
        double u[3] = {0}, point[3];
        reader_values(&flow, side->simplex.anchor, q, u);
        for (int axis = 0; axis < 3; axis++)
            survey->facet->flux += weight * u[axis] * frame.normal[axis];
        if (!survey->wants_torque)
            continue;
        simplex_position(&side->simplex, rule.points[q], point);
        survey->facet->reach =
            fmax(survey->facet->reach, vec3_norm(vec3_between((double[3]){0}, point)));
        for (int c = 0; !survey->symmetric && c < side->simplex.dimension; c++)
            wrench_add_torque(
                &survey->facet->found, point, c,
                weight * transposed_stress(survey_viscosity(survey, side->simplex.cell, point),
                                           &gradients[q], frame.normal, c));
    }
}

static void add_given_traction(void *context, const struct side *side)
{
    const struct force_survey *survey = context;
    struct rule rule;
    double points[MAX_RULE_POINTS][3];
    side_rule(side, &survey->rule, &rule);
    for (int q = 0; q < rule.count; q++)
        simplex_position(&side->simplex, rule.points[q], points[q]);
    const double *const *values = formula_run_in_cell(survey->workspace, side->simplex.cell,
                                                      (const double(*)[3])points, rule.count);
    const struct boundary_load *load = survey->traction;
    for (int q = 0; q < rule.count; q++) {
        const struct side_frame frame = side_frame(side, rule.points[q]);
        /* The load has the reference pressure too, which is no part of the traction. */
        const double reference =
            load->across == 0 ? reference_at(&survey->level->problem->reference, points[q]) : 0;
        const double traction =
            values[0][q] +
            (values[1][q] - reference) * frame.normal[(load->component + load->across) % 3];
        wrench_add(&survey->facet->known, points[q], load->component,
                   -frame.measure * rule.weights[q] * traction);
    }
}

static enum saddle_status add_given_tractions(struct arena *arena, struct force_survey *survey)
{
    const struct grid *grid = &survey->level->grid;
    for (const struct boundary_load *load = survey->level->problem->boundary_loads; load;
         load = load->next) {
        survey->traction = load;
        TRY(formula_workspace_create(arena, load->program, &survey->workspace));
        for (int f = 0; f < load->facet_count; f++) {
            survey->facet = &survey->facets[load->facets[f]];
            if (survey->facet->named)
                sides_walk(grid, grid->mesh->facets[load->facets[f]], add_given_traction, survey);
        }
    }
    return SADDLE_OK;
}

static void add_facet(const struct coarse_facet *facet, struct saddle_force *total,
                      struct force_detail *detail)
{
    const double *force = facet->found.force;
    total->flux += facet->flux;
    detail->moving.flux += facet->flux;
    for (int c = 0; c < 3; c++) {
        total->force[c] += force[c] + facet->known.force[c];
        detail->torque[c] += facet->found.torque[c] + facet->known.torque[c];
        detail->moving.force[c] += force[c];
    }
    detail->gross_force += hypot(hypot(force[0], force[1]), force[2]);
    detail->gross_flux += fabs(facet->flux);
    detail->measure += facet->measure;
    detail->reach = fmax(detail->reach, facet->reach);
}

static void add_section(struct force_survey *survey, const struct surface *section,
                        struct saddle_force *total, struct force_detail *detail)
{
    for (const struct surface_side *side = section->sides;
         side < section->sides + section->side_count; side++) {
        struct coarse_facet facet = {0};
        survey->facet = &facet;
        sides_walk(&survey->level->grid, side->facet, add_flux, survey);
        facet.flux *= side->share * side->sense;
        facet.measure *= side->share;
        add_facet(&facet, total, detail);
    }
    survey->facet = NULL;
}

static enum saddle_status measure(struct arena *arena, const struct level_state *state,
                                  const struct surface *surfaces, struct force_survey *survey,
                                  struct pair x)
{
    const struct mesh *mesh = survey->level->grid.mesh;
    const bool viscous = problem_has(&state->job->problem, SYSTEM_VISCOUS);
    TRY(ALLOCATE(arena, survey->facets, mesh->facet_count + mesh->paired_count));
    const int degree = survey->level->grid.isoparametric ? 4 : 2;
    rule_create(mesh->dimension - 1, mesh->dimension == 2 ? BEST_DEGREE : degree, &survey->rule);
    survey->wants_torque = viscous;
    const struct material *material = survey->level->problem->material;
    survey->symmetric = material && material->symmetric;
    if (material)
        TRY(formula_workspace_create(arena, material->program, &survey->material));
    for (int b = 0; b < state->job->output.boundary_count; b++)
        for (int f = 0; f < surfaces[b].named->facet_count + surfaces[b].named->paired_count; f++) {
            const int facet = surfaces[b].named->facets[f];
            survey->facet = &survey->facets[facet];
            if (!survey->facet->named)
                sides_walk(&survey->level->grid, mesh->facets[facet], add_flux, survey);
            survey->facet->named = true;
        }
    survey->wants_torque = false;
    if (!viscous)
        return SADDLE_OK;
    TRY(reactions_add(arena, survey, x, state->load.u));
    return add_given_tractions(arena, survey);
}

enum saddle_status forces_measure(const struct level_state *state, struct pair x,
                                  const struct surface *surfaces, struct saddle_force *totals,
                                  struct force_detail *details)
{
    const struct level *level = state->level;
    const struct saddle_output *output = &state->job->output;
    struct force_survey survey = {
        .level = level, .fields = fields_of(level, x), .reference = data_reference(level)};
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = measure(&scratch, state, surfaces, &survey, x);
    for (int b = 0; status == SADDLE_OK && b < output->boundary_count; b++) {
        const struct mesh_boundary *named = surfaces[b].named;
        const bool bears =
            problem_has(&state->job->problem, SYSTEM_VISCOUS) && !surface_is_section(named);
        totals[b] = bears ? (struct saddle_force){0} : (struct saddle_force){{NAN, NAN, NAN}, 0};
        details[b] =
            bears ? (struct force_detail){0} : (struct force_detail){.torque = {NAN, NAN, NAN}};
        for (int f = 0; f < named->facet_count + named->paired_count; f++)
            add_facet(&survey.facets[named->facets[f]], &totals[b], &details[b]);
        if (surface_is_section(named))
            add_section(&survey, &surfaces[b], &totals[b], &details[b]);
    }
    arena_release(&scratch);
    return status;
}
