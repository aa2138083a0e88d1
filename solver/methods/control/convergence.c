#include "solver/methods/control/convergence.h"

#include <math.h>

#include "solver/fem/moved_nodes.h"
#include "solver/fem/recovery.h"
#include "solver/fem/unnested.h"
#include "solver/lattice/apply.h"
#include "solver/problems/data.h"

/* The change from a level with fewer free velocity nodes says nothing about the rate. */
enum { LEAST_FREE_NODES = 4 };

/* Changes that fall more slowly, or not at all, are taken to fall at this order. */
static const double least_order = 0.125;

/* A little below the order that a right-angled re-entrant corner leaves to a viscous flow. */
static const double corner_order = 0.54;

/* That at which continuous pressures approach one that jumps. */
static const double jump_order = 0.5;

static bool has_ungraded_corner(const struct grid *grid)
{
    for (int v = 0; grid->grading == 1 && v < grid->mesh->vertex_count; v++)
        if (grid->mesh->reentrant[v])
            return true;
    return false;
}

struct convergence convergence_start(const struct level *level)
{
    const struct problem *problem = level->problem;
    const bool quadratic = problem->pressure_element == ELEMENT_P1 &&
                           (problem->velocity_element == ELEMENT_P2 || problem->multiplier);
    struct convergence convergence = {.order = quadratic ? 2 : 1, .change.energy = {NAN, NAN}};
    convergence.assumed_order = problem->misses_jump                ? jump_order
                                : has_ungraded_corner(&level->grid) ? corner_order
                                                                    : convergence.order;
    return convergence;
}

void convergence_advance(struct convergence *convergence, const struct level *level,
                         struct pair coarse)
{
    const struct level *earlier = level->coarser ? level->coarser->coarser : NULL;
    const bool telling = earlier && space_free_count(earlier->velocity[0]) >= LEAST_FREE_NODES;
    convergence->coarse = coarse;
    convergence->change_before = telling ? convergence->change.energy : (struct norms){NAN, NAN};
    convergence->change = convergence->recovered = (struct magnitude){{NAN, NAN}, {NAN, NAN}};
    convergence->measured = false;
}

/* One component of a velocity or pressure, and how to measure it. */
struct component_norm {
    const struct level *level;
    const struct form *form;
    const struct stencil *matrix;
    bool pressure;
    struct vector product; /* workspace */
};

/* x . matrix x, with the boundary nodes. */
static double square(const struct component_norm *norm, const struct stencil *matrix,
                     struct vector x)
{
    return fmax(apply_and_dot((struct space){x.layout, NULL},
                              &(struct product){1, matrix, x.values}, 1, norm->product.values,
                              x.values),
                0);
}

/* The form's coefficient, if that is a single number; else 0. */
static double uniform_coefficient(const struct form *form)
{
    for (int t = 0; t < form->term_count; t++)
        if (form->program || form->by_zone || form->terms[t].test != form->terms[t].trial ||
            (form->terms[t].test == SLOT_VALUE) != (form->terms[0].test == SLOT_VALUE) ||
            form->constants[t] != form->constants[0])
            return 0;
    return form->constants[0];
}

static enum saddle_status add_plain_square(const struct component_norm *norm, struct vector x,
                                           double *sum)
{
    const enum element element = norm->form->test;
    const struct form form = norm->pressure
                                 ? form_mass(element, 1)
                                 : form_laplacian(element, x.layout->grid->mesh->dimension, 1);
    struct arena scratch = arena_sibling(norm->level->arena);
    const struct stencil *matrix;
    const enum saddle_status status = form_assemble(&scratch, &form, x.layout, x.layout, &matrix);
    if (status == SADDLE_OK)
        *sum += square(norm, matrix, x);
    arena_release(&scratch);
    return status;
}

/* Adds the squares of both norms. x may lose its mean. */
static enum saddle_status add_squares(const struct component_norm *norm, struct vector x,
                                      double *energy, double *plain)
{
    const double coefficient = uniform_coefficient(norm->form);
    double value = square(norm, norm->matrix, x);
    if (norm->pressure && norm->level->problem->enclosed) {
        const double total = vector_sum(norm->product);
        const double mean = total / norm->level->M_total;
        value -= mean * total;
        /* A large mean has cancelled the digits. */
        if (value < 1e-7 * mean * total) {
            vector_shift(x, -mean, 1);
            value = square(norm, norm->matrix, x);
        }
    }
    *energy += value;
    if (coefficient == 0 && norm->pressure)
        data_centre_pressure(norm->level, x, norm->product);
    if (coefficient == 0)
        return add_plain_square(norm, x, plain);
    *plain += value / coefficient;
    return SADDLE_OK;
}

