/* Bounds of formulas on simplices, held against samples. */
#include "solver/base/random.h"
#include "solver/formula/bounds.h"
#include "solver/formula/program.h"
#include "tests/unit/check.h"

#include <complex.h>

enum { TEXT_SIZE = 4000, SAMPLES = 24 };

static uint64_t draws;
static struct saddle_error error;
static struct arena arena = {.error = &error};

static double uniform(double low, double high)
{
    return low + (high - low) * random_at(13, draws++);
}

/* Each # becomes a formula. All are defined almost everywhere, but many are not smooth. */
static char *random_text(char *text, int depth)
{
    static const char *const leaves[] = {"x", "y", "z", "0.7", "r", "theta", "(x-2*y+0.1)"};
    static const char *const patterns[] = {"(#+#)",        "(#-#)",
                                           "#*#",          "#/(#+0.01)",
                                           "(#)^2",        "(#)^3",
                                           "(#+0.1)^-2",   "abs(#)^1.5",
                                           "sqrt(abs(#))", "(0.1+abs(#))^sin(#)",
                                           "sin(3*#)",     "cos(5*#)",
                                           "tan(#)",       "asin(sin(#))",
                                           "acos(cos(#))", "atan(#)",
                                           "sinh(sin(#))", "cosh(atan(#))",
                                           "tanh(9*#)",    "asinh(#)",
                                           "acosh(2+y*y)", "atanh(x/3)",
                                           "exp(-(#)^2)",  "log(1+abs(#))",
                                           "cbrt(#)",      "erf(#)",
                                           "erfc(#)",      "floor(3*#+.05)",
                                           "atan2(#,x)",   "if(#<y+.01,#,#)",
                                           "min(#,#)",     "max(#,#)",
                                           "step(#-0.33)", "sign(#-0.21)"};
    const char *pattern = depth == 0 ? leaves[(int)uniform(0, COUNT_OF(leaves))]
                                     : patterns[(int)uniform(0, COUNT_OF(patterns))];
    for (; *pattern; pattern++)
        if (*pattern == '#')
            text = random_text(text, depth - 1);
        else
            *text++ = *pattern;
    *text = '\0';
    return text;
}

static struct bounder *bounder_of(const char *text, struct formula_workspace **workspace)
{
    struct formula_graph *graph;
    const struct formula_program *program;
    struct bounder *bounder;
    formula value;
    arena_release(&arena);
    assert_ok(formula_graph_create(&arena, 3, NULL, 0, &graph));
    assert_ok(formula_parse(graph, text, &value));
    assert_ok(bounder_create(&arena, graph, &value, 1, &bounder));
    if (workspace) {
        assert_ok(formula_compile(&arena, graph, &value, 1, &program));
        assert_ok(formula_workspace_create(&arena, program, workspace));
    }
    return bounder;
}

static struct corners random_simplex(void)
{
    struct corners simplex = {.count = (int)uniform(2, 5)};
    const double size = pow(10, uniform(-3, 0));
    for (int axis = 0; axis < 3; axis++) {
        const double centre = uniform(-1, 1);
        for (int c = 0; c < simplex.count; c++)
            simplex.at[c][axis] = centre + size * uniform(-1, 1);
    }
    return simplex;
}

static void random_point(const struct corners *simplex, double point[3])
{
    double sum = 0;
    point[0] = point[1] = point[2] = 0;
    for (int c = 0; c < simplex->count; c++) {
        const double weight = pow(uniform(0.05, 1), 4);
        sum += weight;
        for (int axis = 0; axis < 3; axis++)
            point[axis] += weight * simplex->at[c][axis];
    }
    for (int axis = 0; axis < 3; axis++)
        point[axis] /= sum;
}

