/* All entries of a file have lines of one length, so its size is known before it is written. */
#include "solver/outputs/matrices.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "solver/problems/data.h"

enum {
    VALUE_WIDTH = 24, /* a sign, 17 digits, a point and an exponent */
    HEADING_BYTES = 1024,
    PIECE_BYTES = 48 << 10,
    REMEMBERED_BITS = 10,
};

enum { FILE_A, FILE_B, FILE_C, FILE_M, FILE_F, FILE_G };
const char *const matrix_file_names[MATRIX_FILES] = {"A.mtx", "B.mtx", "C.mtx",
                                                     "M.mtx", "f.mtx", "g.mtx"};

/* Consecutive fields of the system, and the unknowns that they hold. */
struct range_of_fields {
    int begin, end;
    int32_t first, count;
};

struct exporter {
    const struct level *level;
    const struct job_host *host;
    struct arena *arena;
    struct block_system system;
    struct direct *unknowns;
    struct range_of_fields velocity, pressure;

    char piece[PIECE_BYTES];
    size_t length;
    bool refused; /* by the host */
    /* Stencils repeat a few values, and printing them is most of the work. */
    struct printed {
        uint64_t bits;
        char text[VALUE_WIDTH + 1];
    } printed[1 << REMEMBERED_BITS];
};

static int digits_of(double count)
{
    return snprintf(NULL, 0, "%.0f", count);
}

double matrices_bytes(double entries, double unknowns)
{
    return entries * (2 * digits_of(unknowns) + VALUE_WIDTH + 3) + unknowns * (VALUE_WIDTH + 1);
}

static void flush(struct exporter *out)
{
    out->refused =
        out->refused || !out->host->add_to_file(out->host->user, out->piece, out->length);
    out->length = 0;
}

static char *take_room(struct exporter *out, size_t size)
{
    if (out->length + size > PIECE_BYTES)
        flush(out);
    out->length += size;
    return out->piece + out->length - size;
}

/* From 1, and followed by at least one space. */
static void put_index(struct exporter *out, int64_t index, int width)
{
    char *text = memset(take_room(out, (size_t)width + 1), ' ', (size_t)width + 1);
    for (int64_t rest = index; rest >= 10; rest /= 10)
        text++;
    for (; index > 0; index /= 10)
        *text-- = (char)('0' + index % 10);
}

/* It ends the line. */
static void put_value(struct exporter *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    struct printed *printed = &out->printed[bits * 0x9E3779B97F4A7C15U >> (64 - REMEMBERED_BITS)];
    if (printed->bits != bits || !*printed->text) {
        printed->bits = bits;
        snprintf(printed->text, sizeof printed->text, "%*.16e", VALUE_WIDTH, value);
        printed->text[VALUE_WIDTH] = '\n';
    }
    memcpy(take_room(out, sizeof printed->text), printed->text, sizeof printed->text);
}

static void describe_unknowns(const struct exporter *out, FILE *heading)
{
    fprintf(heading, "%% Level %d of A u + B^T p = f, B u - C p = g, for the free unknowns.\n",
            out->level->grid.level);
    for (int field = 0; field < out->system.field_count; field++) {
        const bool is_velocity = field < out->velocity.end;
        const struct range_of_fields range = is_velocity ? out->velocity : out->pressure;
        const int32_t first = direct_first_unknown(out->unknowns, field);
        fprintf(heading, "%% Component %d of %c has %d unknowns, from %d on.\n",
                field - range.begin + 1, is_velocity ? 'u' : 'p',
                direct_first_unknown(out->unknowns, field + 1) - first, first - range.first + 1);
    }
    if (out->level->problem->enclosed)
        fputs("% The system is singular: p is known only up to a constant.\n", heading);
    if (out->level->rigid)
        fputs("% The system is singular: u is known only up to a rigid motion.\n", heading);
    if (out->system.frames)
        fputs("% On slanted or curved walls with slip or a pressure, the unknowns of u are along "
              "orthonormal\n% free directions, and come last in their components. The comments of "
              "f.mtx list them,\n% each with its number, its node's, and its direction.\n",
              heading);
    if (out->system.subspace)
        fputs("% The unknowns of p are the shares of three modes in each block of four squares.\n",
              heading);
}

