/* Each shape is a quadric whose squares have the mean coefficient 1. So its other coefficients
 * follow from linear least squares, in coordinates that are centred and scaled. */
#include "solver/mesh/curve_fit.h"

#include <stdio.h>
#include <string.h>

#include "solver/base/append.h"

enum { MOST_FACETS = 200, MOST_TERMS = 9 };

/* The misfits of coordinates with about six digits, and with three. */
static const double tight = 1e-5, loose = 3e-3;

struct cloud {
    int dimension, count;
    struct vec3 points[3 * MOST_FACETS], normals[MOST_FACETS];
    int normal_count;
    struct vec3 origin;
    double scale;
};

static void add_point(struct cloud *cloud, const double point[3])
{
    for (int p = 0; p < cloud->count; p++)
        if (vec3_norm(vec3_between(cloud->points[p].x, point)) == 0)
            return;
    cloud->points[cloud->count++] = vec3_of(point);
}

static void gather(const struct mesh *mesh, const struct mesh_boundary *boundary,
                   struct cloud *cloud)
{
    *cloud = (struct cloud){.dimension = mesh->dimension};
    for (int f = 0; f < boundary->facet_count; f += 1 + boundary->facet_count / MOST_FACETS) {
        const int facet = boundary->facets[f];
        cloud->normals[cloud->normal_count++] = vec3_unit(mesh_outward_normal(mesh, facet));
        for (int v = 0; v < mesh->dimension; v++)
            add_point(cloud, mesh->vertices[mesh_facet_vertex(mesh, facet, v)]);
    }
    for (int p = 0; p < cloud->count; p++)
        cloud->origin = vec3_add(cloud->origin, 1.0 / cloud->count, cloud->points[p]);
    for (int p = 0; p < cloud->count; p++)
        cloud->scale =
            fmax(cloud->scale, vec3_norm(vec3_between(cloud->origin.x, cloud->points[p].x)));
    for (int p = 0; p < cloud->count; p++)
        cloud->points[p] =
            vec3_scaled(1 / cloud->scale, vec3_between(cloud->origin.x, cloud->points[p].x));
}

/* |x|^2 = c . (1, x, y, x y, x^2 - y^2) in the plane, and in space with z, x z, y z and x^2 - z^2
 * as well. A round body has the terms before the products only. */
struct quadric {
    int dimension, term_count;
    struct vec3 axes[3]; /* those of x, y and z */
    double c[MOST_TERMS];
    double misfit; /* the root mean square, over that of the gradient */
};

/* Sets the terms, and then |x|^2. */
static void find_terms(const struct quadric *quadric, struct vec3 point,
                       double terms[MOST_TERMS + 1])
{
    const double x = vec3_dot(quadric->axes[0], point), y = vec3_dot(quadric->axes[1], point),
                 z = quadric->dimension == 3 ? vec3_dot(quadric->axes[2], point) : 0;
    const double plane[MOST_TERMS] = {1, x, y, x * y, x * x - y * y};
    const double space[MOST_TERMS] = {
        1, x, y, z, x * y, x * x - y * y, x * z, y * z, x * x - z * z};
    memcpy(terms, quadric->dimension == 2 ? plane : space, sizeof plane);
    terms[quadric->term_count] = x * x + y * y + z * z;
}

/* The misfit is infinite unless the points determine it, with two to spare. */
static void fit(const struct cloud *cloud, struct quadric *quadric)
{
    const int n = quadric->term_count;
    double rows[MOST_TERMS][MOST_TERMS + 1] = {{0}}, terms[MOST_TERMS + 1], squares = 0, size = 0;
    quadric->misfit = INFINITY;
    for (int p = 0; p < cloud->count; p++) {
        find_terms(quadric, cloud->points[p], terms);
        for (int a = 0; a < n; a++)
            for (int b = 0; b <= n; b++)
                rows[a][b] += terms[a] * terms[b];
    }
    for (int pivot = 0; pivot < n; pivot++) {
        if (cloud->count < n + 2 || !(rows[pivot][pivot] > 1e-10 * cloud->count))
            return;
        for (int a = 0; a < n; a++)
            for (int b = n; a != pivot && b >= pivot; b--)
                rows[a][b] -= rows[a][pivot] / rows[pivot][pivot] * rows[pivot][b];
    }
    for (int a = 0; a < n; a++)
        quadric->c[a] = rows[a][n] / rows[a][a];
    for (int p = 0; p < cloud->count; p++) {
        find_terms(quadric, cloud->points[p], terms);
        size += terms[n];
        for (int a = 0; a < n; a++)
            terms[n] -= quadric->c[a] * terms[a];
        squares += terms[n] * terms[n];
    }
    quadric->misfit = sqrt(squares / cloud->count) / (size / cloud->count);
}

