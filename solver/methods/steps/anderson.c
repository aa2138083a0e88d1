#include "solver/methods/steps/anderson.h"

#include <math.h>

#include "solver/problems/data.h"

/* Most levels end within so many cycles. Further ones are kept only if the memory limit allows. */
enum { LEAST_WINDOW = 4 };

/* A correction of which less than this is new, in the square, is left out of the combination. */
static const double independent = 1e-12;

static const struct work_vector vectors[] = {A_PAIR(struct anderson, work), {0}};
static const struct work_vector kept_vectors[] = {A_VELOCITY(struct kept_cycle, correction.u),
                                                  A_PRESSURE(struct kept_cycle, correction.p),
                                                  A_PAIR(struct kept_cycle, result),
                                                  {0}};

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

enum saddle_status anderson_next_correction(struct anderson *anderson, struct pair *correction)
{
    const struct level_state *state = anderson->state;
    if (anderson->count < anderson->window) {
        const enum saddle_status status =
            work_vectors_create(state->arena, state->level, kept_vectors + anderson->by_pressure,
                                &anderson->kept[anderson->count]);
        if (status != SADDLE_OK && anderson->count < LEAST_WINDOW)
            return status;
        if (status != SADDLE_OK) {
            anderson->window = anderson->count;
            *state->arena->error = (struct saddle_error){0};
        }
    }
    *correction = anderson->kept[anderson->count % anderson->window].correction;
    return SADDLE_OK;
}

enum saddle_status anderson_remember(struct anderson *anderson)
{
    struct pair correction;
    TRY(anderson_next_correction(anderson, &correction));
    pair_axpby(correction, 1, anderson->state->x, 0);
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
    double G[MOST_KEPT_CYCLES][MOST_KEPT_CYCLES] = {{0}}, sum = 0;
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

void anderson_combine_by(struct anderson *anderson, struct pair weighted)
{
    const struct pair x = anderson->state->x;
    const int window = anderson->window, newest = anderson->count++ % window;
    const int size = anderson->count < window ? anderson->count : window;
    pair_axpby(anderson->kept[newest].result, 1, x, 0);
    int slots[MOST_KEPT_CYCLES];
    struct vector u[MOST_KEPT_CYCLES], p[MOST_KEPT_CYCLES];
    for (int age = 0; age < size; age++) {
        const int slot = slots[age] = (newest + window - age) % window;
        const struct pair other = anderson->kept[slot].correction;
        anderson->products[newest][slot] = anderson->products[slot][newest] =
            (anderson->by_pressure ? 0 : vector_dot(other.u, weighted.u)) +
            vector_dot(other.p, weighted.p);
        u[age] = anderson->kept[slot].result.u;
        p[age] = anderson->kept[slot].result.p;
    }
    double weights[MOST_KEPT_CYCLES] = {0};
    find_weights(anderson, slots, size, weights);
    vector_move_towards(x.u, u + 1, weights + 1, size - 1);
    vector_move_towards(x.p, p + 1, weights + 1, size - 1);
}

void anderson_combine(struct anderson *anderson)
{
    const struct level_state *state = anderson->state;
    const struct kept_cycle *newest = &anderson->kept[anderson->count % anderson->window];
    pair_axpby(newest->correction, 1, state->x, -1);
    anderson->move = anderson->correction =
        energy_of(state->level, newest->correction, anderson->work);
    anderson_combine_by(anderson, anderson->work);
    if (anderson->count == 1)
        return;
    /* The iterate lends its place to the measure of its move, which then restores it. */
    const struct pair move = anderson->work;
    pair_combine(move, state->x, -1, newest->result);
    pair_axpby(move, 1, newest->correction, 1);
    anderson->move = energy_of(state->level, move, state->x);
    pair_axpby(move, -1, newest->correction, 1);
    pair_combine(state->x, newest->result, 1, move);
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
