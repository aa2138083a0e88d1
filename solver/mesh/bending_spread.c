/* Lets thin cells bend with the boundary.
 *
 * Layer by layer from the curves, a cell that its shifts would squeeze or shear passes them on: the
 * edges that lead outwards are shifted so that the displacement does not change across the cell.
 * The first thick layer takes up the bulge. What is still squeezed then is eased by the least
 * shifts, since at any point the Jacobian's determinant is linear in each of them. */
#include "solver/mesh/bending.h"

#include "solver/mesh/quadratic.h"

enum { MOST_LAYERS = 250, MOST_SWEEPS = 120, UNREACHED = 255 };

/* Bounds on a determinant over the straight one, and on the shear across a cell. */
struct band {
    double least, most, shear;
};
static const struct band in_layers = {0.4, 3.5, 0.75}, at_last = {0.16, INFINITY, INFINITY};

/* What is left to a corner between edges that all lie on one smooth body. */
static const double degenerate = 0.02;

struct spreading {
    const struct mesh *mesh;
    struct vec3 *shifts;
    struct freedom {
        bool held;
        int changed;        /* in which sweep it was last shifted */
        struct vec3 normal; /* of the flat wall in which the edge must stay; else zero */
    } * edges;
    uint8_t *layers; /* per vertex: the edges between it and a curve */
    bool outwards;
    int sweep; /* counts through all layers */
};

static void hold_edges(const struct spreading *job, int facet)
{
    const struct mesh *mesh = job->mesh;
    const struct mesh_facet of = mesh->facets[facet];
    const struct vec3 normal = vec3_unit(mesh_outward_normal(mesh, facet));
    for (int b = 1; b <= mesh->dimension; b++)
        for (int a = 0; a < b; a++) {
            if (a == of.opposite || b == of.opposite)
                continue;
            struct freedom *edge = &job->edges[mesh_edge(mesh, of.cell, a, b)];
            const bool curved = mesh_curve(mesh, of.cell, 1U << a | 1U << b) != NULL;
            edge->held |= curved || mesh->dimension == 2 || mesh_side_is_paired(mesh, of) ||
                          vec3_norm(vec3_cross(edge->normal, normal)) > 1e-5;
            edge->normal = normal;
            if (curved)
                job->layers[mesh->cells[of.cell][a]] = job->layers[mesh->cells[of.cell][b]] = 0;
        }
}

/* The determinant over the straight cell's, at the middle of one of a cell's parts. */
struct sample {
    double ratio;
    struct vec3 across, strain; /* the cell's thinnest direction; the displacement's slope in it */
    struct lever {
        int edge;
        int layers;        /* of its ends, added */
        double square;     /* of its length */
        struct vec3 slope; /* of the ratio, by its shift */
        double grip;       /* the strain is the sum of these times the shifts */
    } levers[6];           /* the edges that have a hold on it */
    int lever_count;
    int outermost; /* the most layers of a lever that is not held; or -1 */
};

/* The gradients of the barycentric coordinates, times the determinant. Returns the steepest. */
static int find_cofactors(double edges[4][3], int dimension, struct vec3 cofactors[4])
{
    int steepest = 0;
    cofactors[0] = (struct vec3){{0}};
    for (int c = 1; c <= dimension; c++) {
        cofactors[c] = vec3_cross(vec3_of(edges[c % 3 + 1]), vec3_of(edges[(c + 1) % 3 + 1]));
        cofactors[0] = vec3_add(cofactors[0], -1, cofactors[c]);
    }
    for (int c = 1; c <= dimension; c++)
        if (vec3_dot(cofactors[c], cofactors[c]) >
            vec3_dot(cofactors[steepest], cofactors[steepest]))
            steepest = c;
    return steepest;
}

