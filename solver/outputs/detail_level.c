/* The sample's detail on the cells of a level. */
#include "solver/outputs/detail_builder.h"

#include <math.h>

/* Near these points, turned to each corner, a quadratic interpolant is furthest off. */
static const double test_points[2][4] = {{0.72, 0.21, 0.07}, {0.68, 0.2, 0.08, 0.04}};

/* Cells share a node if it lies at one lattice point of one part, in one region. */
struct shared_node {
    uint32_t number; /* from 1 */
    int region;
    uint64_t vertices; /* tells the two periodic copies of a part apart */
};

struct numbering {
    int steps;                 /* between nodes, along a coarse edge */
    size_t *part_starts;       /* in `known` */
    struct shared_node *known; /* NULL if no nodes are shared */
};

static enum saddle_status numbering_create(struct arena *arena, const struct mesh *mesh,
                                           struct numbering *numbering)
{
    size_t count = 0;
    TRY(ALLOCATE(arena, numbering->part_starts, mesh->part_count));
    for (int part = 0; part < mesh->part_count; part++) {
        numbering->part_starts[part] = count;
        count += (size_t)pow(numbering->steps - 1, mesh->parts[part].size - 1);
    }
    return ALLOCATE(arena, numbering->known, count);
}

static uint32_t number_node(struct detail_builder *builder, const struct numbering *numbering,
                            int cell, struct point node)
{
    struct detail *detail = builder->detail;
    if (!numbering->known)
        return detail->node_count++;
    /* By ascending vertices, the node's coordinates are the same in all cells around it. */
    const int *vertices = detail->mesh->cells[cell];
    unsigned support = 0;
    size_t index = 0;
    uint64_t signature = 0;
    for (int previous = -1;;) {
        int next = -1;
        for (int v = 0; v <= builder->dimension; v++)
            if (point_coordinate(node, v, numbering->steps) > 0 && vertices[v] > previous &&
                (next < 0 || vertices[v] < vertices[next]))
                next = v;
        if (next < 0)
            break;
        if (support)
            index =
                index * (numbering->steps - 1) + point_coordinate(node, next, numbering->steps) - 1;
        support |= 1U << next;
        signature = signature * MESH_MAX_VERTICES + vertices[next];
        previous = vertices[next];
    }
    const int region = builder->regions[cell];
    struct shared_node *known =
        &numbering->known[numbering->part_starts[detail->mesh->cell_parts[cell][support]] + index];
    if (!known->number || known->region != region || known->vertices != signature)
        *known = (struct shared_node){++detail->node_count, region, signature};
    return known->number - 1;
}

/* `outer` has a bit for each of the coarse cell's sides that is on the boundary. */
static uint8_t outer_sides_of(const struct grid *grid, struct fine_cell fine, unsigned outer)
{
    const int corners = grid->mesh->dimension + 1;
    uint8_t sides = 0;
    for (int v = 0; v < corners; v++) {
        unsigned off = 0;
        for (int c = 0; c < corners; c++) {
            const struct point corner = point_add(fine.anchor, grid->shapes[fine.shape].corners[c]);
            off |= (unsigned)(point_coordinate(corner, v, grid->n) > 0) << c;
        }
        if (outer >> v & 1 && __builtin_popcount(off) == 1)
            sides |= off;
    }
    return sides;
}

static enum saddle_status connect_cells(struct arena *scratch, struct detail_builder *builder,
                                        bool shares)
{
    struct detail *detail = builder->detail;
    const struct grid *grid = builder->grid;
    const struct mesh *mesh = grid->mesh;
    const bool quadratic = detail->nodes_per_cell > mesh->dimension + 1;
    struct numbering numbering = {.steps = grid->n << quadratic};
    uint8_t *outer;
    if (shares)
        TRY(numbering_create(scratch, mesh, &numbering));
    TRY(ALLOCATE(scratch, outer, mesh->cell_count));
    for (int f = 0; f < mesh->facet_count + mesh->paired_count; f++)
        outer[mesh->facets[f].cell] |= 1U << mesh->facets[f].opposite;
    uint32_t *nodes = detail->cells;
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        struct fine_cell fine = {0};
        do {
            const struct point *corners = grid->shapes[fine.shape].corners;
            for (int l = 0; l < detail->nodes_per_cell; l++) {
                const int *ends = detail_node_ends[mesh->dimension - 2][l];
                struct point node = point_add(fine.anchor, corners[ends[0]]);
                if (quadratic)
                    node = point_add(node, point_add(fine.anchor, corners[ends[1]]));
                *nodes++ = number_node(builder, &numbering, cell, node);
            }
            detail->outer_sides[detail->cell_count++] = outer_sides_of(grid, fine, outer[cell]);
        } while (grid_next_fine_cell(grid, &fine));
    }
    return SADDLE_OK;
}

