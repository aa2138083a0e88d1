#include "solver/mesh/box_tree.h"

#include "solver/base/random.h"

#include <math.h>

enum { LEAF_SIZE = 8, MAX_DEPTH = 32 };

/* A node and its items, from `first` up to `end`. */
struct branch {
    int node, first, end;
};

struct box box_empty(void)
{
    return (struct box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

void box_include(struct box *box, const double *point)
{
    for (int axis = 0; axis < 3; axis++) {
        box->low[axis] = point[axis] < box->low[axis] ? point[axis] : box->low[axis];
        box->high[axis] = point[axis] > box->high[axis] ? point[axis] : box->high[axis];
    }
}

static bool boxes_meet(const struct box *a, const struct box *b)
{
    for (int axis = 0; axis < 3; axis++)
        if (a->low[axis] > b->high[axis] || b->low[axis] > a->high[axis])
            return false;
    return true;
}

static double centre(const struct box_item *item, int axis)
{
    return (item->box.low[axis] + item->box.high[axis]) / 2;
}

/* Hoare's selection: afterwards no item before `median` lies beyond one after it. */
static void select_median(struct box_item *items, int first, int last, int median, int axis)
{
    while (first < last) {
        const int chosen = first + (int)(random_at(first, last) * (last - first + 1));
        const double pivot = centre(&items[chosen], axis);
        int up = first;
        int down = last;
        while (up <= down) {
            while (centre(&items[up], axis) < pivot)
                up++;
            while (centre(&items[down], axis) > pivot)
                down--;
            if (up <= down) {
                const struct box_item moved = items[up];
                items[up++] = items[down];
                items[down--] = moved;
            }
        }
        if (down < median)
            first = up;
        if (median < up)
            last = down;
    }
}

/* Stores the branch's bounds, and returns the axis along which its centres spread most. */
static int measure_branch(struct box_tree *tree, struct branch branch)
{
    struct box bounds = box_empty();
    struct box centres = box_empty();
    for (int i = branch.first; i < branch.end; i++) {
        const struct box_item *item = &tree->items[i];
        box_include(&bounds, item->box.low);
        box_include(&bounds, item->box.high);
        box_include(&centres, (double[]){centre(item, 0), centre(item, 1), centre(item, 2)});
    }
    tree->bounds[branch.node] = bounds;
    int widest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (centres.high[axis] - centres.low[axis] > centres.high[widest] - centres.low[widest])
            widest = axis;
    return widest;
}

/* Pushes the branch's two halves, and returns where they part. */
static int push_halves(struct branch *stack, int *depth, struct branch branch)
{
    const int median = branch.first + (branch.end - branch.first) / 2;
    stack[(*depth)++] = (struct branch){2 * branch.node + 1, median, branch.end};
    stack[(*depth)++] = (struct branch){2 * branch.node, branch.first, median};
    return median;
}

enum saddle_status box_tree_build(struct arena *arena, struct box_item *items, int count,
                                  struct box_tree *tree)
{
    *tree = (struct box_tree){.items = items, .count = count};
    size_t leaves = 1;
    while (leaves * LEAF_SIZE < (size_t)count)
        leaves *= 2;
    TRY(ALLOCATE(arena, tree->bounds, 2 * leaves));
    struct branch stack[MAX_DEPTH] = {{1, 0, count}};
    for (int depth = 1; depth > 0;) {
        const struct branch branch = stack[--depth];
        const int axis = measure_branch(tree, branch);
        if (branch.end - branch.first <= LEAF_SIZE)
            continue;
        const int median = push_halves(stack, &depth, branch);
        select_median(items, branch.first, branch.end - 1, median, axis);
    }
    return SADDLE_OK;
}

int box_tree_search(const struct box_tree *tree, const struct box *box, void (*visit)(void *, int),
                    void *user)
{
    int compared = 0;
    struct branch stack[MAX_DEPTH] = {{1, 0, tree->count}};
    for (int depth = 1; depth > 0; compared++) {
        const struct branch branch = stack[--depth];
        if (!boxes_meet(&tree->bounds[branch.node], box))
            continue;
        if (branch.end - branch.first > LEAF_SIZE) {
            push_halves(stack, &depth, branch);
            continue;
        }
        for (int i = branch.first; i < branch.end; i++, compared++)
            if (boxes_meet(&tree->items[i].box, box))
                visit(user, tree->items[i].id);
    }
    return compared;
}
