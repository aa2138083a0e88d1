/* Splits the cells that have two facets on the same smooth body.
 *
 * On the body those facets meet at 180 degrees, so the fine cells between them would grow flatter
 * on each level. A mesher leaves a few such ears and slivers, and around a hole they lie inside the
 * body. A new vertex on the edge that joins the two facets parts them, and changes no boundary. */
#include <string.h>

#include "solver/mesh/bending.h"
#include "solver/mesh/names.h"

static const double smooth_cosine = 0.9;

struct splitting {
    const struct mesh *mesh;
    struct arena *scratch;
    int *cuts; /* per edge: 1 more than the index of its split, or 0 */
    struct split {
        int edge;
        int cells; /* around it that no other split has */
        bool tied; /* it lies in a boundary, and so must its new vertex */
        struct vec3 middle, pull;
        int vertex; /* 0 if it is put off */
    } * splits;
    int split_count;
    int *split_of_cell; /* 1 more than its index, or 0 */
    double (*vertices)[3];
    int vertex_count;
};

static struct vec3 true_normal(const struct mesh *mesh, const struct locus *surface, int facet,
                               const double point[3])
{
    struct vec3 normal = vec3_unit(mesh_outward_normal(mesh, facet));
    if (surface)
        curve_normal(&(struct curve){{surface}, .count = 1}, point, normal.x, normal.x);
    return normal;
}

/* A cell's facets follow each other in the mesh's list. */
static void find_edges(struct splitting *job, const struct locus *const *surfaces)
{
    const struct mesh *mesh = job->mesh;
    for (int f = 0; f < mesh->facet_count; f++)
        for (int g = f + 1; g < mesh->facet_count && mesh->facets[g].cell == mesh->facets[f].cell;
             g++) {
            const int cell = mesh->facets[f].cell;
            const int a = mesh->facets[f].opposite, b = mesh->facets[g].opposite;
            const double *shared =
                mesh->vertices[mesh->cells[cell][__builtin_ctz(~(1U << a | 1U << b))]];
            const int edge = mesh_edge(mesh, cell, a, b);
            if ((!surfaces[f] && !surfaces[g]) || job->cuts[edge] ||
                !(vec3_dot(true_normal(mesh, surfaces[f], f, shared),
                           true_normal(mesh, surfaces[g], g, shared)) > smooth_cosine))
                continue;
            job->splits[job->split_count] = (struct split){.edge = edge};
            job->cuts[edge] = ++job->split_count;
        }
}

static struct split *split_between(const struct splitting *job, int a, int b, int cell)
{
    const int cut = job->cuts[mesh_edge(job->mesh, cell, a, b)];
    return cut ? &job->splits[cut - 1] : NULL;
}

/* An edge in a flat facet or a named inner one is halved. One in a curved facet stays whole. */
static void tie_facet(const struct splitting *job, int cell, unsigned support, bool curved)
{
    for (int b = 1; b < 4; b++)
        for (int a = 0; a < b; a++) {
            struct split *split =
                support >> a & support >> b & 1 ? split_between(job, a, b, cell) : NULL;
            if (split)
                split->tied = true;
            if (split && curved)
                job->cuts[split->edge] = 0;
        }
}

static void tie_edges(const struct splitting *job, const struct locus *const *surfaces)
{
    const struct mesh *mesh = job->mesh;
    for (int f = 0; f < mesh->facet_count; f++)
        tie_facet(job, mesh->facets[f].cell, mesh_facet_support(mesh, mesh->facets[f].opposite),
                  surfaces[f] != NULL);
    for (int b = 0; b < mesh->boundary_count + mesh->inner_boundary_count; b++)
        for (int i = 0; i < mesh->boundaries[b].inner_count; i++) {
            const int part = mesh->boundaries[b].inner[i], cell = mesh->parts[part].owner;
            for (int v = 0; v <= mesh->dimension; v++)
                if (mesh->cell_parts[cell][mesh_facet_support(mesh, v)] == part)
                    tie_facet(job, cell, mesh_facet_support(mesh, v), false);
        }
}

/* An edge on a periodic side stays whole, since its image would not be halved with it. */
static void spare_periodic_sides(const struct splitting *job, const struct job *given)
{
    const struct mesh *mesh = job->mesh;
    for (int s = 0; s < 2 * given->periodic_count; s++) {
        const struct mesh_boundary *side = NULL;
        mesh_find_boundary(mesh, given->periodic[s / 2].sides[s % 2], &side,
                           &(struct saddle_error){0});
        for (int f = 0; side && f < side->facet_count; f++) {
            const struct mesh_facet facet = mesh->facets[side->facets[f]];
            tie_facet(job, facet.cell, mesh_facet_support(mesh, facet.opposite), true);
        }
    }
}

