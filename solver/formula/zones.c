/* Formulas that are another one in each zone. Programs and bounds take them one zone at a time. */
#include "solver/formula/graph.h"

void formula_graph_set_zones(struct formula_graph *graph, struct zones zones)
{
    graph->zones = zones;
}

formula formula_by_zone(struct formula_graph *graph, const formula *values)
{
    bool differ = false, vary = false;
    for (int zone = 0; zone < graph->zones.count; zone++) {
        differ |= values[zone] != values[0];
        vary |= graph->nodes[values[zone]].varies;
    }
    if (!differ)
        return values[0];
    const formula a = graph_leaf(graph, OP_ZONED, graph->count);
    if (graph->status != SADDLE_OK)
        return a;
    graph->nodes[a].by_zone = values;
    graph->nodes[a].zoned = true;
    graph->nodes[a].varies = vary;
    return a;
}

enum saddle_status formula_graph_add_stand_in(struct formula_graph *graph, const char *text,
                                              formula value)
{
    struct stand_in *stand_in;
    TRY(ALLOCATE(graph->arena, stand_in, 1));
    *stand_in = (struct stand_in){graph->stand_ins, text, value};
    graph->stand_ins = stand_in;
    return SADDLE_OK;
}

bool formula_varies_in_cells(const struct formula_graph *graph, formula a)
{
    return graph->nodes[a].varies;
}

bool formula_may_jump(const struct formula_graph *graph, formula a)
{
    return graph->nodes[a].zoned || graph->nodes[a].steps;
}
