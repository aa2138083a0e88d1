#include "server/store/search.h"

#include "schema/buffer.h"
#include "schema/utf8.h"

#include <ctype.h>
#include <locale.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wctype.h>

enum { PLAIN_SIZE = 64 };

/* Only the search uses the locale: the process keeps "C". Without one, only A to Z have a case. */
static uint32_t fold(uint32_t character, locale_t unicode)
{
    if (character < 0x80)
        return (uint32_t)tolower((int)character);
    /* By way of the capital, since some have two small letters, as sigma does. */
    return unicode ? towlower_l(towupper_l(character, unicode), unicode) : character;
}

/* A word ends at a space. */
static bool begins_with(const char *text, const char *word, locale_t unicode)
{
    while (*word && *word != ' ')
        if (!*text || fold(utf8_next(&text), unicode) != fold(utf8_next(&word), unicode))
            return false;
    return true;
}

/* Most words are short and in ASCII, for which the C library's search is many times faster. */
static bool copy_if_plain(const char *word, char plain[PLAIN_SIZE])
{
    int length = 0;
    for (; word[length] && word[length] != ' '; length++) {
        if ((unsigned char)word[length] >= 0x80 || length + 1 == PLAIN_SIZE)
            return false;
        plain[length] = word[length];
    }
    plain[length] = '\0';
    return true;
}

static bool any_holds(sqlite3_value **texts, int count, const char *word, locale_t unicode)
{
    char plain[PLAIN_SIZE];
    if (copy_if_plain(word, plain)) {
        for (int i = 0; i < count; i++) {
            const char *text = (const char *)sqlite3_value_text(texts[i]);
            if (text && strcasestr(text, plain))
                return true;
        }
        return false;
    }
    const char *rest = word;
    const uint32_t first = fold(utf8_next(&rest), unicode);
    for (int i = 0; i < count; i++)
        for (const char *text = (const char *)sqlite3_value_text(texts[i]); text && *text;)
            if (fold(utf8_next(&text), unicode) == first && begins_with(text, rest, unicode))
                return true;
    return false;
}

/* Any digit is part of some time, so only whole words count. */
static bool is_among(const char *list, const char *word)
{
    const size_t length = strcspn(word, " ");
    for (; list && *(list += strspn(list, " ")); list += strcspn(list, " "))
        if (strcspn(list, " ") == length && strncasecmp(list, word, length) == 0)
            return true;
    return false;
}

bool search_may_want_times(const char *words)
{
    static const char letters[] = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec ms s min";
    for (; *(words += strspn(words, " ")); words += strcspn(words, " "))
        if (isdigit((unsigned char)*words) || is_among(letters, words))
            return true;
    return false;
}

static void write_moment(struct buffer *out, time_t moment, const char *words)
{
    struct tm local;
    char month[8], rest[32];
    gmtime_r(&moment, &local);
    strftime(month, sizeof month, "%b", &local);
    strftime(rest, sizeof rest, "%H:%M %Y-%m-%d", &local);
    buffer_printf(out, "%s %d, %s ", month, local.tm_mday, rest);
    if (is_among(words, month)) /* else a bare number is no day */
        buffer_printf(out, "%d ", local.tm_mday);
}

/* As duration() of web/lib/format.js. */
static void write_duration(struct buffer *out, double seconds)
{
    if (seconds < 0.9995)
        buffer_printf(out, "%.*f ms", seconds < 0.01, 1000 * seconds);
    else if (seconds < 120)
        buffer_printf(out, "%.*f s", (seconds < 9.995) + (seconds < 99.95), seconds);
    else
        buffer_printf(out, "%.1f min", seconds / 60);
}

static void times_shown(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    struct buffer out = {0};
    const char *offsets = (const char *)sqlite3_value_text(arguments[3]);
    for (const char *at = offsets; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL)
        write_moment(&out, sqlite3_value_int64(arguments[1]) + 60 * strtol(at, NULL, 10),
                     (const char *)sqlite3_value_text(arguments[0]));
    if (sqlite3_value_type(arguments[2]) != SQLITE_NULL)
        write_duration(&out, sqlite3_value_double(arguments[2]));
    sqlite3_result_text(context, buffer_text(&out), -1, SQLITE_TRANSIENT);
    buffer_release(&out);
}

static void has_words(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    const char *words = (const char *)sqlite3_value_text(arguments[0]);
    bool all = true;
    while (all && words && *(words += strspn(words, " "))) {
        all = any_holds(arguments + 2, count - 2, words, sqlite3_user_data(context)) ||
              is_among((const char *)sqlite3_value_text(arguments[1]), words);
        words += strcspn(words, " ");
    }
    sqlite3_result_int(context, all);
}

static void release_locale(void *unicode)
{
    if (unicode)
        freelocale(unicode);
}

void search_add_function(struct store *store)
{
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    if (sqlite3_create_function_v2(store->database, "has_words", -1, SQLITE_UTF8, unicode,
                                   has_words, NULL, NULL, release_locale) != SQLITE_OK ||
        sqlite3_create_function(store->database, "times_shown", 4, SQLITE_UTF8, NULL, times_shown,
                                NULL, NULL) != SQLITE_OK)
        store_fail(store, 0, "the database failed (%s)", sqlite3_errmsg(store->database));
}
