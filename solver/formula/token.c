#include "solver/formula/token.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* A sign comes before any shorter one that it begins with. */
static const struct {
    const char *text;
    enum token_kind kind;
    const char *name;
} signs[] = {
    {"**", TOKEN_POWER, ""},    {"^", TOKEN_POWER, ""},     {"+", TOKEN_PLUS, ""},
    {"-", TOKEN_MINUS, ""},     {"−", TOKEN_MINUS, ""},     {"–", TOKEN_MINUS, ""},
    {"*", TOKEN_TIMES, ""},     {"·", TOKEN_TIMES, ""},     {"⋅", TOKEN_TIMES, ""},
    {"×", TOKEN_TIMES, ""},     {"∗", TOKEN_TIMES, ""},     {"/", TOKEN_DIVIDE, ""},
    {"÷", TOKEN_DIVIDE, ""},    {"(", TOKEN_OPEN, ""},      {")", TOKEN_CLOSE, ""},
    {",", TOKEN_COMMA, ""},     {"<=", TOKEN_AT_MOST, ""},  {"≤", TOKEN_AT_MOST, ""},
    {"<", TOKEN_LESS, ""},      {">=", TOKEN_AT_LEAST, ""}, {"≥", TOKEN_AT_LEAST, ""},
    {">", TOKEN_GREATER, ""},   {"π", TOKEN_NAME, "pi"},    {"θ", TOKEN_NAME, "theta"},
    {"ϑ", TOKEN_NAME, "theta"}, {"√", TOKEN_NAME, "sqrt"},
};

static const char *const spaces[] = {" ",      "\t",     "\r",     "\n",    "\u00A0",
                                     "\u2009", "\u200B", "\u202F", "\uFEFF"};

static const char *const raised_digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};

/* Habits from other languages. */
static const struct {
    const char *characters, *cure;
} cures[] = {
    {"[]{}", "Use round brackets, as in sin(x) or x^(1/2)."},
    {"|", "Write abs(a) for a magnitude, and max(a < b, c < d) for \"or\"."},
    {"&", "Write (a < b)*(c < d) for \"and\"."},
    {"?:", "Write if(x < 0, a, b) for a choice."},
    {"=!", "Give only the right-hand side, and compare with <, <=, > or >=."},
    {"\\$", "Write plain text, not LaTeX, as in sin(pi*x)/2."},
    {".", "Write x*y, x^2 and sin(x), with no dot or prefix."},
};

void token_blame(struct saddle_error *error, const struct token *token, const char *format, ...)
{
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    status_record(error, SADDLE_INVALID_INPUT, "At character %d: %s", token->position, message);
}

