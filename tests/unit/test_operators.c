/* Identities that the operators, transfers and solvers must satisfy for random vectors. */
#include <stdlib.h>

#include "solver/lattice/apply.h"
#include "solver/lattice/sweep.h"
#include "solver/problems/inner.h"
#include "tests/unit/levels.h"

static void assert_same_product(struct vector a, struct vector b, struct vector c, struct vector d)
{
    assert_near(vector_dot(a, b), vector_dot(c, d),
                1e-12 * sqrt(vector_dot(a, a) * vector_dot(b, b)));
}

static struct pair random_pair(struct arena *arena, const struct level *level, int seed)
{
    return (struct pair){
        random_vector(arena, level->velocity[0], level->problem->velocity_count, seed),
        random_vector(arena, level->pressure, 1, seed + 100)};
}

static void check_symmetry(struct arena *arena, struct level *level)
{
    const struct pair x = random_pair(arena, level, 1), y = random_pair(arena, level, 2);
    const struct pair a = random_pair(arena, level, 3), b = random_pair(arena, level, 4);
    const double energy = level_apply_A(level, x.u, a.u);
    assert_near(energy, vector_dot(x.u, a.u), 1e-12 * energy);
    level_apply_A(level, y.u, b.u);
    assert_same_product(a.u, y.u, b.u, x.u);
    level_apply_M(level, x.p, a.p);
    level_apply_M(level, y.p, b.p);
    assert_same_product(a.p, y.p, b.p, x.p);
    level_continuity(level, NONE, x.u, NONE, a.p);
    level_momentum(level, NONE, NONE, x.p, a.u);
    vector_scale(a.u, -1);
    assert_same_product(a.p, x.p, a.u, x.u);
}

/* P^T K P is the coarse matrix only if the embedding is exact and restriction is its transpose. */
static void check_galerkin_product(struct arena *arena, const struct transfer *transfer,
                                   const bool *fixed, const struct stencil *coarse,
                                   const struct stencil *fine)
{
    const struct space below = {transfer->coarse, fixed}, above = {transfer->fine, fixed};
    const struct vector x = random_vector(arena, below, 1, 5),
                        direct = random_vector(arena, below, 1, 6),
                        round_trip = random_vector(arena, below, 1, 7);
    const struct vector embedded = random_vector(arena, above, 1, 8),
                        product = random_vector(arena, above, 1, 9);
    apply_products(below, &(struct product){1, coarse, x.values}, 1, direct.values);
    vector_zero(embedded);
    transfer_prolong(transfer, x.values, embedded.values);
    apply_products_by_cell(above, &(struct product){1, fine, embedded.values}, 1, product.values);
    transfer_restrict(transfer, fixed, product.values, round_trip.values);
    vector_axpy(round_trip, -1, direct);
    assert_near(sqrt(vector_dot(round_trip, round_trip)), 0,
                1e-12 * sqrt(vector_dot(direct, direct)));
}

static void check_transfers(struct arena *arena, struct level *level)
{
    if (!level->coarser)
        return;
    check_galerkin_product(arena, level->velocity_transfer, level->velocity[0].fixed,
                           level->coarser->A[0], level->A[0]);
    check_galerkin_product(arena, level->pressure_transfer, NULL, level->coarser->M, level->M);
}

static void check_cycle(struct arena *arena, struct level *level)
{
    struct inner inner;
    assert_ok(inner_create(arena, level, SADDLE_INNER_MULTIGRID, &inner));
    struct vector v[4];
    for (int i = 0; i < 4; i++)
        v[i] = random_vector(arena, level->velocity[0], 1, i);
    scalar_solver_cycle(inner.velocity[0], 1, v[0], v[3]);
    /* A copy in single precision sweeps in another order, but must give nearly the same. */
    inner.velocity[0]->compact = NULL;
    scalar_solver_cycle(inner.velocity[0], 1, v[0], v[1]);
    vector_axpy(v[3], -1, v[1]);
    assert_near(vector_dot(v[3], v[3]), 0, 0.01 * vector_dot(v[1], v[1]));
    scalar_solver_cycle(inner.velocity[0], -4, v[2], v[3]);
    vector_scale(v[3], -0.25);
    assert_same_product(v[1], v[2], v[3], v[0]);
}

static void check_solves(struct arena *arena, struct level *level)
{
    for (enum saddle_inner kind = SADDLE_INNER_MULTIGRID; kind <= SADDLE_INNER_CHOLESKY; kind++) {
        struct inner inner;
        assert_ok(inner_create(arena, level, kind, &inner));
        const struct pair x = random_pair(arena, level, 1), b = random_pair(arena, level, 2),
                          error = random_pair(arena, level, 3);
        level_apply_A(level, x.u, b.u);
        vector_axpby(error.u, -1, x.u, 0);
        assert_ok(inner_correct_velocity(&inner, b.u, error.u, FULL_ACCURACY));
        assert_near(vector_dot(error.u, error.u), 0, 1e-20 * vector_dot(x.u, x.u));
        level_apply_M(level, x.p, b.p);
        assert_ok(inner_solve_schur(&inner, b.p, error.p, 0));
        vector_axpy(error.p, -1, x.p);
        assert_near(vector_dot(error.p, error.p), 0, 1e-16 * vector_dot(x.p, x.p));
    }
}

