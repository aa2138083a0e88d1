/* From formulas to instructions: products are fused into the sums that use them, and a register is
 * used again as soon as its value is dead, so that a block stays in the first-level cache. */
#include "solver/formula/code.h"

#include <string.h>

enum { MOST_OPERANDS = 4 }; /* vectors that one instruction reads */

struct generator {
    const struct formula_node *nodes;
    struct code *code;
    int *uses;      /* by node: those still to come */
    int *registers; /* by node */
    bool *fused;    /* by node: a product that is computed inside its one user */
    bool *listed;   /* by node: among the code's tables */
    enum stage stage;
    struct instruction *instructions;
    int instruction_count;
    int *free_registers, free_count;
    int dying[MOST_OPERANDS], dying_count; /* free once the present instruction has read them */
};

static int take_register(struct generator *generator)
{
    if (generator->free_count > 0)
        return generator->free_registers[--generator->free_count];
    const int at = generator->code->memory_size;
    generator->code->memory_size += generator->stage == STAGE_LINE ? LINE_REGISTER : POINT_REGISTER;
    return at;
}

static bool is_scalar(const struct generator *generator, formula a)
{
    const enum stage stage = generator->nodes[a].stage;
    return stage != generator->stage && stage <= STAGE_LINE;
}

static bool is_table(const struct generator *generator, formula a)
{
    return generator->stage == STAGE_POINT && generator->nodes[a].stage == STAGE_TABLE;
}

static int read_register(struct generator *generator, formula a)
{
    const struct formula_node *node = &generator->nodes[a];
    const int at = generator->registers[a];
    if (is_table(generator, a) && !generator->listed[a]) {
        generator->listed[a] = true;
        generator->code->tables[generator->code->table_count++] = at;
    }
    if (--generator->uses[a] == 0 && node->stage == generator->stage && at >= INPUTS_END)
        generator->dying[generator->dying_count++] = at;
    return at;
}

static struct term single_term(struct generator *generator, formula a)
{
    if (is_scalar(generator, a))
        return (struct term){SHAPE_S, .scalar = read_register(generator, a)};
    const enum shape shape = is_table(generator, a) ? SHAPE_T : SHAPE_V;
    return (struct term){shape, .vectors = {read_register(generator, a)}};
}

/* Spreads a scalar or a table over a register of its own. */
static int spread(struct generator *generator, formula a)
{
    const struct term term = single_term(generator, a);
    const int result = take_register(generator);
    generator->instructions[generator->instruction_count++] =
        (struct instruction){OP_ADD, result, .terms = {term}};
    return result;
}

static int read_vector(struct generator *generator, formula a)
{
    if (generator->nodes[a].stage == generator->stage)
        return read_register(generator, a);
    const int copy = spread(generator, a);
    generator->dying[generator->dying_count++] = copy;
    return copy;
}

static struct term product_term(struct generator *generator, formula product)
{
    const formula a = generator->nodes[product].operands[0];
    const formula b = generator->nodes[product].operands[1];
    struct term term = {.shape = SHAPE_VV};
    if (!is_scalar(generator, a)) {
        term.vectors[0] = read_vector(generator, a);
        term.vectors[1] = read_vector(generator, b);
        return term;
    }
    term = generator->fused[b] ? product_term(generator, b) : single_term(generator, b);
    term.shape++; /* each shape is followed by its multiple */
    term.scalar = read_register(generator, a);
    return term;
}

static struct term term_of(struct generator *generator, formula a)
{
    return generator->fused[a] ? product_term(generator, a) : single_term(generator, a);
}

static struct instruction instruction_for(struct generator *generator, formula a)
{
    const struct formula_node *node = &generator->nodes[a];
    if (node->operation == OP_MULTIPLY)
        return (struct instruction){OP_ADD, .terms = {product_term(generator, a)}};
    if (node->operation == OP_ADD) {
        const struct term left = term_of(generator, node->operands[0]);
        const struct term right = term_of(generator, node->operands[1]);
        return left.shape >= right.shape ? (struct instruction){OP_ADD, .terms = {left, right}}
                                         : (struct instruction){OP_ADD, .terms = {right, left}};
    }
    struct instruction instruction = {.operation = node->operation};
    for (int i = 0; i < operation_arity(node->operation); i++)
        instruction.operands[i] = read_vector(generator, node->operands[i]);
    return instruction;
}

static void emit(struct generator *generator, formula a)
{
    struct instruction instruction = instruction_for(generator, a);
    while (generator->dying_count > 0)
        generator->free_registers[generator->free_count++] =
            generator->dying[--generator->dying_count];
    instruction.result = generator->registers[a] = take_register(generator);
    generator->instructions[generator->instruction_count++] = instruction;
}

static void mark_fused(struct generator *generator, const struct formula_graph *graph, formula a)
{
    const struct formula_node *node = &graph->nodes[a];
    const bool scaled = formula_split(graph, a).coefficient != ONE;
    for (int i = 0; i < 2 && (scaled || node->operation == OP_ADD); i++) {
        const formula operand = node->operands[i];
        if (graph->nodes[operand].operation == OP_MULTIPLY && generator->uses[operand] == 1 &&
            graph->nodes[operand].stage == node->stage)
            generator->fused[operand] = true;
    }
}

