#include "solver/fem/group_integrals.h"

#include <omp.h>

#include "solver/fem/cell_group.h"

struct assembly {
    const struct form *form;
    const struct stencil *matrix;
    /* The mean products of the reference cell's slots. */
    struct element_matrix products[SLOT_COUNT][SLOT_COUNT];
};

static void tabulate_products(struct assembly *assembly)
{
    const struct layout *to = assembly->matrix->to, *from = assembly->matrix->from;
    const int dimension = to->grid->mesh->dimension;
    struct rule rule;
    struct basis test, trial;
    form_rule(assembly->form, dimension, &rule);
    reference_tabulate(assembly->form->test, to, &rule, &test);
    reference_tabulate(assembly->form->trial, from, &rule, &trial);
    for (int a = 0; a <= dimension; a++)
        for (int b = 0; b <= dimension; b++)
            for (int q = 0; q < rule.count; q++)
                for (int l = 0; l < to->local_count; l++)
                    for (int m = 0; m < from->local_count; m++)
                        assembly->products[a][b].at[l][m] +=
                            rule.weights[q] * test.at[a][q][l] * trial.at[b][q][m];
}

/* What multiplies each of those products. Returns the pairs of slots that occur, as bits. */
static unsigned find_factors(const struct form *form, const struct cell_group *group,
                             by_cell factors[SLOT_COUNT][SLOT_COUNT])
{
    by_cell measure = group->measure, stabilization = {0};
    unsigned used = 0;
    for (int lane = 0; form->by_cell && lane < GROUP_CELLS; lane++)
        measure[lane] *= form->by_cell[group->cells[lane].cell];
    if (form->stabilizing)
        cell_group_stabilization(group, &stabilization);
    for (int t = 0; t < form->term_count; t++) {
        struct slot_map test, trial;
        cell_group_map(group, form->terms[t].test, &test);
        cell_group_map(group, form->terms[t].trial, &trial);
        by_cell scale = form->constants[t] * measure;
        for (int lane = 0; form->by_zone && lane < GROUP_CELLS; lane++)
            scale[lane] = form_constants(form, group->cells[lane].cell)[t] * measure[lane];
        if (form->stabilizing && form->terms[t].test != SLOT_VALUE)
            scale *= stabilization;
        for (int a = test.first; a <= test.last; a++)
            for (int b = trial.first; b <= trial.last; b++) {
                const unsigned pair = 1U << (a * SLOT_COUNT + b);
                const by_cell term = scale * test.weights[a] * trial.weights[b];
                factors[a][b] = used & pair ? factors[a][b] + term : term;
                used |= pair;
            }
    }
    return used;
}

static void assemble_group(const void *context, const struct cell_group *group)
{
    const struct assembly *assembly = context;
    const struct stencil *matrix = assembly->matrix;
    by_cell factors[SLOT_COUNT][SLOT_COUNT];
    struct element_matrix elements[GROUP_CELLS];
    const unsigned used = find_factors(assembly->form, group, factors);
    for (int l = 0; l < matrix->to->local_count; l++)
        for (int m = 0; m < matrix->from->local_count; m++) {
            by_cell sum = {0};
            for (unsigned pairs = used; pairs; pairs &= pairs - 1) {
                const int a = __builtin_ctz(pairs) / SLOT_COUNT,
                          b = __builtin_ctz(pairs) % SLOT_COUNT;
                if (assembly->products[a][b].at[l][m] != 0)
                    sum += assembly->products[a][b].at[l][m] * factors[a][b];
            }
            for (int lane = 0; lane < GROUP_CELLS; lane++)
                elements[lane].at[l][m] = sum[lane];
        }
    for (int lane = 0; lane < group->count; lane++) {
        const struct grouped_cell *at = &group->cells[lane];
        stencil_add_element(matrix, at->cell, at->fine.shape, at->fine.anchor, &elements[lane]);
    }
}

bool groups_suit(const struct form *form, const struct grid *grid)
{
    return grid->packing_order && !form->program && !element_is_vector(form->test) &&
           !element_is_vector(form->trial);
}

void groups_assemble(const struct form *form, const bool *chosen, const struct stencil *matrix)
{
    struct assembly assembly = {.form = form, .matrix = matrix};
    tabulate_products(&assembly);
    cell_groups_walk(matrix->to->grid, chosen, assemble_group, &assembly);
}

struct integration {
    const struct group_integration *wanted;
    struct basis tables[MAX_WALK_SPACES];
    struct formula_workspace **workspaces;
    struct moments *moments; /* by task */
};

/* By term, and then by point of the rule. */
static const by_cell *const *evaluate_formulas(const struct integration *job,
                                               const struct cell_group *group)
{
    const struct rule *rule = &job->wanted->rule;
    double points[MAX_RULE_POINTS * GROUP_CELLS][3];
    for (int q = 0; q < rule->count; q++)
        for (int axis = 0; axis < 3; axis++) {
            by_cell offset = {0};
            for (int c = 1; c <= group->dimension; c++)
                offset += rule->points[q][c] * group->edges[c][axis];
            const by_cell position = group->origin[axis] + offset;
            for (int lane = 0; lane < GROUP_CELLS; lane++)
                points[q * GROUP_CELLS + lane][axis] = position[lane];
        }
    int cells[GROUP_CELLS];
    for (int lane = 0; lane < GROUP_CELLS; lane++)
        cells[lane] = group->cells[lane].cell;
    return (const by_cell *const *)formula_run_in_cells(
        job->workspaces[omp_get_thread_num()], cells, GROUP_CELLS, (const double(*)[3])points,
        rule->count * GROUP_CELLS);
}

