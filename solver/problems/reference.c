#include "solver/problems/reference.h"

#include <math.h>

#include "solver/fem/quadrature.h"
#include "solver/formula/program.h"
#include "solver/mesh/bending.h"
#include "solver/mesh/geometry.h"

/* Any p0 gives the same solution, so a sample of the data is enough to choose a good one. */
enum { MOST_SAMPLES = 512 };

/* A uniform force counts as hydrostatic if no more than this share of the data is left without it.
 * One that drives a flow would only be traded for a pressure of the same size. */
static const double hydrostatic_rest = 0.1;

struct range {
    double low, high;
};

static const struct range no_range = {INFINITY, -INFINITY};

static void include(struct range *range, double value)
{
    if (isfinite(value))
        *range = (struct range){fmin(range->low, value), fmax(range->high, value)};
}

static double width(struct range range)
{
    return fmax(range.high - range.low, 0);
}

double reference_at(const struct reference *reference, const double point[3])
{
    double value = reference->at_origin;
    for (int axis = 0; axis < 3; axis++)
        value += reference->gradient[axis] * (point[axis] - reference->origin[axis]);
    return value;
}

formula reference_formula(const struct reference *reference, struct formula_graph *graph)
{
    formula value = formula_number(graph, reference->at_origin);
    for (int axis = 0; axis < 3; axis++) {
        if (reference->gradient[axis] == 0)
            continue;
        const formula height = formula_subtract(graph, formula_coordinate(graph, axis),
                                                formula_number(graph, reference->origin[axis]));
        value = formula_add(
            graph, value,
            formula_multiply(graph, formula_number(graph, reference->gradient[axis]), height));
    }
    return value;
}

static void place_points(const struct mesh *mesh, const int *vertices, int count,
                         const struct rule *rule, double (*points)[3])
{
    for (int q = 0; q < rule->count; q++)
        for (int axis = 0; axis < 3; axis++) {
            points[q][axis] = 0;
            for (int v = 0; v < count; v++)
                points[q][axis] += rule->points[q][v] * mesh->vertices[vertices[v]][axis];
        }
}

static enum saddle_status prepare(struct arena *arena, const struct formula_graph *graph,
                                  const formula *values, int count,
                                  struct formula_workspace **workspace)
{
    const struct formula_program *program;
    TRY(formula_compile(arena, graph, values, count, &program));
    return formula_workspace_create(arena, program, workspace);
}

static enum saddle_status sample_force(struct arena *arena, const struct reference_data *data,
                                       struct range ranges[3])
{
    const struct mesh *mesh = data->mesh;
    struct formula_workspace *workspace;
    struct rule rule;
    TRY(prepare(arena, data->graph, data->force, mesh->dimension, &workspace));
    rule_create(mesh->dimension, 4, &rule);
    for (int cell = 0; cell < mesh->cell_count; cell += 1 + mesh->cell_count / MOST_SAMPLES) {
        double points[MAX_RULE_POINTS][3];
        place_points(mesh, mesh->cells[cell], mesh->dimension + 1, &rule, points);
        const double *const *values =
            formula_run_in_cell(workspace, cell, (const double(*)[3])points, rule.count);
        for (int c = 0; c < mesh->dimension; c++)
            for (int q = 0; q < rule.count; q++)
                include(&ranges[c], values[c][q]);
    }
    return SADDLE_OK;
}

/* Lists the facet's vertices, and returns its outward unit normal. */
static struct vec3 describe_facet(const struct mesh *mesh, int facet, int vertices[3])
{
    for (int v = 0; v < mesh->dimension; v++)
        vertices[v] = mesh_facet_vertex(mesh, facet, v);
    struct vec3 normal = mesh_outward_normal(mesh, facet);
    const double length = vec3_norm(normal);
    for (int axis = 0; axis < 3; axis++)
        normal.x[axis] /= length;
    return normal;
}

/* The given pressures, less a candidate for p0. */
struct excess {
    struct range all;
    double lowest; /* of the conditions' middles */
};