/* Each cell goes to the first split that wants it, and pulls the new vertex towards its centre. */
static void share_cells(const struct splitting *job)
{
    const struct mesh *mesh = job->mesh;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        struct split *first = NULL;
        for (int b = 1; b <= mesh->dimension; b++)
            for (int a = 0; a < b; a++) {
                struct split *split = split_between(job, a, b, cell);
                first = split && (!first || split < first) ? split : first;
            }
        if (!first)
            continue;
        job->split_of_cell[cell] = (int)(first - job->splits) + 1;
        first->cells++;
        for (int v = 0; v <= mesh->dimension; v++)
            first->pull = vec3_add(first->pull, 1, vec3_of(mesh->vertices[mesh->cells[cell][v]]));
    }
}

static const struct mesh_part *edge_of(const struct splitting *job, const struct split *split)
{
    return &job->mesh->parts[job->mesh->vertex_count + split->edge];
}

/* The vertices of a simplex, with one of them exchanged for the split's new one. */
static bool exchange(const int *vertices, int size, int end, const struct split *split, int *half)
{
    bool found = false;
    for (int v = 0; v < size; v++) {
        found |= vertices[v] == end;
        half[v] = vertices[v] == end ? split->vertex : vertices[v];
    }
    return found;
}

static bool halves_are_sound(const struct splitting *job, int cell, const struct split *split)
{
    const int dimension = job->mesh->dimension, *whole = job->mesh->cells[cell];
    for (int end = 0; end < 2; end++) {
        int half[4] = {0};
        exchange(whole, dimension + 1, edge_of(job, split)->vertices[end], split, half);
        if (!(facet_determinant(job->vertices, half, half[dimension], dimension) /
                  facet_determinant(job->vertices, whole, whole[dimension], dimension) >
              0.15))
            return false;
    }
    return true;
}

/* The mean of the cells' centres is well inside the domain. A vertex backs off from there towards
 * its edge while a cell is squeezed. */
static void place_vertices(struct splitting *job)
{
    const struct mesh *mesh = job->mesh;
    for (struct split *split = job->splits; split < job->splits + job->split_count; split++) {
        const struct mesh_part *edge = edge_of(job, split);
        if (split->cells < edge->cell_count)
            continue;
        split->vertex = job->vertex_count++;
        split->middle = vec3_scaled(0.5, vec3_add(vec3_of(mesh->vertices[edge->vertices[0]]), 1,
                                                  vec3_of(mesh->vertices[edge->vertices[1]])));
        const struct vec3 centre =
            vec3_scaled(1.0 / split->cells / (mesh->dimension + 1), split->pull);
        const double reach = split->tied ? 0 : 2;
        vec3_store(vec3_add(split->middle, reach, vec3_between(split->middle.x, centre.x)),
                   job->vertices[split->vertex]);
    }
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const struct split *split =
            job->split_of_cell[cell] ? &job->splits[job->split_of_cell[cell] - 1] : NULL;
        for (int steps = 0;
             split && split->vertex && steps < 64 && !halves_are_sound(job, cell, split); steps++) {
            double *vertex = job->vertices[split->vertex];
            vec3_store(vec3_add(split->middle, 0.7, vec3_between(split->middle.x, vertex)), vertex);
        }
    }
}

/* Appends a part of a cell, whole or in halves, and returns how many simplices that makes. */
static int append(const struct splitting *job, int cell, const int *vertices, int size, int *list)
{
    const int number = job->split_of_cell[cell];
    const struct split *split = number ? &job->splits[number - 1] : NULL;
    if (split && split->vertex &&
        exchange(vertices, size, edge_of(job, split)->vertices[0], split, list) &&
        exchange(vertices, size, edge_of(job, split)->vertices[1], split, list + size))
        return 2;
    memcpy(list, vertices, size * sizeof *list);
    return 1;
}

