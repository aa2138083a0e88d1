#include "solver/base/choices.h"

#include <stdio.h>

static const struct choice *row_at(const struct choices *choices, int value)
{
    return (const void *)((const char *)choices->rows + (size_t)value * choices->row_size);
}

const struct choice *choice_at(const struct choices *choices, int value)
{
    const bool named = value >= 0 && value < choices->count && row_at(choices, value)->name;
    return named ? row_at(choices, value) : NULL;
}

const char *choice_name(const struct choices *choices, int value)
{
    return row_at(choices, value)->name;
}

unsigned choices_with(const struct choices *choices, unsigned traits)
{
    unsigned set = 0;
    for (int value = 0; value < choices->count; value++)
        if (row_at(choices, value)->traits & traits)
            set |= CHOICE(value);
    return set;
}

struct choice_list choice_list(const struct choices *choices, unsigned set)
{
    const char *names[MAX_CHOICES];
    int count = 0;
    for (int value = 0; value < choices->count; value++)
        if ((set & CHOICE(value)) && choice_at(choices, value))
            names[count++] = choice_name(choices, value);
    struct choice_list list = {""};
    size_t used = 0;
    for (int i = 0; i < count && used < sizeof list.text; i++) {
        const char *separator = i + 1 < count ? ", " : " or ";
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s",
                                 i > 0 ? separator : "", names[i]);
    }
    return list;
}
