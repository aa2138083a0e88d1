#include "solver/fem/embedding.h"

#include "solver/lattice/kernels.h"
#include "solver/mesh/periodic.h"

enum { MAX_CHILD_NODES = 35 }; /* P2 in a tetrahedron cut in eight */

struct link_list {
    struct link links[MAX_PLAN_TERMS];
    int count;
};

/* A fine node inside a cell of the coarser grid. Corner c of its figure cuts the edge between the
 * parent's corners ends[c][0] and ends[c][1], which are the same at a corner of the parent. */
struct child_node {
    int class;
    struct point offset; /* from twice the parent's anchor */
    int ends[4][2];
    const struct figure *figure, *parent;
};

/* Where refinement cuts each edge of a parent, from its first corner towards its second. */
struct cuts {
    double at[4][4];
};

static bool find_ends(const struct figure *parent, struct point p, int ends[2])
{
    for (ends[0] = 0; ends[0] < parent->size; ends[0]++)
        for (ends[1] = ends[0]; ends[1] < parent->size; ends[1]++)
            if (point_equal(p, point_add(parent->corners[ends[0]], parent->corners[ends[1]])))
                return true;
    return false;
}

static int list_child_nodes(const struct layout *fine, int shape, struct child_node *nodes)
{
    int count = 0;
    for (int kind = 0; kind < fine->class_count; kind++)
        for (int place = 0; place < 27; place++) {
            const struct figure *figure = &fine->classes[kind].figure;
            struct child_node node = {kind,
                                      {place % 3, place / 3 % 3, place / 9},
                                      {{0}},
                                      figure,
                                      &fine->grid->shapes[shape]};
            int inside = 0;
            for (int c = 0; c < figure->size; c++)
                inside += find_ends(&fine->grid->shapes[shape],
                                    point_add(node.offset, figure->corners[c]), node.ends[c]);
            if (inside == figure->size)
                nodes[count++] = node;
        }
    return count;
}

/* On the same grid, the children of a cell are its own nodes. */
static int list_own_nodes(const struct layout *fine, int shape, struct child_node *nodes)
{
    for (int l = 0; l < fine->local_count; l++) {
        const struct local_node *local = &fine->locals[shape][l];
        nodes[l] = (struct child_node){local->class,
                                       local->offset,
                                       {{0}},
                                       &fine->classes[local->class].figure,
                                       &fine->grid->shapes[shape]};
        for (int corner = 0, c = 0; corner < 4; corner++)
            if (local->corners >> corner & 1) {
                nodes[l].ends[c][0] = nodes[l].ends[c][1] = corner;
                c++;
            }
    }
    return fine->local_count;
}

static int class_sign(const int *vertices, const struct figure *facet)
{
    return element_facet_sign(vertices, facet, (1U << facet->size) - 1);
}

/* Of the points' barycentric coordinates at the corners of a facet of the parent: the share of that
 * facet's flux that passes between them. */
static double determinant(double points[4][4], unsigned corners)
{
    const int a = __builtin_ctz(corners), c = 31 - __builtin_clz(corners);
    const int b = __builtin_ctz(corners ^ 1U << a);
    if (b == c)
        return points[0][a] * points[1][b] - points[0][b] * points[1][a];
    double sum = 0;
    for (int p = 0, q = 1, r = 2; p < 3; p++, q = r, r = (r + 1) % 3)
        sum += points[p][a] * (points[q][b] * points[r][c] - points[q][c] * points[r][b]);
    return sum;
}

/* The parent's basis function at the node, or its flux through it; with no cuts given, edges are
 * halved. Fluxes are for a coarse cell with ascending vertices. */
static double weight_at(enum element element, unsigned corners, const struct child_node *node,
                        const struct cuts *cuts)
{
    const int size = node->figure->size;
    double points[4][4] = {{0}}, centre[4] = {0}; /* barycentric */
    for (int c = 0; c < size; c++) {
        const double cut = cuts ? cuts->at[node->ends[c][0]][node->ends[c][1]] : 0.5;
        points[c][node->ends[c][0]] += 1 - cut;
        points[c][node->ends[c][1]] += cut;
        for (int v = 0; v < 4; v++)
            centre[v] += points[c][v] / size;
    }
    /* Bubbles do not fit into finer ones, and would only gain energy. The linear part goes on. */
    if (element == ELEMENT_P1_BUBBLE)
        return __builtin_popcount(corners) == 1 ? element_value(ELEMENT_P1, corners, centre) : 0;
    if (element != ELEMENT_RT0)
        return element_value(element, corners, centre);
    return element_facet_sign(NULL, node->parent, corners) * class_sign(NULL, node->figure) *
           determinant(points, corners);
}

static enum saddle_status orient_facets(struct arena *arena, struct transfer *transfer)
{
    const struct mesh *mesh = transfer->fine->grid->mesh;
    TRY(ALLOCATE(arena, transfer->signs, mesh->cell_count));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int c = 0; c < transfer->fine->class_count; c++) {
            const struct figure *facet = &transfer->fine->classes[c].figure;
            transfer->signs[cell][c] = (int8_t)(class_sign(mesh_vertex_ranks(mesh, cell), facet) *
                                                class_sign(NULL, facet));
        }
    return SADDLE_OK;
}

