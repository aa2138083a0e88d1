#include "solver/problems/periodic_data.h"

#include "solver/mesh/periodic.h"
#include "solver/problems/catalogue.h"

enum { MOST_SAMPLES = 256, MOST_VALUES = 9 };

/* Of a formula's range, and of its size. A period that is typed with six digits passes. */
static const double of_range = 1e-3, of_size = 1e-12;

/* The largest difference of some formulas between a point and its image. */
struct comparison {
    const struct mesh *mesh;
    struct formula_workspace *workspace;
    int count;
    double jump; /* begins at what is tolerated */
    bool found;
    double points[2][3], values[2];
};

static struct vec3 point_in(const struct mesh *mesh, const int *vertices, int count,
                            const double *barycentric)
{
    struct vec3 point = {{0}};
    for (int v = 0; v < count; v++)
        point = vec3_add(point, barycentric[v], vec3_of(mesh->vertices[vertices[v]]));
    return point;
}

static double tolerable_jump(const struct comparison *comparison)
{
    const struct mesh *mesh = comparison->mesh;
    double first[MOST_VALUES] = {0}, tolerable = 0;
    struct rule rule;
    rule_create(mesh->dimension, 4, &rule);
    for (int cell = 0; cell < mesh->cell_count; cell += 1 + mesh->cell_count / MOST_SAMPLES)
        for (int q = 0; q < rule.count; q++) {
            const struct vec3 point =
                point_in(mesh, mesh->cells[cell], mesh->dimension + 1, rule.points[q]);
            const double *const *values = formula_run_points(comparison->workspace, &point.x, 1);
            for (int c = 0; c < comparison->count; c++) {
                first[c] = cell == 0 && q == 0 ? values[c][0] : first[c];
                tolerable = fmax(tolerable, of_range * fabs(values[c][0] - first[c]) +
                                                of_size * fabs(values[c][0]));
            }
        }
    return tolerable;
}

static enum saddle_status begin(struct arena *arena, const struct formula_graph *graph,
                                const formula *values, struct comparison *comparison)
{
    const struct formula_program *program;
    TRY(formula_compile(arena, graph, values, comparison->count, &program));
    TRY(formula_workspace_create(arena, program, &comparison->workspace));
    comparison->jump = tolerable_jump(comparison);
    return SADDLE_OK;
}

static void compare_at(struct comparison *comparison, struct vec3 point, struct vec3 image)
{
    double points[2][3];
    vec3_store(point, points[0]);
    vec3_store(image, points[1]);
    const double *const *values =
        formula_run_points(comparison->workspace, (const double(*)[3])points, 2);
    for (int c = 0; c < comparison->count; c++) {
        if (!(fabs(values[c][1] - values[c][0]) > comparison->jump))
            continue;
        comparison->found = true;
        comparison->jump = fabs(values[c][1] - values[c][0]);
        for (int side = 0; side < 2; side++) {
            comparison->values[side] = values[c][side];
            vec3_store(vec3_of(points[side]), comparison->points[side]);
        }
    }
}

static void compare_sides(struct comparison *comparison)
{
    const struct mesh *mesh = mesh_apart(comparison->mesh);
    const struct periodicity *periodic = mesh->periodic;
    struct rule rule;
    rule_create(mesh->dimension - 1, 5, &rule);
    for (int m = 0; m < periodic->match_count; m += 1 + periodic->match_count / MOST_SAMPLES) {
        const struct facet_match *match = &periodic->matches[m];
        int vertices[3] = {0};
        for (int v = 0; v < mesh->dimension; v++)
            vertices[v] = mesh_facet_vertex(mesh, match->facets[0], v);
        for (int q = 0; q < rule.count; q++) {
            const struct vec3 point = point_in(mesh, vertices, mesh->dimension, rule.points[q]);
            compare_at(comparison, point, vec3_add(point, 1, periodic->periods[match->pair]));
        }
    }
}

