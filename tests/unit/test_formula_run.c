/* Seeded properties of compiled formulas, on each set of vector instructions. */
#include "solver/base/random.h"
#include "solver/base/simd.h"
#include "solver/formula/program.h"
#include "tests/unit/check.h"

#include <stdio.h>
#include <stdlib.h>

enum { TEXT_SIZE = 4000, OUTPUT_COUNT = 6 };

static uint64_t draws;

static double uniform(double low, double high)
{
    return low + (high - low) * random_at(5, draws++);
}

static int pick(int count)
{
    return (int)uniform(0, count);
}

/* Each # becomes a formula. The patterns are smooth and keep values of moderate size. */
static char *random_text(char *text, int depth)
{
    static const char *const leaves[] = {"x",
                                         "y",
                                         "z",
                                         "x",
                                         "y",
                                         "0.7",
                                         "2",
                                         "r",
                                         "theta",
                                         "sin(pi*x)",
                                         "cos(2*y-x+1)",
                                         "exp(z-x/2)",
                                         "(1-x^2)"};
    static const char *const patterns[] = {
        "(#+#)",
        "(#-#)",
        "#*#",
        "#*#*#",
        "(#*#+#*#-#)",
        "(-#)",
        "0.5*#",
        "#/(2+sin(#))",
        "(#)^2",
        "tanh(#)^3",
        "sin(#)",
        "cos(#)",
        "exp(sin(#))",
        "atan(#)",
        "sqrt(1+(#)^2)",
        "(2+cos(#))^(2/3)",
        "(2+cos(#))^-1.5",
        "log(2+sin(#))",
        "(2+sin(#))^cos(#)",
        "atan2(#,2+sin(#))",
    };
    if (depth == 0 || pick(8) == 0)
        return text + sprintf(text, "%s", leaves[pick(COUNT_OF(leaves))]);
    for (const char *next = patterns[pick(COUNT_OF(patterns))]; *next; next++)
        if (*next == '#')
            text = random_text(text, depth - 1);
        else
            *text++ = *next;
    *text = '\0';
    return text;
}

/* The outputs are u, its gradient, its Laplacian and u again. */
static struct formula_workspace *prepare(struct arena *arena, const char *text)
{
    struct formula_graph *graph;
    const struct formula_program *program;
    struct formula_workspace *workspace;
    formula outputs[OUTPUT_COUNT];
    assert_ok(formula_graph_create(arena, 3, NULL, 0, &graph));
    assert_ok(formula_parse(graph, text, &outputs[0]));
    outputs[4] = formula_number(graph, 0);
    outputs[5] = outputs[0];
    for (int axis = 0; axis < 3; axis++) {
        outputs[1 + axis] = formula_derivative(graph, outputs[0], axis);
        outputs[4] =
            formula_add(graph, outputs[4], formula_derivative(graph, outputs[1 + axis], axis));
    }
    assert_ok(formula_compile(arena, graph, outputs, OUTPUT_COUNT, &program));
    assert_ok(formula_workspace_create(arena, program, &workspace));
    return workspace;
}

static void assert_close(const char *text, double actual, double expected, double tolerance)
{
    if (!(fabs(actual - expected) <= tolerance * (1 + fabs(expected))))
        fail_msg("%.17g is not %.17g for %s", actual, expected, text);
}

static void check_derivatives(const char *text)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    const double h = 1e-6;
    double points[7][3]; /* a centre, and its neighbours on each axis */
    for (int axis = 0; axis < 3; axis++) {
        const double centre = uniform(0.3, 0.9);
        for (int i = 0; i < 7; i++)
            points[i][axis] = centre + h * ((i == 1 + 2 * axis) - (i == 2 + 2 * axis));
    }
    const double *const *values = formula_run_points(prepare(&arena, text), points, 7);
    double laplacian = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int ahead = 1 + 2 * axis, behind = 2 + 2 * axis;
        assert_close(text, values[1 + axis][0], (values[0][ahead] - values[0][behind]) / (2 * h),
                     1e-6);
        laplacian += (values[1 + axis][ahead] - values[1 + axis][behind]) / (2 * h);
    }
    assert_close(text, values[4][0], laplacian, 1e-6);
    arena_release(&arena);
}

static const char *const every_function[] = {
    "tan(x*y)",
    "asin(x*y)",
    "acos(x*z)",
    "sinh(x*y)",
    "cosh(x-z)",
    "asinh(x/y)",
    "acosh(1+x*y)",
    "atanh(x*y)",
    "log10(x+y)",
    "log2(x*z)",
    "cbrt(-x*y)",
    "erf(x*y)",
    "erfc(x-z)",
    "abs(x*y-2)",
    "sign(x)*y",
    "min(x*y, z+3)",
    "max(x^3, y-1)",
    "x*floor(y+2)",
    "x^y",
    "3^(x*y)",
    "hypot(x, y)",
    "if(x < 5, x*y^2, z)",
    "if(y > 5, x, x*z^2)",
    "step(x)*z",
    "x^70",
    "7",
    "y",
};

static void derivatives_equal_finite_differences(void **state)
{
    (void)state;
    for (int i = 0; i < COUNT_OF(every_function); i++)
        check_derivatives(every_function[i]);
    for (int trial = 0; trial < 100; trial++) {
        char text[TEXT_SIZE];
        random_text(text, 3);
        check_derivatives(text);
    }
}

