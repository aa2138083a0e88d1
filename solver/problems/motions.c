#include "solver/problems/motions.h"

#include <math.h>

#include "solver/mesh/bending.h"
#include "solver/problems/oblique.h"

/* A motion that is smaller at every fixed vertex is free, but for the rounding of coordinates. */
static const double negligible = 1e-6;

/* The same across a wall whose shape is only approximate, in units of that wall's size. */
static const double slight = 0.01;

/* A motion's value at a point, along a direction. */
struct pivot {
    int motion;
    struct vec3 point, direction;
    double value;
    int vertex, component; /* if it is that */
};

static double motion_at(const struct motions *motions, int m, const struct pivot *at)
{
    double sum = 0;
    for (int c = 0; c < 3; c++) {
        const double *weights = motions->list[m].at[c];
        double value = weights[0];
        for (int axis = 0; at->direction.x[c] != 0 && axis < 3; axis++)
            value +=
                weights[1 + axis] * (at->point.x[axis] - motions->centre[axis]) / motions->length;
        sum += at->direction.x[c] * value;
    }
    return sum;
}

static void consider(const struct motions *motions, struct pivot pivot, struct pivot *best)
{
    for (; pivot.motion < motions->count; pivot.motion++) {
        pivot.value = motion_at(motions, pivot.motion, &pivot);
        if (fabs(pivot.value) > fabs(best->value))
            *best = pivot;
    }
}

/* The largest value of any motion, at the fixed components; or with no `boundary`, at any
 * that could be fixed. A packed layout fixes no node inside a mesh that has no periodic sides. */
static struct pivot find_pivot(const struct mesh *mesh, const struct boundary *boundary,
                               const struct motions *motions)
{
    struct pivot best = {0};
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int c = 0; c < mesh->dimension; c++)
            if (boundary ? boundary->holders[v][c] != BOUNDARY_INSIDE
                         : mesh->periodic || mesh->parts[v].on_boundary)
                consider(motions,
                         (struct pivot){0, vec3_of(mesh->vertices[v]), unit_along(c), 0, v, c},
                         &best);
    return best;
}

/* A point near vertex v of a facet, with the facet's normal there. It is not the vertex itself, as
 * the few of a coarse mesh may all lie where an ellipse has a circle's normals. */
static struct pivot sample_facet(const struct mesh *mesh, int facet, int v)
{
    const struct curve *curve = mesh_facet_curve(mesh, facet);
    struct pivot sample = {0};
    for (int w = 0; w < mesh->dimension; w++)
        sample.point = vec3_add(sample.point, w == v ? 0.7 : 0.3 / (mesh->dimension - 1),
                                vec3_of(mesh->vertices[mesh_facet_vertex(mesh, facet, w)]));
    if (curve)
        curve_project(curve, sample.point.x);
    curve_normal(curve, sample.point.x, vec3_unit(mesh_outward_normal(mesh, facet)).x,
                 sample.direction.x);
    return sample;
}

/* The vertex, with the normal that it has on the whole wall. */
static struct pivot sample_vertex(const struct oblique *oblique, int facet, int v)
{
    const struct wall_point point = oblique_vertex(oblique->mesh, facet, v);
    return (struct pivot){.point = vec3_of(point.position),
                          .direction = oblique_normal(oblique, point, facet)};
}

/* Whether it is a side from a file, or a flat one at all of whose vertices the wall turns gently.
 */
static bool is_approximate(const struct oblique *oblique, int facet)
{
    const struct mesh *mesh = oblique->mesh;
    const struct curve *curve = mesh_facet_curve(mesh, facet);
    if (!facet_slips(&oblique->boundary, facet))
        return false;
    if (curve)
        return curve->surfaces[0]->kind == LOCUS_PATCH;
    const struct vec3 own = vec3_unit(mesh_outward_normal(mesh, facet));
    for (int v = 0; v < mesh->dimension; v++)
        if (vec3_norm(vec3_cross(own, sample_vertex(oblique, facet, v).direction)) < 1e-3)
            return false;
    return true;
}

/* The same across the walls with slip or a pressure. If `leniency` is not 0, that is all the weight
 * that approximate facets have. */
