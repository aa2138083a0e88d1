#include "solver/fem/piece.h"

#include <float.h>
#include <string.h>

#include "solver/base/random.h"
#include "solver/fem/strips.h"
#include "solver/mesh/box_tree.h"
#include "solver/mesh/geometry.h"

/* What is smooth over this share of the domain's length hides from no rule, however coarse. Near a
 * singular vertex, where the rules are finer, the distance from it takes the length's place. */
static const double longest_reach = 1.0 / 32;

/* Round-off is mimicked by the first, and what it changes is multiplied by the second. */
static const double jitter = 1e-14, jitter_margin = 3e3;

static void measure_corners(const struct corners *corners, double *measure, double *diameter)
{
    struct vec3 edges[3] = {0};
    double longest = 0;
    for (int b = 1; b < corners->count; b++) {
        edges[b - 1] = vec3_between(corners->at[0], corners->at[b]);
        for (int a = 0; a < b; a++) {
            const struct vec3 edge = vec3_between(corners->at[a], corners->at[b]);
            longest = vec3_dot(edge, edge) > longest ? vec3_dot(edge, edge) : longest;
        }
    }
    const struct vec3 normal = vec3_cross(edges[0], edges[1]);
    *diameter = sqrt(longest);
    *measure = corners->count == 2   ? *diameter
               : corners->count == 3 ? vec3_norm(normal) / 2
                                     : fabs(vec3_dot(normal, edges[2])) / 6;
}

static void place_cluster(const struct grid *grid, struct piece *piece)
{
    piece->corners.count = piece->cluster.corner_count;
    for (int c = 0; c < piece->corners.count; c++)
        grid_position(grid, piece->cluster.cell, piece->cluster.corners[c], piece->corners.at[c]);
    measure_corners(&piece->corners, &piece->measure, &piece->diameter);
}

static void place_root(const struct sampler *sampler, int root, struct piece *piece)
{
    const struct grid *grid = sampler->grid;
    const struct datum *datum = sampler->datum;
    *piece = (struct piece){.facet = datum->facets ? datum->facets[root] : root};
    if (datum->facet_count > 0) {
        const struct mesh_facet facet = grid->mesh->facets[piece->facet];
        piece->cluster =
            cluster_of_part(grid, facet.cell, mesh_facet_support(grid->mesh, facet.opposite));
    } else {
        piece->cluster = cluster_of_part(grid, root, grid->interior);
    }
    place_cluster(grid, piece);
}

enum saddle_status sampler_create(struct arena *arena, const struct datum *datum,
                                  const struct grid *grid, struct sampler *sampler)
{
    *sampler = (struct sampler){datum, grid,
                                .dimension = grid->mesh->dimension - (datum->facet_count > 0)};
    rule_create(sampler->dimension, 1, &sampler->centre_rule);
    rule_create(sampler->dimension, 2, &sampler->cluster_rule);
    rule_create(sampler->dimension, 4, &sampler->part_rule);
    sampler->measure = datum->facet_count > 0 ? 0 : grid->measure;
    for (int root = 0; root < datum->facet_count; root++) {
        struct piece piece;
        place_root(sampler, root, &piece);
        sampler->measure += piece.measure;
    }
    sampler->length = pow(sampler->measure, 1.0 / sampler->dimension);
    formula formulas[BOUNDS_MAX_FORMULAS];
    memcpy(formulas, datum->values, sizeof formulas);
    int count = datum->count;
    if (datum->pressure)
        formulas[count++] = datum->pressure;
    return bounder_create(arena, datum->graph, formulas, count, &sampler->bounder);
}

int sampler_root_count(const struct sampler *sampler)
{
    return sampler->datum->facet_count > 0 ? sampler->datum->facet_count
                                           : sampler->grid->mesh->cell_count;
}

/* The bound is over a simplex around the mesh's box, with the reach of the longest fine edge. */
bool sampler_is_smooth_throughout(const struct sampler *sampler)
{
    const struct grid *grid = sampler->grid;
    const int dimension = grid->mesh->dimension;
    struct box box = box_empty();
    double width = 0;
    for (int v = 0; v < grid->mesh->vertex_count; v++)
        box_include(&box, grid->mesh->vertices[v]);
    for (int axis = 0; axis < dimension; axis++)
        width = fmax(width, box.high[axis] - box.low[axis]);
    struct corners hull = {.count = dimension + 1};
    for (int c = 0; c <= dimension; c++)
        for (int axis = 0; axis < dimension; axis++) /* a curve may bulge by half an edge */
            hull.at[c][axis] = box.low[axis] - grid->mesh->h / 2 +
                               (c == axis + 1) * dimension * (width + grid->mesh->h);
    const double reach = fmin(grid->h, longest_reach * sampler->length) / (sqrt(dimension) * width);
    struct bounds bounds = {.tame = true};
    for (int zone = 0; bounds.tame && zone < bounder_zone_count(sampler->bounder); zone++)
        bounder_enclose(bounder_of_zone(sampler->bounder, zone), &hull, reach, &bounds);
    return bounds.tame;
}

