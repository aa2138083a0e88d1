/* A coarse circle turns more sharply at each vertex than a nozzle does at its corners. So facets
 * are first joined across large angles, and kept together only if they lie on a round body. What
 * is left is joined across small angles. Last, straight walls are parted from the bends between
 * them, since each of those has a simple equation. */
#include "solver/mesh/outline.h"

#include "solver/base/sets.h"

enum {
    LEAST_CURVED_PLANES = 4, /* fewer lie on a circle by chance */
    MOST_WALLS_PARTED = 8,   /* more are the flat stretches of one wavy side */
    MOST_FITS = 2 * OUTLINE_MAX_SIDES,
    NO_PLANE = -1,
    SEVERAL_PLANES = -2,
};

/* Turning angles in degrees. A hexagon and an octagon pass the first two. */
static const double round_angles[] = {65, 50}, gentle_angle = 35, flat_angle = 1e-3;

/* How far a flat side may be from its plane, beside its size: coordinates may have few digits. */
static const double flatness = 1e-4;

/* Two facets that meet, and are in the same named boundaries. */
struct joint {
    int facets[2];
    double degrees;
};

struct parting {
    const struct mesh *mesh;
    struct joint *joints;
    int joint_count, fit_count;
    /* These are per facet. */
    int *planes; /* sets */
    bool *walls; /* for the first of a plane: whether a vertex lies in that plane alone */
    bool *placed;
    int *groups, *ends, *grouped; /* sets, and the same as lists that end before `ends` */

    struct outline_side *sides;
    int side_count;
};

static double degrees_between(const struct mesh *mesh, int first, int second)
{
    const struct vec3 a = vec3_unit(mesh_outward_normal(mesh, first)),
                      b = vec3_unit(mesh_outward_normal(mesh, second));
    return atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b)) * 180 / M_PI;
}

static enum saddle_status list_joints(struct arena *arena, struct parting *parting)
{
    const struct mesh *mesh = parting->mesh;
    uint64_t *names; /* per facet: a hash of its boundaries */
    int *waiting;    /* per part: a facet that has no neighbour across it yet, from 1 */
    TRY(ALLOCATE(arena, names, mesh->facet_count));
    TRY(ALLOCATE(arena, waiting, mesh->part_count - mesh->cell_count));
    TRY(ALLOCATE(arena, parting->joints, mesh->facet_count * mesh->dimension / 2));
    for (int b = 0; b < mesh->boundary_count; b++)
        for (int i = 0; i < mesh->boundaries[b].facet_count; i++) {
            uint64_t *hash = &names[mesh->boundaries[b].facets[i]];
            *hash = *hash * (MESH_MAX_BOUNDARIES + 3) + (unsigned)b + 1;
        }
    for (int f = 0; f < mesh->facet_count; f++) {
        const struct mesh_facet facet = mesh->facets[f];
        for (int v = 0; v <= mesh->dimension; v++) {
            if (v == facet.opposite)
                continue;
            const int support = mesh_facet_support(mesh, facet.opposite) ^ 1 << v;
            int *first = &waiting[mesh->cell_parts[facet.cell][support]];
            const int other = *first - 1;
            *first = other < 0 ? f + 1 : 0;
            if (other >= 0 && names[other] == names[f])
                parting->joints[parting->joint_count++] =
                    (struct joint){{other, f}, degrees_between(mesh, other, f)};
        }
    }
    return SADDLE_OK;
}

static enum saddle_status find_walls(struct arena *arena, struct parting *parting)
{
    const struct mesh *mesh = parting->mesh;
    int *plane_of; /* per vertex */
    TRY(sets_create(arena, mesh->facet_count, &parting->planes));
    TRY(ALLOCATE(arena, parting->walls, mesh->facet_count));
    TRY(ALLOCATE(arena, plane_of, mesh->vertex_count));
    for (const struct joint *joint = parting->joints;
         joint < parting->joints + parting->joint_count; joint++)
        if (joint->degrees < flat_angle)
            sets_join(parting->planes, joint->facets[0], joint->facets[1]);
    for (int v = 0; v < mesh->vertex_count; v++)
        plane_of[v] = NO_PLANE;
    for (int f = 0; f < mesh->facet_count; f++)
        for (int v = 0; v < mesh->dimension; v++) {
            int *own = &plane_of[mesh_facet_vertex(mesh, f, v)];
            const int plane = sets_find(parting->planes, f);
            *own = *own == NO_PLANE || *own == plane ? plane : SEVERAL_PLANES;
        }
    for (int v = 0; v < mesh->vertex_count; v++)
        if (plane_of[v] >= 0)
            parting->walls[plane_of[v]] = true;
    return SADDLE_OK;
}

/* Joins facets across joints that turn by less than `degrees`. */
static void group_facets(struct parting *parting, double degrees, bool parts_walls)
{
    const int count = parting->mesh->facet_count;
    for (int f = 0; f < count; f++) {
        parting->groups[f] = f;
        parting->ends[f] = 0;
    }
    for (int j = 0; j < parting->joint_count; j++) {
        const int *facets = parting->joints[j].facets;
        const int a = sets_find(parting->planes, facets[0]),
                  b = sets_find(parting->planes, facets[1]);
        const bool ends_wall = a != b && (parting->walls[a] || parting->walls[b]);
        if (parting->joints[j].degrees < degrees && !(parts_walls && ends_wall))
            sets_join(parting->groups, facets[0], facets[1]);
    }
    for (int f = 0; f < count; f++)
        parting->ends[sets_find(parting->groups, f)]++;
    for (int f = 0, start = 0; f < count; f++) {
        const int size = parting->ends[f];
        parting->ends[f] = start;
        start += size;
    }
    for (int f = 0; f < count; f++)
        parting->grouped[parting->ends[sets_find(parting->groups, f)]++] = f;
}