static void add_link(const struct transfer *transfer, struct link_list *list,
                     const struct local_node *parent, const struct child_node *child, double weight)
{
    struct point offset = point_subtract(child->offset, parent->offset);
    if (transfer_refines(transfer))
        offset = point_subtract(offset, parent->offset);
    struct link *link = list->links;
    while (link < list->links + list->count &&
           !(link->coarse_class == parent->class && link->fine_class == child->class &&
             point_equal(link->offset, offset)))
        link++;
    INVARIANT(link < list->links + COUNT_OF(list->links));
    if (link == list->links + list->count)
        list->links[list->count++] = (struct link){parent->class, child->class, offset, weight, 0};
    const struct node_class *class = &transfer->coarse->classes[parent->class];
    for (int v = 0; v < class->variant_count; v++)
        if (!(parent->needs & ~class->support_of[v]))
            link->variants |= 1U << v;
}

/* A Crouzeix-Raviart function jumps across the parent's sides. A node on one takes the value from
 * the parent of shape 0, of which each side in a coarse triangle has exactly one. */
static bool is_two_valued(enum element element, const struct child_node *child)
{
    unsigned corners = 0;
    for (int c = 0; c < child->figure->size; c++)
        corners |= 1U << child->ends[c][0] | 1U << child->ends[c][1];
    return element == ELEMENT_CR && __builtin_popcount(corners) < child->parent->size;
}

static enum saddle_status link_nodes(struct arena *arena, enum element element,
                                     struct transfer *transfer)
{
    struct link_list list;
    list.count = 0;
    for (int s = 0; s < transfer->coarse->grid->shape_count; s++) {
        struct child_node children[MAX_CHILD_NODES];
        const int child_count = (transfer_refines(transfer) ? list_child_nodes : list_own_nodes)(
            transfer->fine, s, children);
        for (int l = 0; l < transfer->coarse->local_count; l++)
            for (int c = 0; c < child_count; c++) {
                const struct local_node *parent = &transfer->coarse->locals[s][l];
                const double weight = weight_at(element, parent->corners, &children[c], NULL);
                if (weight != 0 && (s == 0 || !is_two_valued(element, &children[c])))
                    add_link(transfer, &list, parent, &children[c], weight);
            }
    }
    return transfer_set_links(arena, transfer, list.links, list.count);
}

/* Only a triangle that touches a graded corner is cut unevenly. With no array yet, this counts. */
static void correct_triangle(enum element element, struct transfer *transfer, int cell,
                             struct point anchor)
{
    const struct grid *grid = transfer->coarse->grid;
    const struct point *corners = grid->shapes[0].corners;
    struct cuts cuts;
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            cuts.at[a][b] =
                grid_cut(grid, cell, point_add(anchor, corners[a]), point_add(anchor, corners[b]));
    struct child_node children[MAX_CHILD_NODES];
    const int child_count = list_child_nodes(transfer->fine, 0, children);
    for (int l = 0; l < transfer->coarse->local_count; l++)
        for (const struct child_node *child = children; child < children + child_count; child++) {
            const struct local_node *parent = &transfer->coarse->locals[0][l];
            const double change = transfer_sign(transfer, cell, parent->class, child->class) *
                                  (weight_at(element, parent->corners, child, &cuts) -
                                   weight_at(element, parent->corners, child, NULL));
            const struct node node = {cell, child->class,
                                      point_add(child->offset, point_add(anchor, anchor))};
            if (change != 0 && transfer->corrections)
                transfer->corrections[transfer->correction_count] = (struct correction){
                    layout_index(transfer->coarse,
                                 layout_local(transfer->coarse, cell, 0, anchor, l)),
                    layout_index(transfer->fine, node), change};
            transfer->correction_count += change != 0;
        }
}

static void correct_corners(enum element element, struct transfer *transfer)
{
    const struct grid *grid = transfer->coarse->grid;
    const struct point anchors[3] = {{0, 0, 0}, {grid->n - 1, 0, 0}, {0, grid->n - 1, 0}};
    transfer->correction_count = 0;
    for (int cell = 0; transfer_refines(transfer) && cell < grid->mesh->cell_count; cell++)
        for (int v = 0;
             grid->grading != 1 && transfer->fine->grid->bent[cell] && v < (grid->n == 1 ? 1 : 3);
             v++)
            correct_triangle(element, transfer, cell, anchors[v]);
}

enum saddle_status embedding_create(struct arena *arena, enum element element,
                                    const struct layout *coarse, const struct layout *fine,
                                    const struct transfer **result)
{
    struct transfer *transfer;
    TRY(ALLOCATE(arena, transfer, 1));
    transfer->coarse = coarse;
    transfer->fine = fine;
    transfer->two_valued = element == ELEMENT_CR;
    if (element == ELEMENT_RT0)
        TRY(orient_facets(arena, transfer));
    TRY(link_nodes(arena, element, transfer));
    correct_corners(element, transfer);
    TRY(ALLOCATE(arena, transfer->corrections, transfer->correction_count));
    correct_corners(element, transfer);
    *result = transfer;
    return coarse->packing ? transfer_assemble(arena, transfer) : SADDLE_OK;
}

enum saddle_status embedding_mean(struct arena *arena, const struct layout *to,
                                  const struct layout *from, const struct stencil **result)
{
    struct element_matrix shares[MAX_SHAPES];
    for (int s = 0; s < to->grid->shape_count; s++)
        for (int l = 0; l < to->local_count; l++)
            for (int m = 0; m < from->local_count; m++)
                shares[s].at[l][m] = 1.0 / (to->grid->mesh->dimension + 1);
    struct stencil *mean;
    TRY(stencil_create(arena, to, from, &mean));
    for (int cell = 0; cell < to->grid->mesh->cell_count; cell++)
        stencil_set_cell(mean, cell, shares);
    *result = mean;
    return SADDLE_OK;
}
