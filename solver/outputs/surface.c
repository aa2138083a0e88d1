#include "solver/outputs/surface.h"

#include "solver/mesh/periodic.h"

/* A section's facets meet at ridges: vertices in 2D, edges in 3D. */
struct ridge {
    int count;
    int facets[2], turns[2]; /* a turn is the direction in which the facet's rim runs through it */
};

/* Facet f of a section has the sides 2 f and 2 f + 1. */
struct section {
    const struct mesh *mesh;
    struct surface_side *sides;
    int count;
    struct ridge *ridges; /* by part */
    int *order, ordered;  /* the facets that have a sense, piece by piece */
};

/* The vertices of a facet's first side, in an order whose facet_normal() points out of the cell. */
static void find_rim(const struct section *section, int f, int corners[3], int vertices[3])
{
    const struct mesh *mesh = section->mesh;
    const struct mesh_facet facet = section->sides[2 * (size_t)f].facet;
    const int *cell = mesh->cells[facet.cell];
    for (int v = 0; v < mesh->dimension; v++) {
        corners[v] = v + (v >= facet.opposite);
        vertices[v] = cell[corners[v]];
    }
    if (facet_determinant(mesh->vertices, vertices, cell[facet.opposite], mesh->dimension) < 0)
        return;
    const int first = corners[0];
    corners[0] = corners[1];
    corners[1] = first;
    vertices[0] = cell[corners[0]];
    vertices[1] = cell[corners[1]];
}

static struct ridge *find_ridge(const struct section *section, int f, int r, int *turn)
{
    const struct mesh *mesh = section->mesh;
    const int *parts = mesh->cell_parts[section->sides[2 * (size_t)f].facet.cell];
    int corners[3] = {0}, vertices[3] = {0};
    find_rim(section, f, corners, vertices);
    const int next = mesh->dimension == 2 ? r : (r + 1) % 3;
    *turn = (mesh->dimension == 2 ? r == 0 : vertices[r] < vertices[next]) ? 1 : -1;
    return &section->ridges[parts[1 << corners[r] | 1 << corners[next]]];
}

static void list_ridges(const struct section *section)
{
    for (int f = 0; f < section->count; f++)
        for (int r = 0, turn; r < section->mesh->dimension; r++) {
            struct ridge *ridge = find_ridge(section, f, r, &turn);
            if (ridge->count < 2) {
                ridge->facets[ridge->count] = f;
                ridge->turns[ridge->count] = turn;
            }
            ridge->count++;
        }
}

static double sense_of(const struct section *section, int f)
{
    return section->sides[2 * (size_t)f].sense;
}

static void set_sense(const struct section *section, int f, double sense)
{
    section->sides[2 * (size_t)f].sense = sense;
    section->sides[2 * (size_t)f + 1].sense = -sense;
}

/* Facets that hang together, oriented alike. */
struct piece_of_section {
    int begin, end;     /* in the section's order */
    struct vec3 normal; /* the sum of the facets', each in proportion to its measure */
    double measure, volume;
};

static void add_to_piece(const struct section *section, int f, struct piece_of_section *piece)
{
    const struct mesh *mesh = section->mesh;
    int corners[3] = {0}, vertices[3] = {0};
    find_rim(section, f, corners, vertices);
    const struct vec3 normal = facet_normal(mesh->vertices, vertices, mesh->dimension);
    for (int axis = 0; axis < 3; axis++)
        piece->normal.x[axis] += sense_of(section, f) * normal.x[axis];
    piece->measure += vec3_norm(normal);
    piece->volume -=
        sense_of(section, f) * facet_determinant(mesh->vertices, vertices, 0, mesh->dimension);
}

/* Two facets face the same way if their rims run through their ridge in opposite directions. */
static struct piece_of_section grow_piece(struct section *section, int seed)
{
    struct piece_of_section piece = {.begin = section->ordered};
    set_sense(section, seed, 1);
    section->order[section->ordered++] = seed;
    for (piece.end = piece.begin; piece.end < section->ordered; piece.end++) {
        const int f = section->order[piece.end];
        add_to_piece(section, f, &piece);
        for (int r = 0, turn; r < section->mesh->dimension; r++) {
            const struct ridge *ridge = find_ridge(section, f, r, &turn);
            const int other = ridge->facets[0] == f;
            if (ridge->count != 2 || sense_of(section, ridge->facets[other]) != 0)
                continue;
            set_sense(section, ridge->facets[other],
                      -sense_of(section, f) * turn * ridge->turns[other]);
            section->order[section->ordered++] = ridge->facets[other];
        }
    }
    return piece;
}

