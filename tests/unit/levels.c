#include "tests/unit/levels.h"

#include <string.h>

#include "solver/base/random.h"
#include "solver/job/job.h"
#include "solver/lattice/interface.h"

/* A square or cube cut into cones from a point inside, with every vertex moved at random. */
static void make_crooked_mesh(struct fixture *fixture, int dimension, int seed)
{
    static const int triangles[] = {0, 1, 4, 4, 3, 1, 3, 2, 4, 0, 4, 2};
    static const int tetrahedra[] = {0, 1, 3, 8, 0, 8, 3, 2, 4, 5, 7, 8, 8, 4, 7, 6,
                                     0, 1, 5, 8, 0, 5, 4, 8, 2, 3, 7, 8, 7, 2, 6, 8,
                                     0, 2, 6, 8, 0, 6, 8, 4, 1, 3, 7, 8, 8, 7, 5, 1};
    const int corners = 1 << dimension;
    for (int v = 0; v <= corners; v++)
        for (int axis = 0; axis < dimension; axis++)
            fixture->vertices[v * dimension + axis] =
                (v == corners ? 0.5 : v >> axis & 1) + 0.25 * random_at(seed, 3 * v + axis);
    memcpy(fixture->cells, dimension == 2 ? triangles : tetrahedra,
           dimension == 2 ? sizeof triangles : sizeof tetrahedra);
    fixture->mesh = (struct saddle_mesh){
        dimension, fixture->vertices, corners + 1, fixture->cells, dimension == 2 ? 4 : 12, NULL,
        0};
    fixture->job.domain.type = SADDLE_MESH;
    fixture->job.domain.mesh = &fixture->mesh;
}

/* Kuhn's simplices in enough squares or cubes for the coarse levels to be packed. */
static void make_packed_mesh(struct fixture *fixture, int dimension, int seed)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const int side = dimension == 2 ? 5 : 3, strides[] = {1, side, side * side};
    const int vertex_count = side * strides[dimension - 1];
    int *next = fixture->cells;
    for (int v = 0; v < vertex_count; v++) {
        bool has_box = true;
        for (int axis = 0; axis < dimension; axis++) {
            const int place = v / strides[axis] % side;
            fixture->vertices[v * dimension + axis] =
                (place + 0.2 * random_at(seed, 3 * v + axis)) / side;
            has_box &= place < side - 1;
        }
        for (int order = 0; has_box && order < (dimension == 2 ? 2 : 6); order++) {
            *next++ = v;
            for (int step = 0; step < dimension; step++, next++)
                *next = next[-1] + strides[orders[order][step]];
        }
    }
    fixture->mesh = (struct saddle_mesh){
        dimension, fixture->vertices, vertex_count, fixture->cells, dimension == 2 ? 32 : 48, NULL,
        0};
    fixture->job.domain.type = SADDLE_MESH;
    fixture->job.domain.mesh = &fixture->mesh;
}

void fixture_begin(struct fixture *fixture, enum test_domain domain, enum saddle_element element,
                   int seed)
{
    *fixture = (struct fixture){.job = job_default()};
    fixture->arena = (struct arena){.error = &fixture->error, .budget = &fixture->budget};
    fixture->job.element = element;
    fixture->job.problem.exact_u[0] = "sin(x + 2 * y)";
    fixture->job.problem.exact_u[1] = "x * exp(y)";
    fixture->job.problem.exact_u[2] =
        domain == CROOKED_TETRAHEDRA || domain == PACKED_TETRAHEDRA ? "cos(x * z)" : NULL;
    fixture->job.problem.exact_p = "x * y";
    if (domain == GRADED_L_SHAPE) {
        fixture->job.domain.type = SADDLE_L_SHAPE;
        fixture->job.domain.pattern = SADDLE_DIAGONAL;
        fixture->job.domain.grading = 0.2;
    } else if (domain == PACKED_TRIANGLES || domain == PACKED_TETRAHEDRA) {
        make_packed_mesh(fixture, domain == PACKED_TRIANGLES ? 2 : 3, seed);
    } else {
        make_crooked_mesh(fixture, domain == CROOKED_TRIANGLES ? 2 : 3, seed);
    }
}

enum saddle_status fixture_refine(struct fixture *fixture, int refinements)
{
    const struct mesh *mesh;
    const struct problem *problem;
    TRY(job_prepare(&fixture->arena, &fixture->job, &mesh));
    TRY(problem_create(&fixture->arena, &fixture->job, mesh, &problem));
    TRY(level_create(&fixture->arena, problem, &fixture->job.domain, &fixture->level));
    for (int r = 0; r < refinements; r++) {
        TRY(level_couple(fixture->level));
        TRY(level_refine(fixture->level, &fixture->level));
    }
    return level_couple(fixture->level);
}

void for_test_levels(void (*check)(struct arena *arena, struct level *level))
{
    static const struct {
        enum test_domain domain;
        enum saddle_element element;
        int refinements;
    } cases[] = {
        {CROOKED_TRIANGLES, SADDLE_P2_P1, 6},      {CROOKED_TRIANGLES, SADDLE_P2_P0, 4},
        {CROOKED_TRIANGLES, SADDLE_P1_P1_PSPG, 5}, {CROOKED_TETRAHEDRA, SADDLE_P1_P1_PSPG, 4},
        {GRADED_L_SHAPE, SADDLE_P2_P1, 5},         {GRADED_L_SHAPE, SADDLE_P2_P0, 2},
        {GRADED_L_SHAPE, SADDLE_P1_P1_PSPG, 4},    {PACKED_TRIANGLES, SADDLE_P2_P1, 3},
        {PACKED_TRIANGLES, SADDLE_P2_P0, 3},       {PACKED_TETRAHEDRA, SADDLE_P1_P1_PSPG, 3},
        {CROOKED_TETRAHEDRA, SADDLE_P2_P1, 3},     {PACKED_TETRAHEDRA, SADDLE_P2_P1, 2},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        struct fixture fixture;
        fixture_begin(&fixture, cases[c].domain, cases[c].element, c);
        assert_ok(fixture_refine(&fixture, cases[c].refinements));
        for (struct level *level = fixture.level; level; level = level->coarser)
            check(&fixture.arena, level);
        arena_release(&fixture.arena);
    }
}

struct vector random_vector(struct arena *arena, struct space space, int components, int seed)
{
    struct vector x;
    assert_ok(vector_create(arena, space.layout, components, &x));
    vector_randomize(x, seed);
    vector_shift(x, -0.5, 1);
    for (int c = 0; c < components; c++)
        interface_zero_fixed(space, vector_values(x, c));
    return x;
}
