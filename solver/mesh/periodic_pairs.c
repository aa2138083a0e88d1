/* Finds for each facet of a periodic side its image on the other. */
#include "solver/mesh/box_tree.h"
#include "solver/mesh/periodic.h"

/* A point may miss its image by the rounding of six digits of the side's width, and of single
 * precision in its coordinates; but never by more than a share of its facet. */
static const double of_width = 1e-5, of_reach = 2e-7, of_edge = 0.01;

struct pairing {
    struct arena *arena, scratch;
    const struct mesh *mesh;
    struct periodicity *periodic;

    /* Of the pair at hand. */
    const struct mesh_boundary *sides[2];
    struct vec3 period;
    double tolerance;
    struct facet_match match; /* being sought, and found once its second facet is not -1 */
};

#define REFUSE(pairing, ...) FAIL((pairing)->arena->error, SADDLE_INVALID_INPUT, __VA_ARGS__)

static int part_of(const struct mesh *mesh, int facet)
{
    return mesh_side_part(mesh, mesh->facets[facet]);
}

static const double *corner_of(const struct mesh *mesh, int facet, int v)
{
    return mesh->vertices[mesh_facet_vertex(mesh, facet, v)];
}

static struct vec3 centre_of(const struct mesh *mesh, int facet)
{
    struct vec3 centre = {{0}};
    for (int v = 0; v < mesh->dimension; v++)
        centre = vec3_add(centre, 1.0 / mesh->dimension, vec3_of(corner_of(mesh, facet, v)));
    return centre;
}

static double shortest_edge(const struct mesh *mesh, int facet)
{
    double shortest = INFINITY;
    for (int v = 0; v < mesh->dimension; v++)
        shortest = fmin(shortest,
                        vec3_norm(vec3_between(corner_of(mesh, facet, v),
                                               corner_of(mesh, facet, (v + 1) % mesh->dimension))));
    return shortest;
}

static struct box box_of(const struct mesh *mesh, const struct mesh_boundary *side)
{
    struct box box = box_empty();
    for (int f = 0; f < side->facet_count; f++)
        for (int v = 0; v < mesh->dimension; v++)
            box_include(&box, corner_of(mesh, side->facets[f], v));
    return box;
}

/* The period leads from the box around one side to that around the other. */
static enum saddle_status find_period(struct pairing *pairing)
{
    const struct mesh *mesh = pairing->mesh;
    const struct box from = box_of(mesh, pairing->sides[0]), to = box_of(mesh, pairing->sides[1]);
    const struct vec3 low = vec3_between(from.low, to.low), high = vec3_between(from.high, to.high);
    pairing->tolerance = of_width * vec3_norm(vec3_between(from.low, from.high)) +
                         of_reach * fmax(vec3_norm(vec3_of(from.low)), vec3_norm(vec3_of(to.high)));
    pairing->period = vec3_scaled(0.5, vec3_add(low, 1, high));
    for (int axis = 0; axis < 3; axis++)
        if (fabs(pairing->period.x[axis]) < 1e-9 * vec3_norm(pairing->period))
            pairing->period.x[axis] = 0;
    if (vec3_norm(vec3_add(low, -1, high)) <= 4 * pairing->tolerance)
        return SADDLE_OK;
    return REFUSE(pairing,
                  "The sides \"%s\" and \"%s\" are not translates of each other: one reaches from "
                  "%s to %s, and the other from %s to %s. Pair opposite sides of the same shape.",
                  mesh_boundary_label(pairing->sides[0]).chars,
                  mesh_boundary_label(pairing->sides[1]).chars,
                  mesh_point_text(mesh, from.low).chars, mesh_point_text(mesh, from.high).chars,
                  mesh_point_text(mesh, to.low).chars, mesh_point_text(mesh, to.high).chars);
}

/* The image has the same vertices, moved, and faces the other way. */
static void try_image(void *user, int image)
{
    struct pairing *pairing = user;
    const struct mesh *mesh = pairing->mesh;
    struct facet_match match = pairing->match;
    const int facet = match.facets[0], corners = mesh->dimension + 1;
    if (pairing->periodic->paired[part_of(mesh, image)] ||
        vec3_dot(mesh_outward_normal(mesh, facet), mesh_outward_normal(mesh, image)) >= 0)
        return;
    for (int v = 0; v < mesh->dimension; v++) {
        const struct vec3 moved = vec3_add(vec3_of(corner_of(mesh, facet, v)), 1, pairing->period);
        int w = 0;
        while (vec3_norm(vec3_between(moved.x, corner_of(mesh, image, w))) > match.tolerance)
            if (++w == mesh->dimension)
                return;
        match.corners[0][v] = (mesh->facets[facet].opposite + 1 + v) % corners;
        match.corners[1][v] = (mesh->facets[image].opposite + 1 + w) % corners;
    }
    match.facets[1] = image;
    pairing->match = match;
}

static enum saddle_status refuse_facet(const struct pairing *pairing, int side, int facet)
{
    const struct mesh *mesh = pairing->mesh;
    const struct vec3 centre = centre_of(mesh, facet);
    return REFUSE(pairing,
                  "The periodic sides do not match: the %s of \"%s\" at %s has no image that faces "
                  "it on \"%s\", at %s. Give both sides the same mesh; in Gmsh, with Periodic %s.",
                  mesh_facet_word(mesh, 1), mesh_boundary_label(pairing->sides[side]).chars,
                  mesh_point_text(mesh, centre.x).chars,
                  mesh_boundary_label(pairing->sides[1 - side]).chars,
                  mesh_point_text(mesh, vec3_add(centre, 1 - 2 * side, pairing->period).x).chars,
                  mesh->dimension == 2 ? "Curve" : "Surface");
}

