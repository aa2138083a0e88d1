/* A test says that a vertex is near the side's line, plane or round body. Bounds on coordinates are
 * added only where other vertices are near it too, and they alone make the test of any other side.
 * Each test is run on the boundary's vertices, as a job will run it, before it is offered. */
#include <string.h>

#include "solver/base/append.h"
#include "solver/formula/program.h"
#include "solver/mesh/outline.h"

/* Decimal digits beside the side's size. The shortest test that works is taken. */
static const struct precision {
    int shape, bounds;
} precisions[] = {{6, 2}, {6, 4}, {12, 9}};

struct phrase {
    char chars[640];
};

struct trial {
    const struct mesh *mesh;
    double (*points)[3]; /* the boundary's vertices */
    int point_count;
    int *point_of_vertex;
    /* These are per point. */
    bool *own, *passes;
    double *distances;

    struct vec3 low, high; /* of the side */
    double size;
};

/* The power of ten that is this many digits below `size`. */
static double unit_of(double size, int digits)
{
    return pow(10, floor(log10(size) + 1e-9) - digits);
}

static void say_less(struct phrase *phrase, double value)
{
    if (value != 0)
        APPEND(phrase, " %c %.15g", value < 0 ? '+' : '-', fabs(value));
}

/* Such as "x - 0.5*y". */
static void say_product(struct phrase *phrase, struct vec3 factors)
{
    bool is_first = true;
    for (int axis = 0; axis < 3; axis++) {
        const double factor = factors.x[axis];
        if (factor == 0)
            continue;
        APPEND(phrase, "%s", is_first ? (factor < 0 ? "-" : "") : (factor < 0 ? " - " : " + "));
        if (fabs(factor) != 1)
            APPEND(phrase, "%.15g*", fabs(factor));
        APPEND(phrase, "%c", "xyz"[axis]);
        is_first = false;
    }
}

static void say_plane(struct phrase *phrase, const struct trial *trial, struct vec3 normal,
                      int digits)
{
    int most = 0;
    for (int axis = 1; axis < 3; axis++)
        most = fabs(normal.x[axis]) > fabs(normal.x[most]) + 1e-9 ? axis : most;
    normal = vec3_scaled(1 / normal.x[most], normal);
    for (int axis = 0; axis < 3; axis++)
        normal.x[axis] = round(normal.x[axis] * pow(10, digits)) / pow(10, digits);
    double least = INFINITY, greatest = -INFINITY;
    for (int p = 0; p < trial->point_count; p++)
        if (trial->own[p]) {
            least = fmin(least, vec3_dot(normal, vec3_of(trial->points[p])));
            greatest = fmax(greatest, vec3_dot(normal, vec3_of(trial->points[p])));
        }
    const double unit = unit_of(trial->size, digits);
    say_product(phrase, normal);
    say_less(phrase, round((least + greatest) / 2 / unit) * unit);
}

/* The distance from the centre, or from a cylinder's axis, less the radius. */
static void say_round(struct phrase *phrase, const struct curve_text *curve, int dimension)
{
    const struct vec3 axis = curve->axis;
    const bool is_slanted = vec3_dot(axis, axis) > 1;
    APPEND(phrase, "sqrt(");
    for (int a = 0, count = 0; a < dimension; a++) {
        const bool is_moved = curve->center.x[a] != 0;
        if (axis.x[a] != 0 && !is_slanted)
            continue;
        APPEND(phrase, "%s%s%c", count++ ? " + " : "", is_moved ? "(" : "", "xyz"[a]);
        say_less(phrase, curve->center.x[a]);
        APPEND(phrase, "%s^2", is_moved ? ")" : "");
    }
    if (is_slanted) {
        APPEND(phrase, " - (");
        say_product(phrase, axis);
        say_less(phrase, vec3_dot(axis, curve->center));
        APPEND(phrase, ")^2/%.15g", vec3_dot(axis, axis));
    }
    APPEND(phrase, ")");
    say_less(phrase, curve->radius);
}

static enum saddle_status measure_distances(struct arena *scratch, struct trial *trial,
                                            const char *text)
{
    struct formula_graph *graph;
    const struct formula_program *program;
    struct formula_workspace *workspace;
    formula distance;
    TRY(formula_graph_create(scratch, trial->mesh->dimension, NULL, 0, &graph));
    TRY(formula_parse(graph, text, &distance));
    TRY(formula_compile(scratch, graph, &distance, 1, &program));
    TRY(formula_workspace_create(scratch, program, &workspace));
    for (int first = 0; first < trial->point_count; first += FORMULA_BLOCK) {
        const int count = (int)fmin(trial->point_count - first, FORMULA_BLOCK);
        const double *values =
            formula_run_points(workspace, (const double(*)[3])trial->points + first, count)[0];
        for (int i = 0; i < count; i++)
            trial->distances[first + i] = fabs(values[i]);
    }
    return SADDLE_OK;
}

/* The tolerance is wide enough for the side's own vertices, and else follows the mesh's scale. */
static enum saddle_status say_near(struct arena *arena, struct phrase *phrase, struct trial *trial,
                                   const char *distance, int digits)
{
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = measure_distances(&scratch, trial, distance);
    arena_release(&scratch);
    TRY(status);
    double tolerance = unit_of(trial->size, digits);
    for (int p = 0; p < trial->point_count; p++)
        while (trial->own[p] && tolerance < 2 * trial->distances[p])
            tolerance *= 10;
    for (int p = 0; p < trial->point_count; p++)
        trial->passes[p] = trial->distances[p] < tolerance;
    APPEND(phrase, "abs(%s) < 1e%.0f", distance, round(log10(tolerance)) + 0.0);
    return SADDLE_OK;
}