/* The inner CG only foresees its error, so it may miss by a little. */
static void check_rough_solves(struct arena *arena, struct level *level)
{
    static const double accuracies[] = {0.1, 0.012, 1e-4};
    struct inner inner;
    assert_ok(inner_create(arena, level, SADDLE_INNER_MULTIGRID, &inner));
    const struct vector rough = random_pair(arena, level, 1).u,
                        smooth = random_pair(arena, level, 2).u;
    const struct vector b = random_pair(arena, level, 3).u, error = random_pair(arena, level, 4).u;
    assert_ok(inner_solve_velocity(&inner, b, smooth, FULL_ACCURACY));
    for (int trial = 0; trial < 2 * COUNT_OF(accuracies); trial++) {
        const struct vector x = trial % 2 ? smooth : rough;
        const double size = sqrt(level_apply_A(level, x, b)), accuracy = accuracies[trial / 2];
        assert_ok(inner_solve_velocity(&inner, b, error, (struct accuracy){INFINITY, accuracy}));
        vector_axpy(error, -1, x);
        assert_near(sqrt(level_apply_A(level, error, b)), 0, 2 * accuracy * size);
    }
}

static void check_components_together(struct arena *arena, struct level *level)
{
    const struct vector b = random_pair(arena, level, 1).u;
    const struct vector together = random_pair(arena, level, 2).u,
                        apart = random_pair(arena, level, 2).u;
    for (enum sweep_kind kind = SWEEP_FORWARD; kind <= SWEEP_DIAGONAL; kind++) {
        sweep(level->velocity[0], level->A[0], kind, 1, b, together);
        for (int c = 0; c < b.components; c++)
            sweep(level->velocity[0], level->A[0], kind, 1, vector_component(b, c),
                  vector_component(apart, c));
    }
    vector_axpy(apart, -1, together);
    assert_near(vector_dot(apart, apart), 0, 1e-26 * vector_dot(together, together));
}

static void check_whole_system(struct arena *arena, struct level *level)
{
    if (level->grid.n < 2 || level_unknowns(level) > 3000)
        return;
    const struct pair x = random_pair(arena, level, 1), b = random_pair(arena, level, 2),
                      y = random_pair(arena, level, 3);
    struct direct *direct;
    assert_ok(level_factorize(arena, level, &direct));
    level_momentum(level, NONE, x.u, x.p, b.u);
    level_continuity(level, NONE, x.u, x.p, b.p);
    vector_scale(b.p, -1);
    vector_copy(y.u, x.u);
    level_correct_directly(direct, b, y);
    assert_near(vector_dot(y.u, y.u), 0, 1e-18 * vector_dot(x.u, x.u));
}

#define ON_ALL_LEVELS(name, check)                                                                 \
    static void name(void **state)                                                                 \
    {                                                                                              \
        (void)state;                                                                               \
        for_test_levels(check);                                                                    \
    }

ON_ALL_LEVELS(operators_are_symmetric, check_symmetry)
ON_ALL_LEVELS(coarse_operators_are_galerkin_products, check_transfers)
ON_ALL_LEVELS(the_cycle_is_symmetric, check_cycle)
ON_ALL_LEVELS(inner_solves_invert, check_solves)
ON_ALL_LEVELS(inner_solves_are_about_as_accurate_as_asked, check_rough_solves)
ON_ALL_LEVELS(components_may_be_swept_together, check_components_together)
ON_ALL_LEVELS(the_factorized_system_inverts, check_whole_system)

static void every_instruction_set_passes(void **state)
{
    (void)state;
    static const char *const sets[] = {"portable", "avx2"};
    for (int s = 0; s < COUNT_OF(sets); s++) {
        setenv("SADDLE_SIMD", sets[s], 1);
        for_test_levels(check_transfers);
        for_test_levels(check_cycle);
    }
    unsetenv("SADDLE_SIMD");
}

static void every_allocation_may_fail(void **state)
{
    (void)state;
    enum saddle_status status = SADDLE_OUT_OF_MEMORY;
    for (size_t limit = 64; status != SADDLE_OK; limit += limit / 64 + 64) {
        struct fixture fixture;
        struct inner inner;
        fixture_begin(&fixture, GRADED_L_SHAPE, SADDLE_P2_P1, 0);
        fixture.budget.limit = limit;
        status = fixture_refine(&fixture, 3);
        if (status == SADDLE_OK)
            status = inner_create(&fixture.arena, fixture.level, SADDLE_INNER_CHOLESKY, &inner);
        assert_true(status == SADDLE_OK ? limit > 100000 : fixture.error.message[0] != '\0');
        arena_release(&fixture.arena);
        assert_int_equal(fixture.budget.used, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_are_symmetric),
        cmocka_unit_test(coarse_operators_are_galerkin_products),
        cmocka_unit_test(the_cycle_is_symmetric),
        cmocka_unit_test(inner_solves_invert),
        cmocka_unit_test(inner_solves_are_about_as_accurate_as_asked),
        cmocka_unit_test(components_may_be_swept_together),
        cmocka_unit_test(the_factorized_system_inverts),
        cmocka_unit_test(every_instruction_set_passes),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
