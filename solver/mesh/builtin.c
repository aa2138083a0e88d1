/* The built-in domains. They are written out as a user's mesh would be, and take the same path. */
#include "solver/mesh/mesh.h"

#include <string.h>

/* The most that any of them has: the L-shape in the Union Jack. */
enum { VERTICES = 21, CELLS = 24, SIDES = 6, SIDE_FACETS = 4 };

struct sketch {
    struct saddle_mesh mesh;
    double vertices[VERTICES * 3];
    int cells[CELLS * 4];
    struct saddle_boundary sides[SIDES];
    int facets[SIDES][SIDE_FACETS * 3];
};

static int vertex_at(struct sketch *sketch, const double *point)
{
    const size_t dimension = (size_t)sketch->mesh.dimension;
    for (int v = 0; v < sketch->mesh.vertex_count; v++) {
        const double *known = sketch->vertices + v * dimension;
        if (known[0] == point[0] && known[1] == point[1] &&
            (dimension == 2 || known[2] == point[2]))
            return v;
    }
    memcpy(sketch->vertices + sketch->mesh.vertex_count * dimension, point,
           dimension * sizeof *point);
    return sketch->mesh.vertex_count++;
}

static void add_cell(struct sketch *sketch, double (*corners)[3])
{
    const int size = sketch->mesh.dimension + 1;
    for (int v = 0; v < size; v++)
        sketch->cells[sketch->mesh.cell_count * size + v] = vertex_at(sketch, corners[v]);
    sketch->mesh.cell_count++;
}

static void add_halved_square(struct sketch *sketch, double x, double y, double width, bool rising)
{
    const double east = x + width;
    const double north = y + width;
    add_cell(sketch, (double[][3]){{x, y}, {east, y}, {rising ? east : x, north}});
    add_cell(sketch, (double[][3]){{east, north}, {x, north}, {rising ? x : east, y}});
}

static void add_unit_square(struct sketch *sketch, double x, double y, enum saddle_pattern pattern)
{
    if (pattern != SADDLE_UNION_JACK) {
        add_halved_square(sketch, x, y, 1, pattern == SADDLE_DIAGONAL);
        return;
    }
    for (int row = 0; row < 2; row++)
        for (int column = 0; column < 2; column++)
            add_halved_square(sketch, x + 0.5 * column, y + 0.5 * row, 0.5, row == column);
}

/* One tetrahedron for each path along the axes from (0, 0, 0) to (1, 1, 1). */
static void add_unit_cube(struct sketch *sketch)
{
    for (int first = 0; first < 3; first++)
        for (int turn = 1; turn <= 2; turn++) {
            double corners[4][3] = {[3] = {1, 1, 1}};
            /* The path's inner corners swap places to keep the orientation positive. */
            corners[1][first] = corners[2][first] = 1;
            corners[3 - turn][(first + turn) % 3] = 1;
            add_cell(sketch, corners);
        }
}

/* The facets in the plane x[axis] = level. With `start`, only those within one unit after it
 * along the other axis. */
static void add_side(struct sketch *sketch, const char *name, int axis, double level,
                     const double *start)
{
    const int dimension = sketch->mesh.dimension;
    int *facets = sketch->facets[sketch->mesh.boundary_count];
    int count = 0;
    for (int c = 0; c < sketch->mesh.cell_count; c++) {
        int facet[4];
        int size = 0;
        for (int v = 0; v <= dimension; v++) {
            const int vertex = sketch->cells[c * (dimension + 1) + v];
            const double *point = &sketch->vertices[(size_t)vertex * dimension];
            if (point[axis] == level &&
                (!start || (point[1 - axis] >= *start && point[1 - axis] <= *start + 1)))
                facet[size++] = vertex;
        }
        if (size == dimension)
            memcpy(facets + (size_t)count++ * size, facet, size * sizeof *facet);
    }
    sketch->sides[sketch->mesh.boundary_count++] =
        (struct saddle_boundary){.name = name, .facets = facets, .facet_count = count};
}

static void add_outer_sides(struct sketch *sketch, double low)
{
    static const char *const names[3][2] = {
        {"left", "right"}, {"bottom", "top"}, {"back", "front"}};
    for (int axis = 0; axis < COUNT_OF(names) && axis < sketch->mesh.dimension; axis++) {
        add_side(sketch, names[axis][0], axis, low, NULL);
        add_side(sketch, names[axis][1], axis, 1, NULL);
    }
}

static void draw_l_shape(struct sketch *sketch, const struct saddle_domain *domain)
{
    static const double lower_left[4][2] = {{0, 0}, {-1, 0}, {-1, -1}, {0, -1}};
    const int missing = domain->missing_quadrant - 1;
    for (int quadrant = 0; quadrant < 4; quadrant++)
        if (quadrant != missing)
            add_unit_square(sketch, lower_left[quadrant][0], lower_left[quadrant][1],
                            domain->pattern);
    add_outer_sides(sketch, -1);
    add_side(sketch, "inner-vertical", 0, 0, &lower_left[missing][1]);
    add_side(sketch, "inner-horizontal", 1, 0, &lower_left[missing][0]);
}

static enum saddle_status draw(struct sketch *sketch, const struct saddle_domain *domain,
                               struct saddle_error *error)
{
    if (domain->type == SADDLE_UNIT_CUBE) {
        sketch->mesh.dimension = 3;
        add_unit_cube(sketch);
        add_outer_sides(sketch, 0);
        return SADDLE_OK;
    }
    sketch->mesh.dimension = 2;
    if (domain->pattern < SADDLE_UNION_JACK || domain->pattern > SADDLE_ANTI_DIAGONAL)
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "The pattern must be union-jack, diagonal or anti-diagonal.");
    if (domain->type == SADDLE_UNIT_SQUARE) {
        add_unit_square(sketch, 0, 0, domain->pattern);
        add_outer_sides(sketch, 0);
        return SADDLE_OK;
    }
    if (domain->type != SADDLE_L_SHAPE)
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "The domain must be unit-square, l-shape, unit-cube or mesh.");
    if (domain->missing_quadrant < 1 || domain->missing_quadrant > 4)
        return FAIL(error, SADDLE_INVALID_INPUT, "The missing quadrant is %d. It must be 1 to 4.",
                    domain->missing_quadrant);
    draw_l_shape(sketch, domain);
    return SADDLE_OK;
}

enum saddle_status mesh_of_domain(struct arena *arena, const struct saddle_domain *domain,
                                  struct mesh **mesh)
{
    if (domain->type == SADDLE_MESH)
        return mesh_create(arena, domain->mesh, mesh);
    struct sketch sketch = {0};
    sketch.mesh.vertices = sketch.vertices;
    sketch.mesh.cells = sketch.cells;
    sketch.mesh.boundaries = sketch.sides;
    TRY(draw(&sketch, domain, arena->error));
    TRY(mesh_create(arena, &sketch.mesh, mesh));
    const bool union_jack = sketch.mesh.dimension == 2 && domain->pattern == SADDLE_UNION_JACK;
    (*mesh)->base_level = union_jack;
    (*mesh)->h = union_jack ? 0.5 : 1;
    return SADDLE_OK;
}
