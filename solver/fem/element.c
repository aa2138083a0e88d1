#include "solver/fem/element.h"

static const struct {
    unsigned sites;
    int degree;
} elements[] = {
    [ELEMENT_P0] = {ON_CELLS, 0},
    [ELEMENT_P1] = {ON_VERTICES, 1},
    [ELEMENT_P2] = {ON_VERTICES | ON_EDGES, 2},
};

unsigned element_sites(enum element element)
{
    return elements[element].sites;
}

int element_degree(enum element element, enum slot slot)
{
    const int degree = elements[element].degree;
    return slot == SLOT_VALUE || degree == 0 ? degree : degree - 1;
}

/* A basis function depends on at most two barycentric coordinates, a and b. */
struct shape_function {
    int a, b;
    double value, by_a, by_b; /* with its partial derivatives */
};

static inline struct shape_function evaluate(enum element element, unsigned corners,
                                             const double lambda[4])
{
    const int a = __builtin_ctz(corners), b = 31 - __builtin_clz(corners);
    if (element == ELEMENT_P0)
        return (struct shape_function){a, b, 1, 0, 0};
    if (element == ELEMENT_P1)
        return (struct shape_function){a, b, lambda[a], 1, 0};
    if (a == b)
        return (struct shape_function){a, b, lambda[a] * (2 * lambda[a] - 1), 4 * lambda[a] - 1, 0};
    return (struct shape_function){a, b, 4 * lambda[a] * lambda[b], 4 * lambda[b], 4 * lambda[a]};
}

double element_value(enum element element, unsigned corners, const double barycentric[4])
{
    return evaluate(element, corners, barycentric).value;
}

void element_tabulate(enum element element, const struct layout *layout,
                      const struct simplex *simplex, const struct rule *rule, struct basis *basis)
{
    for (int l = 0; l < layout->local_count; l++)
        for (int q = 0; q < rule->count; q++) {
            const struct shape_function phi =
                evaluate(element, layout->locals[simplex->shape][l].corners, rule->points[q]);
            basis->at[SLOT_VALUE][q][l] = phi.value;
            for (int axis = 0; axis < simplex->dimension; axis++)
                basis->at[SLOT_DX + axis][q][l] = phi.by_a * simplex->gradients[phi.a][axis] +
                                                  phi.by_b * simplex->gradients[phi.b][axis];
        }
}
