/* The last level's nodes, cells and fields, copied out of the solver before it frees them. */
#ifndef LIBRARY_ARRAYS_H
#define LIBRARY_ARRAYS_H

#include "library/saddle.h"
#include "solver/base/arena.h"

struct saddle_array {
    const char *name;
    enum saddle_location location;
    int64_t rows;
    int columns;
    double *values; /* either these or the indices */
    int64_t *indices;
};

/* Begin one as `{0}`. */
struct arrays {
    struct arena arena;
    struct saddle_array *items;
    int count;
};

/* The copies count against the memory limit of `scratch`, which also takes any error. After a
 * failure there are no arrays. */
enum saddle_status arrays_fill(struct arrays *arrays, struct arena *scratch,
                               const struct fields *fields);

void arrays_release(struct arrays *arrays);

#endif