static void bounds_hold_the_values_of_the_compiled_program(void **state)
{
    (void)state;
    int finite = 0, smooth = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[TEXT_SIZE];
        struct formula_workspace *workspace;
        struct bounds bounds;
        double points[SAMPLES][3];
        random_text(text, 1 + trial % 3);
        struct bounder *bounder = bounder_of(text, &workspace);
        const struct corners simplex = random_simplex();
        bounder_enclose(bounder, &simplex, 1, &bounds);
        for (int p = 0; p < SAMPLES; p++)
            random_point(&simplex, points[p]);
        const double *values =
            formula_run_points(workspace, (const double(*)[3])points, SAMPLES)[0];
        const struct interval range = bounds.of[0];
        for (int p = 0; p < SAMPLES; p++) {
            const double slack = 1e-7 * (1 + fabs(values[p]));
            double own;
            bounder_evaluate(bounder, points[p], 0, &own);
            assert_near(own, values[p], slack);
            /* The reach spans the simplex, so the swing bounds every difference. */
            if (values[p] < range.low - slack || values[p] > range.high + slack ||
                fabs(values[p] - values[0]) > range.swing + slack)
                fail_msg("%s is %g, against [%g, %g] and a swing of %g", text, values[p], range.low,
                         range.high, range.swing);
        }
        finite += isfinite(range.high - range.low) != 0;
        smooth += isfinite(range.swing) != 0;
    }
    assert_true(finite > 2700 && smooth > 2000);
}

static void swings_bound_the_change_to_complex_points(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double complex (*function)(double complex);
    } cases[] = {{"sin(x)", csin},     {"cos(x)", ccos},   {"tan(x)", ctan},
                 {"exp(x)", cexp},     {"log(x)", clog},   {"sqrt(x)", csqrt},
                 {"atan(x)", catan},   {"tanh(x)", ctanh}, {"asin(x)", casin},
                 {"asinh(x)", casinh}, {"cosh(x)", ccosh}, {"atanh(x)", catanh}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        struct bounder *bounder = bounder_of(cases[c].text, NULL);
        int finite = 0;
        for (int trial = 0; trial < 300; trial++) {
            const double x = uniform(0, trial % 2 ? 1 : 6), radius = pow(10, uniform(-2, 0.7));
            struct bounds bounds;
            bounder_enclose(bounder, &(struct corners){2, {{x}, {x + 0.01}}}, radius / 0.01,
                            &bounds);
            if (bounds.of[0].low == bounds.of[0].high || isinf(bounds.of[0].swing))
                continue;
            const double complex z = x + radius * cexp(I * uniform(0, 2 * M_PI));
            if (cabs(cases[c].function(z) - cases[c].function(x)) > bounds.of[0].swing * 1.000001)
                fail_msg("%s at %g, within %g", cases[c].text, x, radius);
            finite++;
        }
        assert_true(finite > 30);
    }
}

static void a_jump_along_a_side_is_not_inside(void **state)
{
    (void)state;
    const struct corners triangle = {3, {{0.1, 0.2}, {0.3, 0}, {0.5, 0.5}}};
    static const char *const texts[] = {"if(x+y<0.3,1,7)", "7*step((x+y-0.3)*(1+x))",
                                        "7+floor(x+y-0.3)"};
    for (int t = 0; t < COUNT_OF(texts); t++) {
        struct bounds bounds;
        bounder_enclose(bounder_of(texts[t], NULL), &triangle, 1, &bounds);
        assert_true(bounds.of[0].low == 7 && bounds.of[0].high == 7 && bounds.of[0].swing == 0);
    }
}

static void a_jump_on_a_plane_is_located(void **state)
{
    (void)state;
    struct bounds bounds;
    bounder_enclose(bounder_of("if(2*x<0.6,1,7)", NULL), &(struct corners){2, {{0}, {1}}}, 1,
                    &bounds);
    assert_true(bounds.of[0].low == 1 && bounds.of[0].high == 7 && isinf(bounds.of[0].swing));
    assert_near(bounds.plane[0] / (bounds.plane[0] - bounds.plane[1]), 0.3, 1e-15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_hold_the_values_of_the_compiled_program),
        cmocka_unit_test(swings_bound_the_change_to_complex_points),
        cmocka_unit_test(a_jump_along_a_side_is_not_inside),
        cmocka_unit_test(a_jump_on_a_plane_is_located),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_release(&arena);
    return failures;
}
