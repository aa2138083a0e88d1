#include "solver/outputs/integrals.h"

#include <omp.h>

#include "solver/fem/sides.h"
#include "solver/mesh/names.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/data.h"

enum { FIELD_PRESSURE = 3 };
const char *const integrand_fields[FORMULA_MAX_FIELDS] = {"u_x", "u_y", "u_z", "p"};

enum saddle_status integrand_compile(struct arena *arena, const struct saddle_problem *problem,
                                     int dimension, const char *text,
                                     const struct formula_program **program)
{
    const char *names[FORMULA_MAX_FIELDS] = {0};
    for (int axis = 0; axis < dimension; axis++)
        names[axis] = integrand_fields[axis];
    if (problem_has(problem, TAKES_PRESSURE))
        names[FIELD_PRESSURE] = integrand_fields[FIELD_PRESSURE];
    struct arena scratch = arena_sibling(arena);
    struct formula_graph *graph;
    formula value;
    enum saddle_status status = formula_graph_create(&scratch, dimension, problem->parameters,
                                                     problem->parameter_count, &graph);
    if (status == SADDLE_OK) {
        formula_graph_name_fields(graph, names);
        status = formula_parse(graph, text, &value);
    }
    if (status == SADDLE_OK)
        status = formula_compile(arena, graph, &value, 1, program);
    arena_release(&scratch);
    return status;
}

static enum saddle_status mark_regions(struct arena *arena, const struct mesh *mesh,
                                       const struct named_integral *integral, bool **cells)
{
    TRY(ALLOCATE(arena, *cells, mesh->cell_count));
    for (int i = 0; i < integral->on_count; i++) {
        const struct mesh_region *region;
        TRY(mesh_find_region(mesh, integral->on[i], &region, arena->error));
        for (int c = 0; c < region->cell_count; c++)
            (*cells)[region->cells[c]] = true;
    }
    return SADDLE_OK;
}

enum saddle_status integrand_create(struct arena *arena, const struct job *job,
                                    const struct mesh *mesh, const struct named_integral *integral,
                                    struct integrand *integrand)
{
    struct surface *surface = NULL;
    const struct mesh_boundary *named = NULL;
    bool *cells = NULL;
    if (integral->on_count > 0 && mesh_find_any_boundary(mesh, integral->on[0], &named,
                                                         &(struct saddle_error){0}) != SADDLE_OK)
        TRY(mark_regions(arena, mesh, integral, &cells));
    if (named) {
        TRY(ALLOCATE(arena, surface, 1));
        TRY(surface_create(arena, mesh, integral->on, integral->on_count, surface));
    }
    integrand->surface = surface;
    integrand->cells = cells;
    return integrand_compile(arena, &job->problem, mesh->dimension, integral->of,
                             &integrand->program);
}

struct integration {
    struct fields fields;
    struct reference reference;
    const struct integrand *integrands;
    int count;
    struct formula_workspace ***workspaces; /* by integrand and thread */
    struct integral_sum *sums;              /* by slab and integrand */
};

/* Quadrature points, with the solution there. */
struct samples {
    int count;
    double points[FORMULA_BLOCK][3], weights[FORMULA_BLOCK];
    double fields[FORMULA_MAX_FIELDS][FORMULA_BLOCK];
};

/* Sets one array for each of the field's components, at the points of one fine cell. */
static void sample_field(const struct field *field, const struct basis *basis,
                         const struct simplex *model, struct point anchor, int first, int count,
                         double (*values)[FORMULA_BLOCK])
{
    const struct layout *layout = field->x.layout;
    const bool whole = element_is_vector(field->element);
    size_t indices[MAX_LOCAL_NODES];
    for (int l = 0; l < layout->local_count; l++)
        indices[l] =
            layout_index(layout, layout_local(layout, model->cell, model->shape, anchor, l));
    for (int c = 0; c < field->size; c++) {
        const double *stored = vector_values(field->x, whole ? 0 : c);
        for (int q = 0; q < count; q++) {
            const double *phi = basis->at[whole ? SLOT_DX + c : SLOT_VALUE][q];
            double sum = 0;
            for (int l = 0; l < layout->local_count; l++)
                sum += phi[l] * stored[indices[l]];
            values[c][first + q] = sum;
        }
    }
}

/* Takes in one more fine cell, whose points and weights are there already. */
static void sample_fields(const struct integration *work, const struct tabulation *tabulation,
                          struct point anchor, struct samples *samples)
{
    const struct fields *fields = &work->fields;
    const int first = samples->count, count = tabulation->point_count;
    samples->count += count;
    sample_field(&fields->flow, &tabulation->bases[0], &tabulation->simplex, anchor, first, count,
                 samples->fields);
    if (!fields->pressure.name)
        return;
    sample_field(&fields->pressure, &tabulation->bases[1], &tabulation->simplex, anchor, first,
                 count, &samples->fields[FIELD_PRESSURE]);
    for (int q = first; work->reference.size > 0 && q < samples->count; q++)
        samples->fields[FIELD_PRESSURE][q] += reference_at(&work->reference, samples->points[q]);
}

static void add_samples(struct formula_workspace *workspace, const struct samples *samples,
                        struct integral_sum *sum)
{
    const double *values =
        formula_run_fields(workspace, samples->points, samples->fields, samples->count)[0];
    struct integral_sum part = {0};
    for (int q = 0; q < samples->count; q++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): each has a weight. */
        part.value += samples->weights[q] * values[q];
        part.gross += samples->weights[q] * fabs(values[q]);
    }
    sum->value += part.value;
    sum->gross += part.gross;
}