static bool begins_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* Which of the prefixes `text` begins with, or -1. */
static int find_prefix(const char *text, const char *const *prefixes, int count)
{
    for (int i = 0; i < count; i++)
        if (begins_with(text, prefixes[i]))
            return i;
    return -1;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_continuation(char c)
{
    return ((unsigned char)c & 0xC0) == 0x80;
}

/* The bytes of the first character, or 0 if they are not UTF-8. */
static int decode(const char *text, unsigned *code)
{
    static const unsigned lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned lead = (unsigned char)text[0];
    *code = lead;
    if (lead < 0x80)
        return 1;
    if (lead < 0xC0 || lead > 0xF4)
        return 0;
    const int length = 2 + (lead >= 0xE0) + (lead >= 0xF0);
    *code = lead & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if (!is_continuation(text[i]))
            return 0;
        *code = *code << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    const bool surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < lowest[length] || *code > 0x10FFFF || surrogate ? 0 : length;
}

/* The bytes of a Latin or Greek letter that can be part of a name, or 0. */
static int letter_length(const char *text)
{
    unsigned code;
    const int length = decode(text, &code);
    const bool latin = (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') || code == '_';
    const bool greek = (code >= U'Α' && code <= U'ω') || code == U'µ';
    return latin || (greek && code != U'π' && code != U'θ') ? length : 0;
}

static enum saddle_status read_name(struct token *token, struct saddle_error *error)
{
    const char *end = token->start;
    while (letter_length(end) || is_digit(*end))
        end += is_digit(*end) ? 1 : letter_length(end);
    token->kind = TOKEN_NAME;
    token->length = (int)(end - token->start);
    if (token->length > FORMULA_MAX_NAME)
        return FAIL_AT(error, token, "this name is longer than %d bytes. Shorten it.",
                       FORMULA_MAX_NAME);
    memcpy(token->name, token->start, token->length);
    return SADDLE_OK;
}

/* strtod() alone would follow the locale of the program that uses the library. */
static enum saddle_status convert_number(struct token *token, struct saddle_error *error)
{
    char *text = strndup(token->start, token->length);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const bool ready = text && plain;
    if (ready)
        token->value = strtod_l(text, NULL, plain);
    free(text);
    if (plain)
        freelocale(plain);
    if (!ready)
        return FAIL(error, SADDLE_OUT_OF_MEMORY, "The system has no memory left for a formula.");
    if (!isfinite(token->value))
        return FAIL_AT(error, token, "this number is too large. The largest is about 1.8e308.");
    return SADDLE_OK;
}

static enum saddle_status read_number(struct token *token, struct saddle_error *error)
{
    const char *end = token->start + strspn(token->start, DIGITS);
    if (*end == '.')
        end += 1 + strspn(end + 1, DIGITS);
    if ((*end == 'e' || *end == 'E') && !letter_length(end + 1) && end[1] != '^') {
        end += end[1] == '+' || end[1] == '-' ? 2 : 1;
        if (!is_digit(*end))
            return FAIL_AT(error, token,
                           "this number's exponent is unfinished. Write it as in 2e-3, or write "
                           "2*e for a multiple of Euler's number.");
        end += strspn(end, DIGITS);
    }
    token->kind = TOKEN_NUMBER;
    token->length = (int)(end - token->start);
    return convert_number(token, error);
}

static bool read_superscript(struct token *token)
{
    const bool negative = begins_with(token->start, "⁻");
    const char *end = token->start + (negative ? strlen("⁻") : 0);
    int digit;
    while ((digit = find_prefix(end, raised_digits, COUNT_OF(raised_digits))) >= 0) {
        end += strlen(raised_digits[digit]);
        token->kind = TOKEN_SUPERSCRIPT;
        token->length = (int)(end - token->start);
        token->value = 10 * token->value + (negative ? -digit : digit);
    }
    return token->kind == TOKEN_SUPERSCRIPT;
}

static bool read_sign(struct token *token)
{
    for (int i = 0; i < COUNT_OF(signs); i++)
        if (begins_with(token->start, signs[i].text)) {
            token->kind = signs[i].kind;
            token->length = (int)strlen(signs[i].text);
            memcpy(token->name, signs[i].name, strlen(signs[i].name));
            return true;
        }
    return false;
}

static enum saddle_status refuse_character(const struct token *token, struct saddle_error *error)
{
    unsigned code;
    const int length = decode(token->start, &code);
    if (length == 0)
        return FAIL_AT(error, token, "the text is not UTF-8. Save it as UTF-8, or use ASCII.");
    if (code < ' ' || (code >= 0x7F && code < 0xA0))
        return FAIL_AT(error, token, "remove the control character U+%04X.", code);
    const char *cure = "Use numbers, names, + - * / ^ and round brackets.";
    for (int i = 0; i < COUNT_OF(cures); i++)
        if (strchr(cures[i].characters, token->start[0]))
            cure = cures[i].cure;
    return FAIL_AT(error, token, "\"%.*s\" has no meaning in a formula. %s", length, token->start,
                   cure);
}

enum saddle_status token_advance(struct token *token, struct saddle_error *error)
{
    struct token next = {.start = token->start + token->length, .position = token->position};
    for (int i = 0; i < token->length; i++)
        next.position += !is_continuation(token->start[i]);
    int space;
    while ((space = find_prefix(next.start, spaces, COUNT_OF(spaces))) >= 0) {
        next.start += strlen(spaces[space]);
        next.position++;
        next.spaced = true;
    }
    *token = next;
    const char *text = token->start;
    if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1])))
        return read_number(token, error);
    if (letter_length(text))
        return read_name(token, error);
    if (text[0] == '\0' || read_sign(token) || read_superscript(token))
        return SADDLE_OK;
    return refuse_character(token, error);
}
