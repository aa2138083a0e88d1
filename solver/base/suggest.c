#include "solver/base/suggest.h"

#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST = 64, MOST_SLIPS = 3 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int table[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        table[i][0] = i;
    for (int j = 0; j <= b_length; j++)
        table[0][j] = j;
    for (int i = 1; i <= a_length; i++)
        for (int j = 1; j <= b_length; j++) {
            int best = table[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]);
            best = least(best, least(table[i - 1][j], table[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = least(best, table[i - 2][j - 2] + 1);
            table[i][j] = best;
        }
    return table[a_length][b_length];
}

const char *suggest_closest(const char *word, const char *const *names, int count)
{
    const int word_length = (int)strnlen(word, LONGEST + 1);
    const char *closest = NULL;
    int fewest = INT_MAX;
    for (int i = 0; i < count && word_length <= LONGEST; i++) {
        const int length = names[i] ? (int)strnlen(names[i], LONGEST + 1) : 0;
        if (length == 0 || length > LONGEST)
            continue;
        const int longer = length > word_length ? length : word_length;
        const int slips = edit_distance(word, word_length, names[i], length);
        if (slips <= least((longer + 1) / 3, MOST_SLIPS) && slips < fewest) {
            fewest = slips;
            closest = names[i];
        }
    }
    return closest;
}