/* Whether a bound on the side towards `sign` turns away a vertex that still passes. */
static bool bound_helps(struct trial *trial, int axis, int sign, double bound)
{
    bool helps = false;
    for (int p = 0; p < trial->point_count; p++)
        if (trial->passes[p] && sign * (trial->points[p][axis] - bound) >= 0) {
            trial->passes[p] = false;
            helps = true;
        }
    return helps;
}

static void say_bounds(struct phrase *phrase, struct trial *trial, int digits)
{
    const double unit = unit_of(trial->size, digits);
    for (int axis = 0; axis < trial->mesh->dimension; axis++) {
        /* Bounds lie between the round numbers on which vertices tend to lie. */
        const double low = (floor(trial->low.x[axis] / unit + 0.25) - 0.5) * unit,
                     high = (ceil(trial->high.x[axis] / unit - 0.25) + 0.5) * unit;
        const bool below = bound_helps(trial, axis, -1, low),
                   above = bound_helps(trial, axis, 1, high);
        const char *joiner = phrase->chars[0] ? " and " : "", name = "xyz"[axis];
        if (below && above)
            APPEND(phrase, "%s%.15g < %c < %.15g", joiner, low, name, high);
        else if (below || above)
            APPEND(phrase, "%s%c %c %.15g", joiner, name, below ? '>' : '<', below ? low : high);
    }
}

static void mark_side(struct trial *trial, const struct outline_side *side)
{
    const struct mesh *mesh = trial->mesh;
    memset(trial->own, 0, (size_t)trial->point_count * sizeof *trial->own);
    trial->low = trial->high = vec3_of(mesh->vertices[mesh_facet_vertex(mesh, side->facets[0], 0)]);
    for (int i = 0; i < side->facet_count; i++)
        for (int v = 0; v < mesh->dimension; v++) {
            const int vertex = mesh_facet_vertex(mesh, side->facets[i], v);
            trial->own[trial->point_of_vertex[vertex]] = true;
            for (int axis = 0; axis < 3; axis++) {
                trial->low.x[axis] = fmin(trial->low.x[axis], mesh->vertices[vertex][axis]);
                trial->high.x[axis] = fmax(trial->high.x[axis], mesh->vertices[vertex][axis]);
            }
        }
    trial->size = vec3_norm(vec3_between(trial->low.x, trial->high.x));
}

/* Even the right vertices may make up a facet of another side, such as a lid of one triangle. */
static bool selects_side(const struct trial *trial, const struct outline_side *side)
{
    const struct mesh *mesh = trial->mesh;
    if (memcmp(trial->own, trial->passes, (size_t)trial->point_count * sizeof *trial->own) != 0)
        return false;
    int count = 0;
    for (int f = 0; f < mesh->facet_count; f++) {
        int v = 0;
        while (v < mesh->dimension &&
               trial->own[trial->point_of_vertex[mesh_facet_vertex(mesh, f, v)]])
            v++;
        count += v == mesh->dimension;
    }
    return count == side->facet_count;
}

static enum saddle_status write_test(struct arena *arena, struct trial *trial,
                                     struct outline_side *side)
{
    mark_side(trial, side);
    for (int n = 0; n < COUNT_OF(precisions) && !side->test; n++) {
        struct phrase distance = {{0}}, test = {{0}};
        if (side->shape == OUTLINE_FLAT)
            say_plane(&distance, trial, side->normal, precisions[n].shape);
        else if (side->curve.radius > 0)
            say_round(&distance, &side->curve, trial->mesh->dimension);
        for (int p = 0; p < trial->point_count; p++)
            trial->passes[p] = true;
        if (distance.chars[0])
            TRY(say_near(arena, &test, trial, distance.chars, precisions[n].shape));
        say_bounds(&test, trial, precisions[n].bounds);
        if (!selects_side(trial, side))
            continue;
        /* A side that is the whole boundary has nothing to turn away. */
        side->test = text_format(arena, "%s", test.chars[0] ? test.chars : "0 < 1");
        if (!side->test)
            return SADDLE_OUT_OF_MEMORY;
    }
    return SADDLE_OK;
}

enum saddle_status outline_write_tests(struct arena *arena, const struct mesh *mesh,
                                       struct outline *outline)
{
    struct trial trial = {.mesh = mesh};
    TRY(ALLOCATE(arena, trial.point_of_vertex, mesh->vertex_count));
    for (int v = 0; v < mesh->vertex_count; v++)
        trial.point_of_vertex[v] = mesh->parts[v].on_boundary ? trial.point_count++ : -1;
    TRY(ALLOCATE(arena, trial.points, trial.point_count));
    TRY(ALLOCATE(arena, trial.own, trial.point_count));
    TRY(ALLOCATE(arena, trial.passes, trial.point_count));
    TRY(ALLOCATE(arena, trial.distances, trial.point_count));
    for (int v = 0; v < mesh->vertex_count; v++)
        if (trial.point_of_vertex[v] >= 0)
            vec3_store(vec3_of(mesh->vertices[v]), trial.points[trial.point_of_vertex[v]]);
    for (int s = 0; s < outline->side_count; s++)
        TRY(write_test(arena, &trial, &outline->sides[s]));
    return SADDLE_OK;
}