static void compare_group(const char *text, const double *const *actual, int place,
                          struct formula_workspace *by_point, const struct formula_lines *lines,
                          int line, int group)
{
    double points[SIMD_PAD][3];
    const int left = lines->count - group * SIMD_PAD;
    for (int i = 0; i < SIMD_PAD; i++)
        for (int axis = 0; axis < 3; axis++)
            points[i][axis] = lines->origins[axis][line] + lines->shift[axis] +
                              (group * SIMD_PAD + i) * lines->step[axis];
    const double *const *expected =
        formula_run_points(by_point, points, left < SIMD_PAD ? left : SIMD_PAD);
    for (int output = 0; output < OUTPUT_COUNT; output++)
        for (int i = 0; i < SIMD_PAD; i++) /* the padding too */
            assert_close(text, actual[output][place + i], expected[output][i], 1e-10);
}

static void compare_lines(const char *text, struct formula_workspace *by_line,
                          struct formula_workspace *by_point, const struct formula_lines *lines)
{
    const int groups = simd_padded(lines->count) / SIMD_PAD;
    formula_begin_lines(by_line, lines);
    for (int first = 0, count; first < groups; first += count) {
        count = 1 + pick(FORMULA_MAX_LINES / lines->line_count);
        count = count < groups - first ? count : groups - first;
        const double *const *actual = formula_run_groups(by_line, first, count);
        assert_ptr_equal(actual[0], actual[5]);
        for (int g = 0; g < count * lines->line_count; g++)
            compare_group(text, actual, g * SIMD_PAD, by_point, lines, g % lines->line_count,
                          first + g / lines->line_count);
    }
}

static void check_lines(const char *text)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct formula_workspace *by_line = prepare(&arena, text), *by_point = prepare(&arena, text);
    struct formula_lines lines = {0};
    for (int run = 0; run < 16; run++) { /* each set of axes, and each step twice */
        for (int axis = 0; axis < 3 && run % 2 == 0; axis++)
            lines.step[axis] = (run / 2) >> axis & 1 ? uniform(-0.002, 0.002) : 0;
        const bool long_lines = pick(2);
        lines.count = 1 + pick(long_lines ? 128 : 12);
        lines.line_count = 1 + pick(long_lines ? 8 : FORMULA_MAX_LINES);
        for (int axis = 0; axis < 3; axis++) {
            lines.shift[axis] = uniform(-0.02, 0.02);
            for (int line = 0; line < lines.line_count; line++)
                lines.origins[axis][line] = uniform(0.4, 0.6);
        }
        compare_lines(text, by_line, by_point, &lines);
        if (pick(4) == 0)
            formula_run_points(by_line, (const double[][3]){{0.5, 0.5, 0.5}}, 1);
    }
    arena_release(&arena);
}

static void lines_equal_points(void **state)
{
    (void)state;
    for (int i = 0; i < COUNT_OF(every_function); i++)
        check_lines(every_function[i]);
    check_lines("sin(pi*x)*sin(pi*y)*sin(pi*z)/(3*pi^2)");
    check_lines("r^(2/3)*sin(2*theta/3)*(1-x^2)*(1-y^2)");
    for (int trial = 0; trial < 60; trial++) {
        char text[TEXT_SIZE];
        random_text(text, 1 + trial % 3);
        check_lines(text);
    }
}

static const double *along_x(struct arena *arena, const char *text, double step, int count)
{
    const struct formula_lines lines = {.line_count = 1, .step = {step}, .count = count};
    struct formula_workspace *workspace = prepare(arena, text);
    formula_begin_lines(workspace, &lines);
    return formula_run_groups(workspace, 0, simd_padded(count) / SIMD_PAD)[0];
}

static void lines_are_accurate_at_the_extremes(void **state)
{
    (void)state;
    struct saddle_error error;
    struct arena arena = {.error = &error};
    const double *wave = along_x(&arena, "sin(pi*x+1)", 1.0 / 512, 512);
    const double *layer = along_x(&arena, "exp((x-1)*1024)", 1.0 / 256, 257);
    for (int i = 0; i < 512; i++)
        assert_near(wave[i], (double)sinl(M_PIl * i / 512 + 1), 1e-15);
    for (int i = 0; i <= 256; i++)
        assert_near(layer[i], exp(4.0 * (i - 256)), 1e-14 * exp(4.0 * (i - 256)) + 1e-300);
    assert_near(along_x(&arena, "r^(2/3)*cos(theta)", 0.5, 3)[0], 0, 0);
    assert_near(along_x(&arena, "sqrt(1-x)", 0.5, 3)[SIMD_PAD - 1], 0, 0);
    arena_release(&arena);
}

int main(void)
{
    static const char *const sets[] = {"portable", "avx2", "avx512"};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(derivatives_equal_finite_differences),
        cmocka_unit_test(lines_equal_points),
        cmocka_unit_test(lines_are_accurate_at_the_extremes),
    };
    int failures = 0;
    for (int i = 0; i < COUNT_OF(sets); i++) {
        setenv("SADDLE_SIMD", sets[i], 1);
        failures += cmocka_run_group_tests_name(sets[i], tests, NULL, NULL);
    }
    return failures;
}
