/* Strict reading and exact writing of JSON, as cJSON trees. All of it is thread-safe.
 *
 * Use these and never cJSON_Parse() or cJSON_Print(): cJSON accepts duplicate keys and invalid
 * UTF-8, cuts strings short at \u0000, and prints doubles that do not read back. */
#ifndef SCHEMA_JSON_H
#define SCHEMA_JSON_H

#include "schema/buffer.h"

#include <cjson/cJSON.h>

enum {
    JSON_MAX_BYTES = 8 << 20,
    JSON_MAX_VALUES = 1000000,
    JSON_MAX_DEPTH = 32,
    JSON_NUMBER_SIZE = 32,
};

struct json_error {
    int line, column;  /* from 1, in characters */
    bool too_large;    /* past JSON_MAX_BYTES or JSON_MAX_VALUES, and perhaps well-formed */
    char message[512]; /* with the line and column, the cause and the cure */
};

/* Makes cJSON end the process when memory runs out, as buffers do. Call it once, at the start. */
void json_setup(void);

/* Reads what a user sent, in UTF-8 or UTF-16, within the limits. Returns NULL on failure. */
cJSON *json_read(const void *bytes, size_t size, struct json_error *error);

/* Reads what this program wrote, of any size. Returns NULL on failure. */
cJSON *json_parse(const char *text, size_t length);

/* On one line. Doubles keep every digit, and those that are not finite become null. */
void json_write(struct buffer *out, const cJSON *item);

/* For people, with a final line end. */
void json_write_indented(struct buffer *out, const cJSON *item);

/* With its quotes. Bytes that are not UTF-8 become U+FFFD. */
void json_write_string(struct buffer *out, const char *text);

/* json_write() into a string, to be freed with free(). */
char *json_print(const cJSON *item);

/* The fewest digits that read back as `value`, which must be finite. Returns `text`. */
const char *json_format_number(double value, char text[JSON_NUMBER_SIZE]);

/* Unlike cJSON_Compare(), this tells neighbouring doubles apart. Either may be NULL. */
bool json_equal(const cJSON *a, const cJSON *b);

/* Itself, and all that it holds at any depth. */
size_t json_count_values(const cJSON *item);

/* These take any `object`, even NULL, and give NULL or NaN if there is no such member. */
cJSON *json_get(const cJSON *object, const char *key);
const char *json_get_string(const cJSON *object, const char *key);
double json_get_number(const cJSON *object, const char *key);

/* Appends the key that begins at `pointer`, with ~0 and ~1 as in RFC 6901. Returns what follows. */
const char *json_read_pointer_key(struct buffer *key, const char *pointer);

/* Adds or replaces a member, and owns `item` from then on. */
void json_set(cJSON *object, const char *key, cJSON *item);

/* Null for NaN or infinity, and for NULL. */
cJSON *json_number_or_null(double value);
cJSON *json_string_or_null(const char *text);

#endif
