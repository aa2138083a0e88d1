/* One vector lane for each anchor of a band. The nodes of its fine cells, a "patch", stay in
 * registers while all shapes and points are summed. P2 in 3D has too many for that, and goes one
 * shape at a time. */
#include "solver/fem/functional.h"

enum { MAX_PLACES = 2 * MAX_PATCH_ROWS };

/* The terms of one space, on one band. */
struct pass {
    const struct band *band;
    const struct functional *functional;
    int space, begin, end;
    struct vector x;
    size_t rows[MAX_PATCH_ROWS]; /* at the band's anchor */
};

/* Where these are constants, the loops over them disappear. */
struct outline {
    int rows, strips, nodes;
    const uint8_t (*places)[MAX_LOCAL_NODES]; /* as the layout has them, by strip */
    bool linear; /* so a term that is not flat has the same basis in all strips */
};

SIMD_INLINE void find_rows(struct pass *pass)
{
    const struct layout *layout = pass->x.layout;
    const struct band *band = pass->band;
    for (int r = 0; r < layout->patch_row_count; r++) {
        const struct node *row = &layout->patch_rows[r];
        pass->rows[r] = layout_index(layout, (struct node){band->slab->cell, row->class,
                                                           point_add(band->anchor, row->anchor)});
    }
}

SIMD_INLINE int end_of_component(const struct pass *pass, int t)
{
    const struct functional_term *terms = pass->functional->terms;
    const int component = terms[t].component;
    while (++t < pass->end && terms[t].component == component)
        continue;
    return t;
}

/* One term, for a vector of anchors. */
struct slice {
    const struct band *band;
    int space;
    enum slot slot;
    const double *values;
    ptrdiff_t strip_stride;
    const pack_mask *inside; /* by strip */
};

SIMD_INLINE struct slice slice_of(const struct pass *pass, struct outline outline, int t,
                                  unsigned i, const pack_mask *inside)
{
    const struct band *band = pass->band;
    const ptrdiff_t strip_stride = (ptrdiff_t)band->tabulations->point_count * SIMD_PAD;
    const ptrdiff_t at = band->offset + i / SIMD_PAD * outline.strips * strip_stride + i % SIMD_PAD;
    return (struct slice){
        band,         pass->space, pass->functional->terms[t].slot, band->values[t] + at,
        strip_stride, inside};
}

SIMD_INLINE pack value_at(struct slice slice, int s, ptrdiff_t q)
{
    return pack_load(slice.values + q * slice.band->point_stride + s * slice.strip_stride);
}

SIMD_INLINE const double *basis_at(struct slice slice, int s, ptrdiff_t q)
{
    return slice.band->tabulations[s].bases[slice.space].at[slice.slot][q];
}

SIMD_INLINE void find_inside(const struct band *band, struct outline outline, int i,
                             pack_mask *inside)
{
    FOR_UNROLLED (int s = 0; s < outline.strips; s++)
        inside[s] = pack_positions(0) < band->lengths[s] - i;
}

SIMD_INLINE void spread(pack value, const double *phi, int s, struct outline outline, pack *patch)
{
    FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
        patch[outline.places[s][l]] += phi[l] * value;
}

/* These three add the integrals with each basis function to the patch. */
SIMD_INLINE void integrate(struct slice slice, struct outline outline, pack *patch)
{
    const struct tabulation *rule = slice.band->tabulations;
    for (ptrdiff_t q = 0; q < rule->point_count; q++)
        FOR_UNROLLED (int s = 0; s < outline.strips; s++)
            spread(pack_keep(rule->weights[q] * value_at(slice, s, q), slice.inside[s]),
                   basis_at(slice, outline.linear ? 0 : s, q), s, outline, patch);
}

SIMD_INLINE void integrate_by_shape(struct slice slice, struct outline outline, pack *patch)
{
    const struct tabulation *rule = slice.band->tabulations;
    for (int s = 0; s < outline.strips; s++) {
        if (!slice.inside[s][0])
            continue;
        pack sums[MAX_LOCAL_NODES] = {0};
        for (ptrdiff_t q = 0; q < rule->point_count; q++) {
            const pack value = rule->weights[q] * value_at(slice, s, q);
            FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
                sums[l] += basis_at(slice, s, q)[l] * value;
        }
        FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
            patch[outline.places[s][l]] += pack_keep(sums[l], slice.inside[s]);
    }
}

