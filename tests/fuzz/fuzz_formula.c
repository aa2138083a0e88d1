/* Any text is refused with a message, or can be differentiated, compiled and run. */
#include "solver/formula/program.h"
#include "tests/fuzz/fuzz.h"

static enum saddle_status run(struct arena *arena, const char *text)
{
    static const struct saddle_parameter parameters[] = {{"nu", 1e-3}, {"λ", -2}};
    static const double points[][3] = {{0.3, 0.7, 0.2}, {0, 0, 0}, {-1, 1, 5}};
    const size_t length = strlen(text);
    struct formula_graph *graph;
    const struct formula_program *program;
    struct formula_workspace *workspace;
    formula outputs[3];
    TRY(formula_graph_create(arena, length % 4 ? 2 : 3, parameters, COUNT_OF(parameters), &graph));
    TRY(formula_parse(graph, text, &outputs[0]));
    outputs[1] = formula_derivative(graph, outputs[0], 0);
    outputs[2] = formula_derivative(graph, outputs[1], 1);
    TRY(formula_compile(arena, graph, outputs, COUNT_OF(outputs), &program));
    TRY(formula_workspace_create(arena, program, &workspace));
    formula_run_points(workspace, points, COUNT_OF(points));
    for (int axes = 0; axes < 8; axes++) {
        const struct formula_lines lines = {
            .origins = {{0.3, 0, -1}, {0.7, 0, 1}, {0.2, 0, 5}},
            .line_count = 3,
            .step = {axes & 1, axes & 2, axes & 4},
            .count = 1 + (int)(length % 11),
        };
        formula_begin_lines(workspace, &lines);
        formula_run_groups(workspace, 0, simd_padded(lines.count) / SIMD_PAD);
    }
    return SADDLE_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    struct saddle_error error = {0};
    struct arena arena = {.error = &error};
    const enum saddle_status status = run(&arena, text);
    if (status != SADDLE_OK)
        assert_refusal(status, &error);
    arena_release(&arena);
    free(text);
    return 0;
}
