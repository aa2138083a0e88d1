/* What a good mesh becomes: its parts, boundaries, corners and the order of its cells' vertices. */
#include "solver/base/random.h"
#include "solver/mesh/geometry.h"
#include "solver/mesh/mesh.h"
#include "tests/unit/grid_mesh.h"
#include "tests/unit/mesh_check.h"

static struct mesh *built_in(struct arena *arena, int type, int pattern, int missing_quadrant)
{
    const struct saddle_domain domain = {
        .type = type, .pattern = pattern, .missing_quadrant = missing_quadrant};
    struct mesh *mesh = NULL;
    assert_ok(mesh_of_domain(arena, &domain, &mesh));
    assert_int_equal(mesh->warning_count, 0);
    return mesh;
}

static struct vec3 edge_of(const struct mesh *mesh, int cell, int from, int to)
{
    return vec3_between(mesh->vertices[mesh->cells[cell][from]],
                        mesh->vertices[mesh->cells[cell][to]]);
}

/* The boundary has this many facets, all in the plane x[axis] = level. */
static void assert_side(const struct mesh *mesh, const char *name, int axis, double level,
                        int count)
{
    struct saddle_error error;
    const struct mesh_boundary *side = NULL;
    assert_ok(mesh_find_boundary(mesh, name, &side, &error));
    assert_int_equal(side->facet_count, count);
    for (int f = 0; f < count; f++) {
        const struct mesh_facet facet = mesh->facets[side->facets[f]];
        for (int v = 0; v <= mesh->dimension; v++)
            assert_int_equal(mesh->vertices[mesh->cells[facet.cell][v]][axis] == level,
                             v != facet.opposite);
    }
}

static void the_square_has_its_three_patterns(void **state)
{
    const struct mesh *jack = built_in(*state, SADDLE_UNIT_SQUARE, SADDLE_UNION_JACK, 0);
    assert_int_equal(jack->cell_count, 8);
    assert_int_equal(jack->base_level, 1);
    assert_near(jack->h, 0.5, 0);
    for (int v = 0; v < jack->vertex_count; v++)
        assert_int_equal(jack->parts[v].cell_count, jack->parts[v].on_boundary ? 2 : 8);
    assert_side(jack, "left", 0, 0, 2);
    assert_side(jack, "Right", 0, 1, 2);
    assert_side(jack, "bottom", 1, 0, 2);
    assert_side(jack, "TOP", 1, 1, 2);

    for (int pattern = SADDLE_DIAGONAL; pattern <= SADDLE_ANTI_DIAGONAL; pattern++) {
        const struct mesh *mesh = built_in(*state, SADDLE_UNIT_SQUARE, pattern, 0);
        assert_int_equal(mesh->base_level, 0);
        assert_near(mesh->h, 1, 0);
        for (int v = 0; v < 4; v++) {
            const bool on_rising = mesh->vertices[v][0] == mesh->vertices[v][1];
            assert_int_equal(mesh->parts[v].cell_count,
                             on_rising == (pattern == SADDLE_DIAGONAL) ? 2 : 1);
        }
    }
}

