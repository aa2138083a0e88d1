#include "solver/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATES = 0x400, LAST_CODE = 0x10FFFF };

static const struct encoding {
    const char *name, *mark;
    size_t mark_size, unit;
    bool big_endian;
} encodings[] = {
    [TEXT_UTF8] = {"UTF-8", "\xEF\xBB\xBF", 3, 1, false},
    [TEXT_UTF16_LE] = {"UTF-16", "\xFF\xFE", 2, 2, false},
    [TEXT_UTF16_BE] = {"UTF-16", "\xFE\xFF", 2, 2, true},
    [TEXT_UTF32_LE] = {"UTF-32", "\xFF\xFE\0\0", 4, 4, false},
    [TEXT_UTF32_BE] = {"UTF-32", "\0\0\xFE\xFF", 4, 4, true},
};

static struct text_character character_checked(uint32_t code, size_t size)
{
    const bool surrogate = code - HIGH_SURROGATE < 2 * SURROGATES;
    return (struct text_character){code, surrogate || code > LAST_CODE ? 0 : size};
}

struct text_character text_read_utf8(const void *bytes, size_t left)
{
    const unsigned char *at = bytes;
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    if (at[0] < 0x80)
        return (struct text_character){at[0], 1};
    const size_t size = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    if (at[0] < 0xC0 || at[0] >= 0xF8 || size > left)
        return (struct text_character){0};
    uint32_t code = at[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return (struct text_character){0};
        code = code << 6 | (at[i] & 0x3FU);
    }
    return character_checked(code, code < least_code[size] ? 0 : size);
}

static uint32_t read_unit(const struct encoding *encoding, const unsigned char *at)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding->unit; i++)
        unit = unit << 8 | at[encoding->big_endian ? i : encoding->unit - 1 - i];
    return unit;
}

static struct text_character read_character(const struct encoding *encoding,
                                            const unsigned char *at, size_t left)
{
    if (encoding->unit == 1)
        return text_read_utf8(at, left);
    if (left < encoding->unit)
        return (struct text_character){0};
    const uint32_t first = read_unit(encoding, at);
    if (encoding->unit == 2 && left >= 4) {
        const uint32_t high = first - HIGH_SURROGATE;
        const uint32_t low = read_unit(encoding, at + 2) - LOW_SURROGATE;
        if (high < SURROGATES && low < SURROGATES)
            return (struct text_character){0x10000 + high * SURROGATES + low, 4};
    }
    return character_checked(first, encoding->unit);
}

size_t text_write_utf8(char *to, uint32_t code)
{
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t size = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = size - 1; i > 0; i--, code >>= 6)
        to[i] = (char)(0x80 | (code & 0x3F));
    to[0] = (char)(lead[size] | code);
    return size;
}

enum text_encoding text_detect(const void *bytes, size_t size, size_t *mark_size)
{
    /* Widest first, since UTF-32 LE begins as UTF-16 LE does. */
    for (int e = TEXT_UTF32_BE; e >= TEXT_UTF8; e--) {
        *mark_size = encodings[e].mark_size;
        if (size >= *mark_size && memcmp(bytes, encodings[e].mark, *mark_size) == 0)
            return e;
    }
    *mark_size = 0;
    for (int e = TEXT_UTF32_BE; e > TEXT_UTF8; e--) {
        const uint32_t first = size >= encodings[e].unit ? read_unit(&encodings[e], bytes) : 0;
        if (first > 0 && first < 0x80)
            return e;
    }
    return TEXT_UTF8;
}

struct text_place text_place(const char *chars, size_t offset)
{
    struct text_place place = {1, 1};
    for (size_t i = 0; i < offset; i++) {
        const bool line_end = chars[i] == '\n' || (chars[i] == '\r' && chars[i + 1] != '\n');
        place.line += line_end;
        place.column = line_end ? 1 : place.column + ((chars[i] & 0xC0) != 0x80);
    }
    return place;
}

static enum saddle_status refuse_after(const struct text *decoded, const char *subject,
                                       const struct encoding *encoding, bool is_nul,
                                       struct saddle_error *error)
{
    const struct text_place place = text_place(decoded->chars, decoded->size);
    if (is_nul)
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "%s holds a NUL character at line %d, column %d. Save it as plain text.",
                    subject, place.line, place.column);
    return FAIL(error, SADDLE_INVALID_INPUT,
                "%s is not valid %s at line %d, column %d. Save it as UTF-8.", subject,
                encoding->name, place.line, place.column);
}

enum saddle_status text_decode(struct arena *arena, const void *bytes, size_t size,
                               const char *subject, struct text *text)
{
    size_t at = 0;
    const struct encoding *encoding = &encodings[text_detect(bytes, size, &at)];
    *text = (struct text){0};
    TRY(ALLOCATE(arena, text->chars, size + (encoding->unit == 2 ? size / 2 : 0) + 1));
    while (at < size) {
        const struct text_character next =
            read_character(encoding, (const unsigned char *)bytes + at, size - at);
        if (next.size == 0 || next.code == 0)
            return refuse_after(text, subject, encoding, next.size != 0, arena->error);
        text->size += text_write_utf8(text->chars + text->size, next.code);
        at += next.size;
    }
    return SADDLE_OK;
}

bool text_is_valid(const char *chars, size_t size)
{
    for (size_t at = 0; at < size;) {
        const struct text_character next = text_read_utf8(chars + at, size - at);
        if (next.size == 0 || next.code == 0)
            return false;
        at += next.size;
    }
    return true;
}

struct text_quote text_quote(const char *bytes, size_t size)
{
    struct text_quote quote = {{0}};
    size_t at = 0;
    size_t end = 0;
    while (at < size && end + sizeof "\\xNN..." <= sizeof quote.chars) {
        const struct text_character next = text_read_utf8(bytes + at, size - at);
        if (next.size == 0 || next.code < ' ' || (next.code >= 0x7F && next.code < 0xA0)) {
            end += (size_t)snprintf(quote.chars + end, sizeof quote.chars - end, "\\x%02X",
                                    (unsigned char)bytes[at]);
            at++;
        } else {
            end += text_write_utf8(quote.chars + end, next.code);
            at += next.size;
        }
    }
    if (at < size)
        memcpy(quote.chars + end, "...", sizeof "...");
    return quote;
}

char *text_format(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *chars = arena_take(arena, size, 1);
    if (chars) {
        va_start(arguments, format);
        vsnprintf(chars, size, format, arguments);
        va_end(arguments);
    }
    return chars;
}