static struct pivot find_wall_pivot(const struct oblique *oblique, double leniency,
                                    const struct motions *motions)
{
    const struct mesh *mesh = oblique->mesh;
    struct pivot best = {0};
    for (int f = 0; motions->count > 0 && f < mesh->facet_count; f++) {
        const bool lenient = leniency > 0 && is_approximate(oblique, f);
        for (int v = 0; oblique->boundary.freedoms[f] & FACET_BY_NORMAL && v < mesh->dimension;
             v++) {
            struct pivot sample = lenient ? sample_vertex(oblique, f, v) : sample_facet(mesh, f, v);
            struct frame frame = {0};
            oblique_hold(oblique, f, sample.direction, &frame);
            for (int a = 0; a < frame.held; a++) {
                sample.direction = vec3_scaled(lenient ? leniency : 1, frame.axes[a]);
                consider(motions, sample, &best);
            }
        }
    }
    return best;
}

/* A step of Gaussian elimination: keeps the combinations that vanish at the pivot. */
static void eliminate(struct pivot pivot, struct motions *motions)
{
    const struct motion held = motions->list[pivot.motion];
    motions->list[pivot.motion] = motions->list[--motions->count];
    for (int m = 0; m < motions->count; m++) {
        const double share = motion_at(motions, m, &pivot) / pivot.value;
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

/* The only rotation that can be periodic is that of a long body about its own direction. */
static void add_periodic_rotation(const struct mesh *mesh, struct motions *motions)
{
    if (mesh->dimension != 3 || mesh->periodic->direction_count != 1)
        return;
    const double *axis = mesh->periodic->directions[0].x;
    struct motion *rotation = &motions->list[motions->count++];
    for (int c = 0; c < 3; c++) {
        rotation->at[c][1 + (c + 2) % 3] = axis[(c + 1) % 3];
        rotation->at[c][1 + (c + 1) % 3] = -axis[(c + 2) % 3];
    }
}

static struct motions find(const struct mesh *mesh, const struct boundary *boundary, bool rotations,
                           double leniency)
{
    struct motions motions = {0};
    motions.length = motions_extent(mesh, motions.centre);
    for (int c = 0; c < mesh->dimension; c++) {
        motions.list[motions.count++].at[c][0] = 1;
        for (int other = 0; rotations && !mesh->periodic && other < c; other++) {
            motions.list[motions.count].at[c][1 + other] = 1;
            motions.list[motions.count++].at[other][1 + c] = -1;
        }
    }
    if (rotations && mesh->periodic)
        add_periodic_rotation(mesh, &motions);
    for (;;) {
        struct pivot pivot = find_pivot(mesh, boundary, &motions);
        if (boundary->oblique && fabs(pivot.value) <= negligible)
            pivot = find_wall_pivot(boundary->oblique, leniency, &motions);
        if (fabs(pivot.value) <= negligible)
            return motions;
        eliminate(pivot, &motions);
    }
}

struct motions motions_find(const struct mesh *mesh, const struct boundary *boundary,
                            bool rotations)
{
    return find(mesh, boundary, rotations, 0);
}

bool motions_only_turn(const struct mesh *mesh, const struct boundary *boundary)
{
    return find(mesh, boundary, true, 0).count > 0 && find(mesh, boundary, false, 0).count == 0;
}

int motions_barely_held_by(const struct mesh *mesh, const struct boundary *boundary)
{
    int first = -1;
    double size = 0, centre[3];
    for (int f = 0; boundary->oblique && f < mesh->facet_count; f++) {
        if (!is_approximate(boundary->oblique, f))
            continue;
        first = first < 0 ? f : first;
        size = fmax(size, vec3_norm(vec3_between(mesh->vertices[mesh_facet_vertex(mesh, first, 0)],
                                                 mesh->vertices[mesh_facet_vertex(mesh, f, 1)])));
    }
    if (first < 0)
        return -1;
    const double leniency = negligible / slight * motions_extent(mesh, centre) / size;
    const int rotations =
        find(mesh, boundary, true, leniency).count - find(mesh, boundary, false, leniency).count;
    return rotations > find(mesh, boundary, true, 0).count - find(mesh, boundary, false, 0).count
               ? first
               : -1;
}

void motions_hold(const struct mesh *mesh, struct motions motions, bool *const held[3])
{
    while (motions.count > 0) {
        const struct pivot pivot = find_pivot(mesh, NULL, &motions);
        held[pivot.component][mesh_vertex_part(mesh, pivot.vertex)] = true;
        eliminate(pivot, &motions);
    }
}