static struct bounder *bounder_in(const struct sampler *sampler, const struct piece *piece)
{
    return bounder_of_cell(sampler->bounder, piece->cluster.cell);
}

double sampler_norm(const struct sampler *sampler, const double *values)
{
    double norm = fabs(values[0]);
    for (int v = 1; v < sampler->datum->count; v++)
        norm = values[v] == 0 ? norm : hypot(norm, values[v]);
    return norm;
}

static void locate(const struct piece *piece, const double *barycentric, double point[3])
{
    point[0] = point[1] = point[2] = 0;
    for (int c = 0; c < piece->corners.count; c++)
        for (int axis = 0; axis < 3; axis++)
            point[axis] += barycentric[c] * piece->corners.at[c][axis];
}

void piece_centre(const struct piece *piece, double centre[3])
{
    const double share = 1.0 / piece->corners.count;
    locate(piece, (double[]){share, share, share, share}, centre);
}

static void add_pressure(const struct mesh *mesh, struct mesh_facet facet, double *values)
{
    const int *vertices = mesh->cells[facet.cell];
    int side[3] = {0};
    for (int v = 0; v < mesh->dimension; v++)
        side[v] = vertices[v + (v >= facet.opposite)];
    const struct vec3 normal = facet_normal(mesh->vertices, side, mesh->dimension);
    const double inward =
        facet_determinant(mesh->vertices, side, vertices[facet.opposite], mesh->dimension);
    for (int axis = 0; axis < mesh->dimension; axis++)
        values[axis] -=
            values[mesh->dimension] * normal.x[axis] / copysign(vec3_norm(normal), inward);
}

void piece_sample(const struct sampler *sampler, const struct piece *piece,
                  const double *barycentric, double point[3], double values[BOUNDS_MAX_FORMULAS])
{
    locate(piece, barycentric, point);
    bounder_evaluate(bounder_in(sampler, piece), point, 0, values);
    if (sampler->datum->pressure)
        add_pressure(sampler->grid->mesh, sampler->grid->mesh->facets[piece->facet], values);
    for (int v = 0; v < sampler->datum->count; v++)
        values[v] = isfinite(values[v]) ? values[v] : 0;
}

static struct integral integrate(const struct sampler *sampler, const struct piece *piece,
                                 const struct rule *rule)
{
    struct integral integral = {0};
    for (int q = 0; q < rule->count; q++) {
        const double weight = rule->weights[q] * piece->measure;
        double point[3], values[BOUNDS_MAX_FORMULAS];
        piece_sample(sampler, piece, rule->points[q], point, values);
        for (int v = 0; v < sampler->datum->count; v++)
            integral.of[v] += weight * values[v];
        integral.magnitude += weight * sampler_norm(sampler, values);
    }
    return integral;
}

/* From the centre to the nearest singular vertex of the coarse cell. */
static double distance_from_singularity(const struct sampler *sampler, const struct piece *piece)
{
    const struct mesh *mesh = sampler->grid->mesh;
    double nearest = INFINITY, centre[3];
    for (int v = 0; piece->singular >> v; v++) {
        const double *vertex = mesh->vertices[mesh->cells[piece->cluster.cell][v]];
        piece_centre(piece, centre);
        if (piece->singular >> v & 1)
            nearest = fmin(nearest, vec3_norm(vec3_between(centre, vertex)));
    }
    return nearest;
}

/* Only in 2D does a level crowd its points towards such a vertex. */
static bool is_near_singularity(const struct sampler *sampler, const struct piece *piece,
                                double diameters)
{
    return sampler->grid->mesh->dimension == 2 &&
           distance_from_singularity(sampler, piece) < diameters * piece->diameter;
}

