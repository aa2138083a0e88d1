#include "solver/fem/form.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "solver/base/tensor.h"
#include "solver/fem/curved_forms.h"
#include "solver/fem/group_integrals.h"

struct assembly {
    const struct form *form;
    const struct layout *test, *trial;
    struct condensation results; /* with nothing to derive, the form's own matrix */
    void (*visit)(const void *context, const struct cell_matrix *own); /* in the place of those */
    const void *context;
    struct rule rule;
    bool *left; /* per coarse cell, after the curved ones; NULL if all are */

    /* Terms with the same coefficient form a group, which is integrated as one. */
    int group_of[MAX_FORM_TERMS], first_terms[MAX_FORM_TERMS], group_count;
    bool isotropic; /* one group, with all its terms on the diagonal */

    struct formula_workspace **workspaces; /* per thread, if the coefficients vary */
    double **products;                     /* per thread; see tabulate_products() */
    double *fault; /* the leftmost point at which the requirement fails; x is infinite if none */
};

static void group_terms(struct assembly *assembly)
{
    const struct form *form = assembly->form;
    assembly->isotropic = true;
    for (int t = 0; t < form->term_count; t++) {
        int group = 0;
        while (group < assembly->group_count &&
               form->terms[assembly->first_terms[group]].coefficient != form->terms[t].coefficient)
            group++;
        if (group == assembly->group_count)
            assembly->first_terms[assembly->group_count++] = t;
        assembly->group_of[t] = group;
        assembly->isotropic &= group == 0 && form->terms[t].test == form->terms[t].trial;
    }
}

static bool meets_requirement(const struct assembly *assembly, const double *const *values, int q)
{
    if (assembly->isotropic)
        return (values[0][q] > 0 || (assembly->form->may_vanish && values[0][q] == 0)) &&
               values[0][q] < INFINITY;
    const struct form *form = assembly->form;
    bool diagonal = true, positive = true;
    for (int t = 0; t < form->term_count; t++) {
        const bool may_vanish = form->terms[t].test == SLOT_VALUE && form->term_count > 1;
        diagonal &= form->terms[t].test == form->terms[t].trial;
        positive &=
            (values[t][q] > 0 || (may_vanish && values[t][q] == 0)) && values[t][q] < INFINITY;
    }
    if (diagonal)
        return positive;
    struct tensor tensor = {.size = assembly->test->grid->mesh->dimension};
    for (int t = 0; t < form->term_count; t++)
        tensor.at[form->terms[t].test - SLOT_DX][form->terms[t].trial - SLOT_DX] = values[t][q];
    return tensor_is_symmetric(&tensor, 1e-10) && tensor_is_definite(tensor);
}

static void note_fault(const double point[3], double fault[3])
{
#pragma omp critical(form_fault)
    {
        int axis = 0;
        while (axis < 2 && point[axis] == fault[axis])
            axis++;
        if (point[axis] < fault[axis])
            memcpy(fault, point, 3 * sizeof *fault);
    }
}

static const double *const *evaluate_coefficients(const struct assembly *assembly,
                                                  double (*points)[3], int count)
{
    const double *const *values = formula_run_points(assembly->workspaces[omp_get_thread_num()],
                                                     (const double(*)[3])points, count);
    for (int q = 0; assembly->form->requirement && q < count; q++)
        if (!meets_requirement(assembly, values, q))
            note_fault(points[q], assembly->fault);
    return values;
}

/* A fine cell with its basis functions. In a straight cell it serves all of its shape. */
struct model {
    struct simplex simplex;
    struct basis test, other;
    const struct basis *trial;     /* one of those */
    double scales[MAX_FORM_TERMS]; /* of each term's integral, beside its coefficient */
};

static void prepare_model(const struct assembly *assembly, int cell, int shape, struct point anchor,
                          struct model *model)
{
    const struct form *form = assembly->form;
    simplex_at(assembly->test->grid, cell, shape, anchor, &model->simplex);
    element_tabulate(form->test, assembly->test, &model->simplex, &assembly->rule, &model->test);
    model->trial = form->trial == form->test ? &model->test : &model->other;
    if (form->trial != form->test)
        element_tabulate(form->trial, assembly->trial, &model->simplex, &assembly->rule,
                         &model->other);
    const double measure = model->simplex.measure * (form->by_cell ? form->by_cell[cell] : 1);
    for (int t = 0; t < form->term_count; t++) {
        const bool stabilizing = form->stabilizing && form->terms[t].test != SLOT_VALUE;
        model->scales[t] = measure * (stabilizing ? stabilization_factor(&model->simplex) : 1);
    }
}