SIMD_INLINE void integrate_flat(struct slice slice, struct outline outline, double stabilizing,
                                pack *patch)
{
    const struct tabulation *rule = slice.band->tabulations;
    const double scale = stabilizing != 0 ? stabilizing * rule->stabilization : 1;
    pack totals[MAX_SHAPES] = {0};
    for (ptrdiff_t q = 0; q < rule->point_count; q++)
        FOR_UNROLLED (int s = 0; s < outline.strips; s++)
            totals[s] += scale * rule->weights[q] * value_at(slice, s, q);
    FOR_UNROLLED (int s = 0; s < outline.strips; s++)
        spread(pack_keep(totals[s], slice.inside[s]), basis_at(slice, s, 0), s, outline, patch);
}

/* A load that straddles a recent store stalls, so each vector of a row is changed only once. What
 * falls on the node after it is carried to the next. */
SIMD_INLINE void add_component(const struct pass *pass, int begin, int end, unsigned rows,
                               struct outline outline)
{
    const struct band *band = pass->band;

    double *load = vector_values(pass->x, pass->functional->terms[begin].component);
    pack carried[MAX_PATCH_ROWS];
    FOR_UNROLLED (int r = 0; r < outline.rows; r++)
        carried[r] = (pack){0};
    int i = 0;
    for (; i < band->length; i += LANES) {
        pack patch[MAX_PLACES];
        FOR_UNROLLED (int r = 0; r < outline.rows; r++)
            patch[2 * r] = patch[2 * r + 1] = (pack){0};
        pack_mask inside[MAX_SHAPES] = {0};
        find_inside(band, outline, i, inside);
        for (int t = begin; t < end; t++) {
            const struct slice slice = slice_of(pass, outline, t, i, inside);
            if (outline.nodes == MAX_LOCAL_NODES)
                integrate_by_shape(slice, outline, patch);
            else if (pass->functional->flat[t])
                integrate_flat(slice, outline, pass->functional->terms[t].stabilizing, patch);
            else
                integrate(slice, outline, patch);
        }
        FOR_UNROLLED (int r = 0; r < outline.rows; r++) {
            double *row = load + pass->rows[r] + i;
            if (rows >> r & 1)
                pack_store(row, pack_load(row) + patch[2 * r] +
                                    pack_one_back(carried[r], patch[2 * r + 1]));
            carried[r] = patch[2 * r + 1];
        }
    }
    FOR_UNROLLED (int r = 0; r < outline.rows; r++)
        if (carried[r][LANES - 1] != 0)
            load[pass->rows[r] + i] += carried[r][LANES - 1];
}

SIMD_INLINE void add_load_of(const struct pass *pass, struct outline outline)
{
    unsigned rows = 0; /* the others may not exist */
    FOR_UNROLLED (int s = 0; s < outline.strips; s++)
        FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
            rows |= (unsigned)(pass->band->lengths[s] > 0) << outline.places[s][l] / 2;
    for (int begin = pass->begin, end; begin < pass->end; begin = end) {
        end = end_of_component(pass, begin);
        add_component(pass, begin, end, rows, outline);
    }
}

/* Several of each, so that none waits for the one before. */
struct sums {
    pack first[3], second[MAX_SHAPES];
};

SIMD_INLINE pack subtract_field(pack value, const double *phi, int s, struct outline outline,
                                const pack *patch)
{
    FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
        value -= phi[l] * patch[outline.places[s][l]];
    return value;
}

SIMD_INLINE void add_moments(struct slice slice, struct outline outline, bool flat,
                             const pack *patch, struct sums *sums)
{
    const struct tabulation *rule = slice.band->tabulations;
    pack constants[MAX_SHAPES] = {0};
    FOR_UNROLLED (int s = 0; s < outline.strips; s++)
        if (flat)
            constants[s] = subtract_field((pack){0}, basis_at(slice, s, 0), s, outline, patch);
    for (ptrdiff_t q = 0; q < rule->point_count; q++) {
        FOR_UNROLLED (int s = 0; s < outline.strips; s++) {
            const pack value = value_at(slice, s, q);
            const pack difference =
                pack_keep(flat ? value + constants[s]
                               : subtract_field(value, basis_at(slice, outline.linear ? 0 : s, q),
                                                s, outline, patch),
                          slice.inside[s]);
            const pack weighted = rule->weights[q] * difference;
            if (!flat || outline.nodes == 1)
                sums->first[s % 3] += weighted;
            sums->second[s] += weighted * difference;
        }
    }
}

