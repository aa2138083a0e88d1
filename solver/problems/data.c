#include "solver/problems/data.h"

#include <math.h>

#include "solver/fem/sides.h"
#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/problems/rigid.h"
#include "solver/problems/sources.h"

/* The squares of smaller data, and of their errors, leave the range of a double. */
static const double least_datum = 1e-140;

static enum saddle_status refuse_non_finite(const struct level *level, const char *what)
{
    return FAIL(level->arena->error, SADDLE_NON_FINITE,
                "On level %d, %s not finite everywhere. Look in the formulas for a division by "
                "zero, an overflow, or a root or logarithm of a negative number.",
                level->grid.level, what);
}

/* A seam has no more nodes than a formula block. */
static bool impose_on_seam(const struct level *level, const struct seam *seam,
                           struct formula_workspace *workspace, struct vector u)
{
    const struct interface *interface = u.layout->interface;
    double points[FORMULA_BLOCK][3];
    for (int node = seam->begin; workspace && node < seam->end; node++)
        layout_position(u.layout, interface_node(u.layout, interface->first_copy[node]),
                        points[node - seam->begin]);
    const double *const *values =
        workspace
            ? formula_run_points(workspace, (const double(*)[3])points, seam->end - seam->begin)
            : NULL;
    bool finite = true;
    for (int c = 0; c < u.components; c++)
        for (int node = seam->begin; level->velocity[c].fixed[seam->part] && node < seam->end;
             node++) {
            const double value = values ? values[c][node - seam->begin] : 0;
            finite &= isfinite(value) != 0;
            for (int copy = interface->first_copy[node]; copy < interface->first_copy[node + 1];
                 copy++)
                vector_values(u, c)[interface->indices[copy]] = value;
        }
    return finite;
}

static enum saddle_status impose(struct arena *scratch, const struct level *level, struct vector u)
{
    const struct interface *interface = u.layout->interface;
    const struct formula_program *current = NULL;
    struct formula_workspace *workspace = NULL;
    for (const struct seam *seam = interface->seams;
         seam < interface->seams + interface->seam_count; seam++) {
        const struct formula_program *program = level->problem->given_velocity[seam->part];
        if (program && program != current) {
            arena_release(scratch);
            TRY(formula_workspace_create(scratch, program, &workspace));
            current = program;
        }
        if (!impose_on_seam(level, seam, program ? workspace : NULL, u))
            return refuse_non_finite(level, "the boundary values are");
    }
    return SADDLE_OK;
}

enum saddle_status data_impose_velocity(const struct level *level, struct vector u)
{
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = impose(&scratch, level, u);
    arena_release(&scratch);
    TRY(status);
    frames_impose(level->frames, u);
    const struct problem *problem = level->problem;
    TRY(boundary_loads_add(level->arena, problem->given_fluxes, problem->velocity_element,
                           problem->singular, u));
    return (problem->given_fluxes || level->frames) && !isfinite(vector_sum(u))
               ? refuse_non_finite(level, "the boundary values are")
               : SADDLE_OK;
}

/* In an enclosed flow the sum of B u - G depends on the boundary values alone, and must be zero.
 * Quadrature and interpolation leave a little that no iteration removes: spread it evenly. */
static double balance_flux(const struct level *level, struct vector u, struct vector g,
                           struct vector spare)
{
    level_continuity(level, g, u, NONE, spare);
    const double mismatch = vector_sum(spare);
    vector_shift(spare, 1, 0);
    const double density = mismatch / level->M_total;
    const struct product evened[] = {{1, NULL, g.values}, {density, level->M, spare.values}};
    apply_products(level->pressure, evened, 2, g.values);
    return mismatch;
}

enum saddle_status data_load(const struct level *level, struct vector u, struct pair load,
                             struct vector spare, double *mismatch)
{
    const struct problem *problem = level->problem;
    const struct vector loads[] = {[VELOCITY] = load.u, [PRESSURE] = load.p};
    TRY(sources_add_load(level, loads));
    TRY(boundary_loads_add(level->arena, problem->boundary_loads, problem->velocity_element,
                           problem->singular, load.u));
    for (int s = 0; s < COUNT_OF(loads); s++) {
        for (int c = 0; c < loads[s].components; c++)
            interface_sum(loads[s].layout, vector_values(loads[s], c));
        if (!isfinite(vector_sum(loads[s])))
            return refuse_non_finite(level, "the data are");
    }
    rigid_balance(level, load.u);
    *mismatch = problem->enclosed ? balance_flux(level, u, load.p, spare) : 0;
    return SADDLE_OK;
}

void data_centre_pressure(const struct level *level, struct vector p, struct vector spare)
{
    if (!level->problem->enclosed)
        return;
    apply_products(level->pressure, &(struct product){1, level->even_M, p.values}, 1, spare.values);
    vector_shift(p, -vector_sum(spare) * level->problem->scale / level->grid.measure, 1);
}

