/* Loads and error integrals of linear formulas, against the mass matrix times their nodal values.
 */
#include <stdlib.h>

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "tests/unit/levels.h"

struct linear {
    const char *text;
    double constant, slopes[2];
};

static const struct linear field = {"1 + 2*x - 3*y", 1, {2, -3}};
static const struct linear offset = {"0.5 - x + y/4", 0.5, {-1, 0.25}};

struct sampling {
    struct linear linear;
    struct vector x;
};

static void sample_node(void *context, struct node node, size_t index)
{
    const struct sampling *sampling = context;
    const struct linear *linear = &sampling->linear;
    double at[3];
    layout_position(sampling->x.layout, node, at);
    sampling->x.values[index] =
        linear->constant + linear->slopes[0] * at[0] + linear->slopes[1] * at[1];
}

static struct vector sampled(struct arena *arena, const struct layout *layout, struct linear linear)
{
    struct sampling sampling = {linear, {0}};
    assert_ok(vector_create(arena, layout, 1, &sampling.x));
    layout_for_nodes(layout, sample_node, &sampling);
    return sampling.x;
}

static struct vector times_mass(struct arena *arena, enum element element, struct vector x)
{
    const struct form mass = {element, element, .term_count = 1, .constants = {1}};
    const struct stencil *matrix;
    struct vector y;
    assert_ok(form_assemble(arena, &mass, x.layout, x.layout, &matrix));
    assert_ok(vector_create_like(arena, x, &y));
    apply_products((struct space){x.layout, NULL}, &(struct product){1, matrix, x.values}, 1,
                   y.values);
    return y;
}

/* Its one term is the sum of a formula and `offset`. */
static struct functional with_offset(struct arena *arena, const struct level *level,
                                     enum element element, enum slot slot, const char *text)
{
    struct formula_graph *graph = level->problem->graph;
    formula first, second;
    assert_ok(formula_parse(graph, text, &first));
    assert_ok(formula_parse(graph, offset.text, &second));
    struct functional functional = {{element},
                                    1,
                                    {{.slot = slot, .value = formula_add(graph, first, second)}},
                                    .term_count = 1};
    assert_ok(functional_compile(arena, graph, &functional));
    return functional;
}

static void check_element(struct arena *arena, const struct level *level, enum element element,
                          const struct layout *layout)
{
    const bool *singular = level->problem->singular;
    const struct vector nodal = sampled(arena, layout, offset);
    const struct vector expected = times_mass(arena, element, nodal);
    const struct functional load = with_offset(arena, level, element, SLOT_VALUE, "0");
    struct vector miss;
    assert_ok(vector_create_like(arena, nodal, &miss));
    assert_ok(functional_add_load(arena, &load, singular, (struct omissions){0}, &miss));
    interface_sum(layout, miss.values);
    vector_axpy(miss, -1, expected);
    assert_near(vector_dot(miss, miss), 0, 1e-24 * vector_dot(expected, expected));
    if (element == ELEMENT_P0)
        return;

    const struct vector x = sampled(arena, layout, field);
    const struct functional value = with_offset(arena, level, element, SLOT_VALUE, field.text);
    const struct functional slope = with_offset(arena, level, element, SLOT_DY, "-3");
    struct moments moments;
    assert_ok(functional_compare(arena, &value, singular, x, 0, &moments));
    assert_near(moments.first, vector_sum(expected), 1e-11);
    assert_near(moments.second, vector_dot(nodal, expected), 1e-11);
    assert_ok(functional_compare(arena, &slope, singular, x, 0, &moments));
    assert_near(moments.second, vector_dot(nodal, expected), 1e-10);
}

static void check_level(struct arena *arena, struct level *level)
{
    const struct problem *problem = level->problem;
    check_element(arena, level, problem->velocity_element, level->velocity[0].layout);
    if (problem->pressure_element != problem->velocity_element)
        check_element(arena, level, problem->pressure_element, level->pressure.layout);
}

static void integrals_are_exact_on_every_instruction_set(void **state)
{
    (void)state;
    static const char *const sets[] = {"portable", "avx2", "avx512"};
    for (int s = 0; s < COUNT_OF(sets); s++) {
        setenv("SADDLE_SIMD", sets[s], 1);
        for_test_levels(check_level);
    }
}

static void rows_may_be_longer_than_a_formula_block(void **state)
{
    (void)state;
    struct fixture fixture;
    fixture_begin(&fixture, CROOKED_TRIANGLES, SADDLE_P1_P1_PSPG, 0);
    assert_ok(fixture_refine(&fixture, 10));
    assert_true(fixture.level->grid.n > FORMULA_BLOCK);
    check_level(&fixture.arena, fixture.level);
    arena_release(&fixture.arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integrals_are_exact_on_every_instruction_set),
        cmocka_unit_test(rows_may_be_longer_than_a_formula_block),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
