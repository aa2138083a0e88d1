#include "solver/fem/element.h"

#include "solver/mesh/periodic.h"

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
    [ELEMENT_P1_BUBBLE] = {ON_VERTICES | ON_CELLS, 3, false},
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

bool element_is_conforming(enum element element)
{
    return (elements[element].sites & ON_VERTICES) != 0;
}

bool element_is_nested(enum element element)
{
    return element != ELEMENT_CR && element != ELEMENT_P1_BUBBLE;
}

bool element_meets_at_vertices(enum element element)
{
    return (elements[element].sites & ~ON_CELLS) == ON_VERTICES;
}

/* The coarse cell's vertices, from 0, in the order of their numbers. */
SIMD_INLINE void order_vertices(int dimension, const int *vertices, int order[4])
{
    FOR_UNROLLED (int v = 0; v <= dimension; v++) {
        int rank = 0;
        FOR_UNROLLED (int other = 0; other <= dimension; other++)
            rank += vertices ? vertices[other] < vertices[v] : other < v;
        order[rank] = v;
    }
}

/* The sign of the facet's first projection onto barycentric coordinates that does not vanish, with
 * these taken in that order. */
SIMD_INLINE int oriented(int dimension, const int order[4], const struct figure *figure,
                         unsigned corners)
{
    int steps[2][4] = {{0}}; /* from its first corner to the others */
    const struct point first = figure->corners[__builtin_ctz(corners)];
    FOR_UNROLLED (int s = 0; s < dimension - 1; s++) {
        corners &= corners - 1;
        const struct point step = point_subtract(figure->corners[__builtin_ctz(corners)], first);
        FOR_UNROLLED (int v = 0; v <= dimension; v++)
            steps[s][v] = point_coordinate(step, v, 0);
    }
    for (int a = 0; a < dimension; a++)
        for (int b = a + 1; b <= dimension; b++) {
            const int v = order[a], w = order[b];
            const int projection = dimension == 2
                                       ? -steps[0][v]
                                       : steps[0][v] * steps[1][w] - steps[0][w] * steps[1][v];
            if (projection != 0)
                return projection > 0 ? 1 : -1;
        }
    return 0;
}

int element_facet_sign(const int *vertices, const struct figure *figure, unsigned corners)
{
    const int dimension = __builtin_popcount(corners) == 2 ? 2 : 3;
    int order[4] = {0};
    order_vertices(dimension, vertices, order);
    return oriented(dimension, order, figure, corners);
}

/* A basis function and its derivatives by the barycentric coordinates of up to three corners. */
struct shape_function {
    double value;
    int count, corners[3];
    double slopes[3];
};

/* The bubble is 1 at the centroid, and a vertex's function gives up a third of it to be 0 there. */
static struct shape_function evaluate_with_bubble(unsigned corners, const double lambda[4])
{
    const bool vertex = corners != 7;
    const double scale = vertex ? -9 : 27;
    struct shape_function phi = {scale * lambda[0] * lambda[1] * lambda[2], 3, {0, 1, 2}, {0}};
    for (int c = 0; c < 3; c++) {
        const bool own = corners == 1U << c;
        phi.value += own * lambda[c];
        phi.slopes[c] = own + scale * lambda[(c + 1) % 3] * lambda[(c + 2) % 3];
    }
    return phi;
}

static inline struct shape_function evaluate(enum element element, unsigned corners,
                                             const double lambda[4])
{
    const int a = __builtin_ctz(corners), b = 31 - __builtin_clz(corners);
    if (element == ELEMENT_P0)
        return (struct shape_function){.value = 1};
    if (element == ELEMENT_P1)
        return (struct shape_function){lambda[a], 1, {a}, {1}};
    if (element == ELEMENT_P1_BUBBLE)
        return evaluate_with_bubble(corners, lambda);
    if (element == ELEMENT_CR) {
        const int dimension = __builtin_popcount(corners), opposite = __builtin_ctz(~corners);
        return (struct shape_function){
            1 - dimension * lambda[opposite], 1, {opposite}, {-dimension}};
    }
    if (a == b)
        return (struct shape_function){
            lambda[a] * (2 * lambda[a] - 1), 1, {a}, {4 * lambda[a] - 1}};
    return (struct shape_function){
        4 * lambda[a] * lambda[b], 2, {a, b}, {4 * lambda[b], 4 * lambda[a]}};
}

double element_value(enum element element, unsigned corners, const double barycentric[4])
{
    return evaluate(element, corners, barycentric).value;
}

/* Each vector-valued basis function is a multiple of x less the corner opposite its facet. */
SIMD_INLINE void tabulate_vectors(int dimension, const struct layout *layout,
                                  const struct simplex *simplex, const struct rule *rule,
                                  struct basis *basis)
{
    const struct grid *grid = simplex->grid;
    const double unit = (dimension - 1) / simplex->determinant;
    int order[4] = {0};
    double scales[4], centres[3][4];
    order_vertices(dimension, mesh_vertex_ranks(grid->mesh, simplex->cell), order);
    FOR_UNROLLED (int l = 0; l <= dimension; l++) {
        const unsigned corners = layout->locals[simplex->shape][l].corners;
        const int opposite = __builtin_ctz(~corners);
        const int sign = oriented(dimension, order, &grid->shapes[simplex->shape], corners);
        scales[l] = (opposite % 2 ? -sign : sign) * unit;
        FOR_UNROLLED (int axis = 0; axis < dimension; axis++)
            centres[axis][l] = opposite == 0 ? 0 : simplex->edges[opposite][axis];
    }
    for (int q = 0; q < rule->count; q++) {
        FOR_UNROLLED (int l = 0; l <= dimension; l++)
            basis->at[SLOT_VALUE][q][l] = dimension * scales[l];
        FOR_UNROLLED (int axis = 0; axis < dimension; axis++) {
            double x = 0;
            FOR_UNROLLED (int c = 1; c <= dimension; c++)
                x += rule->points[q][c] * simplex->edges[c][axis];
            FOR_UNROLLED (int l = 0; l <= dimension; l++)
                basis->at[SLOT_DX + axis][q][l] = scales[l] * (x - centres[axis][l]);
        }
    }
}

void element_tabulate(enum element element, const struct layout *layout,
                      const struct simplex *simplex, const struct rule *rule, struct basis *basis)
{
    for (int q = 0; q < rule->count; q++)
        basis->stretch[q] = 1;
    if (elements[element].vector) {
        if (simplex->dimension == 2)
            tabulate_vectors(2, layout, simplex, rule, basis);
        else
            tabulate_vectors(3, layout, simplex, rule, basis);
        return;
    }
    for (int q = 0; q < rule->count; q++) {
        struct simplex_frame frame;
        if (simplex->curved) {
            frame = simplex_frame(simplex, rule->points[q]);
            basis->stretch[q] = frame.measure / simplex->measure;
        }
        const double(*gradients)[3] =
            simplex->curved ? (const double(*)[3])frame.gradients : simplex->gradients;
        for (int l = 0; l < layout->local_count; l++) {
            const struct shape_function phi =
                evaluate(element, layout->locals[simplex->shape][l].corners, rule->points[q]);
            basis->at[SLOT_VALUE][q][l] = phi.value;
            for (int axis = 0; axis < simplex->dimension; axis++) {
                double slope = 0;
                for (int c = 0; c < phi.count; c++)
                    slope += phi.slopes[c] * gradients[phi.corners[c]][axis];
                basis->at[SLOT_DX + axis][q][l] = slope;
            }
        }
    }
}
