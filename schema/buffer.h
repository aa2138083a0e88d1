/* A growing run of bytes. Begin one as `struct buffer buffer = {0};`.
 *
 * Everything that the program holds in buffers and JSON has a stated limit, so running out of
 * memory here ends the process, and no caller has to check. */
#ifndef SCHEMA_BUFFER_H
#define SCHEMA_BUFFER_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

struct buffer {
    char *text; /* ends with a NUL; NULL until something is added */
    size_t length, capacity;
};

void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_add(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

void buffer_add_base64(struct buffer *buffer, const void *data, size_t size);

/* The reverse, which spoils the text. False if that is not base64. */
bool buffer_add_from_base64(struct buffer *buffer, char *text);

/* Appends the rest of a stream. Fails with errno set, to EFBIG past `limit` bytes. */
bool buffer_read(struct buffer *buffer, FILE *stream, size_t limit);
bool buffer_read_file(struct buffer *buffer, const char *path, size_t limit);

/* Never NULL. */
const char *buffer_text(const struct buffer *buffer);

/* Keeps the first `length` bytes, and the capacity. */
void buffer_truncate(struct buffer *buffer, size_t length);

/* Hands the text over, to be freed with free(), and leaves the buffer empty. Never NULL. */
char *buffer_take(struct buffer *buffer);

void buffer_release(struct buffer *buffer);

_Noreturn void abort_out_of_memory(void);

/* realloc() that ends the process instead of failing. */
void *must_reallocate(void *memory, size_t size);

/* strdup() that does likewise. NULL gives NULL. */
char *must_copy(const char *text);

#endif