/* Component c of coarse - x. */
static void subtract(const struct component_norm *norm, struct vector coarse, struct vector x,
                     int c, struct vector difference)
{
    const struct level *level = norm->level;
    vector_axpby(difference, -1, vector_component(x, c), 0);
    if (!coarse.values)
        return;
    transfer_prolong(norm->pressure ? level->pressure_transfer : level->velocity_transfer,
                     vector_values(coarse, c), difference.values);
    moved_nodes_compare(norm->form->test, vector_component(coarse, c), vector_component(x, c),
                        difference);
}

/* The energy of a coupled problem needs all components of the difference at once. */
static enum saddle_status measure_coupled(struct arena *arena, const struct level *level,
                                          struct vector u, struct vector coarse,
                                          struct scratch scratch, struct magnitude *squares)
{
    const struct component_norm norm = {level, level->problem->A[0], .product = scratch.u[1]};
    struct vector difference = scratch.velocity;
    if (!difference.values)
        TRY(level_velocity_create(arena, level, &difference));
    for (int c = 0; c < u.components; c++) {
        subtract(&norm, coarse, u, c, vector_component(difference, c));
        TRY(add_plain_square(&norm, vector_component(difference, c), &squares->plain.u));
    }
    squares->energy.u = fmax(level_energy(level, difference, scratch.u[1]), 0);
    return SADDLE_OK;
}

/* Of x less `coarse`, which may have no values. */
static enum saddle_status measure(const struct level *level, struct pair x, struct pair coarse,
                                  struct scratch scratch, struct magnitude *result)
{
    struct magnitude sum = {0};
    if (level->problem->multiplier)
        sum.energy.u = sum.plain.u = NAN;
    const enum element element = level->problem->velocity_element;
    const bool unnested = coarse.u.values && !element_is_nested(element);
    if (unnested) {
        sum.plain.u = unnested_squared_distance(element, coarse.u, x.u);
        sum.energy.u = level->problem->scale * sum.plain.u;
    }
    if (level->problem->coupled) {
        struct arena arena = arena_sibling(level->arena);
        const enum saddle_status status =
            measure_coupled(&arena, level, x.u, coarse.u, scratch, &sum);
        arena_release(&arena);
        TRY(status);
    }
    const bool by_component = !level->problem->multiplier && !unnested && !level->problem->coupled;
    for (int c = 0; by_component && c < x.u.components; c++) {
        const struct component_norm norm = {level, level->problem->A[c], level->A[c], false,
                                            scratch.u[1]};
        subtract(&norm, coarse.u, x.u, c, scratch.u[0]);
        TRY(add_squares(&norm, scratch.u[0], &sum.energy.u, &sum.plain.u));
    }
    for (int c = 0; c < x.p.components; c++) {
        const struct component_norm norm = {level, level->problem->M, level->M, true, scratch.p[1]};
        subtract(&norm, coarse.p, x.p, c, scratch.p[0]);
        TRY(add_squares(&norm, scratch.p[0], &sum.energy.p, &sum.plain.p));
    }
    *result = (struct magnitude){{sqrt(sum.energy.u), sqrt(sum.energy.p)},
                                 {sqrt(sum.plain.u), sqrt(sum.plain.p)}};
    return SADDLE_OK;
}

static enum saddle_status find_vertices(struct arena *arena, const struct level *level,
                                        const struct layout **vertices)
{
    const struct layout *known[] = {level->linear.layout, level->velocity[0].layout,
                                    level->pressure.layout};
    for (int k = 0; k < COUNT_OF(known); k++)
        if (known[k] && known[k]->sites == ON_VERTICES) {
            *vertices = known[k];
            return SADDLE_OK;
        }
    struct layout *layout;
    TRY(ALLOCATE(arena, layout, 1));
    *vertices = layout;
    return layout_create(arena, &level->grid, ON_VERTICES, layout);
}

