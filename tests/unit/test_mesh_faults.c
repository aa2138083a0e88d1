/* What is mended in a user's mesh, and what is refused. */
#include "solver/base/random.h"
#include "solver/mesh/mesh.h"
#include "tests/unit/grid_mesh.h"
#include "tests/unit/mesh_check.h"

#define LIST(type, ...) (const type[]){__VA_ARGS__}, COUNT_OF(((const type[]){__VA_ARGS__}))
#define POINTS(...) LIST(double, __VA_ARGS__)
#define CELLS(...) LIST(int, __VA_ARGS__)

static struct saddle_mesh small_mesh(int dimension, const double *coordinates, int coordinate_count,
                                     const int *corners, int corner_count)
{
    return (struct saddle_mesh){.dimension = dimension,
                                .vertices = coordinates,
                                .vertex_count = coordinate_count / dimension,
                                .cells = corners,
                                .cell_count = corner_count / (dimension + 1)};
}

/* A copy that is turned about two axes, scaled, and moved by 1000 times its size. */
static struct saddle_mesh moved(struct arena *arena, struct saddle_mesh mesh, double scale)
{
    double *vertices = arena_take(arena, (size_t)mesh.vertex_count * 3, sizeof *vertices);
    assert_non_null(vertices);
    memcpy(vertices, mesh.vertices, sizeof *vertices * mesh.vertex_count * mesh.dimension);
    for (int v = 0; v < mesh.vertex_count; v++) {
        double *x = vertices + (size_t)v * mesh.dimension;
        for (int axis = 1; axis < mesh.dimension; axis++) {
            const double turned = 0.6 * x[0] - 0.8 * x[axis];
            x[axis] = 0.8 * x[0] + 0.6 * x[axis];
            x[0] = turned;
        }
        for (int axis = 0; axis < mesh.dimension; axis++)
            x[axis] = scale * (x[axis] + 1000);
    }
    mesh.vertices = vertices;
    return mesh;
}

static const double scales[] = {1e-12, 1, 1e12};

static void assert_always_refused(struct arena *arena, struct saddle_mesh input, const char *words)
{
    struct mesh *mesh = NULL;
    assert_refused(arena, mesh_create(arena, &input, &mesh), words);
    for (int s = 0; s < COUNT_OF(scales); s++) {
        const struct saddle_mesh copy = moved(arena, input, scales[s]);
        assert_refused(arena, mesh_create(arena, &copy, &mesh), words);
    }
}

static struct mesh *always_accepted(struct arena *arena, struct saddle_mesh input)
{
    struct mesh *mesh = NULL;
    for (int s = 0; s <= COUNT_OF(scales); s++) {
        const struct saddle_mesh copy =
            s < COUNT_OF(scales) ? moved(arena, input, scales[s]) : input;
        if (mesh_create(arena, &copy, &mesh) != SADDLE_OK)
            fail_msg("%s", arena->error->message);
    }
    return mesh;
}

static void harmless_faults_are_mended_with_a_warning(void **state)
{
    struct saddle_mesh input = small_mesh(2, POINTS(9, 9, 0, 0, 1, 0, 1, 1, 0, 1),
                                          CELLS(1, 2, 3, 1, 4, 3, 3, 2, 1, 2, 3, 1));
    input.boundaries = (struct saddle_boundary[]){{"cut", 1, (int[]){1, 3}, 1},
                                                  {"floor", 2, (int[]){1, 2, 2, 1, 0, 3}, 3}};
    input.boundary_count = 2;
    const struct mesh *mesh = always_accepted(*state, input);
    assert_int_equal(mesh->vertex_count, 4);
    assert_int_equal(mesh->cell_count, 2);
    assert_near(mesh->measure, 1, 0);
    assert_int_equal(mesh->boundary_count, 1);
    assert_string_equal(mesh->boundaries[0].name, "floor");
    assert_int_equal(mesh->boundaries[0].facet_count, 1);
    assert_int_equal(mesh->warning_count, 5);
    assert_contains(mesh->warnings[0], "Unused nodes, which are in no cell, were dropped: 1 of 5");
    assert_contains(mesh->warnings[1], "Doubled cells");
    assert_contains(mesh->warnings[2], "clockwise orientation were reordered: 1 of 2");
    assert_contains(mesh->warnings[3], "interior");
    assert_contains(mesh->warnings[4], "outside");
}

