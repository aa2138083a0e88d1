#include "tests/unit/mesh_check.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void every_encoding_gives_the_same_text(void **state)
{
    /* A, e acute, the euro sign and the G clef, after the byte-order mark. */
    static const char expected[] = "A\xC3\xA9\xE2\x82\xAC\xF0\x9D\x84\x9E";
    static const struct {
        const char *bytes;
        size_t size, mark_size;
    } files[] = {
        {BYTES("\xEF\xBB\xBF\x41\xC3\xA9\xE2\x82\xAC\xF0\x9D\x84\x9E"), 3},
        {BYTES("\xFF\xFE\x41\0\xE9\0\xAC\x20\x34\xD8\x1E\xDD"), 2},
        {BYTES("\xFE\xFF\0\x41\0\xE9\x20\xAC\xD8\x34\xDD\x1E"), 2},
        {BYTES("\xFF\xFE\0\0\x41\0\0\0\xE9\0\0\0\xAC\x20\0\0\x1E\xD1\x01\0"), 4},
        {BYTES("\0\0\xFE\xFF\0\0\0\x41\0\0\0\xE9\0\0\x20\xAC\0\x01\xD1\x1E"), 4},
    };
    for (int f = 0; f < COUNT_OF(files); f++)
        for (size_t from = 0; from <= files[f].mark_size; from += files[f].mark_size) {
            struct text text;
            assert_ok(text_decode(*state, files[f].bytes + from, files[f].size - from, "", &text));
            assert_string_equal(text.chars, expected);
            assert_int_equal(text.size, strlen(expected));
        }
}

static void no_bytes_are_an_empty_text(void **state)
{
    struct text text;
    assert_ok(text_decode(*state, NULL, 0, "The spec", &text));
    assert_string_equal(text.chars, "");
}

static void bad_text_is_refused_with_its_place(void **state)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *words;
    } files[] = {
        {BYTES("a\n\xC3\xA9 \xE9t\xE9"), "The spec is not valid UTF-8 at line 2, column 3"},
        {BYTES("\xC0\xAF"), "not valid UTF-8"},         /* overlong */
        {BYTES("\xED\xA0\x80"), "not valid UTF-8"},     /* a surrogate */
        {BYTES("\xF4\x90\x80\x80"), "not valid UTF-8"}, /* past the last character */
        {BYTES("ab\xE2\x82"), "not valid UTF-8"},
        {BYTES("\x80"), "not valid UTF-8"},
        {BYTES("ab\0c"), "NUL character at line 1, column 3"},
        {BYTES("a\0\x34\xD8z\0"), "not valid UTF-16 at line 1, column 2"},
        {BYTES("\xFF\xFEz\0z"), "not valid UTF-16"},
        {BYTES("z\0\0\0\0\0\x11\0"), "not valid UTF-32"},
    };
    struct arena *arena = *state;
    for (int f = 0; f < COUNT_OF(files); f++) {
        struct text text;
        assert_refused(arena, text_decode(arena, files[f].bytes, files[f].size, "The spec", &text),
                       files[f].words);
        assert_false(text_is_valid(files[f].bytes, files[f].size));
    }
}

static void quotes_are_one_valid_line(void **state)
{
    (void)state;
    assert_string_equal(text_quote(BYTES("\xC3\xA9\xE9\n\x1B\0z")).chars,
                        "\xC3\xA9\\xE9\\x0A\\x1B\\x00z");
    char euros[300];
    for (size_t i = 0; i < sizeof euros; i++)
        euros[i] = "\xE2\x82\xAC"[i % 3];
    for (size_t from = 0; from < 3; from++) {
        const struct text_quote quote = text_quote(euros + from, sizeof euros - from);
        assert_true(text_is_valid(quote.chars, strlen(quote.chars)));
        assert_contains(quote.chars, "\xE2\x82\xAC...");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ARENA_TEST(every_encoding_gives_the_same_text),
        ARENA_TEST(no_bytes_are_an_empty_text),
        ARENA_TEST(bad_text_is_refused_with_its_place),
        cmocka_unit_test(quotes_are_one_valid_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