static struct sample sample_at(const struct spreading *job, int cell, unsigned support)
{
    const struct mesh *mesh = job->mesh;
    const int dimension = mesh->dimension, *vertices = mesh->cells[cell];
    double edges[4][3] = {[3] = {0, 0, 1}}, lambda[4] = {0};
    struct shifts shifts;
    for (int b = 0; b <= dimension; b++) {
        lambda[b] = (double)(support >> b & 1) / __builtin_popcount(support);
        vec3_store(vec3_between(mesh->vertices[vertices[0]], mesh->vertices[vertices[b]]),
                   edges[b]);
        for (int a = 0; a < b; a++)
            shifts.of[shift_index(a, b)] = job->shifts[mesh_edge(mesh, cell, a, b)];
    }
    const double straight = edges_determinant(edges, dimension);
    struct vec3 flat[4], cofactors[4];
    const struct vec3 across = vec3_unit(flat[find_cofactors(edges, dimension, flat)]);
    shifts_turn(&shifts, dimension, lambda, edges);
    find_cofactors(edges, dimension, cofactors);
    struct sample sample = {edges_determinant(edges, dimension) / straight, across,
                            .outermost = -1};
    for (int b = 1; b <= dimension; b++)
        for (int a = 0; a < b; a++) {
            if (lambda[a] + lambda[b] == 0)
                continue;
            const struct vec3 chord =
                vec3_between(mesh->vertices[vertices[a]], mesh->vertices[vertices[b]]);
            const struct lever lever = sample.levers[sample.lever_count++] = (struct lever){
                mesh_edge(mesh, cell, a, b), job->layers[vertices[a]] + job->layers[vertices[b]],
                vec3_dot(chord, chord),
                vec3_add(vec3_scaled(4 * lambda[b] / straight, cofactors[a]),
                         4 * lambda[a] / straight, cofactors[b]),
                4 *
                    (lambda[b] * vec3_dot(flat[a], across) +
                     lambda[a] * vec3_dot(flat[b], across)) /
                    straight};
            sample.strain = vec3_add(sample.strain, lever.grip, job->shifts[lever.edge]);
            if (!job->edges[lever.edge].held && lever.layers > sample.outermost)
                sample.outermost = lever.layers;
        }
    return sample;
}

/* How readily a lever gives way: long edges do, and in the layers those that lead outwards. */
static double readiness(const struct spreading *job, const struct sample *sample,
                        const struct lever *lever)
{
    return (job->outwards && lever->layers < sample->outermost ? 1e-6 : 1) * lever->square;
}

/* An edge that has next to no hold must not be thrown far. */
static void shift_edge(const struct spreading *job, const struct lever *lever, struct vec3 step)
{
    const double share = fmin(1, 0.25 * sqrt(lever->square) / vec3_norm(step));
    job->shifts[lever->edge] = vec3_add(job->shifts[lever->edge], share, step);
    job->edges[lever->edge].changed = job->sweep;
}

static struct vec3 along_wall(const struct freedom *edge, struct vec3 way)
{
    return vec3_add(way, -vec3_dot(way, edge->normal), edge->normal);
}

static void remove_strain(const struct spreading *job, const struct sample *sample)
{
    const struct lever *end = sample->levers + sample->lever_count;
    double gain = 0, most = 0;
    for (const struct lever *lever = sample->levers; lever < end; lever++) {
        most = fmax(most, lever->square * lever->grip * lever->grip);
        if (!job->edges[lever->edge].held)
            gain += readiness(job, sample, lever) * lever->grip * lever->grip;
    }
    for (const struct lever *lever = sample->levers; gain > 0.01 * most && lever < end; lever++)
        if (!job->edges[lever->edge].held)
            shift_edge(job, lever,
                       vec3_scaled(-readiness(job, sample, lever) * lever->grip / gain,
                                   along_wall(&job->edges[lever->edge], sample->strain)));
}

/* The least shifts, beside the edges' lengths. If all edges are held, the curved ones give way. */
static bool set_ratio(const struct spreading *job, const struct sample *sample, double wanted)
{
    const struct mesh *mesh = job->mesh;
    struct vec3 ways[6] = {{{0}}};
    double gain = 0;
    for (int l = 0; l < sample->lever_count; l++) {
        const struct lever *lever = &sample->levers[l];
        const struct freedom *edge = &job->edges[lever->edge];
        struct vec3 way = lever->slope;
        if (!edge->held)
            way = along_wall(edge, way);
        else if (sample->outermost >= 0 || !mesh->bending->curves[mesh->vertex_count + lever->edge])
            continue;
        ways[l] = vec3_scaled(readiness(job, sample, lever), way);
        gain += vec3_dot(ways[l], lever->slope);
    }
    for (int l = 0; gain > 0 && l < sample->lever_count; l++)
        shift_edge(job, &sample->levers[l], vec3_scaled((wanted - sample->ratio) / gain, ways[l]));
    return gain > 0;
}

/* In that sweep or later; 0 for ever. */
static bool is_shifted(const struct spreading *job, int cell, int since)
{
    for (int b = 1; b <= job->mesh->dimension; b++)
        for (int a = 0; a < b; a++) {
            const int edge = mesh_edge(job->mesh, cell, a, b);
            if (job->edges[edge].changed >= since &&
                vec3_dot(job->shifts[edge], job->shifts[edge]) > 0)
                return true;
        }
    return false;
}

/* In a thin cell the strain is nearly linear, so its corners tell. A flat cell between boundary
 * vertices only gains by a bulge. Like the next, returns whether it has shifted anything. */
