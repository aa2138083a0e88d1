#include "solver/fem/subdivision.h"

#include "solver/base/random.h"

enum {
    FEW_PIECES = 64,     /* beside the roots: room enough for most smooth data */
    MOST_PIECES = 16000, /* the same, for a datum of up to so many operations: */
    SHORT_DATUM = 1000,
    MOST_ROUNDS = 400,
    PATHS = 64, /* that sample what is left */
    MOST_STEPS = 120,
};

/* What shares are shares of. */
static double whole(const struct subdivision *subdivision)
{
    const struct sampler *sampler = &subdivision->sampler;
    return sampler->datum->against_surroundings ? sampler->measure : subdivision->total;
}

static double risk_of(const struct subdivision *subdivision, const struct piece *piece)
{
    return piece_risk(&subdivision->sampler, piece, subdivision->total);
}

/* Sums afresh, since the terms differ by too many orders to be taken out again. Returns the number
 * of pieces at risk. */
static int take_stock(struct subdivision *subdivision)
{
    int at_risk = 0;
    subdivision->total = subdivision->risk = 0;
    for (int p = 0; p < subdivision->piece_count; p++)
        subdivision->total += subdivision->pieces[p].integral.magnitude;
    for (int p = 0; p < subdivision->piece_count; p++) {
        const double risk = risk_of(subdivision, &subdivision->pieces[p]);
        subdivision->risk += risk;
        at_risk += risk > 0;
    }
    return at_risk;
}

static void split(struct subdivision *subdivision, struct piece *piece)
{
    if (piece->cluster.size == 1) {
        piece->owner = subdivision->cell_count++;
        subdivision->cells[piece->owner] = *piece;
        subdivision->cells[piece->owner].integral = piece_as_seen(&subdivision->sampler, piece);
    }
    struct piece children[MAX_CLUSTER_CHILDREN];
    const int count = piece_split(&subdivision->sampler, piece, children);
    for (int c = 1; c < count; c++)
        subdivision->pieces[subdivision->piece_count++] = children[c];
    if (count > 0) {
        *piece = children[0];
    } else {
        piece->cluster.size = 0;
        piece->swing = 0;
        subdivision->abandoned += piece->integral.magnitude;
        piece_centre(piece, subdivision->abandoned_at);
    }
}

/* Each piece beyond the roots adds at most one cut cell. */
static enum saddle_status make_room(struct arena *arena, struct subdivision *subdivision, int extra)
{
    const struct subdivision old = *subdivision;
    const int capacity = sampler_root_count(&old.sampler) + extra + MAX_CLUSTER_CHILDREN;
    TRY(ALLOCATE(arena, subdivision->pieces, capacity));
    TRY(ALLOCATE(arena, subdivision->cells, extra + MAX_CLUSTER_CHILDREN));
    for (int p = 0; p < old.piece_count; p++)
        subdivision->pieces[p] = old.pieces[p];
    for (int c = 0; c < old.cell_count; c++)
        subdivision->cells[c] = old.cells[c];
    return SADDLE_OK;
}

/* Each round splits the pieces of more than about the average risk. Returns whether it ran out. */
static bool refine(struct subdivision *subdivision, double goal, int extra)
{
    const int limit = sampler_root_count(&subdivision->sampler) + extra;
    for (int round = 0;; round++) {
        const int at_risk = take_stock(subdivision), count = subdivision->piece_count;
        if (subdivision->risk <= goal * whole(subdivision) || round == MOST_ROUNDS)
            return false;
        const double threshold = 0.93 * subdivision->risk / at_risk;
        for (int p = 0; p < count; p++) {
            if (subdivision->piece_count >= limit || subdivision->cell_count >= extra) {
                take_stock(subdivision);
                return true;
            }
            if (risk_of(subdivision, &subdivision->pieces[p]) >= threshold)
                split(subdivision, &subdivision->pieces[p]);
        }
    }
}

enum saddle_status subdivision_create(struct arena *arena, const struct datum *datum,
                                      const struct grid *grid, double goal,
                                      struct subdivision *subdivision)
{
    *subdivision = (struct subdivision){0};
    const struct sampler *sampler = &subdivision->sampler;
    TRY(sampler_create(arena, datum, grid, &subdivision->sampler));
    if (sampler_root_count(sampler) > FEW_PIECES && sampler_is_smooth_throughout(sampler))
        return SADDLE_OK;
    TRY(make_room(arena, subdivision, FEW_PIECES));
    for (int root = 0; root < sampler_root_count(sampler); root++)
        piece_of_root(sampler, root, &subdivision->pieces[subdivision->piece_count++]);
    const double most =
        MOST_PIECES * fmin(1, (double)SHORT_DATUM / bounder_length(sampler->bounder));
    for (int extra = FEW_PIECES; refine(subdivision, goal, extra) && extra < (int)most;) {
        extra = (int)fmin(16 * extra, most);
        TRY(make_room(arena, subdivision, extra));
    }
    return SADDLE_OK;
}