/* Sets the measure and the normal as well. */
static bool is_flat(const struct mesh *mesh, struct outline_side *side)
{
    struct vec3 sum = {{0}};
    for (int i = 0; i < side->facet_count; i++) {
        const struct vec3 normal = mesh_outward_normal(mesh, side->facets[i]);
        side->measure += vec3_norm(normal);
        sum = vec3_add(sum, 1, normal);
    }
    if (!(vec3_norm(sum) > (1 - flatness) * side->measure))
        return false;
    side->normal = vec3_unit(sum);
    const double *origin = mesh->vertices[mesh_facet_vertex(mesh, side->facets[0], 0)];
    double size = 0, height = 0;
    for (int i = 0; i < side->facet_count; i++)
        for (int v = 0; v < mesh->dimension; v++) {
            const struct vec3 way =
                vec3_between(origin, mesh->vertices[mesh_facet_vertex(mesh, side->facets[i], v)]);
            size = fmax(size, vec3_norm(way));
            height = fmax(height, fabs(vec3_dot(way, side->normal)));
        }
    return height <= flatness * size;
}

/* Returns the number of straight walls in it. */
static int find_shape(struct parting *parting, struct outline_side *side)
{
    int planes = 0, walls = 0;
    for (int i = 0; i < side->facet_count; i++) {
        planes += sets_find(parting->planes, side->facets[i]) == side->facets[i];
        walls += parting->walls[side->facets[i]];
    }
    side->shape = is_flat(parting->mesh, side) ? OUTLINE_FLAT : OUTLINE_FREE;
    if (side->shape == OUTLINE_FLAT || planes < LEAST_CURVED_PLANES ||
        parting->fit_count == MOST_FITS)
        return walls;
    parting->fit_count++;
    side->curve = curve_fit(parting->mesh, &(struct mesh_boundary){
                                               .facets = side->facets,
                                               .facet_count = side->facet_count,
                                           });
    side->shape = side->curve.chars[0] ? OUTLINE_CURVED : OUTLINE_FREE;
    return walls;
}

/* Keeps the largest sides in order. The facets of any other stay for the rest. */
static void keep_side(struct parting *parting, const struct outline_side *side)
{
    int place = parting->side_count;
    for (; place > 0 && parting->sides[place - 1].measure < side->measure * (1 - 1e-9); place--)
        parting->sides[place] = parting->sides[place - 1];
    parting->sides[place] = *side;
    parting->side_count += parting->side_count < OUTLINE_MAX_SIDES - 1;
    for (int i = 0; i < side->facet_count; i++)
        parting->placed[side->facets[i]] = true;
}

enum demand { FLAT_OR_ROUND, WITHOUT_WALLS, ANY_SHAPE };

/* Each grouping is finer than the one before, so a group is placed whole or not at all. */
static enum saddle_status place_groups(struct arena *arena, struct parting *parting, double degrees,
                                       enum demand demand)
{
    TRY(ALLOCATE(arena, parting->grouped, parting->mesh->facet_count));
    group_facets(parting, degrees, demand == ANY_SHAPE);
    for (int f = 0, start = 0; f < parting->mesh->facet_count; start = parting->ends[f++]) {
        if (parting->ends[f] == start || parting->placed[f])
            continue;
        struct outline_side side = {.facets = parting->grouped + start,
                                    .facet_count = parting->ends[f] - start};
        const int walls = find_shape(parting, &side);
        const bool stays_whole =
            side.shape != OUTLINE_FREE || walls == 0 || walls > MOST_WALLS_PARTED;
        if (side.shape == OUTLINE_FLAT || side.curve.radius > 0 || demand == ANY_SHAPE ||
            (demand == WITHOUT_WALLS && stays_whole))
            keep_side(parting, &side);
    }
    return SADDLE_OK;
}

static enum saddle_status add_rest(struct arena *arena, const struct mesh *mesh,
                                   struct outline *outline)
{
    bool *listed;
    struct outline_side rest = {.shape = OUTLINE_REST};
    TRY(ALLOCATE(arena, listed, mesh->facet_count));
    TRY(ALLOCATE(arena, rest.facets, mesh->facet_count));
    for (int s = 0; s < outline->side_count; s++)
        for (int i = 0; i < outline->sides[s].facet_count; i++)
            listed[outline->sides[s].facets[i]] = true;
    for (int f = 0; f < mesh->facet_count; f++)
        if (!listed[f]) {
            rest.facets[rest.facet_count++] = f;
            rest.measure += vec3_norm(mesh_outward_normal(mesh, f));
        }
    if (rest.facet_count > 0)
        outline->sides[outline->side_count++] = rest;
    return SADDLE_OK;
}

enum saddle_status outline_create(struct arena *arena, const struct mesh *mesh,
                                  struct outline *outline)
{
    struct parting parting = {.mesh = mesh};
    TRY(ALLOCATE(arena, parting.placed, mesh->facet_count));
    TRY(ALLOCATE(arena, parting.groups, mesh->facet_count));
    TRY(ALLOCATE(arena, parting.ends, mesh->facet_count));
    TRY(ALLOCATE(arena, parting.sides, OUTLINE_MAX_SIDES));
    TRY(list_joints(arena, &parting));
    TRY(find_walls(arena, &parting));
    for (int a = 0; a < COUNT_OF(round_angles); a++)
        TRY(place_groups(arena, &parting, round_angles[a], FLAT_OR_ROUND));
    TRY(place_groups(arena, &parting, gentle_angle, WITHOUT_WALLS));
    TRY(place_groups(arena, &parting, gentle_angle, ANY_SHAPE));
    *outline = (struct outline){parting.sides, parting.side_count};
    return add_rest(arena, mesh, outline);
}