static void flat_cells_are_refused(void **state)
{
    const struct saddle_mesh meshes[] = {
        small_mesh(2, POINTS(0, 0, 0.1, 0.3, 0.7, 2.1), CELLS(0, 1, 2)),
        small_mesh(2, POINTS(0, 0, 1, 0, 0, 1), CELLS(0, 1, 1)),
        small_mesh(2, POINTS(1, 1, 1, 1, 1, 1), CELLS(0, 1, 2)),
        small_mesh(3, POINTS(0, 0, 0, 1, 0, 0, 1, 1, 1e-10, 0, 1, 0), CELLS(0, 1, 2, 3)),
        small_mesh(3, POINTS(0, 0, 0, .1, .2, .3, .3, .6, .9, .7, 1.4, 2.1), CELLS(0, 1, 2, 3)),
    };
    for (int m = 0; m < COUNT_OF(meshes); m++)
        assert_always_refused(*state, meshes[m], "is flat");
}

static void hanging_nodes_are_refused(void **state)
{
    const struct saddle_mesh meshes[] = {
        small_mesh(2, POINTS(0, 0, 1, 0, 1, 1, 0, 1, 0.5, 0.5), CELLS(0, 1, 2, 0, 4, 3, 4, 2, 3)),
        /* Typed to six digits, on either side of the edge. */
        small_mesh(2, POINTS(0, 0, 3, 0, 3, 1, 0, 1, 1, .333334), CELLS(0, 1, 2, 0, 4, 3, 4, 2, 3)),
        small_mesh(2, POINTS(0, 0, 3, 0, 3, 1, 0, 1, 1, .333333), CELLS(0, 1, 2, 0, 4, 3, 4, 2, 3)),
        /* On an edge of a tetrahedron, and inside a face. */
        small_mesh(3, POINTS(0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2, 0, 0, -2, 1, 1, 0),
                   CELLS(0, 1, 2, 3, 0, 1, 5, 4, 0, 5, 2, 4)),
        small_mesh(3, POINTS(0, 0, 0, 3, 0, 0, 0, 3, 0, 0, 0, 3, 0, 0, -3, 1, 1, 0),
                   CELLS(0, 1, 2, 3, 0, 1, 5, 4, 1, 2, 5, 4, 2, 0, 5, 4)),
    };
    for (int m = 0; m < COUNT_OF(meshes); m++)
        assert_always_refused(*state, meshes[m], "a hanging node");
    assert_always_refused(*state,
                          small_mesh(3,
                                     POINTS(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1),
                                     CELLS(0, 1, 2, 4, 0, 2, 3, 4, 0, 1, 3, 5, 1, 2, 3, 5)),
                          "faces that do not match");
}

/* Splitting any one cell at the midpoint of an inner edge leaves that node hanging. */
static void one_hanging_node_is_found_among_many_cells(void **state)
{
    struct arena *arena = *state;
    for (int trial = 0; trial < 20; trial++) {
        const int dimension = 2 + trial % 2;
        const size_t corners = dimension + 1;
        struct grid_mesh grid = grid_mesh(arena, dimension, dimension == 2 ? 20 : 5);
        grid.mesh.boundary_count = 0;
        int *cell = grid.cells + (size_t)(random_at(3, trial) * grid.mesh.cell_count) * corners;
        int *added = memcpy(grid.cells + grid.mesh.cell_count++ * corners, cell, corners * 4);
        const int low = cell[0] < cell[1] ? 0 : 1; /* from there runs the box's diagonal */
        const int middle = grid.mesh.vertex_count++;
        for (int axis = 0; axis < dimension; axis++)
            grid.vertices[middle * dimension + axis] =
                (grid.vertices[cell[low] * dimension + axis] +
                 grid.vertices[cell[dimension] * dimension + axis]) /
                2;
        cell[low] = added[dimension] = middle;
        assert_always_refused(arena, grid.mesh, "a hanging node");
    }
}

