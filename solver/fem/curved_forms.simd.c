/* One vector lane for each fine cell of a group. */
#include "solver/fem/curved_forms.h"

/* The columns of the Jacobian are linear, so they follow from their values at the corners. */
struct jacobians {
    pack at[4][3][3]; /* by corner, column and axis */
};

static void find_jacobians(const struct cell_group *group, int first, struct jacobians *jacobians)
{
    const int dimension = group->dimension;
    pack tangents[4][4][3] = {{{{0}}}}; /* four times the shift, by both ends of its edge */
    for (int lane = 0; lane < LANES; lane++) {
        const struct grouped_cell *at = &group->cells[first + lane];
        struct shifts shifts;
        grid_shifts(group->grid, at->cell, at->fine, &shifts);
        for (int b = 1; b <= dimension; b++)
            for (int a = 0; a < b; a++)
                for (int axis = 0; axis < 3; axis++)
                    tangents[a][b][axis][lane] = tangents[b][a][axis][lane] =
                        4 * shifts.of[shift_index(a, b)].x[axis];
    }
    for (int v = 0; v <= dimension; v++)
        for (int c = 1; c <= 3; c++)
            for (int axis = 0; axis < 3; axis++)
                jacobians->at[v][c - 1][axis] =
                    pack_load((const double *)&group->edges[c][axis] + first) +
                    (c <= dimension ? tangents[v][c][axis] - tangents[v][0][axis] : (pack){0});
}

/* Sets the gradients of the barycentric coordinates from 1 on, and returns the determinant. */
SIMD_INLINE pack invert_at(const struct jacobians *jacobians, const double *lambda, int dimension,
                           pack gradients[3][3])
{
    pack columns[3][3] = {{{0}}};
    for (int v = 0; v <= dimension; v++)
        FOR_UNROLLED (int entry = 0; entry < 9; entry++)
            columns[entry / 3][entry % 3] += lambda[v] * jacobians->at[v][entry / 3][entry % 3];
    FOR_UNROLLED (int c = 0; c < 3; c++) {
        const pack *a = columns[(c + 1) % 3], *b = columns[(c + 2) % 3];
        FOR_UNROLLED (int axis = 0; axis < 3; axis++)
            gradients[c][axis] =
                a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
    }
    const pack determinant = columns[0][0] * gradients[0][0] + columns[0][1] * gradients[0][1] +
                             columns[0][2] * gradients[0][2];
    const pack inverse = 1 / determinant;
    FOR_UNROLLED (int entry = 0; entry < 9; entry++)
        gradients[entry / 3][entry % 3] *= inverse;
    return determinant;
}

SIMD_INLINE void evaluate_slot(const struct basis *table, int q, enum slot slot, int dimension,
                               pack gradients[3][3], int count, pack *values)
{
    for (int l = 0; l < count; l++) {
        values[l] = pack_of(slot == SLOT_VALUE ? table->at[SLOT_VALUE][q][l] : 0);
        for (int c = 0; slot != SLOT_VALUE && c < dimension; c++)
            values[l] += table->at[SLOT_DX + c][q][l] * gradients[c][slot - SLOT_DX];
    }
}

static void assemble_lanes(const struct curved_assembly *assembly, const struct cell_group *group,
                           int first, const double *factors, const double *stabilization)
{
    const struct form *form = assembly->form;
    const int dimension = group->dimension, rows = assembly->matrix->to->local_count,
              columns = assembly->matrix->from->local_count;
    struct jacobians jacobians;
    pack sums[MAX_LOCAL_NODES][MAX_LOCAL_NODES];
    pack constants[MAX_FORM_TERMS];
    for (int t = 0; t < form->term_count; t++)
        for (int lane = 0; lane < LANES; lane++)
            constants[t][lane] = form_constants(form, group->cells[first + lane].cell)[t];
    find_jacobians(group, first, &jacobians);
    for (int l = 0; l < rows; l++)
        for (int m = 0; m < columns; m++)
            sums[l][m] = (pack){0};
    for (int q = 0; q < assembly->rule.count; q++) {
        pack gradients[3][3], test[MAX_LOCAL_NODES], trial[MAX_LOCAL_NODES];
        const pack determinant =
            invert_at(&jacobians, assembly->rule.points[q], dimension, gradients);
        const pack weight = assembly->rule.weights[q] * pack_load(factors + first) *
                            pack_select(determinant < 0, -determinant, determinant);
        for (int t = 0; t < form->term_count; t++) {
            const struct form_term *term = &form->terms[t];
            pack scale = constants[t] * weight;
            if (form->stabilizing && term->test != SLOT_VALUE)
                scale *= pack_load(stabilization + first);
            evaluate_slot(&assembly->test, q, term->test, dimension, gradients, rows, test);
            evaluate_slot(&assembly->trial, q, term->trial, dimension, gradients, columns, trial);
            for (int l = 0; l < rows; l++) {
                const pack weighted = scale * test[l];
                for (int m = 0; m < columns; m++)
                    sums[l][m] += weighted * trial[m];
            }
        }
    }
    for (int lane = 0; lane < LANES && first + lane < group->count; lane++) {
        const struct grouped_cell *at = &group->cells[first + lane];
        struct element_matrix element;
        for (int l = 0; l < rows; l++)
            for (int m = 0; m < columns; m++)
                element.at[l][m] = sums[l][m][lane];
        stencil_add_element(assembly->matrix, at->cell, at->fine.shape, at->fine.anchor, &element);
    }
}

static void assemble_group(const void *context, const struct cell_group *group)
{
    const struct curved_assembly *assembly = context;
    const struct form *form = assembly->form;
    double factors[GROUP_CELLS];
    by_cell stabilization = {0};
    for (int lane = 0; lane < GROUP_CELLS; lane++)
        factors[lane] = (form->by_cell ? form->by_cell[group->cells[lane].cell] : 1) /
                        (group->dimension == 2 ? 2 : 6);
    if (form->stabilizing)
        cell_group_stabilization(group, &stabilization);
    for (int first = 0; first < group->count; first += LANES)
        assemble_lanes(assembly, group, first, factors, (const double *)&stabilization);
}

const struct curved_kernels SIMD_NAME(curved_kernels) = {assemble_group};
