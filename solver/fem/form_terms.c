/* Making forms. Their assembly is in form.c. */
#include "solver/fem/form.h"

#include <math.h>

enum saddle_status form_compile(struct arena *arena, const struct formula_graph *graph,
                                const struct form *form, const struct form **compiled)
{
    struct form *copy;
    TRY(ALLOCATE(arena, copy, 1));
    *copy = *form;
    *compiled = copy;
    formula coefficients[MAX_FORM_TERMS];
    bool constant = true, varies = false;
    for (int t = 0; t < form->term_count; t++) {
        coefficients[t] = form->terms[t].coefficient;
        constant &= formula_is_constant(graph, coefficients[t], &copy->constants[t]);
        varies |= formula_varies_in_cells(graph, coefficients[t]);
    }
    if (constant)
        return SADDLE_OK;
    for (int t = 0; !varies && t < form->term_count; t++)
        copy->constants[t] = NAN;
    return formula_compile(arena, graph, coefficients, form->term_count,
                           varies ? &copy->program : &copy->by_zone);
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

void form_rule(const struct form *form, int dimension, struct rule *rule)
{
    int highest = 0;
    for (int t = 0; t < form->term_count; t++) {
        const int degree = element_degree(form->test, form->terms[t].test) +
                           element_degree(form->trial, form->terms[t].trial);
        highest = degree > highest ? degree : highest;
    }
    highest += form->program ? 2 : 0;
    rule_create(dimension, highest > form->least_degree ? highest : form->least_degree, rule);
}