static bool is_closed(const struct piece_of_section *piece)
{
    return vec3_norm(piece->normal) < 1e-9 * piece->measure;
}

/* The unit vector, or its opposite: whichever points along the first axis that it is near. */
static struct vec3 forwards(struct vec3 v)
{
    const double length = vec3_norm(v);
    int axis = 0;
    while (axis < 2 && fabs(v.x[axis]) < 0.55 * length)
        axis++;
    const double divisor = copysign(length, v.x[axis]);
    return (struct vec3){{v.x[0] / divisor, v.x[1] / divisor, v.x[2] / divisor}};
}

/* A closed piece faces outwards, and the others as the widest of them does. */
static enum saddle_status orient(struct arena *scratch, struct section *section, double normal[3])
{
    struct piece_of_section *pieces;
    struct vec3 widest = {{0}}, sum = {{0}};
    int count = 0;
    TRY(ALLOCATE(scratch, section->ridges, section->mesh->part_count));
    TRY(ALLOCATE(scratch, section->order, section->count));
    TRY(ALLOCATE(scratch, pieces, section->count));
    list_ridges(section);
    for (int f = 0; f < section->count; f++)
        if (sense_of(section, f) == 0)
            pieces[count++] = grow_piece(section, f);
    for (const struct piece_of_section *piece = pieces; piece < pieces + count; piece++)
        if (!is_closed(piece) && vec3_norm(piece->normal) > vec3_norm(widest))
            widest = piece->normal;
    for (const struct piece_of_section *piece = pieces; piece < pieces + count; piece++) {
        const double sign = copysign(
            1, is_closed(piece) ? piece->volume : vec3_dot(piece->normal, forwards(widest)));
        for (int i = piece->begin; i < piece->end; i++)
            set_sense(section, section->order[i], sign * sense_of(section, section->order[i]));
        for (int axis = 0; axis < 3 && !is_closed(piece); axis++)
            sum.x[axis] += sign * piece->normal.x[axis];
    }
    for (int axis = 0; axis < 3; axis++)
        normal[axis] = sum.x[axis] / vec3_norm(sum);
    return SADDLE_OK;
}

/* `places` has, by part, one more than the index of its next side; 0 if it is in no section. */
static void find_sides(const struct mesh *mesh, int *places, struct surface_side *sides)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int v = 0; v <= mesh->dimension; v++) {
            int *place = &places[mesh->cell_parts[cell][mesh_facet_support(mesh, v)]];
            if (*place > 0)
                sides[(*place)++ - 1] = (struct surface_side){{cell, v}, .share = 0.5};
        }
}

static enum saddle_status gather(struct arena *arena, struct arena *scratch,
                                 const struct mesh *mesh, const char *const *names, int name_count,
                                 struct surface *surface)
{
    struct section section = {.mesh = mesh_apart(mesh)};
    const struct mesh_boundary *named = NULL;
    bool *outer;
    int *places = NULL, outer_count = 0;
    TRY(ALLOCATE(scratch, outer, mesh->facet_count + mesh->paired_count));
    for (int n = 0; n < name_count; n++) {
        TRY(mesh_find_any_boundary(mesh, names[n], &named, arena->error));
        for (int f = 0; f < named->facet_count + named->paired_count; f++) {
            outer_count += !outer[named->facets[f]];
            outer[named->facets[f]] = true;
        }
        if (surface_is_section(named) && !places)
            TRY(ALLOCATE(scratch, places, mesh->part_count));
        for (int i = 0; places && surface_is_section(named) && i < named->inner_count; i++)
            if (places[named->inner[i]] == 0)
                places[named->inner[i]] = 1 + 2 * section.count++;
    }
    *surface = (struct surface){named, .side_count = 2 * section.count, .normal = {NAN, NAN, NAN}};
    TRY(ALLOCATE(arena, surface->sides, surface->side_count + outer_count));
    for (int f = 0; f < mesh->facet_count + mesh->paired_count; f++)
        if (outer[f])
            surface->sides[surface->side_count++] = (struct surface_side){mesh->facets[f], 1, 1};
    if (!places)
        return SADDLE_OK;
    section.sides = surface->sides;
    find_sides(mesh, places, section.sides);
    return orient(scratch, &section, surface->normal);
}

enum saddle_status surface_create(struct arena *arena, const struct mesh *mesh,
                                  const char *const *names, int name_count, struct surface *surface)
{
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = gather(arena, &scratch, mesh, names, name_count, surface);
    arena_release(&scratch);
    return status;
}
