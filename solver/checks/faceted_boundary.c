/* What it costs that a round body is refined as the polygon or polyhedron of the coarse mesh.
 *
 * By Hadamard's formula, moving the boundary by a small gap changes the solution's energy by the
 * integral over the boundary of the gap times the energy density. That is the wall shear squared
 * for Stokes, and the flux squared for Darcy. A drag or a flow rate changes by the same fraction.
 * Where the velocity or the pressure is given, its formula moves along, so only the slope of the
 * solution beyond the formula's counts.
 *
 * At a border between materials it is the sum of the densities on both sides, times the contrast
 * |a - b| / (a + b) of their coefficients. What happens in an inclusion also goes with its size. */
#include <math.h>
#include <string.h>

#include "solver/checks/checks.h"
#include "solver/fem/sides.h"
#include "solver/mesh/border.h"
#include "solver/mesh/curve_fit.h"
#include "solver/mesh/names.h"
#include "solver/mesh/roundness.h"
#include "solver/outputs/fields.h"
#include "solver/problems/boundary.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/regional.h"

struct survey {
    const struct job *job;
    struct field flow;
    const struct form *form;                /* of the energy of one stored component of the flow */
    bool symmetric;                         /* the stress, to which a rotation is nothing */
    struct formula_workspace *coefficients; /* NULL if they are constant */
    struct formula_workspace **values;      /* per condition; NULL unless it gives u or p */

    /* Of the facet being walked. */
    struct formula_workspace *given;
    double gap, energy;
    double sums[MAX_FORM_TERMS]; /* of the coefficients beside it */
};

/* The energy density of a function with these slots. */
static double weigh(const struct form *form, const double *coefficients, const double *slots)
{
    double sum = 0;
    for (int t = 0; t < form->term_count; t++)
        sum += coefficients[t] * slots[form->terms[t].test] * slots[form->terms[t].trial];
    return sum;
}

static void read_coefficients(const struct survey *survey, const struct simplex *simplex,
                              double *coefficients)
{
    const double share = 1.0 / (simplex->dimension + 1);
    double centre[1][3];
    simplex_position(simplex, (double[]){share, share, share, share}, centre[0]);
    const double *const *values = survey->coefficients
                                      ? formula_run_in_cell(survey->coefficients, simplex->cell,
                                                            (const double(*)[3])centre, 1)
                                      : NULL;
    for (int t = 0; t < survey->form->term_count; t++)
        coefficients[t] = values ? values[t][0] : form_constants(survey->form, simplex->cell)[t];
    if (survey->symmetric) /* the first component's form has its own slope twice */
        coefficients[0] /= 2;
}

/* 2 eps : eps is the square of the gradient that this leaves. Row c has the slots of component c.
 */
static void drop_rotation(double slots[3][SLOT_COUNT], int dimension)
{
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j <= i; j++)
            slots[i][SLOT_DX + j] = slots[j][SLOT_DX + i] =
                (slots[i][SLOT_DX + j] + slots[j][SLOT_DX + i]) / M_SQRT2;
}

/* The outward slope of the condition's formulas, across the gap. */
static void read_given_slopes(const struct survey *survey, const struct side *side,
                              const double barycentric[4], double *slopes)
{
    double points[2][3];
    simplex_position(&side->simplex, barycentric, points[0]);
    for (int axis = 0; axis < 3; axis++)
        points[1][axis] = points[0][axis] + survey->gap * side->normal[axis];
    const double *const *values = formula_run_points(survey->given, (const double(*)[3])points, 2);
    for (int c = 0; c < survey->flow.x.components; c++) {
        const double slope = (values[c][1] - values[c][0]) / survey->gap;
        slopes[c] = isfinite(slope) ? slope : 0;
    }
}

/* Where u or p is given, the density is that of the normal derivative alone. For Darcy, whose form
 * is K^-1, the derivative of p is -n . K^-1 u. */
static double density_beyond(const struct survey *survey, const double *coefficients,
                             const struct side *side, const double *slots, double given_slope)
{
    const struct form *form = survey->form;
    double across = 0, stiffness = 0;
    for (int t = 0; t < form->term_count; t++) {
        const double weight = coefficients[t] * side->normal[form->terms[t].test - SLOT_DX];
        across += weight * slots[form->terms[t].trial];
        stiffness += weight * side->normal[form->terms[t].trial - SLOT_DX];
    }
    across +=
        problem_has(&survey->job->problem, SYSTEM_MIXED) ? given_slope : -stiffness * given_slope;
    return across * across / stiffness;
}

