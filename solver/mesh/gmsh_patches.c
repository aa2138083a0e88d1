/* The curved sides of elements of order 2 and more. Gmsh lists an element's corners, then the nodes
 * inside each edge, and then those inside each face, as a face of lower order would list them. */
#include "solver/mesh/gmsh_contents.h"

#include <string.h>

/* A side of a cell, with its nodes on a lattice. */
struct sheet {
    int size, order; /* it has 2, 3 or 4 corners */
    struct vec3 at[PATCH_MAX_ORDER + 1][PATCH_MAX_ORDER + 1];
};

struct gathering {
    const struct gmsh_contents *contents;
    struct arena *arena; /* the file's */
    int dimension;
    struct patches *patches; /* with no list yet, they are only counted */
};

/* The lattice of a sheet of order 1, by its size. */
static const int unit_corners[5][4][2] = {
    [2] = {{0, 0}, {1, 0}}, [3] = {{0, 0}, {1, 0}, {0, 1}}, [4] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}}};

/* So many steps along a side, in the ring that lies `depth` inside the rim. */
static struct vec3 *ring_node(struct sheet *sheet, int depth, int side, int steps)
{
    const int *from = unit_corners[sheet->size][side];
    const int *to = unit_corners[sheet->size][(side + 1) % sheet->size];
    const int order = sheet->order - depth * (sheet->size == 3 ? 3 : 2);
    return &sheet->at[depth + order * from[0] + steps * (to[0] - from[0])]
                     [depth + order * from[1] + steps * (to[1] - from[1])];
}

static struct vec3 node_position(const struct gathering *job, int node)
{
    struct vec3 position = {{0}};
    memcpy(position.x, job->contents->nodes[node].x, job->dimension * sizeof(double));
    return position;
}

static void read_rim(const struct gathering *job, const struct gmsh_element *element,
                     const int *corners, struct sheet *sheet)
{
    const struct polytope *polytope = &polytopes[element->type.kind];
    const int order = sheet->order;
    for (int side = 0; side < sheet->size; side++) {
        const int from = corners[side], to = corners[(side + 1) % sheet->size];
        *ring_node(sheet, 0, side, 0) = node_position(job, element->nodes[from]);
        for (int e = 0; e < polytope->edge_count; e++) {
            const int *nodes = element->nodes + polytope->corner_count + (ptrdiff_t)e * (order - 1);
            const int *ends = polytope->edges[e];
            const bool along = ends[0] == from && ends[1] == to;
            for (int n = 1; n < order && (along || (ends[0] == to && ends[1] == from)); n++)
                *ring_node(sheet, 0, side, along ? n : order - n) =
                    node_position(job, nodes[n - 1]);
        }
    }
}

/* Returns the number of nodes that it has read. */
static int read_inside(const struct gathering *job, const int *nodes, struct sheet *sheet)
{
    const int shrinkage = sheet->size == 3 ? 3 : 2;
    int count = 0;
    for (int depth = 1, order; (order = sheet->order - depth * shrinkage) >= 0; depth++) {
        for (int side = 0; side < (order > 0 ? sheet->size : 1); side++)
            *ring_node(sheet, depth, side, 0) = node_position(job, nodes[count++]);
        for (int side = 0; side < sheet->size; side++)
            for (int n = 1; n < order; n++)
                *ring_node(sheet, depth, side, n) = node_position(job, nodes[count++]);
    }
    return count;
}

/* Coons's blend of a quadrilateral's rim. */
static struct vec3 blend_quadrilateral(const struct sheet *sheet, int i, int j)
{
    const int ends[2] = {0, sheet->order};
    const double s = (double)i / sheet->order, t = (double)j / sheet->order;
    const double by_s[2] = {1 - s, s}, by_t[2] = {1 - t, t};
    struct vec3 sum = {{0}};
    for (int a = 0; a < 2; a++) {
        sum =
            vec3_add(vec3_add(sum, by_s[a], sheet->at[ends[a]][j]), by_t[a], sheet->at[i][ends[a]]);
        for (int b = 0; b < 2; b++)
            sum = vec3_add(sum, -by_s[a] * by_t[b], sheet->at[ends[a]][ends[b]]);
    }
    return sum;
}

