#include "solver/base/random.h"
#include "solver/mesh/box_tree.h"
#include "tests/unit/mesh_check.h"

enum { MOST_BOXES = 4096 };

static void count_visit(void *visits, int id)
{
    ((int *)visits)[id]++;
}

/* Unit boxes on a coarse lattice, so that many touch or coincide. */
static struct box random_box(int id)
{
    struct box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = floor(24 * random_at(axis, id));
        box.high[axis] = box.low[axis] + 1;
    }
    return box;
}

static void a_search_finds_what_comparing_all_finds(void **state)
{
    static const int counts[] = {1, 8, 9, 17, 1000, MOST_BOXES};
    static struct box_item items[MOST_BOXES];
    for (int c = 0; c < COUNT_OF(counts); c++) {
        struct box_tree tree;
        for (int id = 0; id < counts[c]; id++)
            items[id] = (struct box_item){random_box(id), id};
        assert_ok(box_tree_build(*state, items, counts[c], &tree));
        for (int query = 0; query < 50; query++) {
            const struct box box = random_box(query);
            int visits[MOST_BOXES] = {0};
            assert_in_range(box_tree_search(&tree, &box, count_visit, visits), 1, 250);
            for (int id = 0; id < counts[c]; id++) {
                bool meets = true;
                for (int axis = 0; axis < 3; axis++)
                    meets &= fabs(random_box(id).low[axis] - box.low[axis]) <= 1;
                assert_int_equal(visits[id], meets);
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {ARENA_TEST(a_search_finds_what_comparing_all_finds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
