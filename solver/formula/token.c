#include "solver/formula/token.h"

#include "solver/base/text.h"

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
    {"**", TOKEN_POWER, ""},       {"^", TOKEN_POWER, ""},
    {"+", TOKEN_PLUS, ""},         {"-", TOKEN_MINUS, ""},
    {"−", TOKEN_MINUS, ""},        {"–", TOKEN_MINUS, ""},
    {"*", TOKEN_TIMES, ""},        {"·", TOKEN_TIMES, ""},
    {"⋅", TOKEN_TIMES, ""},        {"×", TOKEN_TIMES, ""},
    {"∗", TOKEN_TIMES, ""},        {"/", TOKEN_DIVIDE, ""},
    {"÷", TOKEN_DIVIDE, ""},       {"(", TOKEN_OPEN, ""},
    {")", TOKEN_CLOSE, ""},        {",", TOKEN_COMMA, ""},
    {"<=", TOKEN_AT_MOST, ""},     {"≤", TOKEN_AT_MOST, ""},
    {"<", TOKEN_LESS, ""},         {">=", TOKEN_AT_LEAST, ""},
    {"≥", TOKEN_AT_LEAST, ""},     {">", TOKEN_GREATER, ""},
    {"π", TOKEN_NAME, "pi"},       {"θ", TOKEN_NAME, "theta"},
    {"ϑ", TOKEN_NAME, "theta"},    {"√", TOKEN_NAME, "sqrt"},
    {"\\[Pi]", TOKEN_NAME, "pi"},  {"\\[Theta]", TOKEN_NAME, "theta"},
    {".^", TOKEN_POWER, ""},       {".*", TOKEN_TIMES, ""},
    {"./", TOKEN_DIVIDE, ""},      {"[", TOKEN_OPEN_SQUARE, ""},
    {"]", TOKEN_CLOSE_SQUARE, ""}, {"{", TOKEN_OPEN_CURLY, ""},
    {"}", TOKEN_CLOSE_CURLY, ""},  {"?", TOKEN_QUESTION, ""},
    {":", TOKEN_COLON, ""},        {"&&", TOKEN_AND, ""},
    {"&", TOKEN_AND, ""},          {"||", TOKEN_OR, ""},
    {"|", TOKEN_OR, ""},           {"==", TOKEN_EQUAL, ""},
    {"!=", TOKEN_UNEQUAL, ""},     {"~=", TOKEN_UNEQUAL, ""},
    {"≠", TOKEN_UNEQUAL, ""},      {"!", TOKEN_NOT, ""},
    {"~", TOKEN_NOT, ""},
};

static const char *const libraries[] = {"np.",    "numpy.", "math.", "Math.",   "sp.",     "sym.",
                                        "sympy.", "ufl.",   "df.",   "dolfin.", "fenics.", "std::"};

static const char *const spaces[] = {" ",      "\t",     "\r",     "\n",    "\u00A0",
                                     "\u2009", "\u200B", "\u202F", "\uFEFF"};

static const char *const raised_digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};

/* Habits from other languages. */
static const struct {
    const char *characters, *cure;
} cures[] = {
    {"=@", "Give only the right-hand side, and compare with <, <=, > or >=."},
    {"\\$", "Write plain text, not LaTeX, as in sin(pi*x)/2."},
    {".", "Write sin(x) or np.sin(x), with no other prefix."},
    {"%", "Write mod(a, b) for a remainder, and leave comments out."},
    {";", "Give one formula, and name its constants in the parameters."},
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

/* The bytes of a Latin or Greek letter that can be part of a name, or 0. */
static int letter_length(const char *text)
{
    if ((*text >= 'a' && *text <= 'z') || (*text >= 'A' && *text <= 'Z') || *text == '_')
        return 1;
    /* UTF-8 sorts as the characters do, and these have two bytes each. */
    const bool greek =
        (strncmp(text, "Α", 2) >= 0 && strncmp(text, "ω", 2) <= 0) || begins_with(text, "µ");
    const bool reserved = begins_with(text, "π") || begins_with(text, "θ");
    return greek && !reserved && is_continuation(text[1]) ? 2 : 0;
}

static enum saddle_status read_name(struct token *token, struct saddle_error *error)
{
    const int library = find_prefix(token->start, libraries, COUNT_OF(libraries));
    token->qualified = library >= 0 && letter_length(token->start + strlen(libraries[library]));
    const char *name = token->start + (token->qualified ? strlen(libraries[library]) : 0);
    const char *end = name;
    while (letter_length(end) || is_digit(*end))
        end += is_digit(*end) ? 1 : letter_length(end);
    token->kind = TOKEN_NAME;
    token->length = (int)(end - token->start);
    if (token->length > FORMULA_MAX_NAME)
        return FAIL_AT(error, token, "this name is longer than %d bytes. Shorten it.",
                       FORMULA_MAX_NAME);
    memcpy(token->name, name, end - name);
    return SADDLE_OK;
}

/* strtod() alone would follow the locale of the program that uses the library. */
static enum saddle_status convert_number(struct token *token, struct saddle_error *error)
{
    char *text = strndup(token->start, token->length);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const bool ready = text && plain;
    char *mark = ready ? strstr(text, "*^") : NULL;
    if (mark) {
        *mark = 'e';
        memmove(mark + 1, mark + 2, strlen(mark + 1));
    }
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
    } else if (begins_with(end, "*^") && is_digit(end[2 + (end[2] == '-')])) {
        end += 3 + strspn(end + 3, DIGITS); /* Mathematica's 1.5*^-3 */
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
    size_t length = 1;
    while (is_continuation(token->start[length]))
        length++;
    if (!text_is_valid(token->start, length))
        return FAIL_AT(error, token, "the text is not UTF-8. Save it as UTF-8, or use ASCII.");
    const char *cure = "Use numbers, names, + - * / ^ and round brackets.";
    for (int i = 0; i < COUNT_OF(cures); i++)
        if (strchr(cures[i].characters, token->start[0]))
            cure = cures[i].cure;
    return FAIL_AT(error, token, "\"%s\" has no meaning in a formula. %s",
                   text_quote(token->start, length).chars, cure);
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
    /* A line of C or MATLAB may come with its semicolon. */
    const bool ends = text[0] == '\0' || (text[0] == ';' && !text[1 + strspn(text + 1, " \t\r\n")]);
    if (ends || read_sign(token) || read_superscript(token))
        return SADDLE_OK;
    return refuse_character(token, error);
}
