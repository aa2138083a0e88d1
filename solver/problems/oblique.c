#include "solver/problems/oblique.h"

#include "solver/lattice/interface.h"
#include "solver/mesh/bending.h"

/* The cosine of 35 degrees, as in roundness.h. No more normals than this can be so far apart. */
static const double gentle_turn = 0.819;
enum { MOST_SIDES = 48 };

/* The facets around a point that have one condition, and nearly one normal. */
struct wall_side {
    bool slips;
    struct vec3 first;          /* the normal of the first */
    struct vec3 straight, bent; /* the sums of normals times measures, by the kind of cell */
};

/* Without `oblique->facets`, they are only counted. */
static void list_facets(struct oblique *oblique)
{
    const struct mesh *mesh = oblique->mesh;
    const struct boundary *boundary = &oblique->boundary;
    for (int f = mesh->facet_count - 1; f >= 0; f--) {
        const int whole = mesh_facet_support(mesh, mesh->facets[f].opposite);
        if (!(boundary->freedoms[f] & FACET_BY_NORMAL))
            continue;
        for (int support = whole; support; support = (support - 1) & whole) {
            const int part = mesh->cell_parts[mesh->facets[f].cell][support];
            if (oblique->facets)
                oblique->facets[--oblique->starts[part]] = f;
            else
                oblique->starts[part]++;
        }
    }
}

static void mark_parts(const struct oblique *oblique)
{
    const struct boundary *boundary = &oblique->boundary;
    for (int part = 0; part < oblique->mesh->part_count; part++)
        for (int i = oblique->starts[part]; i < oblique->starts[part + 1]; i++)
            oblique->parts[part] |= (boundary->freedoms[oblique->facets[i]] & FACET_OBLIQUE) != 0;
    for (int f = 0; f < oblique->mesh->facet_count; f++) {
        const struct mesh_facet facet = oblique->mesh->facets[f];
        const int whole = mesh_facet_support(oblique->mesh, facet.opposite);
        if (boundary->of_facet[f] == BOUNDARY_WALL && boundary->freedoms[f] == 0)
            for (int support = whole; support; support = (support - 1) & whole)
                oblique->parts[oblique->mesh->cell_parts[facet.cell][support]] = false;
    }
}

enum saddle_status oblique_create(struct arena *arena, const struct mesh *mesh,
                                  struct boundary *boundary)
{
    struct oblique *oblique;
    TRY(ALLOCATE(arena, oblique, 1));
    boundary->oblique = oblique;
    *oblique = (struct oblique){mesh, .boundary = *boundary};
    TRY(ALLOCATE(arena, oblique->parts, mesh->part_count));
    TRY(ALLOCATE(arena, oblique->starts, mesh->part_count + 1));
    list_facets(oblique);
    for (int part = 0; part < mesh->part_count; part++)
        oblique->starts[part + 1] += oblique->starts[part];
    TRY(ALLOCATE(arena, oblique->facets, oblique->starts[mesh->part_count]));
    list_facets(oblique);
    mark_parts(oblique);
    return SADDLE_OK;
}

struct wall_point oblique_vertex(const struct mesh *mesh, int facet, int v)
{
    const struct mesh_facet of = mesh->facets[facet];
    const int corner = (of.opposite + 1 + v) % (mesh->dimension + 1);
    struct wall_point point = {.part = mesh->cell_parts[of.cell][1 << corner]};
    vec3_store(vec3_of(mesh->vertices[mesh->cells[of.cell][corner]]), point.position);
    point.offset = mesh_copy_offset(mesh, of.cell, 1U << corner);
    return point;
}

struct wall_point oblique_node(const struct frames *frames, const struct framed_node *node)
{
    const struct layout *layout = frames->layout;
    struct wall_point point = {node->part, .grid = layout->grid};
    layout_position(layout, interface_node(layout, layout->interface->first_copy[node->node]),
                    point.position);
    return point;
}

/* At the tip of a cone a curve has no normal. */
struct vec3 oblique_own_normal(const struct mesh *mesh, struct wall_point point, int facet)
{
    const struct vec3 image = vec3_add(vec3_between(point.offset.x, point.position), 1,
                                       mesh_facet_offset(mesh, facet, point.part));
    const struct vec3 flat = vec3_unit(mesh_outward_normal(mesh, facet));
    struct vec3 normal;
    curve_normal(mesh_facet_curve(mesh, facet), image.x, flat.x, normal.x);
    return vec3_norm(normal) > 0.5 ? normal : flat;
}