struct moment {
    const struct reference *reference;
    double integral;
    struct rule rule;
};

/* A p0 that is linear, and zero at the origin, has div(p0 x) = (dimension + 1) p0. */
static void add_moment(void *context, const struct side *side)
{
    struct moment *moment = context;
    struct rule rule;
    side_rule(side, &moment->rule, &rule);
    for (int q = 0; q < rule.count; q++) {
        const struct side_frame frame = side_frame(side, rule.points[q]);
        double point[3];
        simplex_position(&side->simplex, rule.points[q], point);
        const double reach =
            vec3_dot(vec3_between(moment->reference->origin, point), vec3_of(frame.normal));
        moment->integral += rule.weights[q] * frame.measure * reach *
                            reference_at(moment->reference, point) / (side->simplex.dimension + 1);
    }
}

struct reference data_reference(const struct level *level)
{
    const struct mesh *mesh = level->grid.mesh;
    struct reference reference = level->problem->reference;
    if (!level->problem->enclosed)
        return reference;
    struct moment moment = {.reference = &reference};
    rule_create(mesh->dimension - 1, level->grid.isoparametric ? 6 : 1, &moment.rule);
    const double *gradient = reference.gradient;
    reference.at_origin = 0;
    for (int f = 0; (gradient[0] != 0 || gradient[1] != 0 || gradient[2] != 0) &&
                    f < mesh->facet_count + mesh->paired_count;
         f++)
        sides_walk(&level->grid, mesh->facets[f], add_moment, &moment);
    reference.at_origin -= moment.integral / level->grid.measure;
    return reference;
}

struct restoration {
    struct reference reference;
    struct vector p;
};

static void restore_node(void *context, struct node node, size_t index)
{
    const struct restoration *restoration = context;
    double position[3];
    layout_position(restoration->p.layout, node, position);
    restoration->p.values[index] += reference_at(&restoration->reference, position);
}

void data_restore_pressure(const struct level *level, struct vector p)
{
    if (level->problem->reference.size == 0)
        return;
    layout_for_nodes(p.layout, restore_node, &(struct restoration){data_reference(level), p});
    interface_share(p.layout, p.values);
}

struct interpolation {
    struct formula_workspace *workspace;
    struct vector u;
};

static void interpolate_at(void *context, struct node node, size_t index)
{
    const struct interpolation *work = context;
    struct vec3 position;
    layout_position(work->u.layout, node, position.x);
    const double *const *values =
        formula_run_points(work->workspace, (const double(*)[3])position.x, 1);
    for (int c = 0; c < work->u.components; c++)
        vector_values(work->u, c)[index] = isfinite(values[c][0]) ? values[c][0] : 0;
}

void data_interpolate(struct formula_workspace *workspace, struct vector u)
{
    layout_for_nodes(u.layout, interpolate_at, &(struct interpolation){workspace, u});
    for (int c = 0; c < u.components; c++)
        interface_share(u.layout, vector_values(u, c));
}

enum data_size data_size(struct vector u, struct pair load)
{
    const struct vector data[] = {load.u, load.p, u};
    bool any = false;
    for (int d = 0; d < COUNT_OF(data); d++)
        for (size_t i = 0; i < data[d].layout->size * data[d].components; i++) {
            if (fabs(data[d].values[i]) > least_datum)
                return DATA_ORDINARY;
            any |= data[d].values[i] != 0;
        }
    return any ? DATA_FAINT : DATA_ZERO;
}

/* With `centred`, the mean of the difference is removed first. */
static enum saddle_status distance(const struct level *level, const struct functional *exact,
                                   struct vector x, bool centred, double *result)
{
    *result = NAN;
    if (exact->term_count == 0)
        return SADDLE_OK;
    struct moments moments;
    TRY(functional_compare(level->arena, exact, level->problem->singular, x, 0, &moments));
    double mean = centred ? moments.first / level->grid.measure : 0;
    /* A large mean would cancel the error's digits, so integrate again without it. */
    if (mean * moments.first > (1 - 1e-7) * moments.second) {
        TRY(functional_compare(level->arena, exact, level->problem->singular, x, mean, &moments));
        mean = moments.first / level->grid.measure;
    }
    if (!isfinite(moments.second))
        return refuse_non_finite(level, "the error against the exact solution is");
    *result = sqrt(fmax(moments.second - mean * moments.first, 0));
    return SADDLE_OK;
}

enum saddle_status data_errors(const struct level *level, struct pair x, double *error_u,
                               double *error_p)
{
    TRY(distance(level, &level->problem->exact_u, x.u, false, error_u));
    return distance(level, &level->problem->exact_p, x.p, level->problem->enclosed, error_p);
}
