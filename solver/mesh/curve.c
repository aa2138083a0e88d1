#include "solver/mesh/curve.h"

#include <float.h>

enum { MOST_STEPS = 40 };

static enum saddle_status compile_level_set(struct arena *arena, const char *text,
                                            const struct saddle_problem *problem,
                                            struct locus *surface)
{
    struct formula_graph *graph;
    const struct formula_program *program;
    formula outputs[4];
    TRY(formula_graph_create(arena, surface->dimension, problem->parameters,
                             problem->parameter_count, &graph));
    TRY(formula_parse(graph, text, &outputs[0]));
    for (int axis = 0; axis < surface->dimension; axis++)
        outputs[1 + axis] = formula_derivative(graph, outputs[0], axis);
    TRY(formula_compile(arena, graph, outputs, 1 + surface->dimension, &program));
    return formula_workspace_create(arena, program, &surface->level_set);
}

enum saddle_status locus_create(struct arena *arena, const struct curve_entry *entry,
                                const struct saddle_problem *problem, int dimension,
                                struct locus *surface)
{
    *surface = (struct locus){entry->level_set ? LOCUS_LEVEL_SET : LOCUS_ROUND, dimension,
                              vec3_of(entry->center.at), .radius = entry->radius};
    const double *axis = entry->axis.at, length = hypot(hypot(axis[0], axis[1]), axis[2]);
    if (entry->axis.count > 0)
        surface->axis = (struct vec3){{axis[0] / length, axis[1] / length, axis[2] / length}};
    return entry->level_set ? compile_level_set(arena, entry->level_set, problem, surface)
                            : SADDLE_OK;
}

static double level_set_distance(const struct locus *surface, const double point[3],
                                 struct vec3 *normal)
{
    const double *const *values =
        formula_run_points(surface->level_set, (const double(*)[3])point, 1);
    const double slope =
        hypot(hypot(values[1][0], values[2][0]), surface->dimension == 3 ? values[3][0] : 0);
    *normal = (struct vec3){{0}};
    for (int axis = 0; axis < surface->dimension; axis++)
        normal->x[axis] = values[1 + axis][0] / slope;
    return (values[0][0] - surface->height) / slope;
}

static double patch_distance(const struct locus *surface, const double point[3],
                             struct vec3 *normal)
{
    static const struct vec3 up = {{0, 0, 1}};
    struct vec3 tangents[2];
    const struct vec3 way = vec3_between(patch_nearest(&surface->patch, point, tangents).x, point);
    if (surface->patch.size == surface->dimension)
        *normal = vec3_unit(vec3_cross(tangents[0], surface->dimension == 3 ? tangents[1] : up));
    else
        *normal = vec3_norm(way) > 0 ? vec3_unit(way) : up;
    return vec3_dot(way, *normal) - surface->height;
}

double locus_distance(const struct locus *surface, const double point[3], struct vec3 *normal)
{
    if (surface->kind == LOCUS_LEVEL_SET)
        return level_set_distance(surface, point, normal);
    if (surface->kind == LOCUS_PATCH)
        return patch_distance(surface, point, normal);
    const struct vec3 way = vec3_between(surface->center.x, point);
    const double height = vec3_dot(way, surface->axis);
    if (surface->kind == LOCUS_PLANE) {
        *normal = surface->axis;
        return height;
    }
    const struct vec3 radial = vec3_add(way, -height, surface->axis);
    *normal = vec3_unit(radial);
    return vec3_norm(radial) - surface->radius - surface->height;
}

double locus_height(const struct locus *surface, const double point[3])
{
    if (surface->kind == LOCUS_LEVEL_SET)
        return formula_run_points(surface->level_set, (const double(*)[3])point, 1)[0][0];
    struct vec3 normal;
    return locus_distance(surface, point, &normal) + surface->height;
}

/* Newton's shortest step onto all surfaces. `across` gets their normals, made orthogonal. */
static struct vec3 newton_step(const struct curve *curve, const double point[3],
                               struct vec3 across[3])
{
    struct vec3 step = {{0}};
    for (int s = 0; s < curve->count; s++) {
        const double distance = locus_distance(curve->surfaces[s], point, &across[s]);
        const double left = distance + vec3_dot(across[s], step);
        for (int t = 0; t < s; t++)
            across[s] = vec3_add(across[s],
                                 -vec3_dot(across[s], across[t]) / vec3_dot(across[t], across[t]),
                                 across[t]);
        step = vec3_add(step, -left / vec3_dot(across[s], across[s]), across[s]);
    }
    return step;
}

double curve_crossing(const struct curve *curve, const struct locus *surface, const double point[3])
{
    struct curve both = *curve;
    struct vec3 across[3];
    both.surfaces[both.count++] = surface;
    newton_step(&both, point, across);
    return vec3_norm(across[curve->count]);
}

bool curve_project(const struct curve *curve, double point[3])
{
    struct vec3 at = vec3_of(point), across[3];
    const double tolerance = 1e-8 * curve->length + 16 * DBL_EPSILON * vec3_norm(at);
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const struct vec3 step = newton_step(curve, at.x, across);
        const double size = vec3_norm(step);
        /* A long step could lead to another sheet of a level set. */
        at = vec3_add(at, fmin(1, 0.25 * curve->length / size), step);
        if (!(vec3_norm(vec3_between(point, at.x)) < curve->length))
            return false;
        if (size <= tolerance) {
            vec3_store(at, point);
            return true;
        }
    }
    return false;
}

void curve_normal(const struct curve *curve, const double point[3], const double flat[3],
                  double normal[3])
{
    struct vec3 found = vec3_of(flat);
    if (curve)
        locus_distance(curve->surfaces[0], point, &found);
    vec3_store(vec3_scaled(copysign(1, vec3_dot(found, vec3_of(flat))), found), normal);
}

bool curve_is_quadratic(const struct curve *curve)
{
    return curve->surfaces[0]->kind == LOCUS_PATCH && curve->surfaces[0]->patch.order == 2;
}
