#include "solver/mesh/gmsh_scanner.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 127, LONGEST_SECTION_NAME = 64 };

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static size_t bytes_left(const struct scanner *scanner)
{
    return (size_t)(scanner->end - scanner->at);
}

bool word_is(struct word word, const char *text)
{
    return word.size == strlen(text) && strncasecmp(word.chars, text, word.size) == 0;
}

static size_t line_number(const struct scanner *scanner)
{
    size_t line = 1;
    for (const char *c = scanner->start; c < scanner->at; c++)
        line += *c == '\n' || (*c == '\r' && (c + 1 == scanner->end || c[1] != '\n'));
    return line;
}

void scanner_refuse(struct scanner *scanner, const char *format, ...)
{
    if (scanner->status != SADDLE_OK)
        return;
    char fault[384];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault, sizeof fault, format, arguments);
    va_end(arguments);
    const size_t place =
        scanner->has_binary ? (size_t)(scanner->at - scanner->start) : line_number(scanner);
    scanner->status = FAIL(scanner->error, SADDLE_INVALID_INPUT, "Mesh file, %s %zu: %s",
                           scanner->has_binary ? "byte" : "line", place, fault);
}

static void refuse_truncated(struct scanner *scanner)
{
    scanner->at = scanner->end;
    scanner_refuse(scanner, "the file is truncated: it ends inside %s%s. Save or copy it again.",
                   scanner->section_mark,
                   text_quote(scanner->section.chars, scanner->section.size).chars);
}

static void refuse_word(struct scanner *scanner, struct word word, const char *expected)
{
    if (scanner->at == scanner->end)
        refuse_truncated(scanner);
    scanner_refuse(scanner,
                   "expected %s in %s%s, but found \"%s\". Check that section's counts and "
                   "numbers, or save the mesh again.",
                   expected, scanner->section_mark,
                   text_quote(scanner->section.chars, scanner->section.size).chars,
                   text_quote(word.chars, word.size).chars);
}

struct word scanner_word(struct scanner *scanner)
{
    if (scanner->status != SADDLE_OK)
        return (struct word){scanner->at, 0};
    const char *at = scanner->at;
    for (bool in_comment = false; at < scanner->end; at++) {
        in_comment = in_comment ? !is_line_end(*at) : scanner->has_comments && *at == '#';
        if (!in_comment && !is_blank(*at))
            break;
    }
    const char *first = at;
    while (at < scanner->end && !is_blank(*at))
        at++;
    scanner->at = at;
    return (struct word){first, (size_t)(at - first)};
}

struct word scanner_line(struct scanner *scanner)
{
    while (scanner->at < scanner->end && is_blank(*scanner->at) && !is_line_end(*scanner->at))
        scanner->at++;
    struct word line = {scanner->at, 0};
    for (; scanner->at < scanner->end && !is_line_end(*scanner->at); scanner->at++)
        if (!is_blank(*scanner->at))
            line.size = (size_t)(scanner->at - line.chars) + 1;
    return line;
}

void scanner_begin_data(struct scanner *scanner)
{
    scanner->binary = scanner->has_binary;
    if (!scanner->binary)
        return;
    const char *line_end = memchr(scanner->at, '\n', bytes_left(scanner));
    scanner->at = line_end ? line_end + 1 : scanner->end;
}

static uint64_t read_bytes(struct scanner *scanner, size_t width)
{
    if (bytes_left(scanner) < width)
        refuse_truncated(scanner);
    if (scanner->status != SADDLE_OK)
        return 0;
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++)
        value = value << 8 | (unsigned char)scanner->at[scanner->big_endian ? i : width - 1 - i];
    scanner->at += width;
    return value;
}

/* Reads the digits that follow a sign of `sign_size` characters. Digits that run into the end
 * of the file may be only the start of a number. */
static uint64_t read_digits(struct scanner *scanner, struct word word, size_t sign_size,
                            uint64_t limit)
{
    uint64_t value = 0;
    size_t i = sign_size;
    for (; i < word.size; i++) {
        const unsigned digit = (unsigned)(word.chars[i] - '0');
        if (digit > 9 || value > (limit - digit) / 10)
            break;
        value = 10 * value + digit;
    }
    if (i == word.size && i > sign_size && (bytes_left(scanner) > 0 || scanner->ends_with_number))
        return value;
    refuse_word(scanner, word, "a count or tag");
    return 0;
}

int scanner_int(struct scanner *scanner)
{
    if (scanner->binary)
        return (int32_t)read_bytes(scanner, sizeof(int32_t));
    const struct word word = scanner_word(scanner);
    const bool negative = word.size > 0 && word.chars[0] == '-';
    const int value = (int)read_digits(scanner, word, negative, INT_MAX);
    return negative ? -value : value;
}

uint64_t scanner_size(struct scanner *scanner)
{
    if (scanner->binary)
        return read_bytes(scanner, scanner->size_width);
    return read_digits(scanner, scanner_word(scanner), 0, UINT64_MAX);
}

double scanner_real(struct scanner *scanner)
{
    double value = 0;
    if (scanner->binary) {
        const uint64_t bits = read_bytes(scanner, sizeof bits);
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    const struct word word = scanner_word(scanner);
    if (word.size > 0 && word.size <= LONGEST_NUMBER) {
        char number[LONGEST_NUMBER + 1];
        char *end = NULL;
        memcpy(number, word.chars, word.size);
        number[word.size] = '\0';
        value = strtod(number, &end);
        if (*end == 'D' || *end == 'd') { /* Fortran's exponent */
            *end = 'e';
            value = strtod(number, &end);
        }
        if (end == number + word.size)
            return value;
    }
    refuse_word(scanner, word, "a number such as -1.5e-3");
    return 0;
}

int scanner_count(struct scanner *scanner, const char *items, int limit, size_t least_bytes)
{
    const uint64_t count = scanner_size(scanner);
    if (count > (uint64_t)limit)
        scanner_refuse(scanner,
                       "the file claims %llu %s, but at most %d are possible here. Use a coarser "
                       "mesh, or save it again if it is damaged.",
                       (unsigned long long)count, items, limit);
    else if (count * least_bytes > bytes_left(scanner))
        scanner_refuse(scanner,
                       "the file is truncated: it has no room for the %d %s that it claims. Save "
                       "or copy it again.",
                       (int)count, items);
    return scanner->status == SADDLE_OK ? (int)count : 0;
}

/* If the section's end marker stands at `at`, moves past it. */
static bool pass_end_marker(struct scanner *scanner, const char *at)
{
    const size_t prefix = strlen("$End");
    const struct word name = scanner->section;
    if ((size_t)(scanner->end - at) < prefix + name.size || strncasecmp(at, "$End", prefix) != 0 ||
        strncasecmp(at + prefix, name.chars, name.size) != 0)
        return false;
    const char *after = at + prefix + name.size;
    if (after < scanner->end && (unsigned char)*after > ' ')
        return false;
    scanner->at = after;
    return true;
}

void scanner_end_section(struct scanner *scanner)
{
    scanner->binary = false;
    const struct word word = scanner_word(scanner);
    if (!pass_end_marker(scanner, word.chars))
        refuse_word(scanner, word, "the section's end");
}

void scanner_skip_section(struct scanner *scanner)
{
    if (scanner->section.size > LONGEST_SECTION_NAME) {
        refuse_word(scanner, scanner->section, "a section's name");
        return;
    }
    for (const char *at = scanner->at; at < scanner->end; at++)
        if (*at == '$' && pass_end_marker(scanner, at))
            return;
    refuse_truncated(scanner);
}