static struct quadric fit_in_space(const struct cloud *cloud, int term_count)
{
    struct quadric quadric = {cloud->dimension, term_count, .axes = {{{1}}, {{0, 1}}, {{0, 0, 1}}}};
    fit(cloud, &quadric);
    return quadric;
}

/* A circle, seen along the axis. */
static struct quadric fit_around(const struct cloud *cloud, struct vec3 axis)
{
    axis = vec3_unit(axis);
    const struct vec3 other = {{fabs(axis.x[0]) < 0.7, fabs(axis.x[0]) >= 0.7, 0}};
    const struct vec3 first = vec3_unit(vec3_cross(axis, other));
    struct quadric quadric = {2, 3, .axes = {first, vec3_cross(axis, first), axis}};
    fit(cloud, &quadric);
    return quadric;
}

/* The axis is about normal to the facets' normals. A compass search does the rest. */
static struct quadric fit_cylinder(const struct cloud *cloud)
{
    struct vec3 axis = {{0}};
    for (int a = 0; a < cloud->normal_count; a++)
        for (int b = 0; b < a; b++) {
            const struct vec3 across = vec3_cross(cloud->normals[a], cloud->normals[b]);
            axis = vec3_add(axis, copysign(1, vec3_dot(axis, across)), across);
        }
    struct quadric best = fit_around(cloud, axis);
    double step = 0.05;
    for (int trials = 0; trials < 300 && step > 1e-10; trials++) {
        const struct quadric from = best;
        for (int way = 0; way < 4; way++) {
            const struct quadric trial = fit_around(
                cloud, vec3_add(from.axes[2], way % 2 ? step : -step, from.axes[way / 2]));
            best = trial.misfit < best.misfit ? trial : best;
        }
        step *= best.misfit < from.misfit ? 1 : 0.25;
    }
    return best;
}

/* To six digits of `size`, which hides the noise of the fit. */
static double rounded(double value, double size)
{
    const double unit = pow(10, floor(log10(size)) - 5);
    return round(value / unit) * unit + 0.0;
}

/* Returns the vector as it is written. */
static struct vec3 append_vector(struct curve_text *text, const char *key, struct vec3 v,
                                 int dimension, double size)
{
    APPEND(text, "\"%s\": [", key);
    for (int axis = 0; axis < dimension; axis++) {
        v.x[axis] = rounded(v.x[axis], size);
        APPEND(text, "%.12g%s", v.x[axis], axis + 1 < dimension ? ", " : "], ");
    }
    return v;
}

static struct curve_text round_text(const struct cloud *cloud, const struct quadric *quadric)
{
    struct curve_text text = {0};
    struct vec3 center = {{0}}, axis = quadric->axes[2];
    for (int a = 0; a < quadric->dimension; a++)
        center = vec3_add(center, quadric->c[1 + a] / 2, quadric->axes[a]);
    const double radius = cloud->scale * sqrt(quadric->c[0] + vec3_dot(center, center));
    center = vec3_add(cloud->origin, cloud->scale, center);
    if (quadric->dimension < cloud->dimension) {
        int most = 0;
        for (int a = 1; a < 3; a++)
            most = fabs(axis.x[a]) > fabs(axis.x[most]) ? a : most;
        axis = vec3_scaled(1 / axis.x[most], axis);
        /* Along a coordinate axis, the point at 0 is the simplest. */
        if (vec3_dot(axis, axis) < 1 + 1e-12)
            center.x[most] = 0;
    }
    const double noise = quadric->misfit < tight ? 1 : loose / tight;
    text.center = append_vector(&text, "center", center, cloud->dimension, noise * radius);
    if (quadric->dimension < cloud->dimension)
        text.axis = append_vector(&text, "axis", axis, 3, noise * 0.1);
    text.radius = rounded(radius, noise * radius);
    APPEND(&text, "\"radius\": %.12g", text.radius);
    return text;
}

