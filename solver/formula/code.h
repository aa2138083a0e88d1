/* The machine that runs formulas. Its registers are arrays in one block of memory, named by their
 * offsets, and an instruction works through a whole register, so decoding it costs little.
 *
 * Code has three stages. The first fills tables, when the step changes. The second computes what
 * is constant along each line, with one lane for each line. The last runs over all the points. */
#ifndef SOLVER_FORMULA_CODE_H
#define SOLVER_FORMULA_CODE_H

#include "solver/base/simd.h"
#include "solver/formula/rewrite.h"

enum {
    LINE_REGISTER = FORMULA_MAX_LINES,
    /* The last SIMD_PAD points of a line read a padded copy of their part of a table from here. */
    TABLE_END = FORMULA_BLOCK,
    POINT_REGISTER = TABLE_END + SIMD_PAD,
    /* The inputs come first, three of each. */
    COORDINATES_AT = 0,
    OFFSETS_AT = COORDINATES_AT + 3 * POINT_REGISTER,
    ORIGINS_AT = OFFSETS_AT + 3 * POINT_REGISTER,
    INPUTS_END = ORIGINS_AT + 3 * LINE_REGISTER,
};

/* The factors of a term, in order. S is a scalar for each line, V a vector of the instruction's own
 * stage, and T a table that all lines share. */
enum shape { SHAPE_NONE, SHAPE_S, SHAPE_T, SHAPE_ST, SHAPE_V, SHAPE_SV, SHAPE_VV, SHAPE_SVV };
enum { SHAPE_COUNT = SHAPE_SVV + 1 };

struct term {
    enum shape shape;
    int scalar, vectors[2]; /* a table is the first vector */
};

/* OP_ADD adds two terms, the later shape first, and covers all copies, products and sums. The
 * operands of any other operation are vectors. The result may overwrite a vector. */
struct instruction {
    enum operation operation;
    int result;
    union {
        struct term terms[2];
        int operands[3];
    };
};

struct routine {
    const struct instruction *instructions;
    int count;
};

struct constant {
    int at; /* a line register, the same in every lane */
    double value;
};

struct code {
    struct routine stages[STAGE_POINT + 1];
    struct constant *constants;
    int *tables; /* those that the last stage reads */
    int constant_count, table_count;
    int outputs[FORMULA_MAX_OUTPUTS];
    int fields[FORMULA_MAX_FIELDS]; /* their registers; 0 for one that is not used */
    int memory_size;
};

/* Work space is taken from the arena of the outputs' graph. */
enum saddle_status code_generate(struct arena *arena, const struct outputs *outputs,
                                 struct code *code);

/* The part of the registers that is in use: groups of SIMD_PAD points, for each of some lines. */
struct extent {
    int group_count, line_count;
    int scalar_stride;           /* 0 if the lines are only the groups of one */
    int first_entry, last_entry; /* in the tables, of the first and the last group */
};

struct formula_machine {
    void (*run)(const struct routine *routine, struct extent extent, double *memory);
};

SIMD_DECLARE(struct formula_machine, formula_machine);

#endif