static enum saddle_status sample_pressure(struct arena *arena, const struct reference_data *data,
                                          const struct given_pressure *given,
                                          const struct reference *candidate, struct range *range)
{
    const struct mesh *mesh = data->mesh;
    struct formula_workspace *workspace;
    struct rule rule;
    TRY(prepare(arena, data->graph, given->values, given->value_count, &workspace));
    rule_create(mesh->dimension - 1, 2, &rule);
    for (int i = 0; i < given->facet_count; i += 1 + given->facet_count / MOST_SAMPLES) {
        const int facet = given->facets ? given->facets[i] : i;
        const struct curve *curve = mesh_facet_curve(mesh, facet);
        int vertices[3] = {0};
        double points[MAX_RULE_POINTS][3];
        const struct vec3 flat = describe_facet(mesh, facet, vertices);
        place_points(mesh, vertices, mesh->dimension, &rule, points);
        for (int q = 0; curve && q < rule.count; q++)
            curve_project(curve, points[q]);
        const double *const *values = formula_run_in_cell(workspace, mesh->facets[facet].cell,
                                                          (const double(*)[3])points, rule.count);
        for (int q = 0; q < rule.count; q++) {
            double normal[3], pressure = given->value_count == 1 ? values[0][q] : 0;
            curve_normal(curve, points[q], flat.x, normal);
            for (int c = 0; given->value_count > 1 && c < given->value_count; c++)
                pressure -= values[c][q] * normal[c];
            include(range, pressure - reference_at(candidate, points[q]));
        }
    }
    return SADDLE_OK;
}

static enum saddle_status sample_pressures(struct arena *arena, const struct reference_data *data,
                                           const struct reference *candidate, struct excess *excess)
{
    *excess = (struct excess){no_range, INFINITY};
    for (int c = 0; c < data->pressure_count; c++) {
        struct range range = no_range;
        TRY(sample_pressure(arena, data, &data->pressures[c], candidate, &range));
        include(&excess->all, range.low);
        include(&excess->all, range.high);
        excess->lowest = fmin(excess->lowest, range.low + width(range) / 2);
    }
    if (isinf(excess->lowest))
        excess->lowest = 0;
    return SADDLE_OK;
}

static enum saddle_status choose(struct arena *arena, const struct reference_data *data,
                                 struct reference *reference)
{
    const struct mesh *mesh = data->mesh;
    struct range force[3] = {no_range, no_range, no_range};
    struct reference hydrostatic = {0};
    double weight = 0, rest = 0; /* the pressures that the force makes, with and without its mean */
    double widths[3] = {0};
    if (data->force)
        TRY(sample_force(arena, data, force));
    for (int axis = 0; axis < mesh->dimension; axis++) {
        struct range extent = no_range;
        for (int v = 0; v < mesh->vertex_count; v++)
            include(&extent, mesh->vertices[v][axis]);
        hydrostatic.origin[axis] = extent.low + width(extent) / 2;
        if (force[axis].low <= force[axis].high)
            hydrostatic.gradient[axis] = force[axis].low + width(force[axis]) / 2;
        widths[axis] = width(extent);
        rest += width(force[axis]) / 2 * width(extent);
    }
    /* Along a period no pressure can hold a force. */
    vec3_store(mesh_across_periods(mesh, vec3_of(hydrostatic.gradient)), hydrostatic.gradient);
    for (int axis = 0; axis < mesh->dimension; axis++)
        weight += fabs(hydrostatic.gradient[axis]) * widths[axis];
    struct excess plain, buoyant = {0};
    *reference = (struct reference){0};
    TRY(sample_pressures(arena, data, reference, &plain));
    *reference = (struct reference){.at_origin = plain.lowest, .size = fabs(plain.lowest)};
    if (weight > 0)
        TRY(sample_pressures(arena, data, &hydrostatic, &buoyant));
    if (weight > 0 &&
        rest + width(buoyant.all) <= hydrostatic_rest * (weight + rest + width(plain.all))) {
        *reference = hydrostatic;
        reference->at_origin = buoyant.lowest;
        reference->size = fabs(buoyant.lowest) + weight / 2;
    }
    /* A force that is one number cancels to the last bit. */
    if (data->pressure_count > 0 || rest > 0)
        reference->noise = 1e-15 * reference->size;
    return SADDLE_OK;
}

enum saddle_status reference_choose(const struct arena *arena, const struct reference_data *data,
                                    struct reference *reference)
{
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = choose(&scratch, data, reference);
    arena_release(&scratch);
    return status;
}
