#include "server/cli/options.h"

#include "server/cli/commands.h"
#include "solver/base/suggest.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 26, MOST_OPTIONS = 64 };

void options_refuse(const struct usage *usage, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("saddle: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nUsage: saddle %s\nAdd --help for the options.\n", usage->synopsis);
    exit(EXIT_BAD_INPUT);
}

int command_fail(int code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("saddle: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs(".\n", stderr);
    return code;
}

static _Noreturn void print_help(const struct usage *usage)
{
    printf("Usage: saddle %s\n\n%s\n\n", usage->synopsis, usage->summary);
    for (const struct option_rule *rule = usage->options; rule->name; rule++) {
        const int used = printf("  --%s %s", rule->name, rule->flag ? "" : rule->placeholder);
        printf("%*s %s\n", used < HELP_COLUMN ? HELP_COLUMN - used : 0, "", rule->help);
    }
    printf("%-*s Show this text\n", HELP_COLUMN, "  --help");
    exit(EXIT_SUCCESS);
}

static const struct option_rule *find_rule(const struct usage *usage, const char *argument)
{
    char name[64];
    argument += strspn(argument, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "="), argument);
    const char *names[MOST_OPTIONS];
    int count = 0;
    for (; count < MOST_OPTIONS && usage->options[count].name; count++) {
        names[count] = usage->options[count].name;
        if (strcmp(name, names[count]) == 0)
            return &usage->options[count];
    }
    const char *closest = suggest_closest(name, names, count);
    if (closest)
        options_refuse(usage, "there is no option --%s. Did you mean --%s?", name, closest);
    options_refuse(usage, "there is no option --%s.", name);
}

static void store(const struct usage *usage, const struct option_rule *rule, const char *value)
{
    if (!value || !*value)
        options_refuse(usage, "--%s needs a value: --%s %s.", rule->name, rule->name,
                       rule->placeholder);
    if (rule->text) {
        *rule->text = value;
        return;
    }
    char *end;
    const long number = strtol(value, &end, 10);
    if (*end || number < rule->least || number > rule->most)
        options_refuse(usage, "--%s takes a whole number from %d to %d, not \"%s\".", rule->name,
                       rule->least, rule->most, value);
    *rule->integer = (int)number;
}

/* Returns how many more arguments the option has used. */
static int take_option(const struct usage *usage, const char *argument, const char *next)
{
    if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0)
        print_help(usage);
    const struct option_rule *rule = find_rule(usage, argument);
    const char *equals = strchr(argument, '=');
    if (rule->flag) {
        if (equals)
            options_refuse(usage, "--%s takes no value.", rule->name);
        *rule->flag = true;
        return 0;
    }
    const bool next_is_option = next && strncmp(next, "--", 2) == 0;
    store(usage, rule, equals ? equals + 1 : next_is_option ? NULL : next);
    return !equals;
}

int options_parse(const struct usage *usage, int argc, char **argv)
{
    int operands = 0;
    bool options_ended = false;
    for (int i = 1; i < argc; i++) {
        if (options_ended || argv[i][0] != '-' || !argv[i][1])
            argv[++operands] = argv[i];
        else if (strcmp(argv[i], "--") == 0)
            options_ended = true;
        else
            i += take_option(usage, argv[i], i + 1 < argc ? argv[i + 1] : NULL);
    }
    if (operands < usage->least_operands)
        options_refuse(usage, "%s needs more arguments.", argv[0]);
    if (operands > usage->most_operands)
        options_refuse(usage, "\"%s\" is one argument too many.", argv[usage->most_operands + 1]);
    return operands;
}
