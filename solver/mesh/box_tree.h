/* A balanced tree of axis-parallel boxes, which finds those that meet a given box. It splits at
 * medians, so a strongly graded mesh costs no more than a uniform one. */
#ifndef SOLVER_MESH_BOX_TREE_H
#define SOLVER_MESH_BOX_TREE_H

#include "solver/base/arena.h"

struct box {
    double low[3], high[3];
};

struct box_item {
    struct box box;
    int id;
};

struct box_tree {
    struct box_item *items;
    int count;
    struct box *bounds; /* of node n, whose children are 2n and 2n + 1; the root is 1 */
};

/* Borrows and reorders the items. */
enum saddle_status box_tree_build(struct arena *arena, struct box_item *items, int count,
                                  struct box_tree *tree);

/* Calls visit(user, id) for each item that meets `box`. Returns the number of boxes compared. */
int box_tree_search(const struct box_tree *tree, const struct box *box, void (*visit)(void *, int),
                    void *user);

/* The box that holds nothing, from which others grow. */
struct box box_empty(void);
void box_include(struct box *box, const double *point);

#endif