SIMD_INLINE void add_moments_by_shape(struct slice slice, struct outline outline, const pack *patch,
                                      struct sums *sums)
{
    const struct tabulation *rule = slice.band->tabulations;
    for (int s = 0; s < outline.strips; s++) {
        if (!slice.inside[s][0])
            continue;
        pack nodes[MAX_LOCAL_NODES], first = {0}, second = {0};
        FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
            nodes[l] = patch[outline.places[s][l]];
        for (ptrdiff_t q = 0; q < rule->point_count; q++) {
            pack halves[2] = {value_at(slice, s, q)}; /* which do not wait for each other */
            FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
                halves[l % 2] -= basis_at(slice, s, q)[l] * nodes[l];
            const pack difference = halves[0] + halves[1], weighted = rule->weights[q] * difference;
            first += weighted;
            second += weighted * difference;
        }
        sums->first[0] += pack_keep(first, slice.inside[s]);
        sums->second[0] += pack_keep(second, slice.inside[s]);
    }
}

/* In a straight cell a derivative of P2 is linear, and so follows from its values at the corners.
 */
SIMD_INLINE void add_squares_of_slope(struct slice slice, struct outline outline, const pack *patch,
                                      struct sums *sums)
{
    for (int s = 0; s < outline.strips; s++) {
        if (!slice.inside[s][0])
            continue;
        const struct tabulation *tabulation = &slice.band->tabulations[s];
        pack corners[4] = {0}, squares = {0};
        FOR_UNROLLED (int l = 0; l < outline.nodes; l++)
            FOR_UNROLLED (int c = 0; c < 4; c++)
                corners[c] +=
                    tabulation->corner_basis.at[slice.slot][c][l] * patch[outline.places[s][l]];
        FOR_UNROLLED (int c = 1; c < 4; c++)
            corners[c] -= corners[0];
        for (ptrdiff_t q = 0; q < tabulation->point_count; q++) {
            pack difference = value_at(slice, s, q) - corners[0];
            FOR_UNROLLED (int c = 1; c < 4; c++)
                difference -= tabulation->rule->points[q][c] * corners[c];
            squares += tabulation->weights[q] * difference * difference;
        }
        sums->second[0] += pack_keep(squares, slice.inside[s]);
    }
}

/* Then P1's gradients vary too. */
SIMD_INLINE bool is_curved(const struct band *band, struct outline outline)
{
    return outline.strips == 1 && band->tabulations->simplex.curved;
}

SIMD_INLINE void compare_component(const struct pass *pass, int begin, int end,
                                   struct outline outline, double shift, struct sums *sums)
{
    const struct band *band = pass->band;

    const double *field = vector_values(pass->x, pass->functional->terms[begin].component);
    for (int i = 0; i < band->length; i += LANES) {
        pack patch[MAX_PLACES];
        pack_mask inside[MAX_SHAPES] = {0};
        find_inside(band, outline, i, inside);
        FOR_UNROLLED (int place = 0; place < 2 * outline.rows; place++)
            patch[place] = pack_load(field + pass->rows[place / 2] + place % 2 + i) + shift;
        for (int t = begin; t < end; t++) {
            const struct slice slice = slice_of(pass, outline, t, i, inside);
            if (outline.nodes == MAX_LOCAL_NODES && outline.strips > 1 && slice.slot != SLOT_VALUE)
                add_squares_of_slope(slice, outline, patch, sums);
            else if (outline.nodes == MAX_LOCAL_NODES)
                add_moments_by_shape(slice, outline, patch, sums);
            else if (pass->functional->flat[t] && (outline.nodes == 1 || !is_curved(band, outline)))
                add_moments(slice, outline, true, patch, sums);
            else
                add_moments(slice, outline, false, patch, sums);
        }
    }
}