/* In powers of x, y and z, which need more digits the further the body is from the origin. */
static struct curve_text level_set_text(const struct cloud *cloud, const struct quadric *quadric)
{
    static const char *const names[3][3] = {
        {"x^2", "x*y", "x*z"}, {"", "y^2", "y*z"}, {"", "", "z^2"}};
    const bool solid = cloud->dimension == 3;
    const double *c = quadric->c, *q = c + cloud->dimension + 1, scale = cloud->scale;
    const double products[3][3] = {
        {1 - q[1] - q[4], -q[0], -q[2]}, {0, 1 + q[1], -q[3]}, {0, 0, solid + q[4]}};
    const double *o = cloud->origin.x,
                 shrink = 1 / (1 + vec3_dot(cloud->origin, cloud->origin) / scale / scale);
    double linear[3] = {0}, constant = -c[0] * scale * scale;
    struct curve_text text = {.chars = "\"level_set\": \""};
    for (int a = 0; a < cloud->dimension; a++) {
        linear[a] -= c[1 + a] * scale;
        constant += c[1 + a] * scale * o[a];
        for (int b = a; b < cloud->dimension; b++) {
            const double value = rounded(products[a][b], shrink);
            if (value != 0)
                APPEND(&text, a + b ? "%+.12g*%s" : "%.12g*%s", value, names[a][b]);
            linear[a] -= value * o[b];
            linear[b] -= value * o[a];
            constant += value * o[a] * o[b];
        }
    }
    for (int a = 0; a < cloud->dimension; a++)
        if (rounded(linear[a], scale * shrink) != 0)
            APPEND(&text, "%+.12g*%c", rounded(linear[a], scale * shrink), "xyz"[a]);
    APPEND(&text, "%+.12g\"", rounded(constant, scale * scale));
    return shrink > 1e-4 && strlen(text.chars) < 200 ? text : (struct curve_text){0};
}

struct curve_text curve_fit(const struct mesh *mesh, const struct mesh_boundary *boundary)
{
    struct cloud cloud;
    gather(mesh, boundary, &cloud);
    const struct quadric cylinder =
        mesh->dimension == 3 ? fit_cylinder(&cloud) : (struct quadric){.misfit = INFINITY};
    const struct quadric ball = fit_in_space(&cloud, mesh->dimension + 1);
    const struct quadric general = fit_in_space(&cloud, mesh->dimension == 2 ? 5 : MOST_TERMS);
    /* Two rings of a cylinder lie on a sphere as well. */
    const struct quadric *round = cylinder.misfit < loose ? &cylinder : &ball;
    if (general.misfit < tight && !(round->misfit < tight))
        return level_set_text(&cloud, &general);
    return round->misfit < loose ? round_text(&cloud, round) : (struct curve_text){0};
}

/* The smallest named boundary that holds the facet, or NULL. */
static const struct mesh_boundary *find_name(const struct mesh *mesh, int facet)
{
    const struct mesh_boundary *smallest = NULL;
    for (const struct mesh_boundary *named = mesh->boundaries;
         named < mesh->boundaries + mesh->boundary_count; named++)
        for (int f = 0; f < named->facet_count; f++)
            if (named->facets[f] == facet &&
                (!smallest || named->facet_count < smallest->facet_count))
                smallest = named;
    return smallest;
}

struct curve_advice curve_advice(const struct mesh *mesh, int facet)
{
    const struct mesh_boundary *named = find_name(mesh, facet);
    const struct curve_text entry = named ? curve_fit(mesh, named) : (struct curve_text){0};
    struct curve_advice advice;
    if (named)
        snprintf(advice.where, sizeof advice.where, "\"%s\"", mesh_boundary_label(named).chars);
    else
        snprintf(advice.where, sizeof advice.where, "at %s",
                 mesh_point_text(mesh, mesh->vertices[mesh_facet_vertex(mesh, facet, 0)]).chars);
    if (entry.chars[0])
        snprintf(advice.cure, sizeof advice.cure, "Add {\"on\": %s, %s} to domain.curves.",
                 advice.where, entry.chars);
    else
        snprintf(advice.cure, sizeof advice.cure,
                 "Give each round body a name of its own and an entry in domain.curves, such as a "
                 "level_set; or mesh with `gmsh -order 2`.");
    return advice;
}
