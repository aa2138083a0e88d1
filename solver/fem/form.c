#include "solver/fem/form.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "solver/fem/strips.h"

enum saddle_status form_compile(struct arena *arena, const struct formula_graph *graph,
                                const struct form *form, const struct form **compiled)
{
    struct form *copy;
    TRY(ALLOCATE(arena, copy, 1));
    *copy = *form;
    *compiled = copy;
    formula coefficients[MAX_FORM_TERMS];
    bool constant = true;
    for (int t = 0; t < form->term_count; t++) {
        coefficients[t] = form->terms[t].coefficient;
        constant &= formula_is_constant(graph, coefficients[t], &copy->constants[t]);
    }
    return constant ? SADDLE_OK
                    : formula_compile(arena, graph, coefficients, form->term_count, &copy->program);
}

struct form form_mass(enum element element, double coefficient)
{
    return (struct form){
        element, element, {{SLOT_VALUE, SLOT_VALUE, 0}}, 1, .constants = {coefficient}};
}

struct form form_laplacian(enum element element, int dimension, double coefficient)
{
    struct form form = {element, element, .term_count = dimension};
    for (int axis = 0; axis < dimension; axis++) {
        form.terms[axis].test = form.terms[axis].trial = SLOT_DX + axis;
        form.constants[axis] = coefficient;
    }
    return form;
}

struct form form_transposed(const struct form *form)
{
    struct form transposed = *form;
    transposed.test = form->trial;
    transposed.trial = form->test;
    for (int t = 0; t < form->term_count; t++) {
        transposed.terms[t].test = form->terms[t].trial;
        transposed.terms[t].trial = form->terms[t].test;
    }
    return transposed;
}

struct assembly {
    const struct form *form;
    const struct layout *test, *trial;
    struct condensation results; /* with nothing to derive, the form's own matrix */
    struct rule rule;
    struct formula_workspace **workspaces; /* per thread, if the coefficients vary */
    double *fault; /* the leftmost point at which the requirement fails; x is infinite if none */
};

static bool is_definite(const double *const *values, int count, int q)
{
    const double first = values[0][q], last = values[count - 1][q];
    const double upper = count > 2 ? values[1][q] : 0, lower = count > 3 ? values[2][q] : 0;
    return first > 0 && isfinite(first + last) && last > upper * (lower / first) &&
           fabs(upper - lower) <= 1e-10 * (first + last);
}

static void note_fault(const double point[3], double fault[2])
{
#pragma omp critical(form_fault)
    if (point[0] < fault[0] || (point[0] == fault[0] && point[1] < fault[1])) {
        fault[0] = point[0];
        fault[1] = point[1];
    }
}

static const double *const *evaluate_coefficients(const struct assembly *assembly,
                                                  const struct simplex *simplex)
{
    double points[MAX_RULE_POINTS][3];
    for (int q = 0; q < assembly->rule.count; q++)
        simplex_position(simplex, assembly->rule.points[q], points[q]);
    const double *const *values =
        formula_run_points(assembly->workspaces[omp_get_thread_num()], (const double(*)[3])points,
                           assembly->rule.count);
    for (int q = 0; assembly->form->requirement && q < assembly->rule.count; q++)
        if (!is_definite(values, assembly->form->term_count, q))
            note_fault(points[q], assembly->fault);
    return values;
}

/* Of a symmetric tensor: two terms are its diagonal, and four its rows. */
static void invert_tensor(double t[MAX_FORM_TERMS], int count)
{
    const double first = t[0], last = t[count - 1], mixed = count == 4 ? t[1] : 0;
    t[0] = 1 / (first - mixed * (mixed / last));
    t[count - 1] = 1 / (last - mixed * (mixed / first));
    if (count == 4)
        t[1] = t[2] = -t[0] * (mixed / last);
}

static void find_harmonic_mean(const struct assembly *assembly, const double *const *values,
                               double mean[MAX_FORM_TERMS])
{
    const int count = assembly->form->term_count;
    for (int q = 0; q < assembly->rule.count; q++) {
        double tensor[MAX_FORM_TERMS] = {0};
        for (int t = 0; t < count; t++)
            tensor[t] = values[t][q];
        invert_tensor(tensor, count);
        for (int t = 0; t < count; t++)
            mean[t] += assembly->rule.weights[q] * tensor[t];
    }
    invert_tensor(mean, count);
}

static void integrate(const struct assembly *assembly, int cell, int shape, struct point anchor,
                      struct element_matrix results[MAX_CONDENSED])
{
    const struct form *form = assembly->form;
    const struct layout *to = assembly->test, *from = assembly->trial;
    struct simplex simplex;
    struct basis test, trial;
    simplex_at(to->grid, cell, shape, anchor, &simplex);
    element_tabulate(form->test, to, &simplex, &assembly->rule, &test);
    element_tabulate(form->trial, from, &simplex, &assembly->rule, &trial);
    const double *const *varying = form->program ? evaluate_coefficients(assembly, &simplex) : NULL;
    const double *constants = form->constants;
    double mean[MAX_FORM_TERMS] = {0};
    if (varying && form->harmonic) {
        find_harmonic_mean(assembly, varying, mean);
        constants = mean;
        varying = NULL;
    }
    const double measure = simplex.measure * (form->by_cell ? form->by_cell[cell] : 1);

