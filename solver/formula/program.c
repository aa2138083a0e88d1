#include "solver/formula/code.h"

#include <math.h>
#include <string.h>

enum { AXIS_SETS = 8 };

/* exp(a + b) = exp(a) exp(b) fails when one factor overflows and the other underflows. */
static const double largest_table_entry = 1e30;

struct formula_program {
    int output_count, memory_size;
    unsigned axes; /* that the outputs depend on, one bit each */
    struct code scattered;
    struct code along[AXIS_SETS]; /* by the axes that the lines run along */

    /* A zoned program has these in the place of code. */
    const int *zone_of_cell;
    struct zone_program {
        const struct formula_program *program; /* NULL if its outputs are constant */
        double constants[FORMULA_MAX_OUTPUTS];
    } * by_zone;
};

struct formula_workspace {
    const struct formula_program *whole;
    const struct formula_program *program; /* that one, or the zone's; NULL for constants */
    const double *constants;               /* NULL before any cell is entered */
    double (*blend)[POINT_REGISTER];       /* the outputs of a run in several zones */
    const struct formula_machine *machine;
    double *memory;
    const double *outputs[FORMULA_MAX_OUTPUTS];
    const struct code *loaded; /* whose constants and tables are in the memory */
    double step[3];            /* of the tables */
    int table_length;
    bool tables_usable;
    const struct formula_lines *lines;
};

static enum saddle_status compile_scattered(struct arena *arena, struct arena *scratch,
                                            const struct outputs *source,
                                            struct formula_program *program)
{
    struct outputs outputs;
    TRY(rewrite_copy(scratch, source, &outputs));
    for (formula a = 0; a < outputs.graph->count; a++)
        if (outputs.graph->nodes[a].operation == OP_COORDINATE)
            program->axes |= 1U << (int)outputs.graph->nodes[a].value;
    TRY(rewrite_powers(&outputs, false));
    return code_generate(arena, &outputs, &program->scattered);
}

static enum saddle_status compile_along(struct arena *arena, struct arena *scratch,
                                        const struct outputs *source, unsigned axes,
                                        struct code *code)
{
    struct outputs outputs;
    TRY(rewrite_copy(scratch, source, &outputs));
    TRY(rewrite_for_lines(&outputs, axes));
    TRY(rewrite_regroup(&outputs));
    TRY(rewrite_powers(&outputs, true));
    return code_generate(arena, &outputs, code);
}

static enum saddle_status compile(struct arena *arena, struct arena *scratch,
                                  const struct outputs *source, struct formula_program *program)
{
    TRY(compile_scattered(arena, scratch, source, program));
    program->memory_size = program->scattered.memory_size;
    for (unsigned axes = 0; axes < AXIS_SETS && !source->graph->fields; axes++) {
        if (axes & ~program->axes)
            continue;
        arena_release(scratch);
        TRY(compile_along(arena, scratch, source, axes, &program->along[axes]));
        if (program->along[axes].memory_size > program->memory_size)
            program->memory_size = program->along[axes].memory_size;
    }
    return SADDLE_OK;
}

static enum saddle_status compile_zone(struct arena *arena, struct arena *scratch,
                                       const struct outputs *source, int zone,
                                       struct formula_program *program)
{
    struct zone_program *own = &program->by_zone[zone];
    struct outputs outputs;
    bool constant = true;
    TRY(rewrite_for_zone(scratch, source, zone, &outputs));
    for (int i = 0; i < outputs.count; i++)
        constant &= formula_is_constant(outputs.graph, outputs.roots[i], &own->constants[i]);
    if (constant)
        return SADDLE_OK;
    TRY(formula_compile(arena, outputs.graph, outputs.roots, outputs.count, &own->program));
    if (own->program->memory_size > program->memory_size)
        program->memory_size = own->program->memory_size;
    return SADDLE_OK;
}

static enum saddle_status compile_zones(struct arena *arena, struct arena *scratch,
                                        const struct outputs *source,
                                        struct formula_program *program)
{
    const struct zones zones = source->graph->zones;
    program->zone_of_cell = zones.of_cell;
    program->memory_size = source->count * POINT_REGISTER;
    TRY(ALLOCATE(arena, program->by_zone, zones.count));
    for (int zone = 0; zone < zones.count; zone++) {
        arena_release(scratch);
        TRY(compile_zone(arena, scratch, source, zone, program));
    }
    return SADDLE_OK;
}