/* In bent cells oblique_seal() makes any normal tight. So straight cells decide, if there are any.
 */
static struct vec3 side_normal(const struct wall_side *side)
{
    return vec3_unit(vec3_norm(side->straight) > 0 ? side->straight : side->bent);
}

struct wall_sides {
    struct wall_side list[MOST_SIDES];
    int count;
    int wanted; /* that of one facet */
};

static void find_sides(const struct oblique *oblique, struct wall_point point, int wanted_facet,
                       struct wall_sides *sides)
{
    const struct mesh *mesh = oblique->mesh;
    sides->count = sides->wanted = 0;
    for (int i = oblique->starts[point.part]; i < oblique->starts[point.part + 1]; i++) {
        const int facet = oblique->facets[i], cell = mesh->facets[facet].cell;
        const bool slips = facet_slips(&oblique->boundary, facet);
        const struct vec3 normal = oblique_own_normal(mesh, point, facet);
        struct wall_side *side = sides->list, *end = side + sides->count;
        while (side < end && side + 1 < sides->list + MOST_SIDES &&
               !(side->slips == slips && vec3_dot(side->first, normal) > gentle_turn))
            side++;
        if (side == end)
            sides->list[sides->count++] = (struct wall_side){slips, .first = normal};
        const bool bent = point.grid ? !!point.grid->bent[cell] : mesh_cell_is_bent(mesh, cell);
        struct vec3 *sum = bent ? &side->bent : &side->straight;
        *sum = vec3_add(*sum, vec3_norm(mesh_outward_normal(mesh, facet)), normal);
        sides->wanted = facet == wanted_facet ? (int)(side - sides->list) : sides->wanted;
    }
}

struct vec3 oblique_normal(const struct oblique *oblique, struct wall_point point, int facet)
{
    struct wall_sides sides;
    find_sides(oblique, point, facet, &sides);
    INVARIANT(sides.count > 0);
    return side_normal(&sides.list[sides.wanted]);
}

/* An opening leaves only its normal free. Where it meets a wall at about a right angle, that is
 * the nearest direction along the wall. */
static void hold_tangents(struct vec3 normal, int dimension, struct frame *frame)
{
    const struct vec3 way = frame_free_part(frame, normal);
    struct frame rest = *frame;
    if (vec3_norm(way) > gentle_turn)
        frame_hold(&rest, vec3_unit(way), 0);
    frame_complete(&rest, dimension);
    for (int a = rest.held; a < dimension; a++)
        frame_hold(frame, rest.axes[a], 0);
}

void oblique_hold(const struct oblique *oblique, int facet, struct vec3 normal, struct frame *frame)
{
    if (facet_slips(&oblique->boundary, facet))
        frame_hold(frame, normal, 0);
    else
        hold_tangents(normal, oblique->mesh->dimension, frame);
}

/* A whole velocity keeps what it has along the walls. Single components are met if they can be. */
static void hold_velocity(const struct oblique *oblique, int part, struct vec3 velocity,
                          struct frame *frame)
{
    const int dimension = oblique->mesh->dimension;
    const unsigned given = boundary_given_components(&oblique->boundary, part);
    if (given == (1U << dimension) - 1) {
        frame_complete(frame, dimension);
        frame->given = frame_free_part(frame, velocity);
        frame->held = dimension;
    }
    for (int c = 0; c < dimension; c++)
        if (given >> c & 1)
            frame_hold(frame, unit_along(c), velocity.x[c]);
}

struct frame oblique_frame(const struct oblique *oblique, struct wall_point point,
                           struct vec3 velocity)
{
    struct wall_sides sides;
    struct frame frame = {0};
    find_sides(oblique, point, -1, &sides);
    for (int s = 0; s < sides.count; s++)
        if (sides.list[s].slips)
            frame_hold(&frame, side_normal(&sides.list[s]), 0);
    hold_velocity(oblique, point.part, velocity, &frame);
    for (int s = 0; s < sides.count; s++)
        if (!sides.list[s].slips)
            hold_tangents(side_normal(&sides.list[s]), oblique->mesh->dimension, &frame);
    frame_complete(&frame, oblique->mesh->dimension);
    return frame;
}