static void add_energy(void *context, const struct side *side)
{
    struct survey *survey = context;
    const int dimension = side->simplex.dimension;
    struct rule middle = {.count = 1};
    struct reader reader;
    double coefficients[MAX_FORM_TERMS] = {0}, given_slopes[3] = {0};
    for (int c = 0; c <= dimension; c++)
        middle.points[0][c] = c == side->opposite ? 0 : 1.0 / dimension;
    reader_prepare(&reader, &survey->flow, &side->simplex, &middle);
    read_coefficients(survey, &side->simplex, coefficients);
    for (int t = 0; t < survey->form->term_count; t++)
        survey->sums[t] += fabs(coefficients[t]);
    if (survey->given)
        read_given_slopes(survey, side, middle.points[0], given_slopes);
    double slots[3][SLOT_COUNT] = {0};
    for (int c = 0; c < survey->flow.x.components; c++)
        for (int slot = 0; slot <= dimension; slot++)
            slots[c][slot] = reader_slot(&reader, side->simplex.anchor, 0, c, slot);
    if (survey->symmetric && !survey->given)
        drop_rotation(slots, dimension);
    for (int c = 0; c < survey->flow.x.components; c++)
        survey->energy +=
            side->measure * survey->gap *
            (survey->given ? density_beyond(survey, coefficients, side, slots[c], given_slopes[c])
                           : weigh(survey->form, coefficients, slots[c]));
}

static enum saddle_status read_formulas(struct arena *arena, int dimension, struct survey *survey)
{
    const struct saddle_problem *given = &survey->job->problem;
    struct formula_graph *graph;
    if (survey->form->program)
        TRY(formula_workspace_create(arena, survey->form->program, &survey->coefficients));
    TRY(formula_graph_create(arena, dimension, given->parameters, given->parameter_count, &graph));
    TRY(ALLOCATE(arena, survey->values, given->boundary_count));
    for (int c = 0; c < given->boundary_count; c++) {
        const struct saddle_condition *condition = &given->boundary[c];
        if (!condition_gives_velocity(condition) && condition->type != SADDLE_PRESSURE)
            continue;
        const char *texts[3];
        boundary_values(given, c, texts);
        formula values[3];
        const struct formula_program *program;
        for (int v = 0; v < survey->flow.x.components; v++)
            TRY(formula_parse(graph, texts[v], &values[v]));
        TRY(formula_compile(arena, graph, values, survey->flow.x.components, &program));
        TRY(formula_workspace_create(arena, program, &survey->values[c]));
    }
    return SADDLE_OK;
}

static enum saddle_status survey_create(struct arena *arena, const struct level_state *state,
                                        struct survey *survey)
{
    const struct problem *problem = state->level->problem;
    *survey = (struct survey){state->job, fields_of(state->level, state->x).flow,
                              .form = problem->multiplier ? problem->M : problem->A[0],
                              .symmetric = problem->A_between[0][1] != NULL};
    return read_formulas(arena, problem->mesh->dimension, survey);
}

/* Adds each facet's change of energy to that of its patch. */
static enum saddle_status measure_changes(struct arena *arena, const struct level_state *state,
                                          const struct bulge *bulges, double *changes)
{
    const struct mesh *mesh = state->level->problem->mesh;
    struct survey survey;
    struct boundary boundary;
    TRY(boundary_create(arena, &state->job->problem, mesh, &boundary));
    TRY(survey_create(arena, state, &survey));
    for (int f = 0; f < mesh->facet_count; f++) {
        if (bulges[f].gap == 0)
            continue;
        survey.given = boundary.of_facet[f] >= 0 ? survey.values[boundary.of_facet[f]] : NULL;
        survey.gap = bulges[f].gap;
        survey.energy = 0;
        sides_walk(&state->level->grid, mesh->facets[f], add_energy, &survey);
        changes[bulges[f].patch] += survey.energy;
    }
    return SADDLE_OK;
}

