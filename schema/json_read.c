/* A JSON parser by recursive descent, whose messages name the slips that people make. */
#include "schema/json.h"
#include "schema/utf8.h"
#include "solver/base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct parser {
    const char *text, *at; /* the text ends with a NUL */
    size_t values_left;
    int depth_left;
    struct json_error *error;
};

static cJSON *parse_value(struct parser *parser);

static void locate(struct json_error *error, const char *text, size_t offset)
{
    const struct text_place place = text_place(text, offset);
    error->line = place.line;
    error->column = place.column;
}

/* Records a fault at the current place. */
__attribute__((format(printf, 2, 3))) static void *refuse(struct parser *parser, const char *format,
                                                          ...)
{
    struct json_error *error = parser->error;
    locate(error, parser->text, (size_t)(parser->at - parser->text));
    const size_t used = (size_t)snprintf(error->message, sizeof error->message,
                                         "Line %d, column %d: ", error->line, error->column);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
    return NULL;
}

static const struct slip {
    const char *start, *cure;
} slips[] = {
    {"//", "JSON has no comments."},
    {"/*", "JSON has no comments."},
    {"#", "JSON has no comments."},
    {"/", "A fraction goes in quotes, as in \"1/16\"."},
    {"'", "JSON takes double quotes, not single ones."},
    {"\u201C", "JSON takes straight quotes (\"), not curly ones."},
    {"\u201D", "JSON takes straight quotes (\"), not curly ones."},
    {"\u201E", "JSON takes straight quotes (\"), not curly ones."},
    {"\u2018", "JSON takes straight quotes (\"), not curly ones."},
    {"\u2212", "Write a minus as the hyphen -."},
    {"True", "Write true in lower case."},
    {"False", "Write false in lower case."},
    {"None", "Write null for None."},
    {"NaN", "Numbers must be finite."},
    {"Infinity", "Numbers must be finite."},
    {"+", "A number has no plus sign, and a formula goes in quotes."},
    {".", "A number has a digit on each side of its point, as in 0.5."},
    {"```", "Remove the Markdown fence around the JSON."},
    {"@", "To send a file, use curl --data-binary @FILE."},
};

static void *refuse_expecting(struct parser *parser, const char *expected)
{
    if (!*parser->at)
        return refuse(parser, "expected %s, but the text ends. Is it cut short?", expected);
    for (int i = 0; i < COUNT_OF(slips); i++)
        if (strncmp(parser->at, slips[i].start, strlen(slips[i].start)) == 0)
            return refuse(parser, "expected %s. %s", expected, slips[i].cure);
    const char *next = parser->at;
    const uint32_t character = utf8_next(&next);
    if (character <= ' ' || character > '~')
        return refuse(parser, "expected %s, but found the character U+%04X.", expected, character);
    return refuse(parser, "expected %s, but found %c.%s", expected, (char)character,
                  isalpha((int)character) ? " Names and formulas go in double quotes." : "");
}

static bool skip(struct parser *parser, const char *word)
{
    if (*parser->at != *word || strncmp(parser->at, word, strlen(word)) != 0)
        return false;
    parser->at += strlen(word);
    return true;
}

/* Text pasted from a web page is often indented with no-break spaces. */
static void skip_space(struct parser *parser)
{
    do
        parser->at += strspn(parser->at, " \t\r\n");
    while (skip(parser, "\u00A0"));
}

/* Reads \uXXXX, or gives 0 for anything else. */
static uint32_t parse_code_unit(struct parser *parser)
{
    char digits[5] = "";
    if (!skip(parser, "\\u"))
        return 0;
    for (int i = 0; i < 4; i++) {
        if (!isxdigit((unsigned char)*parser->at))
            return 0;
        digits[i] = *parser->at++;
    }
    return (uint32_t)strtoul(digits, NULL, 16);
}