    struct element_matrix own, *matrix = assembly->results.derive ? &own : results;
    memset(matrix->at, 0, to->local_count * sizeof *matrix->at);
    for (int t = 0; t < form->term_count; t++) {
        const bool stabilizing = form->stabilizing && form->terms[t].test != SLOT_VALUE;
        const double scale = measure * (stabilizing ? stabilization_factor(&simplex) : 1);
        for (int q = 0; q < assembly->rule.count; q++) {
            const double weight =
                scale * assembly->rule.weights[q] * (varying ? varying[t][q] : constants[t]);
            const double *v = test.at[form->terms[t].test][q],
                         *u = trial.at[form->terms[t].trial][q];
            for (int l = 0; l < to->local_count; l++)
                for (int m = 0; m < from->local_count; m++)
                    matrix->at[l][m] += weight * v[l] * u[m];
        }
    }
    if (assembly->results.derive)
        assembly->results.derive(&test, matrix, results);
}

static void set_cell(const struct assembly *assembly, int cell)
{
    struct element_matrix by_shape[MAX_CONDENSED][MAX_SHAPES], matrices[MAX_CONDENSED];
    const struct grid *grid = assembly->test->grid;
    for (int s = 0; s < grid->shape_count; s++) {
        if (grid->packing_order && grid->shapes[s].depth > grid->n) /* no cell has this shape */
            continue;
        integrate(assembly, cell, s, (struct point){0},
                  assembly->results.derive ? matrices : &by_shape[0][s]);
        for (int m = 0; assembly->results.derive && m < assembly->results.count; m++)
            by_shape[m][s] = matrices[m];
    }
    for (int m = 0; m < assembly->results.count; m++)
        stencil_set_cell(assembly->results.matrices[m], cell, by_shape[m]);
}

static void add_element(const struct assembly *assembly, int cell, int shape, struct point anchor)
{
    struct element_matrix matrices[MAX_CONDENSED];
    integrate(assembly, cell, shape, anchor, matrices);
    for (int m = 0; m < assembly->results.count; m++)
        stencil_add_element(assembly->results.matrices[m], cell, shape, anchor, &matrices[m]);
}

static void assemble_slab(const void *context, const struct slab *slab)
{
    const struct assembly *assembly = context;
    const struct grid *grid = assembly->test->grid;
    if (!assembly->form->program && !grid->bent[slab->cell]) {
        if (slab->j_begin == 0 && slab->k_begin == 0)
            set_cell(assembly, slab->cell);
        return;
    }
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, grid->n, k); j++)
            for (int s = 0; s < grid->shape_count; s++)
                for (int i = 0; i < figure_row_length(&grid->shapes[s], grid->n, j, k); i++)
                    add_element(assembly, slab->cell, s, (struct point){i, j, k});
}

void form_rule(const struct form *form, int dimension, struct rule *rule)
{
    int highest = 0;
    for (int t = 0; t < form->term_count; t++) {
        const int degree = element_degree(form->test, form->terms[t].test) +
                           element_degree(form->trial, form->terms[t].trial);
        highest = degree > highest ? degree : highest;
    }
    /* A harmonic mean must see the points that RT0's mass matrix sees. */
    rule_create(dimension, highest + (!form->program ? 0 : form->harmonic ? 4 : 2), rule);
}

static enum saddle_status assemble(struct arena *scratch, struct assembly *assembly)
{
    const struct grid *grid = assembly->test->grid;
    if (assembly->form->program)
        TRY(workspaces_create(scratch, assembly->form->program, &assembly->workspaces));
    form_rule(assembly->form, grid->mesh->dimension, &assembly->rule);
    grid_for_slabs_apart(grid, assemble_slab, assembly);
    if (isinf(assembly->fault[0]))
        return SADDLE_OK;
    return FAIL(scratch->error, SADDLE_INVALID_INPUT,
                "%s everywhere, but at (%.4g, %.4g) it is not. Correct its formula.",
                assembly->form->requirement, assembly->fault[0], assembly->fault[1]);
}

static enum saddle_status fill(struct arena *arena, struct assembly assembly)
{
    const struct grid *grid = assembly.test->grid;
    assembly.fault = (double[2]){INFINITY, 0};
    for (int m = 0; m < assembly.results.count; m++)
        for (int cell = 0; cell < grid->mesh->cell_count; cell++)
            if (assembly.form->program || grid->bent[cell])
                TRY(stencil_begin_assembly(arena, assembly.results.matrices[m], cell));
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = assemble(&scratch, &assembly);
    arena_release(&scratch);
    return status;
}

enum saddle_status form_assemble(struct arena *arena, const struct form *form,
                                 const struct layout *test, const struct layout *trial,
                                 const struct stencil **matrix)
{
    struct stencil *own;
    TRY(stencil_create(arena, test, trial, &own));
    *matrix = own;
    return fill(arena, (struct assembly){form, test, trial, .results = {{own}, 1, NULL}});
}

enum saddle_status form_condense(struct arena *arena, const struct form *form,
                                 const struct layout *layout, const struct condensation *results)
{
    return fill(arena, (struct assembly){form, layout, layout, .results = *results});
}
