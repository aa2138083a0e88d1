#include "solver/problems/motions.h"

#include <math.h>

/* A motion that is smaller at every fixed vertex is free, but for the rounding of coordinates. */
static const double negligible = 1e-6;

static double motion_at(const struct motions *motions, int m, const double point[3], int c)
{
    const double *weights = motions->list[m].at[c];
    double value = weights[0];
    for (int axis = 0; axis < 3; axis++)
        value += weights[1 + axis] * (point[axis] - motions->centre[axis]) / motions->length;
    return value;
}

struct pivot {
    int motion, vertex, component;
    double value;
};

/* The largest value of any motion, at the fixed components; or with no `boundary`, at any. */
static struct pivot find_pivot(const struct mesh *mesh, const struct boundary *boundary,
                               const struct motions *motions)
{
    struct pivot best = {0};
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int c = 0; c < mesh->dimension; c++) {
            if (boundary && boundary->holders[v][c] == BOUNDARY_INSIDE)
                continue;
            for (int m = 0; m < motions->count; m++) {
                const double value = motion_at(motions, m, mesh->vertices[v], c);
                if (fabs(value) > fabs(best.value))
                    best = (struct pivot){m, v, c, value};
            }
        }
    return best;
}

/* A step of Gaussian elimination: keeps the combinations that vanish at the pivot. */
static void eliminate(const struct mesh *mesh, struct pivot pivot, struct motions *motions)
{
    const struct motion held = motions->list[pivot.motion];
    motions->list[pivot.motion] = motions->list[--motions->count];
    for (int m = 0; m < motions->count; m++) {
        const double share =
            motion_at(motions, m, mesh->vertices[pivot.vertex], pivot.component) / pivot.value;
        for (int c = 0; c < 3; c++)
            for (int a = 0; a < 4; a++)
                motions->list[m].at[c][a] -= share * held.at[c][a];
    }
}

double motions_extent(const struct mesh *mesh, double centre[3])
{
    double length = 0;
    for (int c = 0; c < mesh->dimension; c++) {
        double low = INFINITY, high = -INFINITY;
        for (int v = 0; v < mesh->vertex_count; v++) {
            low = fmin(low, mesh->vertices[v][c]);
            high = fmax(high, mesh->vertices[v][c]);
        }
        centre[c] = (low + high) / 2;
        length = fmax(length, high - low);
    }
    return length;
}

struct motions motions_find(const struct mesh *mesh, const struct boundary *boundary,
                            bool rotations)
{
    struct motions motions = {0};
    motions.length = motions_extent(mesh, motions.centre);
    for (int c = 0; c < mesh->dimension; c++) {
        motions.list[motions.count++].at[c][0] = 1;
        for (int other = 0; rotations && other < c; other++) {
            motions.list[motions.count].at[c][1 + other] = 1;
            motions.list[motions.count++].at[other][1 + c] = -1;
        }
    }
    for (;;) {
        const struct pivot pivot = find_pivot(mesh, boundary, &motions);
        if (fabs(pivot.value) <= negligible)
            return motions;
        eliminate(mesh, pivot, &motions);
    }
}

void motions_hold(const struct mesh *mesh, struct motions motions, bool *const held[3])
{
    while (motions.count > 0) {
        const struct pivot pivot = find_pivot(mesh, NULL, &motions);
        held[pivot.component][pivot.vertex] = true;
        eliminate(mesh, pivot, &motions);
    }
}