/* An edge's distance from its chord, over the product of its barycentric coordinates. */
static struct vec3 relative_bulge(struct sheet *sheet, int side, int steps)
{
    const double t = (double)steps / sheet->order;
    struct vec3 bulge =
        vec3_add(*ring_node(sheet, 0, side, steps), t - 1, *ring_node(sheet, 0, side, 0));
    bulge = vec3_add(bulge, -t, *ring_node(sheet, 0, side, sheet->order));
    return vec3_scaled(1 / (t * (1 - t)), bulge);
}

/* The like for a triangle, which is exact for quadratics. */
static struct vec3 blend_triangle(struct sheet *sheet, int i, int j)
{
    const int order = sheet->order, weights[3] = {order - i - j, i, j};
    struct vec3 sum = {{0}};
    for (int a = 0; a < 3; a++) {
        const int b = (a + 1) % 3;
        const double half = 0.5 * weights[a] * weights[b] / order / order;
        sum = vec3_add(sum, (double)weights[a] / order, *ring_node(sheet, 0, a, 0));
        sum = vec3_add(sum, half, relative_bulge(sheet, a, weights[b]));
        sum = vec3_add(sum, half, relative_bulge(sheet, a, order - weights[a]));
    }
    return sum;
}

static void blend_inside(struct sheet *sheet)
{
    for (int j = 1; j < sheet->order; j++)
        for (int i = 1; i < sheet->order - (sheet->size == 3 ? j : 0); i++)
            sheet->at[i][j] =
                sheet->size == 3 ? blend_triangle(sheet, i, j) : blend_quadrilateral(sheet, i, j);
}

static struct vec3 quadrilateral_point(const struct sheet *sheet, double s, double t)
{
    double row[PATCH_MAX_ORDER + 1][3], column[PATCH_MAX_ORDER + 1][3];
    for (int i = 0; i <= sheet->order; i++) {
        memcpy(column, sheet->at[i], (sheet->order + 1) * sizeof column[0]);
        vec3_store(patch_point(&(struct patch){2, sheet->order, column}, t, 0, NULL), row[i]);
    }
    return patch_point(&(struct patch){2, sheet->order, row}, s, 0, NULL);
}

static enum saddle_status keep_if_curved(const struct gathering *job, struct patch patch)
{
    if (patch_is_flat(&patch))
        return SADDLE_OK;
    const int count = patch_point_count(patch.size, patch.order), place = job->patches->count++;
    if (!job->patches->list)
        return SADDLE_OK;
    struct patch *kept = &job->patches->list[place].patch;
    *kept = patch;
    TRY(ALLOCATE(job->arena, kept->points, count));
    memcpy(kept->points, patch.points, count * sizeof *patch.points);
    return SADDLE_OK;
}

/* On the triangle between three of its corners, a quadrilateral has twice its order. */
static enum saddle_status add_half(const struct gathering *job, struct sheet *sheet,
                                   const int corners[3])
{
    const int order = 2 * sheet->order < PATCH_MAX_ORDER ? 2 * sheet->order : PATCH_MAX_ORDER;
    double points[PATCH_MAX_POINTS][3];
    for (int j = 0; j <= order; j++)
        for (int i = 0; i + j <= order; i++) {
            const int weights[3] = {order - i - j, i, j};
            double place[2] = {0};
            for (int c = 0; c < 3; c++)
                for (int axis = 0; axis < 2; axis++)
                    place[axis] += (double)(weights[c] * unit_corners[4][corners[c]][axis]) / order;
            struct vec3 point = quadrilateral_point(sheet, place[0], place[1]);
            for (int c = 0; c < 3; c++) /* a patch is found by its corners, to the last bit */
                if (weights[c] == order)
                    point = *ring_node(sheet, 0, corners[c], 0);
            vec3_store(point, points[patch_index(order, i, j)]);
        }
    return keep_if_curved(job, (struct patch){3, order, points});
}