static void add_term(const struct integration *job, const struct cell_group *group, int t,
                     const by_cell *values, const by_cell *scale, by_cell *loads)
{
    const struct functional *functional = job->wanted->functional;
    const struct functional_term *term = &functional->terms[t];
    const struct rule *rule = &job->wanted->rule;
    const struct basis *table = &job->tables[term->space];
    struct slot_map map;
    cell_group_map(group, term->slot, &map);
    by_cell sum = {0};
    for (int q = 0; q < rule->count; q++) {
        sum += rule->weights[q] * values[q];
        if (functional->flat[t] && q + 1 < rule->count)
            continue;
        for (int slot = map.first; slot <= map.last; slot++) {
            const by_cell weighted = sum * *scale * map.weights[slot];
            for (int l = 0; l < job->wanted->vectors[term->space].layout->local_count; l++)
                loads[l] += table->at[slot][q][l] * weighted;
        }
        sum = (by_cell){0};
    }
}

static bool same_component(const struct functional *functional, int a, int b)
{
    return a >= 0 && b < functional->term_count &&
           functional->terms[a].space == functional->terms[b].space &&
           functional->terms[a].component == functional->terms[b].component;
}

static void load_group(const void *context, const struct cell_group *group)
{
    const struct integration *job = context;
    const struct functional *functional = job->wanted->functional;
    const by_cell *const *values = evaluate_formulas(job, group);
    struct group_nodes nodes;
    by_cell loads[MAX_LOCAL_NODES], stabilization = {0};
    for (int t = 0; t < functional->term_count; t++) {
        const struct functional_term *term = &functional->terms[t];
        const struct vector x = job->wanted->vectors[term->space];
        if (t == 0 || job->wanted->vectors[term[-1].space].layout != x.layout)
            cell_group_nodes(group, x.layout, &nodes);
        for (int l = 0; !same_component(functional, t - 1, t) && l < x.layout->local_count; l++)
            loads[l] = (by_cell){0};
        by_cell scale = group->measure;
        if (term->stabilizing != 0 && stabilization[0] == 0)
            cell_group_stabilization(group, &stabilization);
        if (term->stabilizing != 0)
            scale *= term->stabilizing * stabilization;
        add_term(job, group, t, values[t], &scale, loads);
        if (!same_component(functional, t, t + 1))
            cell_group_scatter(group, &nodes, loads, vector_component(x, term->component));
    }
}

static void compare_group(const void *context, const struct cell_group *group)
{
    const struct integration *job = context;
    const struct functional *functional = job->wanted->functional;
    const struct vector x = job->wanted->vectors[0];
    const struct rule *rule = &job->wanted->rule;
    const by_cell *const *values = evaluate_formulas(job, group);
    struct group_nodes nodes;
    by_cell field[MAX_LOCAL_NODES], first = {0}, second = {0}, own = {0};
    cell_group_nodes(group, x.layout, &nodes);
    for (int t = 0; t < functional->term_count; t++) {
        const struct functional_term *term = &functional->terms[t];
        if (!same_component(functional, t - 1, t)) {
            cell_group_gather(&nodes, vector_component(x, term->component), field);
            for (int l = 0; l < x.layout->local_count; l++)
                field[l] += job->wanted->shift;
        }
        struct slot_map map;
        cell_group_map(group, term->slot, &map);
        for (int q = 0; q < rule->count; q++) {
            if (q == 0 || !functional->flat[t])
                cell_group_evaluate(&map, job->tables, q, field, x.layout->local_count, &own);
            const by_cell difference = values[t][q] - own;
            first += rule->weights[q] * difference;
            second += rule->weights[q] * difference * difference;
        }
    }
    struct moments sum = job->moments[group->task];
    for (int lane = 0; lane < group->count; lane++) {
        sum.first += group->measure[lane] * first[lane];
        sum.second += group->measure[lane] * second[lane];
    }
    job->moments[group->task] = sum;
}

enum saddle_status groups_integrate(struct arena *scratch, const struct group_integration *wanted)
{
    const struct functional *functional = wanted->functional;
    const struct grid *grid = wanted->vectors[0].layout->grid;
    const int tasks = wanted->moments ? cell_groups_task_count(grid) : 0;
    struct integration job = {.wanted = wanted};
    for (int s = 0; s < functional->space_count; s++)
        reference_tabulate(functional->elements[s], wanted->vectors[s].layout, &wanted->rule,
                           &job.tables[s]);
    TRY(workspaces_create(scratch, functional->program, &job.workspaces));
    TRY(ALLOCATE(scratch, job.moments, tasks));
    cell_groups_walk(grid, wanted->chosen, wanted->moments ? compare_group : load_group, &job);
    for (int task = 0; wanted->moments && task < tasks; task++) {
        wanted->moments->first += job.moments[task].first;
        wanted->moments->second += job.moments[task].second;
    }
    return SADDLE_OK;
}