static bool pass_on(const struct spreading *job, int cell, struct band band)
{
    bool shifted = false;
    for (int v = 0; v <= job->mesh->dimension; v++) {
        struct sample sample = sample_at(job, cell, 1U << v);
        const bool strained = sample.ratio > band.most ||
                              vec3_norm(vec3_cross(sample.strain, sample.across)) > band.shear;
        if (sample.outermost < 0 ||
            !(sample.ratio < band.least || (strained && sample.outermost > 0)))
            continue;
        remove_strain(job, &sample);
        sample = sample_at(job, cell, 1U << v);
        if (sample.ratio < band.least)
            set_ratio(job, &sample, 1.25 * band.least);
        shifted = true;
    }
    return shifted;
}

static bool ease(const struct spreading *job, int cell, struct band band)
{
    bool shifted = false;
    for (unsigned support = 1; support < 2U << job->mesh->dimension; support++) {
        const struct sample sample = sample_at(job, cell, support);
        const double least = sample.outermost < 0 ? degenerate : band.least;
        if (sample.ratio < least)
            shifted |= set_ratio(job, &sample, 1.25 * least);
    }
    return shifted;
}

/* The band widens, since the cells may not allow it. Returns whether anything was shifted. */
static bool relax(struct spreading *job, const int *cells, int count, struct band band)
{
    int sweep = 0;
    for (bool shifted = true; shifted && sweep < MOST_SWEEPS; sweep++) {
        const double left = 1 - (double)sweep / MOST_SWEEPS;
        const struct band wider = {band.least * left, band.most / left, band.shear / left};
        shifted = false;
        job->sweep++;
        for (int c = 0; c < count; c++)
            if (is_shifted(job, cells[c], sweep ? job->sweep - 1 : 0))
                shifted |= (job->outwards ? pass_on : ease)(job, cells[c], wider);
    }
    return sweep > 1;
}

/* The bulge has not come as far as a vertex with no shifted edge. Another's may, from elsewhere. */
static void withdraw(const struct spreading *job, int layer, bool *reached)
{
    const struct mesh *mesh = job->mesh;
    for (int edge = 0; edge < mesh->part_totals[2].parts; edge++)
        for (int end = 0; end < 2 && vec3_dot(job->shifts[edge], job->shifts[edge]) > 0; end++)
            reached[mesh->parts[mesh->vertex_count + edge].vertices[end]] = true;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (job->layers[v] == layer && !reached[v])
            job->layers[v] = UNREACHED;
}

/* Lists the cells whose nearest vertex is in this layer, and puts their others in the next. */
static int list_layer(const struct spreading *job, int layer, int *cells)
{
    const struct mesh *mesh = job->mesh;
    int count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *vertices = mesh->cells[cell];
        int nearest = UNREACHED;
        for (int v = 0; v <= mesh->dimension; v++)
            nearest = job->layers[vertices[v]] < nearest ? job->layers[vertices[v]] : nearest;
        if (nearest != layer)
            continue;
        cells[count++] = cell;
        for (int v = 0; v <= mesh->dimension; v++)
            if (job->layers[vertices[v]] == UNREACHED)
                job->layers[vertices[v]] = (uint8_t)(layer + 1);
    }
    return count;
}

enum saddle_status bending_spread(struct arena *scratch, const struct mesh *mesh,
                                  struct bending *bending)
{
    struct spreading job = {mesh, bending->shifts, .outwards = true};
    int *cells;
    bool *reached;
    TRY(ALLOCATE(scratch, reached, mesh->vertex_count));
    TRY(ALLOCATE(scratch, job.edges, (size_t)mesh->part_totals[2].parts));
    TRY(ALLOCATE(scratch, job.layers, mesh->vertex_count));
    TRY(ALLOCATE(scratch, cells, mesh->cell_count));
    for (int v = 0; v < mesh->vertex_count; v++)
        job.layers[v] = UNREACHED;
    for (int f = 0; f < mesh->facet_count; f++)
        hold_edges(&job, f);

    for (int layer = 0; layer < MOST_LAYERS; layer++) {
        if (!relax(&job, cells, list_layer(&job, layer, cells), in_layers))
            break;
        withdraw(&job, layer + 1, reached);
    }
    for (int cell = 0; cell < mesh->cell_count; cell++)
        cells[cell] = cell;
    job.outwards = false;
    relax(&job, cells, mesh->cell_count, at_last);

    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (unsigned support = 1; support < 2U << mesh->dimension && is_shifted(&job, cell, 0);
             support++)
            if (!(sample_at(&job, cell, support).ratio > 0))
                return FAIL(scratch->error, SADDLE_INVALID_INPUT,
                            "The curve turns the cell at %s over, however its neighbours bend. "
                            "Make the mesh finer along the curve there.",
                            mesh_place(mesh, mesh->cells[cell], mesh->dimension + 1).chars);
    return SADDLE_OK;
}