static void a_crack_is_a_slit_only_if_both_sides_are_named(void **state)
{
    struct saddle_mesh input = small_mesh(2, POINTS(0, 0, 1, 0, 0, 1, -1, 0, 0, -1, 1, 0),
                                          CELLS(0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5));
    input.boundaries =
        (struct saddle_boundary[]){{"upper", 0, (int[]){0, 1}, 1}, {"lower", 0, (int[]){0, 5}, 1}};
    for (; input.boundary_count < 2; input.boundary_count++)
        assert_always_refused(*state, input, "a crack between duplicate nodes");
    const struct mesh *mesh = always_accepted(*state, input);
    assert_contains(mesh->warnings[0], "coincide at (0.5, 0)");
    assert_true(mesh->reentrant[0]);
    assert_near(mesh->angles[0], 2 * M_PI, 1e-14);

    assert_always_refused(
        *state,
        small_mesh(3, POINTS(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1, 1e-9, 0, 0),
                   CELLS(0, 1, 2, 3, 5, 1, 2, 4)),
        "a crack between duplicate nodes");
}

static void overlaps_are_refused(void **state)
{
    assert_always_refused(
        *state,
        small_mesh(2, POINTS(0, 0, 1, 0, 0, 1, 0, -1, 1, 1), CELLS(0, 1, 2, 0, 1, 3, 0, 1, 4)),
        "shared by 3 cells");
    assert_always_refused(
        *state, small_mesh(2, POINTS(0, 0, 1, 0, 0, 1, 1, 1), CELLS(0, 1, 2, 1, 0, 3)), "folded");
    struct grid_mesh grid = grid_mesh(*state, 3, 2);
    grid.vertices[39] = 1.2; /* the centre's x */
    assert_always_refused(*state, grid.mesh, "folded");

    /* A fan that winds more than once, and two tetrahedra that run through each other. */
    assert_always_refused(*state,
                          small_mesh(2, POINTS(0, 0, 2, 0, 0, 2, -2, 0, 0, -2, 1.5, 1.5),
                                     CELLS(0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5)),
                          "overlap");
    assert_always_refused(
        *state,
        small_mesh(3,
                   POINTS(0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 4, 1, 1, 1, 5, 4, 4, 4, 5, 4, 4, 4, 5),
                   CELLS(0, 1, 2, 3, 4, 5, 6, 7)),
        "overlapping cells");
}

static void separate_pieces_are_refused(void **state)
{
    assert_always_refused(
        *state, small_mesh(2, POINTS(0, 0, 1, 0, 0, 1, 5, 0, 6, 0, 5, 1), CELLS(0, 1, 2, 3, 4, 5)),
        "2 disconnected pieces");
    assert_always_refused(
        *state, small_mesh(2, POINTS(0, 0, 1, 0, 0, 1, -1, 0, 0, -1), CELLS(0, 1, 2, 0, 3, 4)),
        "2 disconnected pieces");
}

static void stretched_and_graded_meshes_are_accepted(void **state)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        struct grid_mesh thin = grid_mesh(*state, dimension, 6);
        struct grid_mesh graded = grid_mesh(*state, dimension, 6);
        for (int i = 0; i < thin.mesh.vertex_count * dimension; i++) {
            thin.vertices[i] *= i % dimension ? 1e-6 : 1;
            graded.vertices[i] = pow(graded.vertices[i], 8);
        }
        assert_int_equal(always_accepted(*state, thin.mesh)->warning_count, 0);
        assert_int_equal(always_accepted(*state, graded.mesh)->warning_count, 0);
    }
}

/* The boxes around a star's long rays nearly all meet, so checking them would take quadratic time.
 */
