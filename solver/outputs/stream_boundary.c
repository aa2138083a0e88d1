/* Along any path, psi rises by the flux that crosses it to the right. Boundary edges give psi
 * around each loop of the boundary, and paths of inner edges tie the holes to the rest. */
#include <math.h>
#include <string.h>

#include "solver/lattice/interface.h"
#include "solver/mesh/periodic.h"
#include "solver/outputs/stream.h"

/* A coarse edge, as the side of a cell opposite vertex v, from vertex v + 1 to vertex v + 2. */
struct edge {
    int cell, v;
};

struct flux {
    double net, gross;
};

/* Coarse vertices, in trees of those between which the rise of psi is known. */
struct vertex {
    int parent;
    double rise;         /* from the parent */
    struct flux outflow; /* at a root: through its loop */
};

struct tracer {
    const struct fields *fields;
    const struct mesh *mesh;
    struct vertex *vertices;
};

static int edge_end(const struct tracer *tracer, struct edge edge, int end)
{
    return tracer->mesh->cells[edge.cell][(edge.v + 1 + end) % 3];
}

/* The fine cells along an edge all have shape 0, which is the coarse cell in small. */
static struct point anchor_along(const struct grid *grid, struct edge edge, int step)
{
    int weights[3] = {0};
    weights[(edge.v + 1) % 3] = grid->n - 1 - step;
    weights[(edge.v + 2) % 3] = step;
    return (struct point){weights[1], weights[2], 0};
}

/* The rise over each half of a fine edge, by Simpson's rule. */
static void measure_step(const struct tracer *tracer, struct edge edge, int step, double rises[2])
{
    const int from = (edge.v + 1) % 3, to = (edge.v + 2) % 3;
    struct simplex simplex;
    struct rule points = {.count = 5};
    struct reader flow;
    double across[5];
    simplex_at(tracer->fields->grid, edge.cell, 0, anchor_along(tracer->fields->grid, edge, step),
               &simplex);
    for (int q = 0; q < points.count; q++) {
        points.points[q][from] = 1 - q / 4.0;
        points.points[q][to] = q / 4.0;
    }
    reader_prepare(&flow, &tracer->fields->flow, &simplex, &points);
    for (int q = 0; q < points.count; q++) {
        double u[3] = {0};
        reader_values(&flow, simplex.anchor, q, u);
        double edges[4][3];
        memcpy(edges, simplex.edges, sizeof edges);
        shifts_turn(&simplex.shifts, 2, points.points[q], edges);
        across[q] = u[0] * (edges[to][1] - edges[from][1]) - u[1] * (edges[to][0] - edges[from][0]);
    }
    rises[0] = (across[0] + 4 * across[1] + across[2]) / 12;
    rises[1] = (across[2] + 4 * across[3] + across[4]) / 12;
}

static struct flux measure_edge(const struct tracer *tracer, struct edge edge)
{
    struct flux flux = {0};
    for (int step = 0; step < tracer->fields->grid->n; step++) {
        double rises[2];
        measure_step(tracer, edge, step, rises);
        flux.net += rises[0] + rises[1];
        flux.gross += fabs(rises[0]) + fabs(rises[1]);
    }
    return flux;
}

/* Hangs the vertex on its root directly, and returns the root. */
static int find_root(struct vertex *vertices, int v)
{
    int root = v;
    double rise = 0;
    for (; vertices[root].parent != root; root = vertices[root].parent)
        rise += vertices[root].rise;
    while (v != root) {
        const struct vertex before = vertices[v];
        vertices[v].parent = root;
        vertices[v].rise = rise;
        rise -= before.rise;
        v = before.parent;
    }
    return root;
}

static bool is_joined(const struct tracer *tracer, struct edge edge)
{
    return find_root(tracer->vertices, edge_end(tracer, edge, 0)) ==
           find_root(tracer->vertices, edge_end(tracer, edge, 1));
}

static void join(const struct tracer *tracer, struct edge edge, double rise)
{
    if (is_joined(tracer, edge))
        return;
    const struct vertex from = tracer->vertices[edge_end(tracer, edge, 0)],
                        to = tracer->vertices[edge_end(tracer, edge, 1)];
    tracer->vertices[to.parent].parent = from.parent;
    tracer->vertices[to.parent].rise = from.rise + rise - to.rise;
}

static void separate(const struct tracer *tracer)
{
    for (int v = 0; v < tracer->mesh->vertex_count; v++)
        tracer->vertices[v] = (struct vertex){.parent = v};
}

static struct edge facet_edge(const struct tracer *tracer, int f)
{
    return (struct edge){tracer->mesh->facets[f].cell, tracer->mesh->facets[f].opposite};
}

/* 1 if the outside is to the right of the edge, and else -1. */
static double outward(const struct tracer *tracer, struct edge edge)
{
    struct simplex simplex;
    simplex_at(tracer->fields->grid, edge.cell, 0, (struct point){0}, &simplex);
    return copysign(1, simplex.determinant);
}