/* With nodes in the plane of three corners, the sheet is in it. */
static bool is_plane(const struct sheet *sheet)
{
    double points[PATCH_MAX_POINTS][3];
    const int order = sheet->order;
    for (int half = 0; half < 4; half++) {
        for (int j = 0; j <= order; j++)
            for (int i = 0; i + j <= order; i++)
                vec3_store(sheet->at[half & 1 ? order - i : i][half & 2 ? order - j : j],
                           points[patch_index(order, i, j)]);
        if (!patch_is_flat(&(struct patch){3, order, points}))
            return false;
    }
    return true;
}

static enum saddle_status add_sheet(const struct gathering *job, const struct gmsh_element *element,
                                    const int *corners, struct sheet *sheet)
{
    if (sheet->size < 4) {
        double points[PATCH_MAX_POINTS][3];
        for (int j = 0; j <= (sheet->size == 3 ? sheet->order : 0); j++)
            for (int i = 0; i + j <= sheet->order; i++)
                vec3_store(sheet->at[i][j], points[patch_index(sheet->order, i, j)]);
        return keep_if_curved(job, (struct patch){sheet->size, sheet->order, points});
    }
    if (is_plane(sheet))
        return SADDLE_OK;
    int nodes[4], halves[POLYTOPE_MAX_SIMPLICES][4];
    for (int c = 0; c < 4; c++)
        nodes[c] = element->nodes[corners[c]];
    const struct placed_polytope face = gmsh_place(job->contents, POLYTOPE_QUADRILATERAL, nodes, 3);
    for (int half = polytope_split(&face, halves) - 1; half >= 0; half--)
        TRY(add_half(job, sheet, halves[half]));
    return SADDLE_OK;
}

static enum saddle_status add_cell(const struct gathering *job, const struct gmsh_element *element)
{
    const struct polytope *polytope = &polytopes[element->type.kind];
    const bool solid = polytope->dimension == 3;
    struct sheet sheet = {.order = element->type.order};
    int next = polytope->corner_count + polytope->edge_count * (sheet.order - 1);
    for (int side = 0; side < (solid ? polytope->face_count : polytope->edge_count); side++) {
        const int *corners = solid ? polytope->faces[side].corners : polytope->edges[side];
        sheet.size = solid ? polytope->faces[side].size : 2;
        read_rim(job, element, corners, &sheet);
        if (solid && element->type.hollow)
            blend_inside(&sheet);
        else if (solid)
            next += read_inside(job, element->nodes + next, &sheet);
        TRY(add_sheet(job, element, corners, &sheet));
    }
    return SADDLE_OK;
}

static enum saddle_status add_cells(const struct gathering *job)
{
    const struct gmsh_contents *contents = job->contents;
    job->patches->count = 0;
    for (const struct gmsh_element *element = contents->elements;
         element < contents->elements + contents->element_count; element++)
        if (element->type.order > 1 && polytopes[element->type.kind].dimension == job->dimension)
            TRY(add_cell(job, element));
    return SADDLE_OK;
}

enum saddle_status gmsh_gather_patches(const struct gmsh_contents *contents, int dimension,
                                       struct arena *arena, struct patches *patches)
{
    const struct gathering job = {contents, arena, dimension, patches};
    *patches = (struct patches){0};
    TRY(add_cells(&job));
    if (patches->count == 0)
        return SADDLE_OK;
    TRY(ALLOCATE(arena, patches->list, patches->count));
    TRY(add_cells(&job));
    patches_sort(patches);
    return SADDLE_OK;
}