static void the_l_shape_lacks_any_quadrant(void **state)
{
    static const double signs[5][2] = {{0}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    for (int quadrant = 1; quadrant <= 4; quadrant++)
        for (int pattern = SADDLE_UNION_JACK; pattern <= SADDLE_ANTI_DIAGONAL; pattern++) {
            const struct mesh *mesh = built_in(*state, SADDLE_L_SHAPE, pattern, quadrant);
            const int per_unit = pattern == SADDLE_UNION_JACK ? 2 : 1;
            assert_near(mesh->measure, 3, 0);
            assert_side(mesh, "inner-vertical", 0, 0, per_unit);
            assert_side(mesh, "inner-horizontal", 1, 0, per_unit);
            assert_side(mesh, "left", 0, -1, per_unit * (signs[quadrant][0] < 0 ? 1 : 2));
            for (int v = 0; v < mesh->vertex_count; v++) {
                const double *x = mesh->vertices[v];
                assert_false(x[0] * signs[quadrant][0] > 0 && x[1] * signs[quadrant][1] > 0);
                assert_int_equal(mesh->reentrant[v], x[0] == 0 && x[1] == 0);
                if (mesh->reentrant[v])
                    assert_near(mesh->angles[v], 1.5 * M_PI, 1e-14);
            }
            for (int c = 0; c < mesh->cell_count; c++) {
                assert_false(mesh->reentrant[mesh->cells[c][0]] ||
                             mesh->reentrant[mesh->cells[c][1]]);
                if (!mesh->reentrant[mesh->cells[c][2]])
                    assert_near(edge_of(mesh, c, 0, 1).x[1], 0, 0);
            }
        }
}

static void assert_path_order(const struct mesh *mesh, int cell, double step)
{
    for (int v = 0; v < 3; v++) {
        assert_near(vec3_norm(edge_of(mesh, cell, v, v + 1)), step, 1e-12 * step);
        assert_near(edge_of(mesh, cell, 0, 3).x[v], step, 1e-12 * step);
    }
}

static void the_cube_is_six_paths(void **state)
{
    const struct mesh *mesh = built_in(*state, SADDLE_UNIT_CUBE, 0, 0);
    assert_int_equal(mesh->part_count, 8 + 19 + 18 + 6);
    assert_near(mesh->measure, 1, 0);
    assert_near(mesh->h, 1, 0);
    for (int c = 0; c < 6; c++)
        assert_path_order(mesh, c, 1);
    assert_side(mesh, "right", 0, 1, 2);
    assert_side(mesh, "top", 1, 1, 2);
    assert_side(mesh, "back", 2, 0, 2);
    assert_side(mesh, "front", 2, 1, 2);
}

static void shuffle_corners(struct grid_mesh *grid)
{
    const int corners = grid->mesh.dimension + 1;
    for (int i = 0; i < grid->mesh.cell_count * corners; i++) {
        const int other = i - (int)(random_at(1, i) * (i % corners + 1));
        const int moved = grid->cells[i];
        grid->cells[i] = grid->cells[other];
        grid->cells[other] = moved;
    }
}

static void kuhn_tetrahedra_in_any_order_become_paths(void **state)
{
    struct grid_mesh grid = grid_mesh(*state, 3, 7);
    struct mesh *mesh = NULL;
    shuffle_corners(&grid);
    assert_ok(mesh_create(*state, &grid.mesh, &mesh));
    for (int c = 0; c < mesh->cell_count; c++)
        assert_path_order(mesh, c, 1.0 / 7);
}

/* The largest sum of squared edges among the four children around the diagonal from ab to cd. */
static double worst_child(double (*x)[3], int a, int b, int c, int d)
{
    const int ends[6][2] = {{a, b}, {c, d}, {a, c}, {c, b}, {b, d}, {d, a}};
    double middles[6][3];
    for (int m = 0; m < 6; m++)
        for (int axis = 0; axis < 3; axis++)
            middles[m][axis] = (x[ends[m][0]][axis] + x[ends[m][1]][axis]) / 2;
    double worst = 0;
    for (int ring = 0; ring < 4; ring++) {
        const int child[4] = {0, 1, 2 + ring, 2 + (ring + 1) % 4};
        double sum = 0;
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < i; j++)
                sum += pow(vec3_norm(vec3_between(middles[child[i]], middles[child[j]])), 2);
        worst = fmax(worst, sum);
    }
    return worst;
}

static void the_best_diagonal_is_chosen(void **state)
{
    for (int seed = 0; seed < 200; seed++) {
        double vertices[12];
        for (int i = 0; i < 12; i++)
            vertices[i] = random_at(seed, i);
        const struct saddle_mesh input = {3, vertices, 4, (int[]){0, 1, 2, 3}, 1, NULL, 0};
        struct mesh *mesh = NULL;
        assert_ok(mesh_create(*state, &input, &mesh));
        const int *v = mesh->cells[0];
        const double chosen = worst_child(mesh->vertices, v[0], v[2], v[1], v[3]);
        assert_true(chosen <= worst_child(mesh->vertices, v[0], v[1], v[2], v[3]));
        assert_true(chosen <= worst_child(mesh->vertices, v[0], v[3], v[1], v[2]));
    }
}

static void the_order_of_corners_changes_nothing(void **state)
{
    for (int dimension = 2; dimension <= 3; dimension++) {
        struct grid_mesh grid = grid_mesh(*state, dimension, 4);
        for (int i = 0; i < grid.mesh.vertex_count * dimension; i++)
            grid.vertices[i] += 0.05 * random_at(2, i);
        struct mesh *plain = NULL;
        struct mesh *shuffled = NULL;
        assert_ok(mesh_create(*state, &grid.mesh, &plain));
        shuffle_corners(&grid);
        assert_ok(mesh_create(*state, &grid.mesh, &shuffled));
        assert_memory_equal(plain->cells, shuffled->cells, plain->cell_count * sizeof(int[4]));
        assert_int_equal(plain->warning_count, 0);
        assert_contains(shuffled->warnings[0], "orientation");
    }
}

static void assert_part_matches(const struct mesh *mesh, int cell, int support)
{
    const struct mesh_part *part = &mesh->parts[mesh->cell_parts[cell][support]];
    assert_int_equal(part->size, __builtin_popcount(support));
    assert_true(part->owner <= cell);
    int found = 0;
    for (int i = 0; i < part->size; i++) {
        assert_true(i == 0 || part->vertices[i - 1] < part->vertices[i]);
        for (int v = 0; v <= mesh->dimension; v++)
            found |= (mesh->cells[cell][v] == part->vertices[i]) << v;
    }
    assert_int_equal(found, support);

    bool on_a_side = false;
    for (int axis = 0; axis < mesh->dimension; axis++) {
        double sum = 0;
        for (int i = 0; i < part->size; i++)
            sum += mesh->vertices[part->vertices[i]][axis];
        on_a_side |= sum == 0 || sum == part->size;
    }
    assert_int_equal(part->on_boundary, on_a_side);
}