/* A line of comment for each unknown in a frame. Without `writes`, their bytes are only counted. */
static int64_t list_directions(struct exporter *out, bool writes)
{
    static const char mark[] = "% along ";
    const int dimension = out->velocity.end;
    const int nodes = out->system.frames ? out->system.frames->count : 0;
    const int unknown_width = digits_of(out->velocity.count), node_width = digits_of(nodes);
    int64_t lines = 0;
    for (int axis = 0; axis < dimension; axis++)
        for (int node = 0; node < nodes; node++) {
            struct vec3 direction;
            const int32_t unknown = direct_framed_unknown(out->unknowns, node, axis, &direction);
            lines += unknown >= 0;
            if (!writes || unknown < 0)
                continue;
            memcpy(take_room(out, sizeof mark - 1), mark, sizeof mark - 1);
            put_index(out, unknown + 1, unknown_width);
            put_index(out, node + 1, node_width);
            for (int c = 0; c < dimension; c++) {
                put_value(out, direction.x[c]);
                out->piece[out->length - 1] = c + 1 < dimension ? ' ' : '\n';
            }
        }
    return lines *
           ((int)sizeof mark + unknown_width + node_width + 1 + dimension * (VALUE_WIDTH + 1));
}

/* `sizes` is the line that follows the comments, and `bytes` the length of all after that. */
static enum saddle_status begin_file(struct exporter *out, int file, const char *format,
                                     const char *sizes, int64_t bytes)
{
    FILE *heading = fmemopen(out->piece, HEADING_BYTES, "w");
    if (!heading)
        return FAIL(out->arena->error, SADDLE_OUT_OF_MEMORY,
                    "There is no memory for the matrices.");
    fprintf(heading, "%%%%MatrixMarket matrix %s real general\n", format);
    describe_unknowns(out, heading);
    out->length = (size_t)ftell(heading);
    fclose(heading);
    const size_t line = strlen(sizes);
    bytes += (int64_t)(out->length + line) + (file == FILE_F ? list_directions(out, false) : 0);
    out->refused = !out->host->begin_file(out->host->user, matrix_file_names[file], bytes);
    if (file == FILE_F)
        list_directions(out, true);
    memcpy(take_room(out, line), sizes, line);
    return SADDLE_OK;
}

static enum saddle_status end_file(struct exporter *out)
{
    flush(out);
    return out->refused ? FAIL(out->arena->error, SADDLE_OUTPUT_FAILED,
                               "The matrices could not be written. The disk may be full.")
                        : SADDLE_OK;
}

struct matrix_file {
    const struct block_system *source;
    struct range_of_fields rows, columns;
    double scale;
};

/* The entries in the columns of one field. Without `writes`, they are only counted. */
static enum saddle_status list_entries(struct exporter *out, struct arena *scratch,
                                       const struct matrix_file *file, int field, bool writes,
                                       int64_t *count)
{
    struct block_system part = *file->source;
    part.block_count = 0;
    for (int b = 0; b < file->source->block_count; b++) {
        const struct block block = file->source->blocks[b];
        if (block.column == field && block.row >= file->rows.begin && block.row < file->rows.end)
            part.blocks[part.block_count++] = block;
    }
    struct sparse matrix;
    TRY(direct_assemble(scratch, &part, out->unknowns, &matrix));
    const int row_width = digits_of(file->rows.count),
              column_width = digits_of(file->columns.count);
    for (int64_t column = 0; column < matrix.size && !out->refused; column++)
        for (int64_t e = matrix.starts[column]; e < matrix.starts[column + 1]; e++) {
            *count += matrix.values[e] != 0;
            if (!writes || matrix.values[e] == 0)
                continue;
            put_index(out, matrix.rows[e] - file->rows.first + 1, row_width);
            put_index(out, column - file->columns.first + 1, column_width);
            put_value(out, file->scale * matrix.values[e]);
        }
    return SADDLE_OK;
}

/* A field at a time, to hold little in memory. */
static enum saddle_status list_matrix(struct exporter *out, const struct matrix_file *file,
                                      bool writes, int64_t *count)
{
    *count = 0;
    for (int field = file->columns.begin; field < file->columns.end; field++) {
        struct arena scratch = arena_sibling(out->arena);
        const enum saddle_status status = list_entries(out, &scratch, file, field, writes, count);
        arena_release(&scratch);
        TRY(status);
    }
    return SADDLE_OK;
}

