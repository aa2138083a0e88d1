#include "schema/utf8.h"

#include "solver/base/text.h"

uint32_t utf8_next(const char **text)
{
    const struct text_character next = text_read_utf8(*text, TEXT_CHARACTER_BYTES);
    *text += next.size ? next.size : 1;
    return next.size ? next.code : UTF8_REPLACEMENT;
}

void utf8_add(struct buffer *out, uint32_t character)
{
    char bytes[TEXT_CHARACTER_BYTES];
    buffer_append(out, bytes, text_write_utf8(bytes, character));
}

bool utf8_is_control(uint32_t character)
{
    return character < ' ' || (character >= 0x7F && character <= 0x9F) ||
           (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

void utf8_add_printable(struct buffer *out, const char *text)
{
    while (*text) {
        const uint32_t character = utf8_next(&text);
        utf8_add(out, utf8_is_control(character) ? ' ' : character);
    }
}

size_t utf8_length(const char *text)
{
    size_t length = 0;
    for (; *text; length++)
        utf8_next(&text);
    return length;
}
