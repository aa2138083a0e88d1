#include "solver/fem/curved_forms.h"

/* The rule keeps volumes exact, and the integrals of the basis functions' gradients, so that
 * constant pressures stay in the null space. The Jacobian's cofactors have degree d - 1. */
static int rule_degree(const struct form *form, int dimension)
{
    if (dimension == 3 && (form->test == ELEMENT_P2 || form->trial == ELEMENT_P2))
        return 3;
    for (int t = 0; t < form->term_count; t++)
        if (form->terms[t].test == SLOT_VALUE && form->terms[t].trial == SLOT_VALUE)
            return 4;
    return 2;
}

void curved_assemble(const struct form *form, const bool *curved, const struct stencil *matrix)
{
    const struct grid *grid = matrix->to->grid;
    struct curved_assembly assembly = {.form = form, .matrix = matrix};
    rule_create(grid->mesh->dimension, rule_degree(form, grid->mesh->dimension), &assembly.rule);
    reference_tabulate(form->test, matrix->to, &assembly.rule, &assembly.test);
    reference_tabulate(form->trial, matrix->from, &assembly.rule, &assembly.trial);
    cell_groups_walk(grid, curved, SIMD_CHOOSE(curved_kernels)->assemble_group, &assembly);
}