static void raise_doubt(const struct mesh *mesh, int facet, double change, struct doubts *doubts)
{
    const struct curve_advice advice = curve_advice(mesh, facet);
    doubt_raise(
        doubts, DOUBT_FACETED_BOUNDARY,
        "The boundary %s looks round, but every level keeps the flat sides of the coarse "
        "mesh. If a round body is meant, flow rates and forces can be off by about %.2g%%. %s",
        advice.where, fmin(100 * change, 99), advice.cure);
}

static enum saddle_status check_boundary(struct arena *arena, const struct level_state *state,
                                         double energy, struct doubts *doubts)
{
    const struct mesh *mesh = state->level->grid.mesh;
    const struct bulge *bulges;
    double *changes, total = 0;
    TRY(roundness_measure(arena, mesh, &bulges));
    if (!bulges)
        return SADDLE_OK;
    TRY(ALLOCATE(arena, changes, mesh->facet_count));
    TRY(measure_changes(arena, state, bulges, changes));
    int worst = 0;
    for (int f = 0; f < mesh->facet_count; f++) {
        total += fabs(changes[f]) / energy;
        if (fabs(changes[bulges[f].patch] * bulges[f].gap) >
            fabs(changes[bulges[worst].patch] * bulges[worst].gap))
            worst = f;
    }
    if (total > data_tolerance(state->job))
        raise_doubt(mesh, worst, total, doubts);
    return SADDLE_OK;
}

/* The cells, sorted by the value that they take or by the region that an integral is over. */
struct partition {
    int *kind_of_cell, kind_count;
    bool by_material; /* a border then matters only as far as the coefficients differ across it */
};

/* The change of energy at one facet of a border. Sets the contrast there. */
static double measure_jump(const struct level_state *state, struct survey inside,
                           const struct border *border, int facet, double *contrast)
{
    struct survey outside = inside;
    sides_walk(&state->level->grid, border->view.facets[facet], add_energy, &inside);
    sides_walk(&state->level->grid, border->twins[facet], add_energy, &outside);
    *contrast = 0;
    for (int t = 0; t < inside.form->term_count; t++)
        if (inside.sums[t] != outside.sums[t])
            *contrast = fmax(*contrast, fabs(inside.sums[t] - outside.sums[t]) /
                                            (inside.sums[t] + outside.sums[t]));
    return *contrast * (inside.energy + outside.energy);
}

/* The greatest share of its size that a kind of cells would gain or lose. */
static enum saddle_status find_misjudged_share(struct arena *arena, const struct mesh *mesh,
                                               struct partition partition, const double *gains,
                                               double *share)
{
    double *sizes;
    TRY(ALLOCATE(arena, sizes, partition.kind_count));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *vertices = mesh->cells[cell], dimension = mesh->dimension;
        sizes[partition.kind_of_cell[cell]] +=
            fabs(facet_determinant(mesh->vertices, vertices, vertices[dimension], dimension)) /
            (dimension == 2 ? 2 : 6);
    }
    *share = 0;
    for (int kind = 0; kind < partition.kind_count; kind++)
        if (sizes[kind] > 0)
            *share = fmax(*share, fabs(gains[kind]) / sizes[kind]);
    return SADDLE_OK;
}

static enum saddle_status check_border(struct arena *arena, const struct level_state *state,
                                       struct partition partition, double energy,
                                       struct doubts *doubts)
{
    struct border border;
    const struct mesh *view = &border.view;
    const struct bulge *bulges;
    TRY(border_between(arena, state->level->grid.mesh, partition.kind_of_cell, &border));
    TRY(roundness_measure(arena, view, &bulges));
    if (!bulges)
        return SADDLE_OK;
    struct survey survey;
    double *gains, change = 0, largest = 0, share;
    int worst = 0;
    TRY(survey_create(arena, state, &survey));
    TRY(ALLOCATE(arena, gains, partition.kind_count));
    for (int f = 0; f < view->facet_count; f++) {
        if (bulges[f].gap == 0)
            continue;
        double contrast;
        survey.gap = bulges[f].gap;
        change += fabs(measure_jump(state, survey, &border, f, &contrast)) / energy;
        const double gain = (partition.by_material ? contrast : 1) * bulges[f].gap *
                            vec3_norm(mesh_outward_normal(view, f));
        gains[partition.kind_of_cell[view->facets[f].cell]] += gain;
        gains[partition.kind_of_cell[border.twins[f].cell]] -= gain;
        worst = fabs(gain) > largest ? f : worst;
        largest = fmax(largest, fabs(gain));
    }
    TRY(find_misjudged_share(arena, view, partition, gains, &share));
    if (!(fmax(change, share) > data_tolerance(state->job)))
        return SADDLE_OK;
    const struct curve_advice advice = curve_advice(view, worst);
    doubt_raise(doubts, DOUBT_FACETED_BOUNDARY,
                "The border %s between regions looks round, but every level keeps the flat sides "
                "of the coarse mesh. If a round one is meant, results can be off by about %.2g%%. "
                "%s",
                advice.where, fmin(100 * fmax(change, share), 99), advice.cure);
    return SADDLE_OK;
}