static void place_leaf(struct generator *generator, formula a)
{
    const struct formula_node *node = &generator->nodes[a];
    struct code *code = generator->code;
    int *at = &generator->registers[a];
    if (node->operation == OP_NUMBER) {
        *at = code->memory_size;
        code->memory_size += LINE_REGISTER;
        code->constants[code->constant_count++] = (struct constant){*at, node->value};
    } else if (node->operation == OP_FIELD) {
        *at = code->fields[(int)node->value] = code->memory_size;
        code->memory_size += POINT_REGISTER;
    } else if (node->operation == OP_ORIGIN) {
        *at = ORIGINS_AT + (int)node->value * LINE_REGISTER;
    } else {
        const int first = node->operation == OP_OFFSET ? OFFSETS_AT : COORDINATES_AT;
        *at = first + (int)node->value * POINT_REGISTER;
    }
}

/* Lists the nodes that the outputs need, depth first, so that values are short-lived. */
static enum saddle_status schedule(const struct outputs *outputs, formula **order, int *count)
{
    const struct formula_graph *graph = outputs->graph;
    formula *stack;
    unsigned char *visits;
    TRY(ALLOCATE(graph->arena, *order, graph->count));
    TRY(ALLOCATE(graph->arena, stack, graph->count + 1));
    TRY(ALLOCATE(graph->arena, visits, graph->count));
    *count = 0;
    for (int i = 0; i < outputs->count; i++) {
        int height = 0;
        stack[height++] = outputs->roots[i];
        while (height > 0) {
            const formula a = stack[height - 1];
            const int arity = operation_arity(graph->nodes[a].operation);
            if (visits[a] < arity) {
                stack[height++] = graph->nodes[a].operands[visits[a]++];
                continue;
            }
            if (visits[a] == arity)
                (*order)[(*count)++] = a;
            visits[a] = (unsigned char)(arity + 1);
            height--;
        }
    }
    return SADDLE_OK;
}

static void place_outputs(struct generator *generator, const struct outputs *outputs)
{
    for (int i = 0; i < outputs->count; i++) {
        const formula root = outputs->roots[i];
        int first = 0;
        while (outputs->roots[first] != root)
            first++;
        int *at = generator->code->outputs;
        if (first < i)
            at[i] = at[first];
        else if (generator->nodes[root].stage == STAGE_POINT)
            at[i] = generator->registers[root];
        else
            at[i] = spread(generator, root);
    }
}

static enum saddle_status finish_stage(struct arena *arena, struct generator *generator)
{
    struct instruction *kept;
    const int count = generator->instruction_count;
    TRY(ALLOCATE(arena, kept, count));
    memcpy(kept, generator->instructions, count * sizeof *kept);
    generator->code->stages[generator->stage] = (struct routine){kept, count};
    generator->instruction_count = generator->free_count = 0;
    return SADDLE_OK;
}

static enum saddle_status generator_create(struct generator *generator,
                                           const struct outputs *outputs, int live_count)
{
    const struct formula_graph *graph = outputs->graph;
    struct arena *scratch = graph->arena;
    const size_t most = (size_t)live_count * 4 + FORMULA_MAX_OUTPUTS;
    TRY(graph_count_uses(scratch, graph, outputs->roots, outputs->count, &generator->uses));
    TRY(ALLOCATE(scratch, generator->registers, graph->count));
    TRY(ALLOCATE(scratch, generator->fused, graph->count));
    TRY(ALLOCATE(scratch, generator->listed, graph->count));
    TRY(ALLOCATE(scratch, generator->instructions, most));
    return ALLOCATE(scratch, generator->free_registers, most);
}

enum saddle_status code_generate(struct arena *arena, const struct outputs *outputs,
                                 struct code *code)
{
    struct generator generator = {.nodes = outputs->graph->nodes, .code = code};
    formula *order;
    int count;
    *code = (struct code){.memory_size = INPUTS_END};
    TRY(schedule(outputs, &order, &count));
    TRY(generator_create(&generator, outputs, count));
    TRY(ALLOCATE(arena, code->constants, count));
    TRY(ALLOCATE(arena, code->tables, count));
    for (int i = 0; i < count; i++)
        if (operation_arity(generator.nodes[order[i]].operation) == 0)
            place_leaf(&generator, order[i]);
        else
            mark_fused(&generator, outputs->graph, order[i]);
    for (generator.stage = STAGE_LINE; generator.stage <= STAGE_POINT; generator.stage++) {
        for (int i = 0; i < count; i++) {
            const struct formula_node *node = &generator.nodes[order[i]];
            if (node->stage == generator.stage && operation_arity(node->operation) > 0 &&
                !generator.fused[order[i]])
                emit(&generator, order[i]);
        }
        if (generator.stage == STAGE_POINT)
            place_outputs(&generator, outputs);
        TRY(finish_stage(arena, &generator));
    }
    return SADDLE_OK;
}