static void a_boundary_too_tangled_to_check_is_refused(void **state)
{
    enum { RIM = 10000 };
    static double vertices[RIM + 1][2];
    static int cells[RIM][3];
    for (int v = 0; v < RIM; v++) {
        vertices[v][0] = (v % 2 ? 1 : 100) * cos(2 * M_PI * v / RIM);
        vertices[v][1] = (v % 2 ? 1 : 100) * sin(2 * M_PI * v / RIM);
        memcpy(cells[v], (int[]){RIM, v, (v + 1) % RIM}, sizeof *cells);
    }
    const struct saddle_mesh input = small_mesh(2, *vertices, 2 * RIM + 2, *cells, 3 * RIM);
    struct arena *arena = *state;
    struct mesh *mesh = NULL;
    assert_refused(arena, mesh_create(arena, &input, &mesh), "too many long, thin facets");
}

static void bad_numbers_are_refused(void **state)
{
    struct arena *arena = *state;
    const struct {
        struct saddle_mesh input;
        const char *words;
    } cases[] = {
        {small_mesh(2, POINTS(0, 0, 1, NAN, 0, 1), CELLS(0, 1, 2)), "Vertex 1 has the coordinate"},
        {small_mesh(2, POINTS(0, 0, 1, 0, 0, INFINITY), CELLS(0, 1, 2)), "must be finite"},
        {small_mesh(2, POINTS(0, 0, 1e200, 0, 0, 1e200), CELLS(0, 1, 2)), "at most 1e+30"},
        {small_mesh(2, POINTS(0, 0, 1, 0, 0, 1), CELLS(1, 2, 3)), "numbered from 0 to 2"},
        {small_mesh(2, POINTS(0, 0, 1, 0, 0, 1), CELLS(0, -1, 2)), "out of range"},
        {small_mesh(2, POINTS(0, 0, 1, 0, 0, 1), NULL, 0), "no cells"},
        {small_mesh(2, NULL, 0, CELLS(0, 1, 2)), "no vertices"},
        {small_mesh(1, POINTS(0, 1), CELLS(0, 1)), "dimension 1"},
        {small_mesh(2, POINTS(0, 0), (int[]){0}, 3 * (MESH_MAX_CELLS + 1)), "the limits are"},
    };
    struct mesh *mesh = NULL;
    for (int c = 0; c < COUNT_OF(cases); c++)
        assert_refused(arena, mesh_create(arena, &cases[c].input, &mesh), cases[c].words);
}

static void bad_boundaries_are_refused(void **state)
{
    struct arena *arena = *state;
    const struct {
        struct saddle_boundary boundary;
        const char *words;
    } cases[] = {
        {{"lid", 0, (int[]){6, 8}, 1}, "\"lid\", at (0.5, 1), is not a side of any cell"},
        {{"lid", 0, (int[]){8, 9}, 1}, "out of range"},
        {{"lid", 0, (int[]){7, 8}, MESH_MAX_BOUNDARY_FACETS}, "the limit is"},
        {{"l\xED", 0, (int[]){7, 8}, 1}, "not valid UTF-8"},
        {{text_format(arena, "%256s", "lid"), 0, (int[]){7, 8}, 1}, "too long"},
        {{GRID_INLET, 0, (int[]){7, 8}, 1}, "Two boundaries are named"},
        {{"lid", 3, (int[]){7, 8}, 1}, "Two boundaries have the tag 3"},
        {{NULL, 0, (int[]){7, 8}, 1}, "neither name nor tag"},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        struct saddle_mesh input = grid_mesh(arena, 2, 2).mesh;
        const struct saddle_boundary both[] = {input.boundaries[0], cases[c].boundary};
        struct mesh *mesh = NULL;
        input.boundaries = both;
        assert_refused(arena, mesh_create(arena, &input, &mesh), cases[c].words);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ARENA_TEST(harmless_faults_are_mended_with_a_warning),
        ARENA_TEST(flat_cells_are_refused),
        ARENA_TEST(hanging_nodes_are_refused),
        ARENA_TEST(one_hanging_node_is_found_among_many_cells),
        ARENA_TEST(a_crack_is_a_slit_only_if_both_sides_are_named),
        ARENA_TEST(overlaps_are_refused),
        ARENA_TEST(separate_pieces_are_refused),
        ARENA_TEST(stretched_and_graded_meshes_are_accepted),
        ARENA_TEST(a_boundary_too_tangled_to_check_is_refused),
        ARENA_TEST(bad_numbers_are_refused),
        ARENA_TEST(bad_boundaries_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