enum saddle_status formula_compile(struct arena *arena, const struct formula_graph *graph,
                                   const formula *outputs, int output_count,
                                   const struct formula_program **program)
{
    TRY(formula_graph_status(graph));
    if (output_count > FORMULA_MAX_OUTPUTS)
        return FAIL(arena->error, SADDLE_INVALID_INPUT, "A program has at most %d outputs, not %d.",
                    FORMULA_MAX_OUTPUTS, output_count);
    struct formula_graph view = *graph; /* it is only read */
    struct outputs source = {.graph = &view, .count = output_count};
    for (int i = 0; i < output_count; i++)
        source.roots[i] = outputs[i];
    struct formula_program *compiled;
    TRY(ALLOCATE(arena, compiled, 1));
    compiled->output_count = output_count;
    *program = compiled;
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status =
        (outputs_are_zoned(&source) ? compile_zones : compile)(arena, &scratch, &source, compiled);
    arena_release(&scratch);
    return status;
}

enum saddle_status formula_workspace_create(struct arena *arena,
                                            const struct formula_program *program,
                                            struct formula_workspace **workspace)
{
    TRY(ALLOCATE(arena, *workspace, 1));
    (*workspace)->whole = program;
    if (program->by_zone)
        TRY(ALLOCATE(arena, (*workspace)->blend, program->output_count));
    else
        (*workspace)->program = program;
    (*workspace)->machine = SIMD_CHOOSE(formula_machine);
    return ALLOCATE(arena, (*workspace)->memory, program->memory_size);
}

bool formula_is_zoned(const struct formula_program *program)
{
    return program->by_zone;
}

const double *formula_constants_in(const struct formula_program *program, int cell)
{
    const struct zone_program *own = &program->by_zone[program->zone_of_cell[cell]];
    return own->program ? NULL : own->constants;
}

void formula_enter_cell(struct formula_workspace *workspace, int cell)
{
    const struct formula_program *whole = workspace->whole;
    if (!whole->by_zone)
        return;
    const struct zone_program *own = &whole->by_zone[whole->zone_of_cell[cell]];
    workspace->program = own->program;
    workspace->constants = own->constants;
}

static const double *const *repeat_constants(struct formula_workspace *workspace, int count)
{
    workspace->loaded = NULL;
    for (int o = 0; o < workspace->whole->output_count; o++) {
        double *values = workspace->memory + (size_t)o * POINT_REGISTER;
        const double value = workspace->constants ? workspace->constants[o] : NAN;
        for (int i = 0; i < simd_padded(count); i++)
            values[i] = value;
        workspace->outputs[o] = values;
    }
    return workspace->outputs;
}

static void load(struct formula_workspace *workspace, const struct code *code)
{
    if (workspace->loaded == code)
        return;
    workspace->loaded = code;
    workspace->table_length = 0;
    for (int i = 0; i < code->constant_count; i++) {
        const struct constant constant = code->constants[i];
        for (int line = 0; line < LINE_REGISTER; line++)
            workspace->memory[constant.at + line] = constant.value;
    }
    for (int i = 0; i < workspace->program->output_count; i++)
        workspace->outputs[i] = workspace->memory + code->outputs[i];
}

/* Over values that belong to no lines. */
static void run_stage(const struct formula_workspace *workspace, enum stage stage, int count)
{
    const struct extent extent = {.group_count = 1, .line_count = simd_padded(count) / SIMD_PAD};
    workspace->machine->run(&workspace->loaded->stages[stage], extent, workspace->memory);
}

/* Padding repeats the last point, so that it cannot leave the domain of a function. */
static int clamped(int index, int count)
{
    return index < count ? index : count - 1;
}

static double *input(const struct formula_workspace *workspace, int first, int size, int axis)
{
    return &workspace->memory[first + axis * size];
}

const double *const *formula_run_points(struct formula_workspace *workspace,
                                        const double (*points)[3], int count)
{
    if (!workspace->program)
        return repeat_constants(workspace, count);
    load(workspace, &workspace->program->scattered);
    for (int axis = 0; axis < 3; axis++) {
        double *coordinates = input(workspace, COORDINATES_AT, POINT_REGISTER, axis);
        for (int i = 0; i < simd_padded(count); i++)
            coordinates[i] = points[clamped(i, count)][axis];
    }
    run_stage(workspace, STAGE_POINT, count);
    return workspace->outputs;
}

const double *const *formula_run_in_cell(struct formula_workspace *workspace, int cell,
                                         const double (*points)[3], int count)
{
    formula_enter_cell(workspace, cell);
    return formula_run_points(workspace, points, count);
}

const double *const *formula_run_in_cells(struct formula_workspace *workspace, const int *cells,
                                          int cell_count, const double (*points)[3], int count)
{
    const int *zones = workspace->whole->zone_of_cell, outputs = workspace->whole->output_count;
    if (!zones)
        return formula_run_points(workspace, points, count);
    bool mixed = false;
    for (int c = 1; c < cell_count; c++)
        mixed |= zones[cells[c]] != zones[cells[0]];
    if (!mixed)
        return formula_run_in_cell(workspace, cells[0], points, count);
    for (int c = 0; c < cell_count; c++) {
        if (c == 0 || zones[cells[c]] != zones[cells[c - 1]])
            formula_run_in_cell(workspace, cells[c], points, count);
        for (int o = 0; o < outputs; o++)
            for (int i = c; i < count; i += cell_count)
                workspace->blend[o][i] = workspace->outputs[o][i];
    }
    workspace->loaded = NULL;
    for (int o = 0; o < outputs; o++)
        workspace->outputs[o] = workspace->blend[o];
    return workspace->outputs;
}

