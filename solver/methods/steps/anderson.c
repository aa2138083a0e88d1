#include "solver/methods/steps/anderson.h"

#include <math.h>

#include "solver/problems/data.h"

/* Most levels end within so many cycles. Further ones are kept only if the memory limit allows. */
enum { LEAST_WINDOW = 4 };

/* A correction of which less than this is new, in the square, is left out of the combination. */
static const double independent = 1e-12;

static const struct work_vector vectors[] = {A_PAIR(struct anderson, work), {0}};
static const struct work_vector kept_vectors[] = {
    A_PAIR(struct kept_cycle, result), A_PAIR(struct kept_cycle, correction), {0}};

enum saddle_status anderson_create(const struct level_state *state, struct anderson *anderson)
{
    *anderson = (struct anderson){.state = state, .window = ANDERSON_WINDOW};
    return work_vectors_create(state->arena, state->level, vectors, anderson);
}

static void pair_axpby(struct pair y, double a, struct pair x, double b)
{
    vector_axpby(y.u, a, x.u, b);
    vector_axpby(y.p, a, x.p, b);
}

/* y = x + b z */
static void pair_combine(struct pair y, struct pair x, double b, struct pair z)
{
    vector_combine(y.u, 1, x.u, b, z.u);
    vector_combine(y.p, 1, x.p, b, z.p);
}

enum saddle_status anderson_remember(struct anderson *anderson)
{
    const struct level_state *state = anderson->state;
    if (anderson->count < anderson->window) {
        const enum saddle_status status = work_vectors_create(
            state->arena, state->level, kept_vectors, &anderson->kept[anderson->count]);
        if (status != SADDLE_OK && anderson->count < LEAST_WINDOW)
            return status;
        if (status != SADDLE_OK) {
            anderson->window = anderson->count;
            *state->arena->error = (struct saddle_error){0};
        }
    }
    pair_axpby(anderson->kept[anderson->count % anderson->window].correction, 1, state->x, 0);
    return SADDLE_OK;
}

/* Leaves (A u, M p) in `weighted`. */
static struct norms energy_of(const struct level *level, struct pair x, struct pair weighted)
{
    data_centre_pressure(level, x.p, weighted.p);
    level_apply_M(level, x.p, weighted.p);
    return (struct norms){sqrt(fabs(level_apply_A(level, x.u, weighted.u))),
                          sqrt(fabs(vector_dot(x.p, weighted.p)))};
}

/* The least c . G c among all c that sum to 1 is a multiple of G^-1 1. Gaussian elimination takes
 * the newest corrections first, and passes over those that add nothing. */
static void find_weights(const struct anderson *anderson, const int *slots, int size,
                         double *weights)
{
    double G[ANDERSON_WINDOW][ANDERSON_WINDOW] = {{0}}, sum = 0;
    for (int i = 0; i < size; i++) {
        weights[i] = 1;
        for (int j = 0; j < size; j++)
            G[i][j] = anderson->products[slots[i]][slots[j]];
    }
    for (int k = 0; k < size; k++) {
        if (!(G[k][k] > independent * anderson->products[slots[k]][slots[k]]))
            G[k][k] = INFINITY;
        for (int i = k + 1; i < size; i++) {
            const double factor = G[i][k] / G[k][k];
            for (int j = k + 1; j < size; j++)
                G[i][j] -= factor * G[k][j];
            weights[i] -= factor * weights[k];
        }
    }
    for (int k = size - 1; k >= 0; k--) {
        for (int j = k + 1; j < size; j++)
            weights[k] -= G[k][j] * weights[j];
        weights[k] /= G[k][k];
        sum += weights[k];
    }
    const bool usable = isfinite(G[0][0]) && isfinite(sum) && sum > 0;
    for (int k = 0; k < size; k++)
        weights[k] = usable ? weights[k] / sum : k == 0;
}

void anderson_combine(struct anderson *anderson)
{
    const struct level_state *state = anderson->state;
    const int window = anderson->window, newest = anderson->count++ % window;
    const int size = anderson->count < window ? anderson->count : window;
    const struct pair correction = anderson->kept[newest].correction, work = anderson->work;
    pair_axpby(anderson->kept[newest].result, 1, state->x, 0);
    pair_axpby(correction, 1, state->x, -1);
    anderson->move = anderson->correction = energy_of(state->level, correction, work);
    int slots[ANDERSON_WINDOW];
    for (int age = 0; age < size; age++) {
        const int slot = slots[age] = (newest + window - age) % window;
        const struct pair other = anderson->kept[slot].correction;
        anderson->products[newest][slot] = anderson->products[slot][newest] =
            vector_dot(other.u, work.u) + vector_dot(other.p, work.p);
    }
    if (size <= 1)
        return;
    double weights[ANDERSON_WINDOW];
    find_weights(anderson, slots, size, weights);
    /* As differences, so that the boundary values keep every digit. */
    pair_axpby(work, 0, state->x, 0);
    for (int age = 1; age < size; age++) {
        pair_combine(state->x, anderson->kept[slots[age]].result, -1,
                     anderson->kept[newest].result);
        pair_axpby(work, weights[age], state->x, 1);
    }
    pair_axpby(work, 1, correction, 1);
    anderson->move = energy_of(state->level, work, state->x);
    pair_axpby(work, -1, correction, 1);
    pair_combine(state->x, anderson->kept[newest].result, 1, work);
}

struct norms anderson_distance(const struct anderson *anderson, int cycle)
{
    const struct kept_cycle *kept = &anderson->kept[cycle];
    pair_combine(kept->correction, kept->result, -1, anderson->state->x);
    return energy_of(anderson->state->level, kept->correction, anderson->work);
}

void anderson_count(struct workspace_size *workspace)
{
    work_vectors_count(vectors, 1, workspace);
    work_vectors_count(kept_vectors, LEAST_WINDOW, workspace);
}