static void integrate(const struct assembly *assembly, const struct model *model,
                      struct element_matrix *matrix)
{
    const struct form *form = assembly->form;
    const int rows = assembly->test->local_count, columns = assembly->trial->local_count;
    double points[MAX_RULE_POINTS][3];
    for (int q = 0; form->program && q < assembly->rule.count; q++)
        simplex_position(&model->simplex, assembly->rule.points[q], points[q]);
    const double *const *varying =
        form->program ? evaluate_coefficients(assembly, points, assembly->rule.count) : NULL;
    const double *constants = form_constants(form, model->simplex.cell);
    memset(matrix->at, 0, rows * sizeof *matrix->at);
    for (int t = 0; t < form->term_count; t++)
        for (int q = 0; q < assembly->rule.count; q++) {
            const double weight = model->scales[t] * model->test.stretch[q] *
                                  assembly->rule.weights[q] *
                                  (varying ? varying[t][q] : constants[t]);
            const double *v = model->test.at[form->terms[t].test][q],
                         *u = model->trial->at[form->terms[t].trial][q];
            for (int l = 0; l < rows; l++)
                for (int m = 0; m < columns; m++)
                    matrix->at[l][m] += weight * v[l] * u[m];
        }
}

static struct cell_matrix cell_matrix_of(const struct model *model, struct point anchor,
                                         const struct element_matrix *matrix)
{
    const struct simplex *simplex = &model->simplex;
    return (struct cell_matrix){simplex->dimension, simplex->cell, simplex->shape, anchor,
                                &model->test,       matrix};
}

static void set_cell(const struct assembly *assembly, int cell)
{
    struct element_matrix by_shape[MAX_CONDENSED][MAX_SHAPES], derived[MAX_CONDENSED];
    const struct grid *grid = assembly->test->grid;
    for (int s = 0; s < grid->shape_count; s++) {
        if (grid->packing_order && grid->shapes[s].depth > grid->n) /* no cell has this shape */
            continue;
        struct model model;
        prepare_model(assembly, cell, s, (struct point){0}, &model);
        integrate(assembly, &model, &by_shape[0][s]);
        if (!assembly->results.derive)
            continue;
        const struct cell_matrix own = cell_matrix_of(&model, (struct point){0}, &by_shape[0][s]);
        assembly->results.derive(&own, derived);
        for (int m = 0; m < assembly->results.count; m++)
            by_shape[m][s] = derived[m];
    }
    for (int m = 0; m < assembly->results.count; m++)
        stencil_set_cell(assembly->results.matrices[m], cell, by_shape[m]);
}

static void hand_over(const struct assembly *assembly, const struct model *model,
                      struct point anchor, const struct element_matrix *matrix)
{
    const struct cell_matrix own = cell_matrix_of(model, anchor, matrix);
    struct element_matrix derived[MAX_CONDENSED];
    if (assembly->visit)
        assembly->visit(assembly->context, &own);
    if (assembly->results.derive)
        assembly->results.derive(&own, derived);
    for (int m = 0; m < assembly->results.count; m++)
        stencil_add_element(assembly->results.matrices[m], own.cell, own.shape, anchor,
                            assembly->results.derive ? &derived[m] : matrix);
}

/* Fine cells of one shape in a straight cell, whose varying coefficients are evaluated together. */
struct batch {
    const struct model *model;
    const double *products;
    double offsets[MAX_RULE_POINTS][3], steps[3][3]; /* the points at anchor 0; and of i, j and k */
    struct point anchors[FORMULA_BLOCK];
    int count;
};

static size_t product_count(const struct assembly *assembly)
{
    return (size_t)assembly->group_count * assembly->rule.count * assembly->test->local_count *
           assembly->trial->local_count;
}

/* By entry of the element matrix, group and point: what a coefficient of 1 adds there. */
static void tabulate_products(const struct assembly *assembly, const struct model *model,
                              double *products)
{
    const struct form *form = assembly->form;
    const int points = assembly->rule.count;
    memset(products, 0, product_count(assembly) * sizeof *products);
    for (int l = 0; l < assembly->test->local_count; l++)
        for (int m = 0; m < assembly->trial->local_count; m++) {
            for (int t = 0; t < form->term_count; t++)
                for (int q = 0; q < points; q++)
                    products[assembly->group_of[t] * points + q] +=
                        model->scales[t] * assembly->rule.weights[q] *
                        model->test.at[form->terms[t].test][q][l] *
                        model->trial->at[form->terms[t].trial][q][m];
            products += (size_t)assembly->group_count * points;
        }
}

