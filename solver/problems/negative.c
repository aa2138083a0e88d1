#include "solver/problems/negative.h"

#include "solver/formula/bounds.h"
#include "solver/mesh/bending.h"

enum { MOST_PIECES = 4096, MOST_OPERATIONS = 2000000 };

/* A dive halves each edge so often. Any deeper, round-off would turn a formula that touches zero
 * into one that vanishes. */
enum { DIVES = 16, DIVE_DEPTH = 18 };

/* Beside the formula's bounds on the coarse cell, a value may be this far off by round-off. */
static const double round_off = 1e-9;

struct search {
    struct bounder *bounder;
    struct suspect {
        struct corners corners;
        int cell, halvings;
        double noise; /* 0 until a piece has finite bounds */
    } * suspects;     /* the larger ones first */
    int count, operations;
    enum sign_rule rule;
    struct negative_place *place;
};

static bool goes_on(const struct search *search)
{
    return !search->place->found && search->count < MOST_PIECES &&
           search->operations < MOST_OPERATIONS;
}

/* And does not only touch zero there. */
static bool vanishes_around(struct bounder *bounder, struct corners corners, struct vec3 centre)
{
    struct bounds bounds;
    for (int c = 0; c < corners.count; c++)
        vec3_store(vec3_add(centre, 1e-3, vec3_between(centre.x, corners.at[c])), corners.at[c]);
    bounder_enclose(bounder, &corners, 1, &bounds);
    return bounds.of[0].high <= 0;
}

static void examine(struct search *search, struct suspect piece)
{
    struct bounder *bounder = bounder_of_cell(search->bounder, piece.cell);
    struct bounds bounds;
    if (!goes_on(search))
        return;
    search->operations += bounder_length(bounder);
    bounder_enclose(bounder, &piece.corners, 1, &bounds);
    const double width = bounds.of[0].high - bounds.of[0].low;
    if (piece.noise == 0 && isfinite(width))
        piece.noise = round_off * width;
    const bool strict = search->rule == SIGN_POSITIVE;
    if (strict ? bounds.of[0].low > 0 : bounds.of[0].low >= -piece.noise)
        return;
    struct vec3 centre = {{0}};
    double value;
    for (int c = 0; c < piece.corners.count; c++)
        centre = vec3_add(centre, 1.0 / piece.corners.count, vec3_of(piece.corners.at[c]));
    bounder_evaluate(bounder, centre.x, 0, &value);
    const bool vanishes = strict && value <= 0 && vanishes_around(bounder, piece.corners, centre);
    *search->place = (struct negative_place){value < -piece.noise || vanishes, centre};
    search->suspects[search->count++] = piece;
}

/* At its longest edge. */
static void halve(struct search *search, struct suspect piece)
{
    int ends[2] = {0, 1};
    double longest = 0;
    for (int b = 1; b < piece.corners.count; b++)
        for (int a = 0; a < b; a++) {
            const double length = vec3_norm(vec3_between(piece.corners.at[a], piece.corners.at[b]));
            if (length > longest) {
                longest = length;
                ends[0] = a;
                ends[1] = b;
            }
        }
    for (int end = 0; end < 2; end++) {
        struct suspect half = piece;
        half.halvings++;
        for (int axis = 0; axis < 3; axis++)
            half.corners.at[ends[end]][axis] =
                (piece.corners.at[ends[0]][axis] + piece.corners.at[ends[1]][axis]) / 2;
        examine(search, half);
    }
}

/* A thin sheet passes through too many pieces to halve them all. So a few are followed down. */
static void dive(struct search *search, int dimension)
{
    struct suspect starts[DIVES];
    const int count = search->count < DIVES ? search->count : DIVES;
    for (int s = 0; s < count; s++)
        starts[s] = search->suspects[s * search->count / count];
    search->operations = MOST_OPERATIONS / 2;
    for (int s = 0; s < count; s++) {
        struct suspect piece = starts[s];
        while (piece.halvings < DIVE_DEPTH * dimension) {
            search->count = 0;
            halve(search, piece);
            if (search->count == 0)
                break;
            piece = search->suspects[s % search->count];
        }
    }
}

enum saddle_status negative_search(struct arena *arena, const struct formula_graph *graph,
                                   formula value, enum sign_rule rule, const struct mesh *mesh,
                                   struct negative_place *place)
{
    struct search search = {.rule = rule, .place = place};
    *place = (struct negative_place){0};
    if (!formula_varies_in_cells(graph, value))
        return SADDLE_OK;
    TRY(bounder_create(arena, graph, &value, 1, &search.bounder));
    TRY(ALLOCATE(arena, search.suspects, MOST_PIECES));
    for (int cell = 0; cell < mesh->cell_count && goes_on(&search); cell++) {
        struct suspect whole = {{.count = mesh->dimension + 1}, .cell = cell};
        for (int v = 0; v <= mesh->dimension; v++)
            vec3_store(vec3_of(mesh->vertices[mesh->cells[cell][v]]), whole.corners.at[v]);
        if (!mesh_cell_is_bent(mesh, cell)) /* else its flat sides may leave the domain */
            examine(&search, whole);
    }
    int next = 0;
    for (; next < search.count && goes_on(&search); next++)
        if (search.suspects[next].halvings < DIVE_DEPTH * mesh->dimension)
            halve(&search, search.suspects[next]);
    if (next < search.count)
        dive(&search, mesh->dimension);
    return SADDLE_OK;
}

enum saddle_status negative_refuse(const struct arena *arena, const struct formula_graph *graph,
                                   formula value, const struct mesh *mesh, const char *requirement)
{
    struct arena scratch = arena_sibling(arena);
    struct negative_place place;
    const enum saddle_status status =
        negative_search(&scratch, graph, value, SIGN_POSITIVE, mesh, &place);
    arena_release(&scratch);
    if (status != SADDLE_OK || !place.found)
        return status;
    return FAIL(arena->error, SADDLE_INVALID_INPUT,
                "%s everywhere, but at %s it is not. Correct its formula.", requirement,
                mesh_point_text(mesh, place.at.x).chars);
}
