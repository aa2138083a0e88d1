/* An array is cut into blocks that are compressed each on its own. The sizes of all of them come
 * first in the file, so the blocks that find no room to wait in are compressed a second time. */
#include "solver/outputs/vtk_writer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

enum {
    BLOCK_BYTES = 1 << 18,
    PIECE_BYTES = 1 << 18, /* for the monitor */
    STORE_BYTES = 8 << 20,
    HEADER_WORDS = 3, /* the number of blocks, their size, and that of a shorter last one */
};

struct vtk_writer {
    struct arena *arena;
    const struct saddle_monitor *monitor;
    enum saddle_status status;

    char piece[PIECE_BYTES];
    size_t piece_size;
    uint32_t triple; /* bytes that wait for base64 */
    int triple_size;

    unsigned char block[BLOCK_BYTES];
    size_t block_size, block_number;
    uint64_t *header;
    unsigned char *store; /* the first blocks of the array, compressed, and room for one more */
    size_t store_size, stored_blocks;
    bool measuring;
};

static void send_piece(struct vtk_writer *writer)
{
    const struct saddle_monitor *monitor = writer->monitor;
    if (writer->status == SADDLE_OK &&
        !monitor->vtu(monitor->user, writer->piece, writer->piece_size))
        writer->status = FAIL(writer->arena->error, SADDLE_OUTPUT_FAILED,
                              "The VTU file could not be written. Check that the disk has room.");
    writer->piece_size = 0;
}

static void put_character(struct vtk_writer *writer, char character)
{
    if (writer->piece_size == PIECE_BYTES)
        send_piece(writer);
    writer->piece[writer->piece_size++] = character;
}

void vtk_text(struct vtk_writer *writer, const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (const char *next = text; *next; next++)
        put_character(writer, *next);
}

static void flush_base64(struct vtk_writer *writer)
{
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    for (int d = 0; writer->triple_size > 0 && d < 4; d++)
        put_character(writer,
                      digits[d <= writer->triple_size ? writer->triple >> (18 - 6 * d) & 63 : 64]);
    writer->triple = 0;
    writer->triple_size = 0;
}

static void put_base64(struct vtk_writer *writer, const void *bytes, size_t size)
{
    for (const unsigned char *next = bytes; size > 0; size--) {
        writer->triple |= (uint32_t)*next++ << (16 - 8 * writer->triple_size++);
        if (writer->triple_size == 3)
            flush_base64(writer);
    }
}

static void finish_block(struct vtk_writer *writer)
{
    const size_t number = writer->block_number++, size = writer->block_size;
    writer->block_size = 0;
    if (writer->status != SADDLE_OK || number < writer->stored_blocks)
        return;
    unsigned char *compressed = writer->store + writer->store_size;
    uLongf length = compressBound(BLOCK_BYTES);
    if (compress2(compressed, &length, writer->block, size, Z_BEST_SPEED) != Z_OK) {
        writer->status = FAIL(writer->arena->error, SADDLE_OUT_OF_MEMORY,
                              "The system refused the memory to compress the VTU file.");
        return;
    }
    if (!writer->measuring) {
        put_base64(writer, compressed, length);
        return;
    }
    writer->header[HEADER_WORDS + number] = length;
    if (number == writer->stored_blocks && writer->store_size + length <= STORE_BYTES) {
        writer->store_size += length;
        writer->stored_blocks++;
    }
}

void vtk_put(struct vtk_writer *writer, const void *bytes, size_t size)
{
    for (const char *next = bytes; size > 0;) {
        const size_t room = BLOCK_BYTES - writer->block_size, taken = size < room ? size : room;
        memcpy(writer->block + writer->block_size, next, taken);
        next += taken;
        size -= taken;
        writer->block_size += taken;
        if (writer->block_size == BLOCK_BYTES)
            finish_block(writer);
    }
}

static void run_pass(struct vtk_writer *writer, const struct vtk_array *array, bool measuring)
{
    writer->measuring = measuring;
    writer->block_number = 0;
    array->produce(array->context);
    if (writer->block_size > 0)
        finish_block(writer);
}

void vtk_array(struct vtk_writer *writer, const struct vtk_array *array)
{
    const size_t blocks = (array->bytes + BLOCK_BYTES - 1) / BLOCK_BYTES;
    if (writer->status == SADDLE_OK)
        writer->status = ALLOCATE(writer->arena, writer->header, HEADER_WORDS + blocks);
    if (writer->status != SADDLE_OK)
        return;
    writer->header[0] = blocks;
    writer->header[1] = BLOCK_BYTES;
    /* VTK also takes 0 for a full last block, but other readers do not. */
    writer->header[2] = array->bytes - (blocks - 1) * BLOCK_BYTES;
    writer->store_size = writer->stored_blocks = 0;
    run_pass(writer, array, true);

    vtk_text(writer, "<DataArray type=\"%s\" Name=\"%s\" format=\"binary\"", array->type,
             array->name);
    if (array->components > 1)
        vtk_text(writer, " NumberOfComponents=\"%d\"", array->components);
    vtk_text(writer, ">\n");
    put_base64(writer, writer->header, (HEADER_WORDS + blocks) * sizeof *writer->header);
    flush_base64(writer);
    put_base64(writer, writer->store, writer->store_size);
    if (writer->stored_blocks < blocks)
        run_pass(writer, array, false);
    flush_base64(writer);
    vtk_text(writer, "\n</DataArray>\n");
}

enum saddle_status vtk_begin(struct arena *arena, const struct saddle_monitor *monitor,
                             const char *type, struct vtk_writer **result)
{
    struct vtk_writer *writer;
    TRY(ALLOCATE(arena, writer, 1));
    TRY(ALLOCATE(arena, writer->store, STORE_BYTES + compressBound(BLOCK_BYTES)));
    writer->arena = arena;
    writer->monitor = monitor;
    vtk_text(writer,
             "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" "
             "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n",
             type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
    *result = writer;
    return SADDLE_OK;
}

enum saddle_status vtk_finish(struct vtk_writer *writer)
{
    vtk_text(writer, "</VTKFile>\n");
    send_piece(writer);
    return writer->status;
}