static void parts_are_numbered_once_and_found_by_support(void **state)
{
    /* Vertices, edges, faces and cells; their alternating sum is 1. */
    static const int part_counts[] = {[2] = 16 + 33 + 18, [3] = 64 + 279 + 378 + 162};
    for (int dimension = 2; dimension <= 3; dimension++) {
        const struct grid_mesh grid = grid_mesh(*state, dimension, 3);
        struct mesh *mesh = NULL;
        assert_ok(mesh_create(*state, &grid.mesh, &mesh));
        assert_int_equal(mesh->part_count, part_counts[dimension]);
        assert_int_equal(mesh->facet_count, dimension == 2 ? 12 : 108);
        assert_near(mesh->h, sqrt(dimension) / 3, 1e-15);
        assert_near(mesh->measure, 1, 1e-14);
        for (int c = 0; c < mesh->cell_count; c++)
            for (int support = 1; support < 2 << dimension; support++)
                assert_part_matches(mesh, c, support);
        assert_side(mesh, GRID_INLET, 0, 0, dimension == 2 ? 3 : 18);
        assert_side(mesh, "3", 0, 0, dimension == 2 ? 3 : 18);
    }
}

static int reentrant_corners_of_ring(struct arena *arena, int sides)
{
    double vertices[64][2][2];
    int cells[64][2][3];
    for (int s = 0; s < sides; s++) {
        for (int ring = 0; ring < 2; ring++) {
            vertices[s][ring][0] = (1 + ring) * cos(2 * M_PI * s / sides);
            vertices[s][ring][1] = (1 + ring) * sin(2 * M_PI * s / sides);
        }
        const int next = 2 * ((s + 1) % sides);
        memcpy(cells[s], (int[]){2 * s, 2 * s + 1, next + 1, 2 * s, next + 1, next}, sizeof *cells);
    }
    const struct saddle_mesh input = {2, **vertices, 2 * sides, **cells, 2 * sides, NULL, 0};
    struct mesh *mesh = NULL;
    assert_ok(mesh_create(arena, &input, &mesh));
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        count += mesh->reentrant[v];
    return count;
}

static void a_round_hole_has_no_corners(void **state)
{
    assert_int_equal(reentrant_corners_of_ring(*state, 4), 4);
    assert_int_equal(reentrant_corners_of_ring(*state, 12), 12);
    assert_int_equal(reentrant_corners_of_ring(*state, 13), 0);
    assert_int_equal(reentrant_corners_of_ring(*state, 64), 0);
}

static void an_unknown_boundary_lists_the_known_ones(void **state)
{
    struct arena *arena = *state;
    struct grid_mesh grid = grid_mesh(arena, 2, 1);
    struct mesh *mesh = NULL;
    const struct mesh_boundary *found = NULL;
    assert_ok(mesh_create(arena, &grid.mesh, &mesh));
    assert_refused(arena, mesh_find_boundary(mesh, "inl\xE9t", &found, arena->error),
                   "\"inl\\xE9t\" is unknown. The known ones are: " GRID_INLET " (3), 7.");

    const int facet[] = {0, 1};
    struct saddle_boundary many[500];
    for (int b = 0; b < COUNT_OF(many); b++)
        many[b] = (struct saddle_boundary){text_format(arena, "wall %d", b), b + 1, facet, 1};
    many[0].name = "Wall 1";
    many[2].name = "1";
    grid.mesh.boundaries = many;
    grid.mesh.boundary_count = COUNT_OF(many);
    assert_ok(mesh_create(arena, &grid.mesh, &mesh));
    assert_refused(arena, mesh_find_boundary(mesh, "lid", &found, arena->error), ", ...");
    assert_refused(arena, mesh_find_boundary(mesh, "WALL 1", &found, arena->error), "ambiguous");
    assert_ok(mesh_find_boundary(mesh, "wall 1", &found, arena->error));
    assert_int_equal(found->tag, 2);
    assert_ok(mesh_find_boundary(mesh, "1", &found, arena->error));
    assert_int_equal(found->tag, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ARENA_TEST(the_square_has_its_three_patterns),
        ARENA_TEST(the_l_shape_lacks_any_quadrant),
        ARENA_TEST(the_cube_is_six_paths),
        ARENA_TEST(kuhn_tetrahedra_in_any_order_become_paths),
        ARENA_TEST(the_best_diagonal_is_chosen),
        ARENA_TEST(the_order_of_corners_changes_nothing),
        ARENA_TEST(parts_are_numbered_once_and_found_by_support),
        ARENA_TEST(a_round_hole_has_no_corners),
        ARENA_TEST(an_unknown_boundary_lists_the_known_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