static enum saddle_status match_facets(struct pairing *pairing, int pair)
{
    const struct mesh *mesh = pairing->mesh;
    const struct mesh_boundary *from = pairing->sides[0], *to = pairing->sides[1];
    struct periodicity *periodic = pairing->periodic;
    struct box_item *items;
    struct box_tree tree;
    TRY(ALLOCATE(&pairing->scratch, items, to->facet_count));
    for (int f = 0; f < to->facet_count; f++) {
        items[f] = (struct box_item){box_empty(), to->facets[f]};
        box_include(&items[f].box, centre_of(mesh, to->facets[f]).x);
    }
    TRY(box_tree_build(&pairing->scratch, items, to->facet_count, &tree));
    for (const int *facet = from->facets; facet < from->facets + from->facet_count; facet++) {
        const double tolerance = fmin(pairing->tolerance, of_edge * shortest_edge(mesh, *facet));
        const struct vec3 centre = vec3_add(centre_of(mesh, *facet), 1, pairing->period);
        struct box near = box_empty();
        for (int sign = -1; sign <= 1; sign += 2)
            box_include(&near, vec3_add(centre, sign * tolerance, (struct vec3){{1, 1, 1}}).x);
        pairing->match = (struct facet_match){pair, {*facet, -1}, .tolerance = tolerance};
        box_tree_search(&tree, &near, try_image, pairing);
        if (pairing->match.facets[1] < 0 || periodic->paired[part_of(mesh, *facet)])
            return refuse_facet(pairing, 0, *facet);
        periodic->matches[periodic->match_count++] = pairing->match;
        for (int side = 0; side < 2; side++)
            periodic->paired[part_of(mesh, pairing->match.facets[side])] = true;
    }
    for (const int *facet = to->facets; facet < to->facets + to->facet_count; facet++)
        if (!periodic->paired[part_of(mesh, *facet)])
            return refuse_facet(pairing, 1, *facet);
    return SADDLE_OK;
}

static enum saddle_status find_sides(struct pairing *pairing, struct periodic_pair pair)
{
    const struct mesh *mesh = pairing->mesh;
    for (int s = 0; s < 2; s++) {
        TRY(mesh_find_boundary(mesh, pair.sides[s], &pairing->sides[s], pairing->arena->error));
        const struct mesh_boundary *side = pairing->sides[s];
        if (side->facet_count == 0)
            return REFUSE(pairing, "\"%s\" lies inside the domain. Pair sides of its boundary.",
                          mesh_boundary_label(side).chars);
        for (int f = 0; f < side->facet_count; f++)
            if (pairing->periodic->paired[part_of(mesh, side->facets[f])])
                return REFUSE(pairing,
                              "The side \"%s\" is in an earlier pair already, at %s. List each "
                              "side once.",
                              mesh_boundary_label(side).chars,
                              mesh_point_text(mesh, centre_of(mesh, side->facets[f]).x).chars);
    }
    if (pairing->sides[0] != pairing->sides[1])
        return SADDLE_OK;
    return REFUSE(pairing,
                  "The side \"%s\" is paired with itself. Give two opposite sides, each with a "
                  "name of its own.",
                  mesh_boundary_label(pairing->sides[0]).chars);
}

static struct vec3 across(const struct periodicity *periodic, struct vec3 vector)
{
    for (int d = 0; d < periodic->direction_count; d++)
        vector =
            vec3_add(vector, -vec3_dot(vector, periodic->directions[d]), periodic->directions[d]);
    return vector;
}

struct vec3 mesh_across_periods(const struct mesh *mesh, struct vec3 vector)
{
    if (!mesh->periodic)
        return vector;
    const struct vec3 rest = across(mesh->periodic, vector);
    return vec3_norm(rest) > 1e-12 * vec3_norm(vector) ? rest : (struct vec3){{0}};
}

/* The third period of a hexagon adds no direction. */
static void add_period(struct periodicity *periodic, struct vec3 period)
{
    const struct vec3 rest = across(periodic, period);
    periodic->periods[periodic->pair_count++] = period;
    if (vec3_norm(rest) > 1e-4 * vec3_norm(period))
        periodic->directions[periodic->direction_count++] = vec3_unit(rest);
}

static enum saddle_status pair_all(struct pairing *pairing, const struct periodic_pair *pairs,
                                   int count, int *pair)
{
    const struct mesh *mesh = pairing->mesh;
    TRY(ALLOCATE(pairing->arena, pairing->periodic, 1));
    TRY(ALLOCATE(pairing->arena, pairing->periodic->matches, mesh->facet_count / 2));
    TRY(ALLOCATE(pairing->arena, pairing->periodic->periods, count));
    TRY(ALLOCATE(pairing->arena, pairing->periodic->paired, mesh->part_count));
    for (*pair = 0; *pair < count; ++*pair) {
        TRY(find_sides(pairing, pairs[*pair]));
        TRY(find_period(pairing));
        TRY(match_facets(pairing, *pair));
        add_period(pairing->periodic, pairing->period);
    }
    return SADDLE_OK;
}

enum saddle_status mesh_pair(struct arena *arena, const struct periodic_pair *pairs, int count,
                             const struct mesh **mesh, int *faulty)
{
    struct pairing pairing = {arena, arena_sibling(arena), .mesh = *mesh};
    const enum saddle_status status = pair_all(&pairing, pairs, count, faulty);
    arena_release(&pairing.scratch);
    TRY(status);
    struct mesh *copy;
    TRY(ALLOCATE(arena, copy, 1));
    *copy = **mesh;
    copy->periodic = pairing.periodic;
    *mesh = copy;
    return SADDLE_OK;
}