/* Where a coefficient varies, the errors are taken to be weighted as the solution is. */
static enum saddle_status recover(struct arena *arena, const struct level *level, struct pair x,
                                  struct scratch scratch, struct magnitude *errors)
{
    const struct problem *problem = level->problem;
    struct recovery u = {problem->velocity_element, x.u, .gradient = true};
    struct norms squares = {NAN, NAN},
                 weights = {uniform_coefficient(problem->A[0]), uniform_coefficient(problem->M)};
    TRY(find_vertices(arena, level, &u.vertices));
    if (!problem->multiplier)
        TRY(recovery_estimate(arena, &u, &squares.u));
    TRY(recovery_estimate(
        arena, &(struct recovery){problem->pressure_element, x.p, false, u.vertices}, &squares.p));
    if (weights.u == 0 || weights.p == 0) {
        struct magnitude size;
        TRY(convergence_size(level, x, scratch, &size));
        weights.u = size.plain.u > 0 ? pow(size.energy.u / size.plain.u, 2) : 0;
        weights.p = size.plain.p > 0 ? pow(size.energy.p / size.plain.p, 2) : 0;
    }
    /* One field's error may drive the other's smoothly, which no recovery sees: a constant pressure
     * holds a quadratic velocity back, and stabilization bends the pressure along the boundary. */
    if (problem->velocity_element == ELEMENT_P2 && problem->pressure_element == ELEMENT_P0)
        squares.u += squares.p * weights.p / weights.u;
    if (problem->C)
        squares.p += 0.1 * squares.u * weights.u / weights.p;
    *errors = (struct magnitude){{sqrt(weights.u * squares.u), sqrt(weights.p * squares.p)},
                                 {sqrt(squares.u), sqrt(squares.p)}};
    return SADDLE_OK;
}

enum saddle_status convergence_measure(struct convergence *convergence, const struct level *level,
                                       struct pair x, struct scratch scratch)
{
    convergence->measured = true;
    if (convergence->coarse.u.values)
        return measure(level, x, convergence->coarse, scratch, &convergence->change);
    struct arena arena = arena_sibling(level->arena);
    const enum saddle_status status =
        convergence->recovers ? recover(&arena, level, x, scratch, &convergence->recovered)
                              : SADDLE_OK;
    arena_release(&arena);
    return status;
}

enum saddle_status convergence_size(const struct level *level, struct pair x,
                                    struct scratch scratch, struct magnitude *size)
{
    return measure(level, x, (struct pair){0}, scratch, size);
}

static enum saddle_status measure_coarse(struct arena *arena, const struct level *level,
                                         struct pair x, struct magnitude *size)
{
    struct scratch scratch = {0};
    for (int v = 0; v < 2; v++) {
        TRY(vector_create(arena, x.u.layout, 1, &scratch.u[v]));
        TRY(vector_create(arena, x.p.layout, 1, &scratch.p[v]));
    }
    return convergence_size(level, x, scratch, size);
}

enum saddle_status convergence_rough_size(const struct convergence *convergence,
                                          const struct level *level, struct pair x,
                                          struct scratch scratch, struct magnitude *size)
{
    if (convergence->coarse.u.values) {
        struct arena arena = arena_sibling(level->arena);
        const enum saddle_status status =
            measure_coarse(&arena, level->coarser, convergence->coarse, size);
        arena_release(&arena);
        TRY(status);
        const struct norms change = convergence->change.energy;
        if (!(change.u > 0.2 * size->energy.u) && change.p <= 0.2 * size->energy.p)
            return SADDLE_OK;
    }
    return convergence_size(level, x, scratch, size);
}

/* Errors can fall faster than the element's order, where another field's error drives them. */
static double error_per_change(const struct convergence *convergence, double before, double change,
                               double order)
{
    if (before > 0 && change > 0)
        order = fmin(fmax(log2(before / change), least_order), convergence->order + 1);
    return 1 / sqrt(exp2(2 * order) - 1);
}

struct magnitude convergence_errors(const struct convergence *convergence, double order)
{
    if (!convergence->coarse.u.values)
        return convergence->recovered;
    const struct magnitude change = convergence->change;
    const struct norms before = convergence->change_before;
    const double u = error_per_change(convergence, before.u, change.energy.u, order);
    const double p = error_per_change(convergence, before.p, change.energy.p, order);
    return (struct magnitude){{u * change.energy.u, p * change.energy.p},
                              {u * change.plain.u, p * change.plain.p}};
}
