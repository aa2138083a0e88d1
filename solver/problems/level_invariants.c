#include "solver/lattice/interface.h"
#include "solver/problems/level.h"

static bool maps(const struct stencil *matrix, const struct layout *from, const struct layout *to)
{
    return matrix && matrix->from == from && matrix->to == to;
}

static bool embeds(const struct transfer *transfer, struct space coarse, struct space fine)
{
    return transfer && transfer->coarse == coarse.layout && transfer->fine == fine.layout &&
           transfer_refines(transfer);
}

bool level_is_valid(const struct level *level)
{
    const struct problem *problem = level->problem;
    const struct level *coarser = level->coarser;
    const struct layout *u = level->velocity[0].layout, *p = level->pressure.layout;
    bool valid = u->grid == &level->grid && p->grid == &level->grid && maps(level->M, p, p) &&
                 (problem->C ? maps(level->C, p, p) : !level->C);
    for (int c = 0; c < problem->velocity_count; c++) {
        valid &=
            level->velocity[c].layout == u && (level->blocks.stiffness || maps(level->A[c], u, u));
        for (int q = 0; q < problem->pressure_count; q++)
            valid &=
                !problem->B[q][c] || (maps(level->B[q][c], u, p) && maps(level->Bt[c][q], p, u));
    }
    return valid && (!coarser ||
                     (level->grid.n == 2 * coarser->grid.n &&
                      embeds(level->velocity_transfer, coarser->velocity[0], level->velocity[0]) &&
                      embeds(level->pressure_transfer, coarser->pressure, level->pressure)));
}

static bool is_field(struct vector x, struct space space, int components)
{
    bool valid = x.layout == space.layout && x.components == components;
    for (int c = 0; valid && c < components; c++)
        valid = interface_copies_agree(x.layout, vector_values(x, c));
    return valid;
}

bool level_holds(const struct level *level, struct pair x)
{
    return is_field(x.u, level->velocity[0], level->problem->velocity_count) &&
           is_field(x.p, level->pressure, level->problem->pressure_count);
}
