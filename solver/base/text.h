/* Text from users: decoding it to UTF-8, and quoting it safely in messages. */
#ifndef SOLVER_BASE_TEXT_H
#define SOLVER_BASE_TEXT_H

#include "solver/base/arena.h"

enum text_encoding { TEXT_UTF8, TEXT_UTF16_LE, TEXT_UTF16_BE, TEXT_UTF32_LE, TEXT_UTF32_BE };

struct text {
    char *chars; /* valid UTF-8 whose only NUL is chars[size] */
    size_t size;
};

enum { TEXT_CHARACTER_BYTES = 4 /* at most, in UTF-8 */ };

/* A size of 0 means that the bytes are no character. */
struct text_character {
    uint32_t code;
    size_t size;
};

/* The first character of at least one byte. It reads no further than `left` bytes, or a NUL. */
struct text_character text_read_utf8(const void *bytes, size_t left);

/* Returns the number of bytes, and adds no NUL. */
size_t text_write_utf8(char *to, uint32_t code);

/* Goes by the byte-order mark, whose size is stored, or else by the zeros around a first
 * character that is ASCII. */
enum text_encoding text_detect(const void *bytes, size_t size, size_t *mark_size);

struct text_place {
    int line, column; /* from 1, and in characters */
};

/* Where a byte of UTF-8 text stands. That byte must exist, if only as the NUL. */
struct text_place text_place(const char *chars, size_t offset);

/* Copies UTF-8, UTF-16 or UTF-32 to UTF-8 without a byte-order mark. Line ends stay as they are.
 * A refusal gives the line and column, and begins with `subject`, such as "The spec";
 * `text` then holds what came before the fault. */
enum saddle_status text_decode(struct arena *arena, const void *bytes, size_t size,
                               const char *subject, struct text *text);

/* Whether the bytes are UTF-8 without a NUL. */
bool text_is_valid(const char *chars, size_t size);

/* The start of any bytes as one line of valid UTF-8, for use as `text_quote(word, size).chars`.
 * Control characters and stray bytes are shown as \xNN, and a cut as "...". */
struct text_quote {
    char chars[72];
};
struct text_quote text_quote(const char *bytes, size_t size);

/* Prints to a new string. Returns NULL, with the error recorded, when memory runs out. */
char *text_format(struct arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
