#include "server/table/cell.h"

#include "schema/utf8.h"
#include "server/table/latex.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint32_t without_full_width(uint32_t character)
{
    return character > 0xFF00 && character <= 0xFF5E ? character - 0xFF00 + ' ' : character;
}

/* Spreadsheets skip leading blanks, and some take the full-width signs for the plain ones. */
static bool starts_a_formula(const char *text)
{
    text += strspn(text, " ");
    const uint32_t plain = without_full_width(utf8_next(&text));
    return plain > 0 && plain < 0x80 && strchr("=+-@\t\r\n", (int)plain);
}

static void write_csv_text(struct buffer *out, const char *text)
{
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    buffer_add(out, quote);
    if (starts_a_formula(text))
        buffer_add(out, "'");
    while (*text) {
        const uint32_t character = utf8_next(&text);
        if (character == '"')
            buffer_add(out, "\"");
        const bool kept = character == '\n' || character == '\t' || !utf8_is_control(character);
        utf8_add(out, kept ? character : ' ');
    }
    buffer_add(out, quote);
}

static const char *const latex_escapes[0x80] = {
    ['\\'] = "\\textbackslash{}",
    ['~'] = "\\textasciitilde{}",
    ['^'] = "\\textasciicircum{}",
    ['<'] = "\\textless{}",
    ['>'] = "\\textgreater{}",
    ['|'] = "\\textbar{}",
    ['{'] = "\\{",
    ['}'] = "\\}",
    ['$'] = "\\$",
    ['&'] = "\\&",
    ['#'] = "\\#",
    ['%'] = "\\%",
    ['_'] = "\\_",
    /* After the \\ that ends a row, these two would be read as its arguments. */
    ['['] = "{[}",
    ['*'] = "{*}",
};

static const char *const markdown_escapes[0x80] = {
    ['\\'] = "\\\\", ['`'] = "\\`",  ['*'] = "\\*",   ['_'] = "\\_", ['['] = "\\[",
    [']'] = "\\]",   ['|'] = "\\|",  ['~'] = "\\~",   ['$'] = "\\$", [':'] = "&#58;",
    ['<'] = "&lt;",  ['>'] = "&gt;", ['&'] = "&amp;",
};

/* Markdown gives no meaning to the _ of error_u, nor to a colon outside a link. */
static bool is_inert_in_markdown(uint32_t previous, uint32_t character, char next)
{
    if (character == '_')
        return previous < 0x80 && isalnum((int)previous) && isalnum((unsigned char)next);
    return character == ':' && next != '/';
}

void cell_write_text(struct buffer *out, const char *text, enum table_format format)
{
    if (format == TABLE_CSV) {
        write_csv_text(out, text);
        return;
    }
    for (uint32_t previous = 0; *text;) {
        const uint32_t given = utf8_next(&text);
        const uint32_t character = format == TABLE_LATEX ? without_full_width(given) : given;
        const char *escape = NULL;
        if (utf8_is_control(character))
            escape = " ";
        else if (character < 0x80 && format == TABLE_LATEX)
            escape = latex_escapes[character];
        else if (character < 0x80 && format == TABLE_MARKDOWN &&
                 !is_inert_in_markdown(previous, character, *text))
            escape = markdown_escapes[character];
        if (escape)
            buffer_add(out, escape);
        else if (character >= 0x80 && format == TABLE_LATEX)
            latex_add_character(out, character);
        else
            utf8_add(out, character);
        previous = character;
    }
}

static void round_for_reading(double value, enum column_style style, char text[JSON_NUMBER_SIZE])
{
    if (style == STYLE_SCIENTIFIC)
        snprintf(text, JSON_NUMBER_SIZE, "%.4e", value);
    else if (style == STYLE_PRECISE)
        snprintf(text, JSON_NUMBER_SIZE, "%.10g", value);
    else if (style != STYLE_GENERAL && fabs(value) < 1e9)
        snprintf(text, JSON_NUMBER_SIZE, "%.*f", style == STYLE_RATE ? 2 : 4, value);
    else if (value == trunc(value))
        json_format_number(value, text);
    else
        snprintf(text, JSON_NUMBER_SIZE, "%.7g", value);
}

static void write_number(struct buffer *out, double value, enum column_style style,
                         enum table_format format)
{
    char text[JSON_NUMBER_SIZE];
    if (format == TABLE_CSV)
        json_format_number(value, text);
    else
        round_for_reading(value, style, text);
    const char *exponent = strchr(text, 'e');
    if (format != TABLE_LATEX)
        buffer_add(out, text);
    else if (exponent)
        buffer_printf(out, "$%.*s\\times10^{%ld}$", (int)(exponent - text), text,
                      strtol(exponent + 1, NULL, 10));
    else
        buffer_printf(out, "$%s$", text);
}

void cell_write(struct buffer *out, const cJSON *value, enum column_style style,
                enum table_format format)
{
    if (cJSON_IsNumber(value) && isfinite(value->valuedouble)) {
        write_number(out, value->valuedouble, style, format);
    } else if (!value || cJSON_IsNull(value) || cJSON_IsNumber(value)) {
        buffer_add(out, format == TABLE_TEXT ? "-" : "");
    } else if (cJSON_IsString(value)) {
        cell_write_text(out, value->valuestring, format);
    } else {
        char *text = json_print(value);
        cell_write_text(out, text, format);
        free(text);
    }
}