static struct place place_within(const struct detail_builder *builder,
                                 const struct simplex *simplex, const double lambda[4])
{
    struct place place = {*simplex, {lambda[0], lambda[1], lambda[2], lambda[3]}};
    if (builder->grid != builder->fine)
        place_from(builder->fine, simplex, lambda, &place);
    return place;
}

/* Grading crowds the lattice towards one end of an edge, and a quadratic cell with its node there
 * would fold over. So in a bent cell this bisects for the point that is as far from both ends. */
static struct place place_of_node(const struct detail_builder *builder,
                                  const struct simplex *simplex, const int ends[2])
{
    const struct vec3 edge = vec3_between(simplex->edges[ends[0]], simplex->edges[ends[1]]);
    const bool straight = !builder->grid->bent[simplex->cell] || ends[0] == ends[1];
    double share = 0.5;
    for (int halvings = 2;; halvings++) {
        double lambda[4] = {0}, position[3];
        lambda[ends[0]] += 1 - share;
        lambda[ends[1]] += share;
        const struct place place = place_within(builder, simplex, lambda);
        if (straight || builder->grid == builder->fine)
            return place;
        simplex_position(&place.simplex, place.barycentric, position);
        const struct vec3 from_end =
            vec3_add(vec3_between(simplex->origin, position), -1, vec3_of(simplex->edges[ends[0]]));
        const double beyond = vec3_dot(from_end, edge) / vec3_dot(edge, edge) - 0.5;
        if (fabs(beyond) < 0.02 || halvings > 13)
            return place;
        share -= copysign(ldexp(1, -halvings), beyond);
    }
}

/* Moves `lambda` to where the detail's cell has this position, which differs if it is bent. */
static void follow_bending(const struct detail *detail, int cell, const struct simplex *simplex,
                           const double position[3], double lambda[4])
{
    for (int step = 0; step < 6; step++) {
        double reached[3] = {0};
        detail_interpolate(detail, DETAIL_POSITION, cell, lambda, reached);
        for (int c = 0; c <= simplex->dimension; c++)
            lambda[c] += vec3_dot(vec3_of(simplex->gradients[c]), vec3_between(reached, position));
    }
}

static void fill_cell(struct detail_builder *builder, int cell, const struct simplex *simplex)
{
    struct detail *detail = builder->detail;
    const int dimension = builder->dimension == 3 ? 3 : 2, corners = dimension + 1;
    double centroid[4] = {0};
    for (int c = 0; c < corners; c++)
        centroid[c] = 1.0 / corners;
    for (int l = 0; l < detail->nodes_per_cell; l++)
        if (detail->cells[cell * detail->nodes_per_cell + l] == (uint32_t)builder->filled) {
            const struct place place =
                place_of_node(builder, simplex, detail_node_ends[dimension - 2][l]);
            detail_fill_node(builder, &place);
        }
    const bool linear = detail->nodes_per_cell == corners;
    for (int turn = 0; turn < (linear ? 1 : corners); turn++) {
        double lambda[4] = {0};
        for (int c = 0; c < corners; c++)
            lambda[c] = linear ? centroid[c] : test_points[dimension - 2][(c + turn) % corners];
        const struct place place = place_within(builder, simplex, lambda);
        const struct detail_values values = detail_read(&builder->reader, &place);
        if (builder->grid->bent[simplex->cell])
            follow_bending(detail, cell, simplex, values.of[DETAIL_POSITION], lambda);
        detail_note_misfits(detail, cell, lambda, &values);
    }
    const struct place middle = place_within(builder, simplex, centroid);
    detail_note_centroid(builder, cell, &middle);
}

enum saddle_status detail_take_level(struct arena *arena, struct arena *scratch,
                                     struct detail_builder *builder, struct detail_size size)
{
    struct detail *detail = builder->detail;
    const struct grid *grid = builder->grid;
    TRY(ALLOCATE(arena, detail->outer_sides, (size_t)size.cells));
    TRY(connect_cells(scratch, builder, size.shares_nodes));
    TRY(detail_make_room(arena, builder, detail->node_count, detail->cell_count));
    for (int cell = 0, filled = 0; cell < grid->mesh->cell_count; cell++) {
        struct fine_cell fine = {0};
        do {
            struct simplex simplex;
            simplex_at(grid, cell, fine.shape, fine.anchor, &simplex);
            fill_cell(builder, filled++, &simplex);
        } while (grid_next_fine_cell(grid, &fine));
    }
    return SADDLE_OK;
}
