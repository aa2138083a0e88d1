/* The coarse space of the traces: linear functions, with a value at each vertex, of which a facet
 * takes the mean. They are continuous, except that cells which conduct well and are joined at a
 * vertex only through far poorer ones each get a vertex of their own. So the pressure may jump
 * across a barrier one cell thick, or at the corners of a checkerboard. */
#ifndef SOLVER_METHODS_STEPS_TRACE_VERTICES_H
#define SOLVER_METHODS_STEPS_TRACE_VERTICES_H

#include "solver/methods/steps/traces.h"

/* A vertex is known by its index in a packed vector. Index 0 stands for all those on held facets,
 * whose value is zero. */
struct trace_vertices {
    uint32_t *of_facets;          /* `dimension` for each facet */
    uint32_t end;                 /* one more than the last */
    const struct stencil *matrix; /* P^T E P, where P sums each facet's vertices */
};

enum saddle_status trace_vertices_create(struct arena *arena, const struct traces *traces,
                                         struct trace_vertices *vertices);

/* coarse = P^T (r - E t), and fine += P coarse. `spare` is like `coarse`. */
void trace_vertices_restrict(const struct traces *traces, const struct trace_vertices *vertices,
                             struct vector r, struct vector t, struct vector coarse,
                             struct vector spare);
void trace_vertices_prolong(const struct traces *traces, const struct trace_vertices *vertices,
                            struct vector coarse, struct vector fine);

#endif