static enum saddle_status list_boundary(const struct splitting *job,
                                        const struct mesh_boundary *old,
                                        struct saddle_boundary *boundary)
{
    const struct mesh *mesh = job->mesh;
    const int count = old->facet_count + old->inner_count;
    int *facets;
    TRY(ALLOCATE(job->scratch, facets, 2 * (size_t)count * mesh->dimension));
    *boundary = (struct saddle_boundary){old->name, old->tag, facets, 0};
    for (int f = 0; f < count; f++) {
        const struct mesh_facet *outer =
            f < old->facet_count ? &mesh->facets[old->facets[f]] : NULL;
        const struct mesh_part *part =
            &mesh->parts[outer ? mesh->cell_parts[outer->cell]
                                                 [mesh_facet_support(mesh, outer->opposite)]
                               : old->inner[f - old->facet_count]];
        boundary->facet_count += append(job, part->owner, part->vertices, part->size,
                                        facets + (size_t)boundary->facet_count * part->size);
    }
    return SADDLE_OK;
}

static enum saddle_status list_mesh(const struct splitting *job, struct saddle_mesh *input,
                                    int *starts)
{
    const struct mesh *mesh = job->mesh;
    const size_t dimension = (size_t)mesh->dimension;
    const int boundary_count = mesh->boundary_count + mesh->inner_boundary_count;
    double *vertices;
    int *cells;
    struct saddle_boundary *boundaries;
    TRY(ALLOCATE(job->scratch, vertices, dimension * job->vertex_count));
    TRY(ALLOCATE(job->scratch, cells, 2 * (dimension + 1) * mesh->cell_count));
    TRY(ALLOCATE(job->scratch, boundaries, boundary_count));
    *input = (struct saddle_mesh){mesh->dimension, vertices,      job->vertex_count, cells, 0,
                                  boundaries,      boundary_count};
    for (int v = 0; v < job->vertex_count; v++)
        memcpy(vertices + dimension * v, job->vertices[v], dimension * sizeof *vertices);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        input->cell_count += append(job, cell, mesh->cells[cell], mesh->dimension + 1,
                                    cells + (dimension + 1) * input->cell_count);
        starts[cell + 1] = input->cell_count;
    }
    for (int b = 0; b < boundary_count; b++)
        TRY(list_boundary(job, &mesh->boundaries[b], &boundaries[b]));
    return SADDLE_OK;
}

/* Leaves `result` alone if there is nothing to split. */
static enum saddle_status split_once(struct arena *arena, struct splitting job,
                                     const struct job *given, struct mesh **result)
{
    TRY(bending_outline(job.scratch, given, job.mesh, &job.mesh));
    const struct mesh *mesh = job.mesh;
    const struct locus **surfaces;
    TRY(bending_surfaces(job.scratch, given, given->patches, mesh, &surfaces));
    TRY(ALLOCATE(job.scratch, job.cuts, (size_t)mesh->part_totals[2].parts));
    TRY(ALLOCATE(job.scratch, job.splits, 2 * (size_t)mesh->facet_count));
    find_edges(&job, surfaces);
    if (job.split_count == 0)
        return SADDLE_OK;
    TRY(ALLOCATE(job.scratch, job.split_of_cell, mesh->cell_count));
    TRY(ALLOCATE(job.scratch, job.vertices, mesh->vertex_count + job.split_count));
    memcpy(job.vertices, mesh->vertices, mesh->vertex_count * sizeof *job.vertices);
    job.vertex_count = mesh->vertex_count;
    tie_edges(&job, surfaces);
    spare_periodic_sides(&job, given);
    share_cells(&job);
    place_vertices(&job);
    if (job.vertex_count == mesh->vertex_count)
        return SADDLE_OK;
    struct saddle_mesh input;
    int *starts;
    TRY(ALLOCATE(job.scratch, starts, mesh->cell_count + 1));
    TRY(list_mesh(&job, &input, starts));
    TRY(mesh_create(arena, &input, result));
    return mesh_inherit_regions(arena, *result, mesh, starts);
}

enum saddle_status mesh_split_slivers(struct arena *arena, const struct job *job,
                                      const struct mesh **mesh)
{
    enum { MOST_ROUNDS = 4 }; /* a cell is split at one edge in each */
    const struct mesh *first = *mesh;
    struct mesh *last = NULL;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        struct arena scratch = arena_sibling(arena);
        struct mesh *next = NULL;
        const enum saddle_status status = split_once(
            arena, (struct splitting){last ? last : first, .scratch = &scratch}, job, &next);
        arena_release(&scratch);
        TRY(status);
        if (!next)
            break;
        last = next;
    }
    if (!last)
        return SADDLE_OK;
    *mesh = last;
    mesh_inherit_notes(last, first);
    return mesh_add_warning(
        last, text_format(arena,
                          "Cells with two sides on the same smooth curve would grow flat, and were "
                          "split. The mesh now has %d cells, not %d.",
                          last->cell_count, first->cell_count));
}
