#include "schema/buffer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { READ_BYTES = 1 << 14 };

void abort_out_of_memory(void)
{
    fputs("saddle: out of memory\n", stderr);
    abort();
}

void *must_reallocate(void *memory, size_t size)
{
    void *result = realloc(memory, size ? size : 1);
    if (!result)
        abort_out_of_memory();
    return result;
}

char *must_copy(const char *text)
{
    const size_t size = text ? strlen(text) + 1 : 0;
    return text ? memcpy(must_reallocate(NULL, size), text, size) : NULL;
}

/* Makes room for `size` more bytes and the NUL, and returns where they go. */
static char *reserve(struct buffer *buffer, size_t size)
{
    const size_t needed = buffer->length + size + 1;
    if (!buffer->text || needed > buffer->capacity) {
        buffer->capacity = needed + needed / 2 + 64;
        buffer->text = must_reallocate(buffer->text, buffer->capacity);
    }
    return buffer->text + buffer->length;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size)
{
    char *end = reserve(buffer, size);
    if (size)
        memcpy(end, bytes, size);
    end[size] = '\0';
    buffer->length += size;
}

void buffer_add(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return;
    vsnprintf(reserve(buffer, (size_t)length), (size_t)length + 1, format, arguments);
    buffer->length += (size_t)length;
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

bool buffer_read(struct buffer *buffer, FILE *stream, size_t limit)
{
    size_t count = READ_BYTES;
    while (count == READ_BYTES) {
        char *end = reserve(buffer, READ_BYTES);
        count = fread(end, 1, READ_BYTES, stream);
        end[count] = '\0';
        buffer->length += count;
        if (buffer->length > limit) {
            errno = EFBIG;
            return false;
        }
    }
    return !ferror(stream);
}

bool buffer_read_file(struct buffer *buffer, const char *path, size_t limit)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    const bool read = buffer_read(buffer, file, limit);
    const int cause = errno;
    fclose(file);
    errno = cause;
    return read;
}

const char *buffer_text(const struct buffer *buffer)
{
    return buffer->text ? buffer->text : "";
}

void buffer_truncate(struct buffer *buffer, size_t length)
{
    if (length < buffer->length) {
        buffer->length = length;
        buffer->text[length] = '\0';
    }
}

char *buffer_take(struct buffer *buffer)
{
    buffer_add(buffer, "");
    char *text = buffer->text;
    *buffer = (struct buffer){0};
    return text;
}

void buffer_release(struct buffer *buffer)
{
    free(buffer->text);
    *buffer = (struct buffer){0};
}

static const char base64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void buffer_add_base64(struct buffer *buffer, const void *data, size_t size)
{
    const unsigned char *bytes = data;
    for (size_t i = 0; i < size; i += 3) {
        const size_t count = size - i < 3 ? size - i : 3;
        unsigned bits = 0;
        char group[4] = {'=', '=', '=', '='};
        for (size_t k = 0; k < count; k++)
            bits |= (unsigned)bytes[i + k] << (16 - 8 * k);
        for (size_t k = 0; k <= count; k++)
            group[k] = base64[bits >> (18 - 6 * k) & 63];
        buffer_append(buffer, group, sizeof group);
    }
}

/* Decodes in place: the bytes never overtake the text. */
bool buffer_add_from_base64(struct buffer *buffer, char *text)
{
    unsigned char values[256] = {0};
    for (int i = 0; i < 64; i++)
        values[(int)base64[i]] = (unsigned char)(i + 1);
    unsigned bits = 0, bit_count = 0;
    size_t size = 0;
    const unsigned char *at = (const unsigned char *)text;
    for (; values[*at]; at++) {
        bits = (bits & 0xFF) << 6 | (values[*at] - 1U);
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            text[size++] = (char)(bits >> bit_count);
        }
    }
    buffer_append(buffer, text, size);
    return !at[strspn((const char *)at, "=")];
}
