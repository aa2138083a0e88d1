/* RT0, its embedding, the hybrid preconditioner, and loads on the boundary. */
#include <string.h>

#include "solver/fem/sides.h"
#include "solver/lattice/interface.h"
#include "solver/problems/darcy/hybrid.h"
#include "solver/problems/schur.h"
#include "tests/unit/levels.h"

static void for_darcy_levels(void (*check)(struct arena *arena, struct level *level))
{
    static const enum test_domain domains[] = {GRADED_L_SHAPE, CROOKED_TRIANGLES,
                                               CROOKED_TETRAHEDRA, PACKED_TETRAHEDRA};
    static const char *const tensors[][MAX_TENSOR_ENTRIES] = {
        {"2", "0.5", "0.5", "1"}, {"2", "0.5", "0", "0.5", "1", "0.2", "0", "0.2", "1.5"}};
    for (int d = 0; d < COUNT_OF(domains); d++) {
        const bool solid = d >= 2;
        struct fixture fixture;
        fixture_begin(&fixture, domains[d], SADDLE_RT0_P0, d);
        fixture.job.problem = (struct saddle_problem){SADDLE_DARCY, .exact_p = "x * y"};
        memcpy(fixture.job.permeability, tensors[solid], sizeof *tensors);
        assert_ok(fixture_refine(&fixture, domains[d] == PACKED_TETRAHEDRA ? 1 : 3 - solid));
        for (struct level *level = fixture.level; level->coarser; level = level->coarser)
            check(&fixture.arena, level);
        arena_release(&fixture.arena);
    }
}

static double energy(struct arena *arena, const struct level *level, struct pair x)
{
    struct pair y;
    assert_ok(level_pair_create(arena, level, &y));
    level_momentum(level, NONE, x.u, x.p, y.u);
    return vector_dot(x.u, y.u);
}

static void check_embedding(struct arena *arena, struct level *level)
{
    const struct pair coarse = {random_vector(arena, level->coarser->velocity[0], 1, 1),
                                random_vector(arena, level->coarser->pressure, 1, 2)};
    struct pair fine;
    assert_ok(level_pair_create(arena, level, &fine));
    level_prolong(level, coarse, fine);
    const double expected = energy(arena, level->coarser, coarse);
    assert_near(energy(arena, level, fine), expected, 1e-12 * fabs(expected));
}

static void embedding_keeps_both_forms(void **state)
{
    (void)state;
    for_darcy_levels(check_embedding);
}

static enum saddle_status apply_hybrid(const void *hybrid, struct vector r, struct vector q)
{
    hybrid_apply(hybrid, 1, r, q);
    return SADDLE_OK;
}

static void check_hybrid(struct arena *arena, struct level *level)
{
    struct inner inner;
    assert_ok(inner_create(arena, level, SADDLE_INNER_CHOLESKY, &inner));
    for (int exact = 0; exact <= 1; exact++) {
        const struct hybrid *hybrid;
        struct spectrum spectrum;
        assert_ok(hybrid_create(arena, level, exact, &hybrid));
        assert_ok(schur_spectrum(&inner, (struct linear_map){apply_hybrid, hybrid},
                                 (struct spectrum){1e-4, 1e-4}, &spectrum));
        assert_near(spectrum.least, 1, exact ? 1e-9 : 0.65);
        assert_near(spectrum.greatest, 1, exact ? 1e-9 : 1e-3);
    }
}

static void hybrid_form_inverts_the_schur_complement(void **state)
{
    (void)state;
    for_darcy_levels(check_hybrid);
}

static struct vector load_boundary(struct fixture *fixture, struct boundary_load load)
{
    const struct problem *problem = fixture->level->problem;
    struct boundary_load *list = NULL;
    struct vector y;
    assert_ok(vector_create(&fixture->arena, fixture->level->velocity[0].layout, 1, &y));
    assert_ok(boundary_load_append(&fixture->arena, problem->graph, load, &list));
    assert_ok(
        boundary_loads_add(&fixture->arena, list, problem->velocity_element, problem->singular, y));
    interface_sum(y.layout, y.values);
    return y;
}

static formula parsed(const struct fixture *fixture, const char *text)
{
    formula result;
    assert_ok(formula_parse(fixture->level->problem->graph, text, &result));
    return result;
}

static void note_normal_x(void *normal_x, const struct side *side)
{
    *(double *)normal_x = side->normal[0];
}

/* The integral of v n_x over the boundary, one coarse facet at a time. */
static double integrate_with_normal_x(struct fixture *fixture, struct vector v)
{
    const struct grid *grid = &fixture->level->grid;
    double sum = 0;
    for (int f = 0; f < grid->mesh->facet_count; f++) {
        double normal_x = 0;
        sides_walk(grid, grid->mesh->facets[f], note_normal_x, &normal_x);
        const struct boundary_load load = {&f, 1, .value = parsed(fixture, "1")};
        sum += normal_x * vector_dot(load_boundary(fixture, load), v);
    }
    return sum;
}

/* The integral of v n_x over the boundary is that of dv/dx, which B holds. */
static void boundary_loads_obey_the_divergence_theorem(void **state)
{
    (void)state;
    for (enum test_domain domain = CROOKED_TRIANGLES; domain <= GRADED_L_SHAPE; domain++) {
        struct fixture fixture;
        fixture_begin(&fixture, domain,
                      domain == CROOKED_TETRAHEDRA ? SADDLE_P1_P1_PSPG : SADDLE_P2_P1, 1);
        assert_ok(fixture_refine(&fixture, 2));
        const struct space everywhere = {fixture.level->velocity[0].layout, NULL};
        const struct vector v = random_vector(&fixture.arena, everywhere, 1, 3);
        const struct vector slope = random_vector(&fixture.arena, fixture.level->pressure, 1, 4);
        level_continuity(fixture.level, NONE, v, NONE, slope);
        assert_near(integrate_with_normal_x(&fixture, v), -vector_sum(slope), 1e-13);
        arena_release(&fixture.arena);
    }
}

/* Each of the two unit edges at the corner gives 3/2, and the other edges nothing. */
static void boundary_loads_resolve_a_singular_corner(void **state)
{
    (void)state;
    struct fixture fixture;
    fixture_begin(&fixture, GRADED_L_SHAPE, SADDLE_P2_P1, 0);
    assert_ok(fixture_refine(&fixture, 3));
    const formula value = parsed(&fixture, "r^(-1/3) * max(0, sign(0.9999999 - r))");
    const struct boundary_load load = {.facet_count = fixture.level->grid.mesh->facet_count,
                                       .value = value};
    assert_near(vector_sum(load_boundary(&fixture, load)), 3, 1e-7);
    arena_release(&fixture.arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(embedding_keeps_both_forms),
        cmocka_unit_test(hybrid_form_inverts_the_schur_complement),
        cmocka_unit_test(boundary_loads_obey_the_divergence_theorem),
        cmocka_unit_test(boundary_loads_resolve_a_singular_corner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