/* The band's formulas are the coordinates. */
static void integrate_band(const void *context, const struct band *band)
{
    const struct integration *work = context;
    const int points = band->tabulations->point_count;
    struct samples samples;
    samples.count = 0;
    for (int s = 0; s < band->strip_count; s++)
        for (int i = 0; i < band->lengths[s]; i++) {
            const int first = band->offset + i % SIMD_PAD +
                              (i / SIMD_PAD * band->strip_count + s) * points * SIMD_PAD;
            for (int q = 0; q < points; q++) {
                samples.weights[samples.count + q] = band->tabulations[s].weights[q];
                for (int axis = 0; axis < 3; axis++)
                    samples.points[samples.count + q][axis] =
                        band->values[axis][first + q * band->point_stride];
            }
            sample_fields(work, &band->tabulations[s],
                          point_add(band->anchor, (struct point){i, 0, 0}), &samples);
        }
    for (int n = 0; n < work->count; n++)
        if (!work->integrands[n].surface &&
            (!work->integrands[n].cells || work->integrands[n].cells[band->slab->cell]))
            add_samples(work->workspaces[n][omp_get_thread_num()], &samples,
                        &work->sums[(size_t)band->slab->number * work->count + n]);
}

static enum saddle_status integrate_over_domain(struct arena *arena, struct integration *work,
                                                const bool *singular, struct integral_sum *sums)
{
    const struct fields *fields = &work->fields;
    const struct grid *grid = fields->grid;
    const int slabs = grid->slab_count * grid->mesh->cell_count;
    /* The rule is exact for the square of the flow. */
    const int degree = element_degree(
        fields->flow.element, element_is_vector(fields->flow.element) ? SLOT_DX : SLOT_VALUE);
    struct rule rule;
    strips_rule(grid, degree > 1 ? 2 * degree : 2, &rule);
    struct walk walk = {.rule = &rule,
                        .singular = singular,
                        .elements = {fields->flow.element, fields->pressure.element},
                        .layouts = {fields->flow.x.layout, fields->pressure.x.layout},
                        .space_count = fields->pressure.name ? 2 : 1,
                        .visit = integrate_band,
                        .context = work};
    struct formula_graph *graph;
    TRY(formula_graph_create(arena, grid->mesh->dimension, NULL, 0, &graph));
    const formula position[] = {formula_coordinate(graph, 0), formula_coordinate(graph, 1),
                                formula_coordinate(graph, 2)};
    TRY(formula_compile(arena, graph, position, 3, &walk.program));
    TRY(ALLOCATE(arena, work->sums, (size_t)slabs * work->count));
    TRY(strips_walk(arena, &walk));
    for (size_t i = 0; i < (size_t)slabs * work->count; i++) {
        sums[i % work->count].value += work->sums[i].value;
        sums[i % work->count].gross += work->sums[i].gross;
    }
    return SADDLE_OK;
}

struct surface_integration {
    const struct integration *work;
    struct formula_workspace *workspace;
    struct rule rule;
    double share;
    struct integral_sum *sum;
};

static void integrate_side(void *context, const struct side *side)
{
    const struct surface_integration *along = context;
    const struct field *fields[] = {&along->work->fields.flow, &along->work->fields.pressure};
    struct rule rule;
    struct tabulation tabulation;
    struct samples samples;
    side_rule(side, &along->rule, &rule);
    tabulation.simplex = side->simplex;
    tabulation.point_count = rule.count;
    for (int f = 0; f < COUNT_OF(fields) && fields[f]->name; f++)
        element_tabulate(fields[f]->element, fields[f]->x.layout, &side->simplex, &rule,
                         &tabulation.bases[f]);
    for (int q = 0; q < rule.count; q++) {
        simplex_position(&side->simplex, rule.points[q], samples.points[q]);
        samples.weights[q] =
            along->share * side_frame(side, rule.points[q]).measure * rule.weights[q];
    }
    samples.count = 0;
    sample_fields(along->work, &tabulation, side->simplex.anchor, &samples);
    add_samples(along->workspace, &samples, along->sum);
}

static void integrate_over_surface(const struct integration *work, int n, struct integral_sum *sum)
{
    const struct grid *grid = work->fields.grid;
    const struct surface *surface = work->integrands[n].surface;
    struct surface_integration along = {work, work->workspaces[n][0], .sum = sum};
    rule_create(grid->mesh->dimension - 1, 4, &along.rule);
    for (int s = 0; s < surface->side_count; s++) {
        along.share = surface->sides[s].share;
        sides_walk(grid, surface->sides[s].facet, integrate_side, &along);
    }
}

static enum saddle_status integrate(struct arena *arena, struct integration *work,
                                    const bool *singular, struct integral_sum *sums)
{
    bool over_domain = false;
    TRY(ALLOCATE(arena, work->workspaces, work->count));
    for (int n = 0; n < work->count; n++) {
        sums[n] = (struct integral_sum){0};
        TRY(workspaces_create(arena, work->integrands[n].program, &work->workspaces[n]));
        if (work->integrands[n].surface)
            integrate_over_surface(work, n, &sums[n]);
        else
            over_domain = true;
    }
    return over_domain ? integrate_over_domain(arena, work, singular, sums) : SADDLE_OK;
}

enum saddle_status integrals_measure(const struct level *level, struct pair x,
                                     const struct integrand *integrands, int count,
                                     struct integral_sum *sums)
{
    struct integration work = {fields_of(level, x), data_reference(level), integrands,
                               .count = count};
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = integrate(&scratch, &work, level->problem->singular, sums);
    arena_release(&scratch);
    return status;
}