static enum saddle_status write_matrix(struct exporter *out, int name, struct matrix_file file)
{
    int64_t count;
    char sizes[64];
    TRY(list_matrix(out, &file, false, &count));
    snprintf(sizes, sizeof sizes, "%d %d %lld\n", file.rows.count, file.columns.count,
             (long long)count);
    const int line = digits_of(file.rows.count) + digits_of(file.columns.count) + VALUE_WIDTH + 3;
    TRY(begin_file(out, name, "coordinate", sizes, count * line));
    TRY(list_matrix(out, &file, true, &count));
    return end_file(out);
}

static enum saddle_status write_vector(struct exporter *out, int name, const double *values,
                                       struct range_of_fields rows)
{
    char sizes[32];
    snprintf(sizes, sizeof sizes, "%d 1\n", rows.count);
    TRY(begin_file(out, name, "array", sizes, (int64_t)rows.count * (VALUE_WIDTH + 1)));
    for (int32_t row = 0; row < rows.count; row++)
        put_value(out, values[rows.first + row]);
    return end_file(out);
}

/* The loads are the residuals of a pair that has the boundary values and is zero elsewhere. Its
 * pressure takes the reference pressure off, so that the files' solution is the one reported. */
static enum saddle_status write_loads(struct exporter *out)
{
    const struct level *level = out->level;
    struct pair given, load;
    double mismatch;
    TRY(level_pair_create(out->arena, level, &given));
    TRY(level_pair_create(out->arena, level, &load));
    TRY(data_impose_velocity(level, given.u));
    TRY(data_load(level, given.u, load, given.p, &mismatch));
    vector_zero(given.p);
    data_restore_pressure(level, given.p);
    vector_scale(given.p, -1);
    level_momentum(level, load.u, given.u, given.p, load.u);
    level_continuity(level, load.p, given.u, given.p, load.p);
    vector_scale(load.p, -1);

    const double *fields[MAX_FIELDS];
    for (int f = 0; f < out->system.field_count; f++)
        fields[f] = f < out->velocity.end ? vector_values(load.u, f)
                                          : vector_values(load.p, f - out->pressure.begin);
    const double *values = direct_gather(out->unknowns, fields);
    TRY(write_vector(out, FILE_F, values, out->velocity));
    return write_vector(out, FILE_G, values, out->pressure);
}

static struct range_of_fields range_of(const struct direct *unknowns, int begin, int end)
{
    const int32_t first = direct_first_unknown(unknowns, begin);
    return (struct range_of_fields){begin, end, first, direct_first_unknown(unknowns, end) - first};
}

static enum saddle_status write_files(struct arena *arena, const struct level *level,
                                      const struct job_host *host)
{
    struct exporter *out;
    TRY(ALLOCATE(arena, out, 1));
    out->level = level;
    out->host = host;
    out->arena = arena;
    out->system = level_system(level);
    out->system.pin_last = false;
    TRY(direct_number(arena, &out->system, &out->unknowns));
    const struct range_of_fields u = range_of(out->unknowns, 0, level->problem->velocity_count),
                                 p = range_of(out->unknowns, u.end, out->system.field_count);
    out->velocity = u;
    out->pressure = p;

    struct block_system mass = out->system;
    mass.block_count = 0;
    for (int q = p.begin; q < p.end; q++)
        mass.blocks[mass.block_count++] = (struct block){q, q, 1, level->M};

    TRY(write_matrix(out, FILE_A, (struct matrix_file){&out->system, u, u, 1}));
    TRY(write_matrix(out, FILE_B, (struct matrix_file){&out->system, p, u, 1}));
    TRY(write_matrix(out, FILE_C, (struct matrix_file){&out->system, p, p, -1}));
    TRY(write_matrix(out, FILE_M, (struct matrix_file){&mass, p, p, 1}));
    return write_loads(out);
}

enum saddle_status matrices_export(const struct level *level, const struct job_host *host)
{
    struct arena arena = arena_sibling(level->arena);
    const enum saddle_status status = write_files(&arena, level, host);
    arena_release(&arena);
    return status;
}