static void begin_batch(const struct assembly *assembly, const struct model *model,
                        struct batch *batch)
{
    const struct grid *grid = assembly->test->grid;
    const int *vertices = grid->mesh->cells[model->simplex.cell];
    double *products = assembly->products[omp_get_thread_num()];
    tabulate_products(assembly, model, products);
    batch->model = model;
    batch->products = products;
    for (int q = 0; q < assembly->rule.count; q++)
        simplex_position(&model->simplex, assembly->rule.points[q], batch->offsets[q]);
    for (int v = 0; v < 3; v++) {
        const double *from = grid->mesh->vertices[vertices[0]],
                     *to = grid->mesh->vertices[vertices[v < grid->mesh->dimension ? v + 1 : 0]];
        for (int axis = 0; axis < 3; axis++)
            batch->steps[v][axis] = (to[axis] - from[axis]) / grid->n;
    }
}

/* The element matrices of the batch's cells from `first` on, one in each lane of a vector. */
static void integrate_lanes(const struct assembly *assembly, const struct batch *batch,
                            const double *const *values, int first,
                            struct element_matrix matrices[LANES])
{
    const double *product = batch->products;
    const int columns = assembly->trial->local_count;
    const int length = assembly->group_count * assembly->rule.count;
    pack coefficients[MAX_FORM_TERMS * MAX_RULE_POINTS], *next = coefficients;
    for (int group = 0; group < assembly->group_count; group++)
        for (int q = 0; q < assembly->rule.count; q++)
            *next++ = pack_load(&values[assembly->first_terms[group]][q * batch->count + first]);
    for (int l = 0; l < assembly->test->local_count; l++)
        for (int m = 0; m < columns; m++, product += length) {
            pack sum = {0};
            for (int term = 0; term < length; term++)
                sum += product[term] * coefficients[term];
            for (int lane = 0; lane < LANES; lane++)
                matrices[lane].at[l][m] = sum[lane];
        }
}

static void finish_batch(const struct assembly *assembly, struct batch *batch)
{
    double points[FORMULA_BLOCK][3];
    for (int c = 0; c < batch->count; c++)
        for (int axis = 0; axis < 3; axis++) {
            const struct point at = batch->anchors[c];
            const double shift = at.i * batch->steps[0][axis] + at.j * batch->steps[1][axis] +
                                 at.k * batch->steps[2][axis];
            for (int q = 0; q < assembly->rule.count; q++)
                points[q * batch->count + c][axis] = batch->offsets[q][axis] + shift;
        }
    const double *const *values =
        evaluate_coefficients(assembly, points, assembly->rule.count * batch->count);
    for (int first = 0; first < batch->count; first += LANES) {
        struct element_matrix matrices[LANES];
        integrate_lanes(assembly, batch, values, first, matrices);
        for (int lane = 0; lane < LANES && first + lane < batch->count; lane++)
            hand_over(assembly, batch->model, batch->anchors[first + lane], &matrices[lane]);
    }
    batch->count = 0;
}

static void assemble_shape(const struct assembly *assembly, const struct slab *slab, int shape)
{
    const struct grid *grid = assembly->test->grid;
    const bool lone = grid->shapes[shape].depth == grid->n; /* there is one cell of this shape */
    const bool bent = grid->bent[slab->cell], batched = !bent && !lone && assembly->form->program;
    const int full = (FORMULA_BLOCK - LANES) / assembly->rule.count;
    struct model model;
    struct element_matrix matrix;
    struct batch batch;
    batch.count = 0;
    if (!bent)
        prepare_model(assembly, slab->cell, shape, (struct point){0}, &model);
    if (batched)
        begin_batch(assembly, &model, &batch);
    else if (!bent)
        integrate(assembly, &model, &matrix);
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, grid->n, k); j++)
            for (int i = 0; i < figure_row_length(&grid->shapes[shape], grid->n, j, k); i++) {
                const struct point anchor = {i, j, k};
                if (bent) {
                    prepare_model(assembly, slab->cell, shape, anchor, &model);
                    integrate(assembly, &model, &matrix);
                }
                if (batched)
                    batch.anchors[batch.count++] = anchor;
                else
                    hand_over(assembly, &model, anchor, &matrix);
                if (batch.count == full)
                    finish_batch(assembly, &batch);
            }
    if (batch.count > 0)
        finish_batch(assembly, &batch);
}