/* A loop must close. Its net flux is taken off wherever there is flux, so that walls stay
 * streamlines: leaks[f] is the fraction of the absolute flux that facet f gives up. */
static void find_leaks(const struct tracer *tracer, double *leaks)
{
    const int facet_count = tracer->mesh->facet_count;
    separate(tracer);
    for (int f = 0; f < facet_count; f++)
        join(tracer, facet_edge(tracer, f), 0);
    for (int pass = 0; pass < 2; pass++)
        for (int f = 0; f < facet_count; f++) {
            const struct edge edge = facet_edge(tracer, f);
            struct flux *loop =
                &tracer->vertices[find_root(tracer->vertices, edge_end(tracer, edge, 0))].outflow;
            if (pass == 1) {
                leaks[f] = loop->gross > 0 ? outward(tracer, edge) * loop->net / loop->gross : 0;
                continue;
            }
            const struct flux flux = measure_edge(tracer, edge);
            loop->net += outward(tracer, edge) * flux.net;
            loop->gross += flux.gross;
        }
}

static void join_all(const struct tracer *tracer, const double *leaks)
{
    separate(tracer);
    for (int f = 0; f < tracer->mesh->facet_count; f++) {
        const struct flux flux = measure_edge(tracer, facet_edge(tracer, f));
        join(tracer, facet_edge(tracer, f), flux.net - leaks[f] * flux.gross);
    }
    for (int cell = 0; cell < tracer->mesh->cell_count; cell++)
        for (struct edge edge = {cell, 0}; edge.v < 3; edge.v++)
            if (!is_joined(tracer, edge))
                join(tracer, edge, measure_edge(tracer, edge).net);
}

static double height(const struct tracer *tracer, int v)
{
    find_root(tracer->vertices, v);
    return tracer->vertices[v].rise;
}

static int lowest_vertex(const struct mesh *mesh)
{
    int lowest = 0;
    for (int v = 1; v < mesh->vertex_count; v++) {
        const double *at = mesh->vertices[v], *best = mesh->vertices[lowest];
        if (at[1] < best[1] || (at[1] == best[1] && at[0] < best[0]))
            lowest = v;
    }
    return lowest;
}

/* After find_leaks(). The lowest vertex is on the one loop that is no hole. */
static double largest_leak(const struct tracer *tracer)
{
    const int outer = find_root(tracer->vertices, lowest_vertex(tracer->mesh));
    double largest = 0;
    for (int v = 0; v < tracer->mesh->vertex_count; v++)
        if (v != outer && fabs(tracer->vertices[v].outflow.net) > fabs(largest))
            largest = -tracer->vertices[v].outflow.net;
    return largest;
}

static void set_node(struct vector psi, struct edge edge, int step, unsigned corners, double value)
{
    const struct layout *layout = psi.layout;
    const struct point anchor = anchor_along(layout->grid, edge, step);
    for (int l = 0; l < layout->local_count; l++)
        if (layout->locals[0][l].corners == corners)
            psi.values[layout_index(layout, layout_local(layout, edge.cell, 0, anchor, l))] = value;
}

/* Sets the nodes between the edge's ends, which have one copy each. */
static void set_edge(const struct tracer *tracer, struct edge edge, double leak, double value)
{
    const unsigned from = 1U << (edge.v + 1) % 3, to = 1U << (edge.v + 2) % 3;
    for (int step = 0; step < tracer->fields->grid->n; step++) {
        double rises[2];
        measure_step(tracer, edge, step, rises);
        for (int half = 0; half < 2; half++) {
            value += rises[half] - leak * fabs(rises[half]);
            set_node(tracer->fields->stream.x, edge, step, half == 0 ? from | to : to, value);
        }
    }
}

enum saddle_status stream_set_boundary(struct arena *arena, const struct fields *fields,
                                       double *leak)
{
    const struct mesh *mesh = mesh_apart(fields->grid->mesh);
    const struct vector psi = fields->stream.x;
    struct tracer tracer = {fields, mesh, NULL};
    double *leaks;
    TRY(ALLOCATE(arena, tracer.vertices, mesh->vertex_count));
    TRY(ALLOCATE(arena, leaks, mesh->facet_count));
    find_leaks(&tracer, leaks);
    *leak = largest_leak(&tracer);
    join_all(&tracer, leaks);
    const double datum = height(&tracer, lowest_vertex(mesh));
    for (int f = 0; f < mesh->facet_count; f++) {
        const struct edge edge = facet_edge(&tracer, f);
        set_edge(&tracer, edge, leaks[f], height(&tracer, edge_end(&tracer, edge, 0)) - datum);
    }
    const struct interface *interface = psi.layout->interface;
    for (const struct seam *seam = interface->seams;
         seam < interface->seams + interface->seam_count; seam++)
        if (seam->part < mesh->vertex_count && mesh->parts[seam->part].on_boundary)
            psi.values[interface->indices[interface->first_copy[seam->begin]]] =
                height(&tracer, seam->part) - datum;
    interface_share(psi.layout, psi.values);
    return SADDLE_OK;
}
