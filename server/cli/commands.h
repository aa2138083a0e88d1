/* The commands of the program. Each gets its own name as argv[0] and returns the exit code. */
#ifndef SERVER_CLI_COMMANDS_H
#define SERVER_CLI_COMMANDS_H

/* Beside EXIT_SUCCESS and EXIT_FAILURE. */
enum { EXIT_BAD_INPUT = 2 };

/* Prints why a command fails, and returns `code`. */
int command_fail(int code, const char *format, ...) __attribute__((format(printf, 2, 3)));

int serve_main(int argc, char **argv);
int token_main(int argc, char **argv);
int backup_main(int argc, char **argv);
int solve_main(int argc, char **argv);
int examples_main(int argc, char **argv);
int worker_main(int argc, char **argv);

#endif