enum saddle_status subdivision_missed(struct arena *arena, const struct subdivision *subdivision,
                                      struct shortfall *missed)
{
    const struct sampler *sampler = &subdivision->sampler;
    struct integral *found;
    *missed = (struct shortfall){0};
    if (subdivision->cell_count == 0 || whole(subdivision) == 0)
        return SADDLE_OK;
    TRY(ALLOCATE(arena, found, subdivision->cell_count));
    for (int p = 0; p < subdivision->piece_count; p++) {
        const struct piece *piece = &subdivision->pieces[p];
        for (int v = 0; piece->cluster.size == 0 && v < sampler->datum->count; v++)
            found[piece->owner].of[v] += piece->integral.of[v];
    }
    double worst = 0;
    for (int c = 0; c < subdivision->cell_count; c++) {
        const struct piece *cell = &subdivision->cells[c];
        for (int v = 0; v < sampler->datum->count; v++)
            found[c].of[v] -= cell->integral.of[v];
        const double error = piece_weigh(sampler, cell, sampler_norm(sampler, found[c].of));
        missed->share += error / whole(subdivision);
        if (error > worst * (1 + 1e-6)) {
            worst = error;
            piece_centre(cell, missed->place);
        }
    }
    return SADDLE_OK;
}

/* A walk from a piece down through one child after another. */
struct path {
    struct piece piece;
    double weight; /* one over the chance of having come here */
    uint64_t seed;
};

/* Adds the weighted change in the integral that a split brings, and goes on to a child, which is
 * drawn by its risk. False at the path's end. */
static bool descend(const struct subdivision *subdivision, struct path *path, int step,
                    double *change)
{
    const struct sampler *sampler = &subdivision->sampler;
    const struct piece *piece = &path->piece;
    struct piece children[MAX_CLUSTER_CHILDREN];
    double risks[MAX_CLUSTER_CHILDREN], risk = 0;
    const int count = piece_split(sampler, piece, children);
    for (int c = 0; c < count; c++)
        risk += risks[c] = risk_of(subdivision, &children[c]);
    if (count > 0 && piece->cluster.size <= 1) {
        const struct integral before =
            piece->cluster.size == 1 ? piece_as_seen(sampler, piece) : piece->integral;
        for (int v = 0; v < sampler->datum->count; v++)
            change[v] += path->weight *
                         (children[0].integral.of[v] + children[1].integral.of[v] - before.of[v]);
    }
    double drawn = random_at(path->seed, (uint64_t)step) * risk;
    for (int c = 0; c < count; c++) {
        drawn -= risks[c];
        if (drawn < 0) {
            path->weight *= risk / risks[c];
            path->piece = children[c];
            return true;
        }
    }
    return false;
}

/* Knuth's estimate of a sum over a tree, from one path: here of the changes that all splits below a
 * piece would bring. It ends where the rest is `negligible`. */
static void follow(const struct subdivision *subdivision, struct path *path, double negligible,
                   double change[BOUNDS_MAX_FORMULAS])
{
    const struct sampler *sampler = &subdivision->sampler;
    int step = 0;
    while (path->piece.cluster.size > 1)
        if (!descend(subdivision, path, step++, change))
            return;
    const struct path top = *path;
    while (descend(subdivision, path, step++, change) && step < MOST_STEPS &&
           path->weight * risk_of(subdivision, &path->piece) > negligible)
        continue;
    const double size = sampler_norm(sampler, change);
    const double counted = top.weight * piece_weigh(sampler, &top.piece, size / top.weight);
    for (int v = 0; size > 0 && v < sampler->datum->count; v++)
        change[v] *= counted / size;
}

static struct shortfall sample_the_rest(const struct subdivision *subdivision, double goal)
{
    const struct sampler *sampler = &subdivision->sampler;
    struct shortfall unsettled = {0};
    if (subdivision->risk <= goal * whole(subdivision))
        return unsettled;
    double mean[BOUNDS_MAX_FORMULAS] = {0}, scatter = 0, worst = 0, passed = 0;
    for (int p = 0, count = 0; p < subdivision->piece_count; p++) {
        const double risk = risk_of(subdivision, &subdivision->pieces[p]);
        for (passed += risk; count < PATHS && (count + 0.47) / PATHS * subdivision->risk < passed;
             count++) {
            struct path path = {subdivision->pieces[p], subdivision->risk / risk, (uint64_t)count};
            double change[BOUNDS_MAX_FORMULAS] = {0};
            follow(subdivision, &path, goal * whole(subdivision), change);
            for (int v = 0; v < sampler->datum->count; v++)
                mean[v] += change[v] / PATHS;
            const double size = sampler_norm(sampler, change);
            scatter = hypot(scatter, size / PATHS);
            if (size > worst * (1 + 1e-6)) {
                worst = size;
                piece_centre(&path.piece, unsettled.place);
            }
        }
    }
    /* Errors that cancel in the mean still leave it this uncertain. */
    const double amount = fmax(sampler_norm(sampler, mean), scatter);
    unsettled.share = amount > 0 ? amount / (whole(subdivision) + amount) : 0;
    return unsettled;
}

struct shortfall subdivision_unsettled(const struct subdivision *subdivision, double goal)
{
    const struct shortfall sampled = sample_the_rest(subdivision, goal);
    /* A pole whose integral is infinite leaves much of the total in the smallest pieces. */
    const double *at = subdivision->abandoned_at;
    const struct shortfall abandoned = {subdivision->abandoned / subdivision->total,
                                        {at[0], at[1], at[2]}};
    return abandoned.share > sampled.share ? abandoned : sampled;
}
