/* The saddle program: finds the command and runs it. */
#include "schema/json.h"
#include "server/cli/commands.h"
#include "solver/base/status.h"

#include <stdlib.h>
#include <string.h>

static const struct command {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} commands[] = {
    {"solve", solve_main, "Run a job or a study, here or on a server, and print its table"},
    {"examples", examples_main, "List the example specs, or print one"},
    {"serve", serve_main, "Serve the HTTP API and the web page"},
    {"token", token_main, "Add, list or revoke a server's access tokens"},
    {"backup", backup_main, "Write a server's data to a tar archive"},
    {"worker", worker_main, "Run one job for a server, which starts this itself"},
};

static void print_usage(FILE *stream)
{
    fputs("Saddle solves Stokes, div-curl and Darcy problems by multilevel methods.\n\n"
          "Usage: saddle COMMAND [OPTIONS]\n\n",
          stream);
    for (int i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-10s%s\n", commands[i].name, commands[i].summary);
    fputs("\n`saddle COMMAND --help` lists a command's options, and `saddle --version` prints the\n"
          "version. For a first table:  echo '{}' | saddle solve -\n",
          stream);
}

/* By default an OpenMP thread spins for milliseconds at each barrier, which makes a solve twenty
 * times slower once anything else wants its core. This is some tens of microseconds. The runtime
 * reads it as it starts, so it is linked statically and this runs first. */
__attribute__((constructor(101))) static void limit_spinning(void)
{
    if (!getenv("OMP_WAIT_POLICY"))
        setenv("GOMP_SPINCOUNT", "3000", 0);
}

/* A cluster's modules often set these. The runtime would tie the daemon to the first core, and
 * every worker would inherit that, or choose the same core itself. glibc passes the arguments here
 * too. */
__attribute__((constructor(102))) static void keep_all_cores(int argc, char **argv)
{
    if (argc < 2 || (strcmp(argv[1], "serve") != 0 && strcmp(argv[1], "worker") != 0))
        return;
    unsetenv("OMP_PROC_BIND");
    unsetenv("OMP_PLACES");
    unsetenv("GOMP_CPU_AFFINITY");
}

int main(int argc, char **argv)
{
    /* OpenBLAS is loaded later, if at all. Its own threads would compete with ours. */
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    json_setup();

    const char *name = argc > 1 ? argv[1] : "";
    for (int i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(name, commands[i].name) == 0)
            return commands[i].run(argc - 1, argv + 1);
    if (strcmp(name, "--version") == 0) {
        printf("saddle %s\n", saddle_version());
        return EXIT_SUCCESS;
    }
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (*name)
        fprintf(stderr, "saddle: there is no command \"%s\".\n\n", name);
    print_usage(stderr);
    return EXIT_BAD_INPUT;
}