struct integral piece_as_seen(const struct sampler *sampler, const struct piece *piece)
{
    if (!is_near_singularity(sampler, piece, CORNER_REACH))
        return integrate(sampler, piece, &sampler->datum->rule);
    struct rule best;
    rule_create(sampler->dimension, BEST_DEGREE, &best);
    return integrate(sampler, piece, &best);
}

/* The size below which the datum cannot be told from the round-off of its terms. */
static double noise_floor(const struct sampler *sampler, const struct piece *piece)
{
    static const double off_symmetry[3][4] = {
        {0.43, 0.57}, {0.23, 0.31, 0.46}, {0.13, 0.23, 0.27, 0.37}};
    double point[3], plain[BOUNDS_MAX_FORMULAS], change[BOUNDS_MAX_FORMULAS];
    locate(piece, off_symmetry[sampler->dimension - 1], point);
    bounder_evaluate(bounder_in(sampler, piece), point, 0, plain);
    bounder_evaluate(bounder_in(sampler, piece), point, jitter, change);
    for (int v = 0; v < sampler->datum->count; v++)
        change[v] -= plain[v];
    const double noise = jitter_margin * sampler_norm(sampler, change);
    return isfinite(noise) ? noise : 0;
}

/* The datum's largest norm on two rings about a fine cell. These meet any broad region that reaches
 * into the cell. Their radii differ from cell to cell, so a thin layer cannot lie on all. */
static double look_around(const struct sampler *sampler, const struct piece *piece)
{
    const int count = piece->corners.count;
    const struct point first = piece->cluster.corners[0];
    const double radius = 1.2 + 0.5 * random_at(first.i, (uint64_t)first.j << 32 | first.k);
    double largest = 0;
    for (int ring = 1; ring <= 2; ring++)
        for (int a = 0; a < count; a++)
            for (int b = a; b < count; b++) {
                const double stretch = ring * radius;
                double at[4], point[3], values[BOUNDS_MAX_FORMULAS];
                for (int c = 0; c < count; c++)
                    at[c] = (1 - stretch) / count + stretch * ((c == a) + (c == b)) / 2;
                piece_sample(sampler, piece, at, point, values);
                largest = fmax(largest, sampler_norm(sampler, values));
            }
    return largest;
}

/* A hidden cell can at worst pierce or block a band across the domain, so that is its ceiling. */
static void find_surroundings(const struct sampler *sampler, struct piece *piece, double smallest)
{
    piece->ceiling = piece->measure * sampler->length * piece->cluster.size / piece->diameter;
    piece->surroundings = piece->cluster.size == 1 ? look_around(sampler, piece) : smallest;
}

static void inspect(const struct sampler *sampler, struct piece *piece)
{
    const int size = piece->cluster.size;
    struct corners hull = piece->corners;
    if (size > 1)
        hull.count = cluster_hull(sampler->grid, &piece->cluster, hull.at);
    struct bounds bounds;
    const double length = fmin(sampler->length, distance_from_singularity(sampler, piece));
    const double reach = fmin(size > 1 ? 1.0 / size : 1, longest_reach * length / piece->diameter);
    bounder_enclose(bounder_in(sampler, piece), &hull, reach, &bounds);
    double ranges[BOUNDS_MAX_FORMULAS] = {0}, swings[BOUNDS_MAX_FORMULAS] = {0}, smallest = 0;
    for (int v = 0; v < sampler->datum->count; v++) {
        ranges[v] = bounds.of[v].high - bounds.of[v].low;
        swings[v] = bounds.of[v].swing;
        smallest = fmax(smallest, interval_smallest(bounds.of[v]));
    }
    piece->range = sampler_norm(sampler, ranges);
    piece->swing = bounds.tame ? 0 : sampler_norm(sampler, swings);
    memcpy(piece->plane, bounds.plane, sizeof piece->plane);

    const struct rule *rule = size > 0 ? &sampler->cluster_rule : &sampler->part_rule;
    piece->integral = integrate(sampler, piece, bounds.linear ? &sampler->centre_rule : rule);
    if (!bounds.linear)
        piece->integral.magnitude =
            fmax(piece->integral.magnitude, noise_floor(sampler, piece) * piece->measure);
    if (piece->swing * piece->measure <= SMOOTH_SWING * piece->integral.magnitude ||
        (size == 1 && is_near_singularity(sampler, piece, 1))) {
        piece->swing = 0;
        return;
    }
    if (sampler->datum->against_surroundings && size > 0)
        find_surroundings(sampler, piece, smallest);
}

