/* Characters in UTF-8 text that ends with a NUL. */
#ifndef SCHEMA_UTF8_H
#define SCHEMA_UTF8_H

#include "schema/buffer.h"

#include <stdint.h>

enum { UTF8_REPLACEMENT = 0xFFFD };

/* Steps past one character and returns it, or past one malformed byte for UTF8_REPLACEMENT. */
uint32_t utf8_next(const char **text);

void utf8_add(struct buffer *out, uint32_t character);

/* Whether a terminal or an editor would act on it: controls, line breaks, changes of direction. */
bool utf8_is_control(uint32_t character);

/* Appends text that is safe to show on one line, with a space for each control. */
void utf8_add_printable(struct buffer *out, const char *text);

/* In characters. */
size_t utf8_length(const char *text);

#endif
