#include "solver/outputs/detail_reader.h"

#include <math.h>
#include <string.h>

#include "solver/outputs/l2_error.h"
#include "solver/outputs/stress.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/data.h"

/* A coefficient may jump on a cell's side, so it is read this share of the way to the centroid. */
static const double inwards = 1e-6;

static enum saddle_status find_exact_flow(struct arena *arena, const struct job *job,
                                          const struct problem *problem,
                                          struct detail_reader *reader)
{
    struct functional exact = problem->multiplier ? problem->exact_p : problem->exact_u;
    if (exact.term_count == 0)
        return SADDLE_OK;
    if (problem_has(&job->problem, SYSTEM_VISCOUS)) /* whose own error is that of the gradient */
        TRY(l2_error_exact_velocity(arena, job, problem, &exact));
    return formula_workspace_create(arena, exact.program, &reader->exact[DETAIL_FLOW]);
}

static enum saddle_status find_exact_pressure(struct arena *arena, const struct level *level,
                                              struct detail_reader *reader)
{
    const struct problem *problem = level->problem;
    struct moments moments = {0};
    if (!reader->fields->pressure.name || problem->exact_p.term_count == 0)
        return SADDLE_OK;
    if (problem->enclosed)
        TRY(functional_compare(arena, &problem->exact_p, problem->singular,
                               reader->fields->pressure.x, 0, &moments));
    reader->pressure_shift = moments.first / level->grid.measure;
    return formula_workspace_create(arena, problem->exact_p.program,
                                    &reader->exact[DETAIL_PRESSURE]);
}

enum saddle_status detail_reader_create(struct arena *arena, const struct job *job,
                                        const struct level *level, const struct fields *fields,
                                        struct detail_reader *reader)
{
    const struct problem *problem = level->problem;
    const int dimension = problem->mesh->dimension;
    const bool viscous = problem_has(&job->problem, SYSTEM_VISCOUS);
    *reader = (struct detail_reader){fields,
                                     {[DETAIL_POSITION] = dimension,
                                      [DETAIL_FLOW] = dimension,
                                      [DETAIL_PRESSURE] = fields->pressure.name != NULL,
                                      [DETAIL_STREAM] = fields->stream.name != NULL,
                                      [DETAIL_STRESS] = viscous ? 3 * (dimension - 1) : 0},
                                     data_reference(level),
                                     .viscosity = problem->scale};
    rule_create(dimension, 6, &reader->rule);
    if (problem->material)
        TRY(formula_workspace_create(arena, problem->material->program, &reader->material));
    TRY(find_exact_flow(arena, job, problem, reader));
    return find_exact_pressure(arena, level, reader);
}

static double viscosity_at(const struct detail_reader *reader, const struct place *place)
{
    if (!reader->material)
        return reader->viscosity;
    const int corners = place->simplex.dimension + 1;
    double barycentric[4] = {0}, point[1][3];
    for (int c = 0; c < corners; c++)
        barycentric[c] = (1 - inwards) * place->barycentric[c] + inwards / corners;
    simplex_position(&place->simplex, barycentric, point[0]);
    return formula_run_in_cell(reader->material, place->simplex.cell, (const double(*)[3])point,
                               1)[0][0];
}

struct detail_values detail_read(const struct detail_reader *reader, const struct place *place)
{
    const struct fields *fields = reader->fields;
    const struct simplex *simplex = &place->simplex;
    struct detail_values values = {0};
    double *position = values.of[DETAIL_POSITION], *p = values.of[DETAIL_PRESSURE];
    double *stress = values.of[DETAIL_STRESS];
    struct rule point = {.count = 1};
    struct reader flow;
    memcpy(point.points[0], place->barycentric, sizeof point.points[0]);
    simplex_position(simplex, place->barycentric, position);
    reader_prepare(&flow, &fields->flow, simplex, &point);
    reader_values(&flow, simplex->anchor, 0, values.of[DETAIL_FLOW]);
    field_at(&fields->stream, simplex, place->barycentric, values.of[DETAIL_STREAM]);
    field_at(&fields->pressure, simplex, place->barycentric, p);
    *p += reference_at(&reader->reference, position);
    if (reader->sizes[DETAIL_STRESS] > 0)
        stress_at(&flow, simplex->anchor, viscosity_at(reader, place), *p, stress);
    if (simplex->dimension == 2) /* xy takes the place of zz, which is -p */
        stress[2] = stress[3];
    return values;
}

double detail_read_error(const struct detail_reader *reader, enum detail_field_kind kind,
                         const struct simplex *simplex)
{
    const struct rule *rule = &reader->rule;
    const bool is_flow = kind == DETAIL_FLOW;
    const double shift = is_flow ? 0 : reader->pressure_shift;
    struct reader computed;
    double points[MAX_RULE_POINTS][3], square = 0;
    reader_prepare(&computed, is_flow ? &reader->fields->flow : &reader->fields->pressure, simplex,
                   rule);
    for (int q = 0; q < rule->count; q++)
        simplex_position(simplex, rule->points[q], points[q]);
    const double *const *exact = formula_run_in_cell(reader->exact[kind], simplex->cell,
                                                     (const double(*)[3])points, rule->count);
    for (int q = 0; q < rule->count; q++) {
        double values[3];
        reader_values(&computed, simplex->anchor, q, values);
        for (int c = 0; c < reader->sizes[kind]; c++)
            square += rule->weights[q] * pow(exact[c][q] - values[c] - shift, 2);
    }
    return sqrt(square);
}
