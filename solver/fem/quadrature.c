#include "solver/fem/quadrature.h"

#include <math.h>

/* The points with one barycentric coordinate apart and all others equal to a. */
static void add_vertex_orbit(struct rule *rule, int dimension, double a, double weight)
{
    for (int apart = 0; apart <= dimension; apart++) {
        for (int v = 0; v <= dimension; v++)
            rule->points[rule->count][v] = v == apart ? 1 - dimension * a : a;
        rule->weights[rule->count++] = weight;
    }
}

/* The six points (a, a, 1/2 - a, 1/2 - a) of a tetrahedron. */
static void add_edge_orbit(struct rule *rule, double a, double weight)
{
    for (unsigned pair = 0; pair < 16; pair++) {
        if (__builtin_popcount(pair) != 2)
            continue;
        for (int v = 0; v < 4; v++)
            rule->points[rule->count][v] = pair >> v & 1 ? a : 0.5 - a;
        rule->weights[rule->count++] = weight;
    }
}

/* Five-point Gauss-Legendre, exact to degree 9. */
static void create_gauss(struct rule *rule)
{
    rule->points[0][0] = rule->points[0][1] = 0.5;
    rule->weights[rule->count++] = 64.0 / 225;
    for (int sign = -1; sign <= 1; sign += 2)
        add_vertex_orbit(rule, 1, (1 - sqrt(5 + sign * 2 * sqrt(10.0 / 7)) / 3) / 2,
                         (322 - sign * 13 * sqrt(70)) / 1800);
}

/* Gauss on a square with one side shrunk to a point, exact to degree 8. */
static void create_collapsed_gauss(struct rule *rule)
{
    struct rule line = {0};
    create_gauss(&line);
    for (int a = 0; a < line.count; a++)
        for (int b = 0; b < line.count; b++) {
            double *point = rule->points[rule->count];
            point[0] = line.points[a][0];
            point[1] = line.points[a][1] * line.points[b][0];
            point[2] = line.points[a][1] * line.points[b][1];
            rule->weights[rule->count++] =
                2 * line.points[a][1] * line.weights[a] * line.weights[b];
        }
}

void rule_create(int dimension, int degree, struct rule *rule)
{
    *rule = (struct rule){0};
    if (degree <= 1) {
        for (int v = 0; v <= dimension; v++)
            rule->points[0][v] = 1.0 / (dimension + 1);
        rule->weights[rule->count++] = 1;
    } else if (degree == 2) {
        add_vertex_orbit(rule, dimension, (1 - 1 / sqrt(dimension + 2)) / (dimension + 1),
                         1.0 / (dimension + 1));
    } else if (dimension == 1) {
        create_gauss(rule);
    } else if (dimension == 3 && degree == 3) {
        add_vertex_orbit(rule, 3, 0.32816330251638168679, 0.13621784253708735707);
        add_vertex_orbit(rule, 3, 0.10804724989842860412, 0.11378215746291264293);
    } else if (dimension == 3) {
        add_vertex_orbit(rule, 3, 0.31088591926330060980, 0.11268792571801585080);
        add_vertex_orbit(rule, 3, 0.09273525031089122640, 0.07349304311636194954);
        add_edge_orbit(rule, 0.04550370412564964949, 0.04254602077708146644);
    } else if (degree <= 4) {
        add_vertex_orbit(rule, 2, 0.44594849091596488632, 0.22338158967801146570);
        add_vertex_orbit(rule, 2, 0.09157621350977074346, 0.10995174365532186764);
    } else {
        create_collapsed_gauss(rule);
    }
}

/* P. Keast, "Moderate-degree tetrahedral quadrature formulas", Comput. Methods Appl. Mech. Engrg.
 * 55 (1986). */
void rule_create_sextic(struct rule halves[2])
{
    halves[0] = halves[1] = (struct rule){0};
    add_vertex_orbit(&halves[0], 3, 0.214602871259151684, 0.0399227502581678704);
    add_vertex_orbit(&halves[0], 3, 0.0406739585346113397, 0.0100772110553206572);
    add_vertex_orbit(&halves[0], 3, 0.322337890142275646, 0.0553571815436543906);
    const double root = sqrt(5), a = (3 - root) / 12, b = (1 + root) / 12, c = (5 + root) / 12;
    struct rule *rule = &halves[1];
    for (int pair = 0; pair < 16; pair++) {
        if (pair / 4 == pair % 4)
            continue;
        for (int v = 0; v < 4; v++)
            rule->points[rule->count][v] = v == pair / 4 ? b : v == pair % 4 ? c : a;
        rule->weights[rule->count++] = 27.0 / 560;
    }
}
