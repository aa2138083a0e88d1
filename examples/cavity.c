/* The lid-driven cavity: solves it from a JSON spec, and finds the fastest flow against the lid.
 * Build it with: cc cavity.c $(pkg-config --cflags --libs saddle) */
#include <saddle.h>
#include <stdio.h>

static const char spec[] =
    "{\"problem\": {\"type\": \"stokes\", \"boundary\": [{\"on\": \"top\", \"velocity\": [1, 0]}]},"
    " \"levels\": {\"first\": 4, \"last\": 6},"
    " \"output\": {\"solution\": true}}";

static void print_level(void *stream, struct saddle_run *run, const char *row)
{
    (void)row; /* the same numbers, for a program that has a JSON parser */
    fprintf(stream, "level %g: %g unknowns\n", saddle_run_number(run, "/levels/-1/level"),
            saddle_run_number(run, "/levels/-1/unknowns"));
}

static void print_backflow(struct saddle_run *run)
{
    const struct saddle_array *velocity = saddle_run_array(run, "velocity");
    const double *u = saddle_array_values(velocity);
    const double *x = saddle_array_values(saddle_run_array(run, "nodes"));
    int64_t fastest = 0;
    for (int64_t node = 0; node < saddle_array_rows(velocity); node++)
        if (u[2 * node] < u[2 * fastest])
            fastest = node;
    printf("backflow %.5f at (%.4f, %.4f)\n", u[2 * fastest], x[2 * fastest], x[2 * fastest + 1]);
}

int main(void)
{
    struct saddle_run *run = saddle_run_create(spec, NULL);
    const enum saddle_status status = saddle_run_solve(run, print_level, stdout);
    if (status == SADDLE_OK)
        print_backflow(run);
    else
        fprintf(stderr, "%s\n", saddle_run_message(run));
    saddle_run_free(run);
    return status == SADDLE_OK ? 0 : 1;
}