static bool are_alike(const struct regional_entry *a, const struct regional_entry *b)
{
    for (int c = 0; c < MAX_TENSOR_ENTRIES && (a->texts[c] || b->texts[c]); c++)
        if (!a->texts[c] || !b->texts[c] || strcmp(a->texts[c], b->texts[c]) != 0)
            return false;
    return true;
}

static enum saddle_status part_by_value(struct arena *arena, const struct level_state *state,
                                        const struct regional_value *value,
                                        struct partition *partition)
{
    const struct job *job = state->job;
    const struct mesh *mesh = state->level->grid.mesh;
    const char *text = value->stand_ins[0];
    int *firsts; /* by entry: the first that is like it */
    *partition =
        (struct partition){.kind_count = value->entry_count,
                           .by_material = text != job->problem.f[0] && text != job->problem.g &&
                                          text != job->gravity[0] && text != job->poisson};
    TRY(regional_assign(arena, value, mesh, &partition->kind_of_cell));
    TRY(ALLOCATE(arena, firsts, value->entry_count));
    for (int e = 0; e < value->entry_count; e++)
        while (!are_alike(&value->entries[firsts[e]], &value->entries[e]))
            firsts[e]++;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        partition->kind_of_cell[cell] = firsts[partition->kind_of_cell[cell]];
    return SADDLE_OK;
}

/* A region that is named late gets the cells that it shares. Kind 0 is the rest. */
static enum saddle_status part_by_integrals(struct arena *arena, const struct level_state *state,
                                            struct partition *partition)
{
    const struct job *job = state->job;
    const struct mesh *mesh = state->level->grid.mesh;
    *partition = (struct partition){.kind_count = 1 + job->integral_count};
    TRY(ALLOCATE(arena, partition->kind_of_cell, mesh->cell_count));
    for (int i = 0; i < job->integral_count; i++)
        for (int n = 0; n < job->integrals[i].on_count; n++) {
            const struct mesh_boundary *boundary;
            const struct mesh_region *region = NULL;
            struct saddle_error unknown;
            const char *name = job->integrals[i].on[n];
            if (mesh_find_any_boundary(mesh, name, &boundary, &unknown) != SADDLE_OK)
                mesh_find_region(mesh, name, &region, &unknown);
            for (int c = 0; region && c < region->cell_count; c++)
                partition->kind_of_cell[region->cells[c]] = 1 + i;
        }
    return SADDLE_OK;
}

static enum saddle_status check_borders(struct arena *arena, const struct level_state *state,
                                        double energy, struct doubts *doubts)
{
    struct partition partition;
    for (const struct regional_value *value = state->job->regional; value; value = value->next) {
        TRY(part_by_value(arena, state, value, &partition));
        TRY(check_border(arena, state, partition, energy, doubts));
    }
    if (state->job->integral_count == 0)
        return SADDLE_OK;
    TRY(part_by_integrals(arena, state, &partition));
    return check_border(arena, state, partition, energy, doubts);
}

enum saddle_status faceted_boundary_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const bool in_p = state->level->problem->multiplier;
    const double size = in_p ? evidence->size.energy.p : evidence->size.energy.u;
    const double error = in_p ? evidence->errors.energy.p : evidence->errors.energy.u;
    /* The shape is nothing to a flow that is noise or mostly error. */
    if (state->level->problem->exact_p.term_count > 0 || !(size > evidence->round_off) ||
        error > size / 2)
        return SADDLE_OK;
    struct arena scratch = arena_sibling(state->arena);
    enum saddle_status status = check_boundary(&scratch, state, size * size, doubts);
    if (status == SADDLE_OK && state->level->grid.mesh->region_count > 0)
        status = check_borders(&scratch, state, size * size, doubts);
    arena_release(&scratch);
    return status;
}