/* A boundary load also looks for vertices at which it is not finite itself. */
static bool is_singular(const struct sampler *sampler, const struct piece *piece, int vertex)
{
    const struct datum *datum = sampler->datum;
    double values[BOUNDS_MAX_FORMULAS];
    if (datum->singular[vertex] || datum->facet_count == 0)
        return datum->singular[vertex];
    bounder_evaluate(bounder_in(sampler, piece), sampler->grid->mesh->vertices[vertex], 0, values);
    return !isfinite(sampler_norm(sampler, values));
}

void piece_of_root(const struct sampler *sampler, int root, struct piece *piece)
{
    const struct mesh *mesh = sampler->grid->mesh;
    place_root(sampler, root, piece);
    for (int v = 0; sampler->datum->singular && v <= mesh->dimension; v++)
        if (sampler->datum->facet_count == 0 || v != mesh->facets[piece->facet].opposite)
            piece->singular |=
                (unsigned)is_singular(sampler, piece, mesh->cells[piece->cluster.cell][v]) << v;
    inspect(sampler, piece);
}

double piece_weigh(const struct sampler *sampler, const struct piece *piece, double error)
{
    if (!sampler->datum->against_surroundings)
        return error;
    return fmin(fmax(error / piece->surroundings - piece->measure, 0), piece->ceiling);
}

double piece_risk(const struct sampler *sampler, const struct piece *piece, double total)
{
    const double mean = sampler->datum->against_surroundings ? 0 : total / sampler->measure;
    if (piece->swing <= SMOOTH_SWING * mean || piece->measure == 0)
        return 0;
    if (isfinite(piece->range))
        return piece_weigh(sampler, piece, piece->range * piece->measure);
    /* At a pole the bounds say nothing. A guess must fall with the size, or it would take all. */
    const double by_size = mean * piece->measure * sampler->length / piece->diameter;
    return piece_weigh(sampler, piece, fmax(4 * piece->integral.magnitude + by_size, DBL_MIN));
}

struct cut {
    int from, to; /* the ends of an edge */
    double fraction;
};

/* Where the datum jumps on a plane, cuts on that plane make its integral exact. Without one, the
 * longest edge is halved. Round-off must not choose between edges of equal length. */
static struct cut choose_cut(const struct piece *piece)
{
    struct cut cut = {0};
    double longest = 0;
    bool on_plane = false;
    for (int a = 0; a < piece->corners.count; a++)
        for (int b = a + 1; b < piece->corners.count; b++) {
            const double from = piece->plane[a], to = piece->plane[b];
            const bool crossed = (from < 0 && to > 0) || (from > 0 && to < 0);
            const double length =
                vec3_norm(vec3_between(piece->corners.at[a], piece->corners.at[b]));
            if (crossed < on_plane || (crossed == on_plane && length <= longest * (1 + 1e-6)))
                continue;
            cut = (struct cut){a, b, crossed ? from / (from - to) : 0.5};
            longest = length;
            on_plane = crossed;
        }
    return cut;
}

static int cut_in_two(const struct sampler *sampler, const struct piece *piece,
                      struct piece halves[2])
{
    const double distance = vec3_norm(vec3_between((double[3]){0}, piece->corners.at[0]));
    if (piece->diameter < 1e-10 * fmax(sampler->length, distance))
        return 0;
    const struct cut cut = choose_cut(piece);
    const double *from = piece->corners.at[cut.from], *to = piece->corners.at[cut.to];
    for (int half = 0; half < 2; half++) {
        struct piece *child = &halves[half];
        *child = *piece;
        child->cluster.size = 0;
        for (int axis = 0; axis < 3; axis++)
            child->corners.at[half ? cut.from : cut.to][axis] =
                from[axis] + cut.fraction * (to[axis] - from[axis]);
        measure_corners(&child->corners, &child->measure, &child->diameter);
        inspect(sampler, child);
    }
    return 2;
}

int piece_split(const struct sampler *sampler, const struct piece *piece,
                struct piece children[MAX_CLUSTER_CHILDREN])
{
    if (piece->cluster.size <= 1)
        return cut_in_two(sampler, piece, children);
    struct cluster clusters[MAX_CLUSTER_CHILDREN];
    const int count = cluster_split(&piece->cluster, clusters);
    for (int c = 0; c < count; c++) {
        children[c] = (struct piece){clusters[c], piece->facet, .singular = piece->singular};
        place_cluster(sampler->grid, &children[c]);
        inspect(sampler, &children[c]);
    }
    return count;
}