/* Gives 0 for a malformed escape, and for \u0000, which a C string cannot hold. */
static uint32_t parse_escape(struct parser *parser)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = parser->at[1] ? strchr(letters, parser->at[1]) : NULL;
    if (letter) {
        parser->at += 2;
        return (uint32_t)meanings[letter - letters];
    }
    const uint32_t high = parse_code_unit(parser);
    if (high < 0xD800 || high > 0xDFFF)
        return high;
    const uint32_t low = parse_code_unit(parser);
    if (high > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return 0;
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/* Returns the text, to be freed. */
static char *parse_string(struct parser *parser)
{
    struct buffer text = {0};
    for (parser->at++;;) {
        const char *start = parser->at;
        while ((unsigned char)*parser->at >= ' ' && *parser->at != '"' && *parser->at != '\\')
            parser->at++;
        buffer_append(&text, start, (size_t)(parser->at - start));
        if (skip(parser, "\""))
            return buffer_take(&text);
        start = parser->at;
        const uint32_t character = *start == '\\' ? parse_escape(parser) : 0;
        if (!character) {
            parser->at = start;
            break;
        }
        utf8_add(&text, character);
    }
    buffer_release(&text);
    if (*parser->at == '\\')
        return refuse(parser, "this escape stands for no character that text may hold. Write a "
                              "backslash as \\\\, and a path with /.");
    if (strchr("\r\n", *parser->at))
        return refuse(parser, "the text in quotes has no closing quote on its line.");
    return refuse(parser, "write a tab or other control character in quotes as \\u%04X.",
                  (unsigned)*parser->at);
}

static bool skip_digits(struct parser *parser)
{
    const size_t count = strspn(parser->at, "0123456789");
    parser->at += count;
    return count > 0;
}

static cJSON *parse_number(struct parser *parser)
{
    const char *start = parser->at;
    skip(parser, "-");
    if (parser->at[0] == '0' && isdigit((unsigned char)parser->at[1]))
        return refuse(parser, "a number has no leading zero.");
    if (!skip_digits(parser) || (skip(parser, ".") && !skip_digits(parser)))
        return refuse_expecting(parser, "a digit");
    if (skip(parser, "e") || skip(parser, "E")) {
        parser->at += *parser->at == '+' || *parser->at == '-';
        if (!skip_digits(parser))
            return refuse_expecting(parser, "a digit");
    }
    const double value = strtod(start, NULL);
    if (isfinite(value))
        return cJSON_CreateNumber(value);
    parser->at = start;
    return refuse(parser, "this number is too large; the largest is about 1.8e308.");
}

static bool parse_member(struct parser *parser, cJSON *object)
{
    if (*parser->at != '"')
        return refuse_expecting(parser, isdigit((unsigned char)*parser->at)
                                            ? "a name in double quotes (decimals take a point)"
                                            : "a name in double quotes");
    char *key = parse_string(parser);
    if (!key)
        return false;
    skip_space(parser);
    cJSON *value = skip(parser, ":") ? parse_value(parser) : refuse_expecting(parser, "a colon");
    if (value)
        cJSON_AddItemToObject(object, key, value);
    free(key);
    return value;
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Sorts, so that a huge object takes no quadratic time. */
static const char *repeated_key(const cJSON *object)
{
    const char **keys = must_reallocate(NULL, (size_t)cJSON_GetArraySize(object) * sizeof *keys);
    size_t count = 0;
    const cJSON *member;
    cJSON_ArrayForEach (member, object)
        keys[count++] = member->string;
    qsort(keys, count, sizeof *keys, compare_keys);
    const char *repeated = NULL;
    for (size_t i = 1; i < count && !repeated; i++)
        if (strcmp(keys[i - 1], keys[i]) == 0)
            repeated = keys[i];
    free(keys);
    return repeated;
}

static bool parse_children(struct parser *parser, cJSON *container)
{
    const bool object = cJSON_IsObject(container);
    const char *closer = object ? "}" : "]";
    skip_space(parser);
    if (skip(parser, closer))
        return true;
    for (;;) {
        if (!(object ? parse_member(parser, container)
                     : cJSON_AddItemToArray(container, parse_value(parser))))
            return false;
        skip_space(parser);
        if (skip(parser, closer))
            return true;
        const char *comma = parser->at;
        if (!skip(parser, ","))
            return refuse_expecting(parser, object ? "a comma or }" : "a comma or ]");
        skip_space(parser);
        if (*parser->at == *closer) {
            parser->at = comma;
            return refuse(parser, "remove this comma: JSON has none before %s.", closer);
        }
    }
}

static cJSON *parse_container(struct parser *parser)
{
    if (parser->depth_left == 0)
        return refuse(parser, "brackets may be nested at most %d deep.", JSON_MAX_DEPTH);
    const char *start = parser->at++;
    cJSON *container = *start == '{' ? cJSON_CreateObject() : cJSON_CreateArray();
    parser->depth_left--;
    const bool parsed = parse_children(parser, container);
    parser->depth_left++;
    const char *repeated = parsed && *start == '{' ? repeated_key(container) : NULL;
    if (parsed && !repeated)
        return container;
    if (repeated) {
        parser->at = start;
        refuse(parser, "this object has \"%s\" twice. Keep one.",
               text_quote(repeated, strlen(repeated)).chars);
    }
    cJSON_Delete(container);
    return NULL;
}

static cJSON *parse_value(struct parser *parser)
{
    skip_space(parser);
    if (parser->values_left-- == 0) {
        parser->error->too_large = true;
        return refuse(parser,
                      "a document holds at most %d values. Give a large mesh as a Gmsh file.",
                      JSON_MAX_VALUES);
    }
    if (*parser->at == '{' || *parser->at == '[')
        return parse_container(parser);
    if (*parser->at == '-' || isdigit((unsigned char)*parser->at))
        return parse_number(parser);
    if (*parser->at == '"') {
        char *text = parse_string(parser);
        cJSON *string = text ? cJSON_CreateString(text) : NULL;
        free(text);
        return string;
    }
    if (skip(parser, "true"))
        return cJSON_CreateTrue();
    if (skip(parser, "false"))
        return cJSON_CreateFalse();
    return skip(parser, "null") ? cJSON_CreateNull() : refuse_expecting(parser, "a value");
}

static cJSON *parse_document(struct parser *parser, size_t length)
{
    cJSON *document = parse_value(parser);
    skip_space(parser);
    if (!document || parser->at == parser->text + length)
        return document;
    cJSON_Delete(document);
    return refuse(parser, "there is more text after the end of the JSON. Check the brackets.");
}

static cJSON *read_decoded(const struct text *text, struct json_error *error)
{
    struct parser parser = {text->chars, text->chars, JSON_MAX_VALUES, JSON_MAX_DEPTH, error};
    skip_space(&parser);
    if (!*parser.at)
        return refuse(&parser, "there is no JSON here. The shortest job is {}.");
    return parse_document(&parser, text->size);
}

cJSON *json_read(const void *bytes, size_t size, struct json_error *error)
{
    *error = (struct json_error){.line = 1, .column = 1, .too_large = size > JSON_MAX_BYTES};
    if (error->too_large) {
        snprintf(error->message, sizeof error->message,
                 "A document has at most %d MB. Give a large mesh as a Gmsh file.",
                 JSON_MAX_BYTES >> 20);
        return NULL;
    }
    struct saddle_error failure;
    struct arena arena = {.error = &failure};
    cJSON *document = NULL;
    struct text text;
    if (text_decode(&arena, bytes, size, "The JSON", &text) == SADDLE_OK) {
        document = read_decoded(&text, error);
    } else {
        locate(error, text.chars, text.size);
        snprintf(error->message, sizeof error->message, "%s", failure.message);
    }
    arena_release(&arena);
    return document;
}

cJSON *json_parse(const char *text, size_t length)
{
    struct buffer copy = {0};
    buffer_append(&copy, text, length);
    struct json_error ignored;
    /* The program wraps users' documents in a few levels of its own. */
    struct parser parser = {copy.text, copy.text, SIZE_MAX, 2 * JSON_MAX_DEPTH, &ignored};
    cJSON *document = parse_document(&parser, length);
    buffer_release(&copy);
    return document;
}