/* Rounding may leave a value where there should be none. */
static const char *describe(struct arena *arena, const struct comparison *comparison)
{
    double shown[2];
    for (int side = 0; side < 2; side++)
        shown[side] =
            fabs(comparison->values[side]) > 1e-9 * comparison->jump ? comparison->values[side] : 0;
    return text_format(arena, "it is %.6g at %s, but %.6g at %s", shown[0],
                       mesh_point_text(comparison->mesh, comparison->points[0]).chars, shown[1],
                       mesh_point_text(comparison->mesh, comparison->points[1]).chars);
}

static enum saddle_status require_periodic(struct arena *arena, const struct formula_graph *graph,
                                           const formula *values, struct comparison comparison,
                                           const char *what, const char *cure)
{
    TRY(begin(arena, graph, values, &comparison));
    compare_sides(&comparison);
    if (!comparison.found)
        return SADDLE_OK;
    const char *where = describe(arena, &comparison);
    return where ? FAIL(arena->error, SADDLE_INVALID_INPUT, "%s is not periodic: %s. %s", what,
                        where, cure)
                 : SADDLE_OUT_OF_MEMORY;
}

static enum saddle_status check_exact(struct arena *arena, const struct job *job,
                                      const struct mesh *mesh)
{
    static const char cure[] = "Give a solution that repeats itself, or leave out domain.periodic.";
    const struct saddle_problem *given = &job->problem;
    const bool viscous = problem_has(given, TAKES_VELOCITY);
    const int count = viscous ? mesh->dimension : 1;
    struct formula_graph *graph;
    formula p, fields[3], slopes[MOST_VALUES];
    TRY(formula_graph_create(arena, mesh->dimension, given->parameters, given->parameter_count,
                             &graph));
    TRY(formula_parse(graph, given->exact_p, &p));
    TRY(require_periodic(arena, graph, &p, (struct comparison){mesh, .count = 1},
                         "The exact pressure",
                         viscous ? "Leave out its mean gradient, which then acts as a force."
                                 : "Leave out its mean gradient, and give minus that as gravity."));
    for (int c = 0; c < count; c++) {
        TRY(formula_parse(graph, viscous ? given->exact_u[c] : given->exact_p, &fields[c]));
        for (int axis = 0; axis < mesh->dimension; axis++)
            slopes[c * mesh->dimension + axis] = formula_derivative(graph, fields[c], axis);
    }
    TRY(require_periodic(arena, graph, fields, (struct comparison){mesh, .count = count},
                         "The exact u", cure));
    /* Where a coefficient jumps from one side to the other, the slopes must too. */
    if (problem_coefficient_varies(job))
        return SADDLE_OK;
    return require_periodic(arena, graph, slopes,
                            (struct comparison){mesh, .count = count * mesh->dimension},
                            "A slope of the exact solution", cure);
}

enum saddle_status periodic_check_exact(const struct job *job, const struct mesh *mesh,
                                        struct saddle_error *error)
{
    struct arena arena = {.error = error};
    const enum saddle_status status = check_exact(&arena, job, mesh);
    arena_release(&arena);
    return status;
}

enum saddle_status periodic_check_walls(struct arena *arena, const struct saddle_problem *given,
                                        const struct boundary *boundary, struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    for (int c = 0; mesh->periodic && !given->exact_p && c < given->boundary_count; c++) {
        struct comparison comparison = {mesh, .count = mesh->dimension};
        formula values[3];
        for (int axis = 0; axis < mesh->dimension; axis++)
            TRY(formula_parse(problem->graph, boundary_value(given, c, axis), &values[axis]));
        for (int v = 0; v < mesh->vertex_count; v++) {
            const int first = mesh_vertex_part(mesh, v);
            if (first == v || boundary->of_part[first] != c)
                continue;
            if (!comparison.workspace)
                TRY(begin(arena, problem->graph, values, &comparison));
            compare_at(&comparison, vec3_of(mesh->vertices[first]), vec3_of(mesh->vertices[v]));
        }
        const char *where = comparison.found ? describe(arena, &comparison) : NULL;
        if (where)
            problem->warning =
                text_format(arena,
                            "The value of the condition at index %d of problem.boundary is not "
                            "periodic: %s. So it jumps there, and the solution converges slowly.",
                            c, where);
    }
    return SADDLE_OK;
}
