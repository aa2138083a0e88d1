#include "solver/fem/element.h"

static const struct {
    unsigned sites;
    int degree;
    bool vector;
} elements[] = {
    [ELEMENT_P0] = {ON_CELLS, 0, false},
    [ELEMENT_P1] = {ON_VERTICES, 1, false},
    [ELEMENT_P2] = {ON_VERTICES | ON_EDGES, 2, false},
    [ELEMENT_CR] = {ON_FACETS, 1, false},
    [ELEMENT_RT0] = {ON_FACETS, 1, true},
};

unsigned element_sites(enum element element)
{
    return elements[element].sites;
}

int element_degree(enum element element, enum slot slot)
{
    const int degree = elements[element].degree;
    const bool derivative = (slot == SLOT_VALUE) == elements[element].vector;
    return derivative && degree > 0 ? degree - 1 : degree;
}

bool element_is_vector(enum element element)
{
    return elements[element].vector;
}

int element_edge_sign(const int *vertices, struct point step)
{
    int rise = 0;
    for (int v = 0; v < 3; v++)
        rise += point_coordinate(step, v, 0) * (vertices ? vertices[v] : v);
    return rise > 0 ? 1 : -1;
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
    if (element == ELEMENT_CR)
        return (struct shape_function){a, b, 2 * (lambda[a] + lambda[b]) - 1, 2, 2};
    if (a == b)
        return (struct shape_function){a, b, lambda[a] * (2 * lambda[a] - 1), 4 * lambda[a] - 1, 0};
    return (struct shape_function){a, b, 4 * lambda[a] * lambda[b], 4 * lambda[b], 4 * lambda[a]};
}

double element_value(enum element element, unsigned corners, const double barycentric[4])
{
    return evaluate(element, corners, barycentric).value;
}

/* Each vector-valued basis function is scale * (x - the point with these coordinates). */
static double radial_field(const struct simplex *simplex, unsigned corners, double centre[3])
{
    const int opposite = __builtin_ctz(~corners);
    for (int c = 0; c < 3; c++)
        centre[c] = c == opposite;
    const struct point *points = simplex->grid->shapes[simplex->shape].corners;
    const struct point step =
        point_subtract(points[(opposite + 2) % 3], points[(opposite + 1) % 3]);
    return element_edge_sign(simplex->grid->mesh->cells[simplex->cell], step) /
           simplex->determinant;
}

static void tabulate_vectors(const struct layout *layout, const struct simplex *simplex,
                             const struct rule *rule, struct basis *basis)
{
    for (int l = 0; l < layout->local_count; l++) {
        double centre[3];
        const double scale =
            radial_field(simplex, layout->locals[simplex->shape][l].corners, centre);
        for (int q = 0; q < rule->count; q++) {
            basis->at[SLOT_VALUE][q][l] = 2 * scale;
            for (int axis = 0; axis < 2; axis++)
                basis->at[SLOT_DX + axis][q][l] =
                    scale * ((rule->points[q][1] - centre[1]) * simplex->edges[1][axis] +
                             (rule->points[q][2] - centre[2]) * simplex->edges[2][axis]);
        }
    }
}

void element_tabulate(enum element element, const struct layout *layout,
                      const struct simplex *simplex, const struct rule *rule, struct basis *basis)
{
    if (elements[element].vector) {
        tabulate_vectors(layout, simplex, rule, basis);
        return;
    }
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