const double *const *formula_run_fields(struct formula_workspace *workspace,
                                        const double (*points)[3],
                                        const double (*fields)[FORMULA_BLOCK], int count)
{
    const int *registers = workspace->program->scattered.fields;
    for (int f = 0; f < FORMULA_MAX_FIELDS; f++)
        for (int i = 0; registers[f] && i < simd_padded(count); i++)
            workspace->memory[registers[f] + i] = fields[f][clamped(i, count)];
    return formula_run_points(workspace, points, count);
}

static const double *const *run_groups_as_points(struct formula_workspace *workspace, int first,
                                                 int count)
{
    const struct formula_lines *lines = workspace->lines;
    double points[FORMULA_BLOCK][3];
    const int point_count = count * lines->line_count * SIMD_PAD;
    for (int i = 0; i < point_count; i++) {
        const int line = i / SIMD_PAD % lines->line_count,
                  group = first + i / SIMD_PAD / lines->line_count;
        const int place = clamped(group * SIMD_PAD + i % SIMD_PAD, lines->count);
        for (int axis = 0; axis < 3; axis++)
            points[i][axis] =
                lines->origins[axis][line] + lines->shift[axis] + place * lines->step[axis];
    }
    return formula_run_points(workspace, points, point_count);
}

static void fill_tables(struct formula_workspace *workspace, const double step[3], int length)
{
    for (int axis = 0; axis < 3; axis++) {
        double *offsets = input(workspace, OFFSETS_AT, POINT_REGISTER, axis);
        workspace->step[axis] = step[axis];
        for (int i = 0; i < length; i++)
            offsets[i] = i * step[axis];
    }
    run_stage(workspace, STAGE_TABLE, length);
    workspace->table_length = length;
    bool usable = true;
    for (int t = 0; t < workspace->loaded->table_count; t++)
        for (int i = 0; i < length; i++)
            usable &=
                fabs(workspace->memory[workspace->loaded->tables[t] + i]) <= largest_table_entry;
    workspace->tables_usable = usable;
}

static void pad_tables(const struct formula_workspace *workspace, int count)
{
    const int last_group = simd_padded(count) - SIMD_PAD;
    for (int t = 0; t < workspace->loaded->table_count; t++) {
        double *table = workspace->memory + workspace->loaded->tables[t];
        for (int i = 0; i < SIMD_PAD; i++)
            table[TABLE_END + i] = table[clamped(last_group + i, count)];
    }
}

static void fill_origins(const struct formula_workspace *workspace,
                         const struct formula_lines *lines)
{
    const int count = lines->line_count;
    for (int axis = 0; axis < 3; axis++) {
        double *origins = input(workspace, ORIGINS_AT, LINE_REGISTER, axis);
        const double shift = lines->shift[axis];
        for (int line = 0; line < count; line += LANES)
            pack_store(origins + line, pack_load(lines->origins[axis] + line) + shift);
        for (int line = count; line < simd_padded(count); line++)
            origins[line] = origins[count - 1];
    }
}

void formula_begin_lines(struct formula_workspace *workspace, const struct formula_lines *lines)
{
    unsigned axes = 0;
    bool same_step = true;
    for (int axis = 0; axis < 3; axis++) {
        axes |= (unsigned)(lines->step[axis] != 0) << axis;
        same_step &= lines->step[axis] == workspace->step[axis];
    }
    workspace->lines = lines;
    if (!workspace->program)
        return;
    load(workspace, &workspace->program->along[axes & workspace->program->axes]);
    if (!same_step || lines->count > workspace->table_length)
        fill_tables(workspace, lines->step, simd_padded(lines->count));
    if (!workspace->tables_usable)
        return;
    pad_tables(workspace, lines->count);
    fill_origins(workspace, lines);
    run_stage(workspace, STAGE_LINE, lines->line_count);
}

const double *const *formula_run_groups(struct formula_workspace *workspace, int first, int count)
{
    if (!workspace->program)
        return repeat_constants(workspace, count * workspace->lines->line_count * SIMD_PAD);
    if (!workspace->tables_usable)
        return run_groups_as_points(workspace, first, count);
    const int end = (first + count) * SIMD_PAD;
    const struct extent extent = {count, workspace->lines->line_count, 1, first * SIMD_PAD,
                                  end < workspace->lines->count ? end - SIMD_PAD : TABLE_END};
    workspace->machine->run(&workspace->loaded->stages[STAGE_POINT], extent, workspace->memory);
    return workspace->outputs;
}
