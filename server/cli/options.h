/* The command line of one command: `--name VALUE`, `--name=VALUE` and operands, in any order. */
#ifndef SERVER_CLI_OPTIONS_H
#define SERVER_CLI_OPTIONS_H

#include <stdbool.h>

/* Exactly one of `flag`, `text` and `integer` says where the value goes. What it points at stays
 * untouched if the option is absent. */
struct option_rule {
    const char *name;        /* without the dashes */
    const char *placeholder; /* such as "N"; NULL for a flag */
    const char *help;
    bool *flag;
    const char **text;
    int *integer;
    int least, most; /* of an integer */
};

struct usage {
    const char *synopsis; /* such as "solve SPEC [OPTIONS]" */
    const char *summary;
    const struct option_rule *options; /* ended by a NULL name */
    int least_operands, most_operands;
};

/* Moves the operands to argv[1], argv[2], ... and returns their number. It exits after --help, and
 * with EXIT_BAD_INPUT and a message after a fault. */
int options_parse(const struct usage *usage, int argc, char **argv);

/* For a fault that the command finds itself: prints it with the synopsis, and exits likewise. */
_Noreturn void options_refuse(const struct usage *usage, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