SIMD_INLINE struct moments compare_with(const struct pass *pass, struct outline outline,
                                        double shift)
{
    struct sums sums = {0};
    for (int begin = 0, end; begin < pass->end; begin = end) {
        end = end_of_component(pass, begin);
        compare_component(pass, begin, end, outline, shift, &sums);
    }
    FOR_UNROLLED (int s = 1; s < outline.strips; s++)
        sums.second[0] += sums.second[s];
    return (struct moments){pack_total(sums.first[0] + sums.first[1] + sums.first[2]),
                            pack_total(sums.second[0])};
}

/* The layouts' places, for the elements that matter most. */
static const uint8_t tetrahedra[MAX_SHAPES][MAX_LOCAL_NODES] = {
    {0, 1, 2, 4}, {1, 2, 3, 5}, {2, 3, 5, 6}, {1, 2, 4, 5}, {2, 4, 5, 6}, {3, 5, 6, 7}};
static const uint8_t triangles[MAX_SHAPES][MAX_LOCAL_NODES] = {{0, 1, 2}, {1, 2, 3}};
static const uint8_t quadratic[MAX_SHAPES][MAX_LOCAL_NODES] = {{0, 1, 2, 4, 6, 8},
                                                               {1, 4, 8, 5, 7, 10}};

SIMD_INLINE bool has_places(const struct pass *pass, const uint8_t (*places)[MAX_LOCAL_NODES])
{
    return pass->band->strip_count > 1 &&
           __builtin_memcmp(pass->x.layout->patch_places, places, sizeof tetrahedra) == 0;
}

SIMD_INLINE struct outline any_outline(const struct pass *pass, int strips, int nodes)
{
    const struct layout *layout = pass->x.layout;
    return (struct outline){layout->patch_row_count, strips, nodes,
                            &layout->patch_places[pass->band->tabulations->simplex.shape], false};
}

/* The others have one fine cell or all shapes at a time, with one of these numbers of nodes. */
#define HAS_NODES(pass, count) ((pass)->x.layout->local_count == (count))
#define IN_PLANE(pass, strips, call)                                                               \
    (HAS_NODES(pass, 1)   ? call(any_outline(pass, strips, 1))                                     \
     : HAS_NODES(pass, 3) ? call(any_outline(pass, strips, 3))                                     \
     : HAS_NODES(pass, 4) ? call(any_outline(pass, strips, 4))                                     \
                          : call(any_outline(pass, strips, 6)))
#define IN_SPACE(pass, call)                                                                       \
    (HAS_NODES(pass, 1)   ? call(any_outline(pass, 6, 1))                                          \
     : HAS_NODES(pass, 4) ? call(any_outline(pass, 6, 4))                                          \
                          : call(any_outline(pass, 6, 10)))
#define WITH_OUTLINE(pass, call)                                                                   \
    (has_places(pass, tetrahedra)     ? call(((struct outline){4, 6, 4, tetrahedra, true}))        \
     : has_places(pass, triangles)    ? call(((struct outline){2, 2, 3, triangles, true}))         \
     : has_places(pass, quadratic)    ? call(((struct outline){6, 2, 6, quadratic, false}))        \
     : (pass)->band->strip_count == 6 ? IN_SPACE(pass, call)                                       \
     : (pass)->band->strip_count == 2 ? IN_PLANE(pass, 2, call)                                    \
     : HAS_NODES(pass, 10)            ? call(any_outline(pass, 1, 10))                             \
                                      : IN_PLANE(pass, 1, call))

static void add_load(const struct band *band, const struct functional *functional,
                     const struct vector *loads)
{
    struct pass pass;
    pass.band = band;
    pass.functional = functional;
    for (pass.begin = pass.end = 0; pass.begin < functional->term_count; pass.begin = pass.end) {
        pass.space = functional->terms[pass.begin].space;
        while (pass.end < functional->term_count && functional->terms[pass.end].space == pass.space)
            pass.end++;
        pass.x = loads[pass.space];
        find_rows(&pass);

#define ADD_LOAD(outline) add_load_of(&pass, outline)
        WITH_OUTLINE(&pass, ADD_LOAD);
    }
}

static struct moments compare(const struct band *band, const struct functional *functional,
                              const struct vector *x, double shift)
{
    struct pass pass = {band, functional, .end = functional->term_count, .x = *x};
    find_rows(&pass);

#define COMPARE(outline) compare_with(&pass, outline, shift)
    return WITH_OUTLINE(&pass, COMPARE);
}

const struct band_kernels SIMD_NAME(band_kernels) = {add_load, compare};