static bool is_left_out(const struct form *form, int cell)
{
    return form->left_out && form->left_out[cell];
}

static void assemble_slab(const void *context, const struct slab *slab)
{
    const struct assembly *assembly = context;
    const struct grid *grid = assembly->test->grid;
    if ((assembly->left && !assembly->left[slab->cell]) || is_left_out(assembly->form, slab->cell))
        return;
    if (!assembly->form->program && !grid->bent[slab->cell] && !assembly->visit) {
        if (slab->j_begin == 0 && slab->k_begin == 0)
            set_cell(assembly, slab->cell);
        return;
    }
    if (assembly->form->program)
        formula_enter_cell(assembly->workspaces[omp_get_thread_num()], slab->cell);
    for (int s = 0; s < grid->shape_count; s++)
        if (grid->shapes[s].depth <= grid->n)
            assemble_shape(assembly, slab, s);
}

/* Takes the curved cells, where a faster way is open for them. */
static enum saddle_status assemble_curved(struct arena *scratch, struct assembly *assembly)
{
    const struct grid *grid = assembly->test->grid;
    if (!grid->isoparametric || assembly->form->program || assembly->results.derive ||
        assembly->visit)
        return SADDLE_OK;
    bool *curved;
    TRY(ALLOCATE(scratch, curved, grid->mesh->cell_count));
    TRY(ALLOCATE(scratch, assembly->left, grid->mesh->cell_count));
    for (int cell = 0; cell < grid->mesh->cell_count; cell++) {
        curved[cell] = grid_is_curved(grid, cell) && !is_left_out(assembly->form, cell);
        assembly->left[cell] = !curved[cell] && !is_left_out(assembly->form, cell);
    }
    curved_assemble(assembly->form, curved, assembly->results.matrices[0]);
    return SADDLE_OK;
}

static enum saddle_status assemble(struct arena *scratch, struct assembly *assembly)
{
    const struct grid *grid = assembly->test->grid;
    form_rule(assembly->form, grid->mesh->dimension, &assembly->rule);
    TRY(assemble_curved(scratch, assembly));
    if (assembly->form->program) {
        group_terms(assembly);
        TRY(workspaces_create(scratch, assembly->form->program, &assembly->workspaces));
        TRY(ALLOCATE(scratch, assembly->products, omp_get_max_threads()));
        for (int thread = 0; thread < omp_get_max_threads(); thread++)
            TRY(ALLOCATE(scratch, assembly->products[thread], product_count(assembly)));
    }
    if (!assembly->results.derive && !assembly->visit && groups_suit(assembly->form, grid) &&
        (assembly->left || !assembly->form->left_out))
        groups_assemble(assembly->form, assembly->left, assembly->results.matrices[0]);
    else
        grid_for_slabs_apart(grid, assemble_slab, assembly);
    const double *fault = assembly->fault;
    if (isinf(fault[0]))
        return SADDLE_OK;
    return FAIL(scratch->error, SADDLE_INVALID_INPUT,
                "%s everywhere, but at %s it is not. Correct its formula.",
                assembly->form->requirement, mesh_point_text(grid->mesh, fault).chars);
}

static enum saddle_status walk(const struct arena *arena, struct assembly assembly)
{
    assembly.fault = (double[3]){INFINITY, 0, 0};
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = assemble(&scratch, &assembly);
    arena_release(&scratch);
    return status;
}

static enum saddle_status fill(struct arena *arena, struct assembly assembly)
{
    const struct grid *grid = assembly.test->grid;
    for (int m = 0; m < assembly.results.count; m++)
        for (int cell = 0; cell < grid->mesh->cell_count; cell++)
            if ((assembly.form->program || grid->bent[cell]) && !is_left_out(assembly.form, cell))
                TRY(stencil_begin_assembly(arena, assembly.results.matrices[m], cell));
    return walk(arena, assembly);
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

enum saddle_status form_visit(const struct arena *arena, const struct form *form,
                              const struct layout *layout,
                              void (*visit)(const void *context, const struct cell_matrix *own),
                              const void *context)
{
    return walk(arena, (struct assembly){form, layout, layout, .visit = visit, .context = context});
}

enum saddle_status form_condense(struct arena *arena, const struct form *form,
                                 const struct layout *layout, const struct condensation *results)
{
    return fill(arena, (struct assembly){form, layout, layout, .results = *results});
}
