/* The fields of `domain`. They get their defaults before all others, and before there is a mesh. */
#include "solver/job/fields/field.h"

#define CURVE_AT(member) .offset = offsetof(struct curve_entry, member)

enum domain_trait { MADE_OF_SQUARES = 1 << 0, LACKS_A_QUADRANT = 1 << 1, USERS_MESH = 1 << 2 };

static double default_type(const struct job *job, const struct mesh *mesh)
{
    (void)mesh;
    return job->domain.mesh ? SADDLE_MESH : SADDLE_UNIT_SQUARE;
}

/* clang-format off */
const struct choices domain_choices = CHOICES(
    [SADDLE_UNIT_SQUARE] = {"unit-square", .title = "Unit square", "(0, 1)^2",
        .traits = MADE_OF_SQUARES},
    [SADDLE_L_SHAPE] = {"l-shape", .title = "L-shape", "(-1, 1)^2 less one quadrant",
        .traits = MADE_OF_SQUARES | LACKS_A_QUADRANT},
    [SADDLE_UNIT_CUBE] = {"unit-cube", .title = "Unit cube", "(0, 1)^3, as six Kuhn tetrahedra"},
    [SADDLE_MESH] = {"mesh", .title = "Your own mesh",
        "From a mesh file, or inline", .traits = USERS_MESH});

static const struct field curve_fields[] = {
    {"on", KIND_NAME, CURVE_AT(on), "On", "A boundary's name or tag.", .required = true},
    {"center", KIND_COORDINATES, CURVE_AT(center), "Center",
     "Of a circle or sphere, or any point on a cylinder's axis."},
    {"radius", KIND_NUMBER, CURVE_AT(radius), "Radius", "Of a circle, sphere or cylinder.",
     .range = &range_positive},
    {"axis", KIND_COORDINATES, CURVE_AT(axis), "Axis", "A cylinder's direction, in 3D."},
    {"level_set", KIND_FORMULA, CURVE_AT(level_set), "Level set",
     "For any other shape: a formula that is zero on the boundary."},
    {0},
};

const struct field domain_fields[] = {
    {"type", KIND_CHOICE, AT(job.domain.type), "Domain", "The geometry.",
     .choices = &domain_choices, .default_rule = default_type},
    {"pattern", KIND_CHOICE, AT(job.domain.pattern), "Pattern", "How each unit square is cut.",
     .applies_to = MADE_OF_SQUARES, .default_value = SADDLE_UNION_JACK,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_UNION_JACK] = {"union-jack", .title = "Union Jack",
             "Eight triangles around the centre"},
         [SADDLE_DIAGONAL] = {"diagonal", .title = "Diagonal", "Cut with slope +1"},
         [SADDLE_ANTI_DIAGONAL] = {"anti-diagonal", .title = "Anti-diagonal",
             "Cut with slope -1"})},
    {"missing_quadrant", KIND_NUMBER, AT(job.domain.missing_quadrant), "Missing quadrant",
     "Counted anticlockwise from x, y > 0.",
     .applies_to = LACKS_A_QUADRANT, .default_value = 4, .range = RANGE(1, 4, .whole = true)},
    {"id", KIND_MESH_ID, AT(source.id), "Uploaded mesh", "The id that POST /v1/meshes gave.",
     .applies_to = USERS_MESH},
    {"file", KIND_MESH_FILE, AT(source.file), "Gmsh file",
     "For `saddle solve` only; relative to the spec.", .applies_to = USERS_MESH},
    {"vertices", KIND_MESH_VERTICES, AT(source.vertices), "Vertices",
     "A list of [x, y] or [x, y, z].", .applies_to = USERS_MESH},
    {"cells", KIND_MESH_CELLS, AT(source.cells), "Cells",
     "Lists of vertices counted from 0. Other cells than triangles and tetrahedra are split.",
     .applies_to = USERS_MESH},
    {"boundaries", KIND_MESH_BOUNDARIES, AT(source.boundaries), "Boundaries",
     "Further names: for each, a test that all of a facet's vertices pass, such as x < 1e-6, or "
     "a list of facets by their vertices."},
    {"regions", KIND_MESH_REGIONS, AT(source.regions), "Regions",
     "For each name, a test of each coarse cell's centroid, such as y < 0.5, or a list of cell "
     "numbers. A mesh file's groups of cells are regions too."},
    {"grading", KIND_NUMBER, AT(job.domain.grading), "Grading",
     "Cuts each edge at a re-entrant corner so that the corner's part is this many times the "
     "other.", .applies_to = LACKS_A_QUADRANT | USERS_MESH, .default_value = 1,
     .range = RANGE(.least = 0.001, .most = 1)},
    {"curves", KIND_CURVES, AT(job.curves), "Curves",
     "The true shapes of boundaries, which refinement follows. A Gmsh file of order 2 or more "
     "gives its own.", COUNT_AT(job.curve_count),
     .members = curve_fields, .applies_to = USERS_MESH},
    {"periodic", KIND_PAIRS, AT(job.periodic), "Periodic sides",
     "Pairs of boundaries that are translates of each other. What leaves by one enters by the "
     "other.", COUNT_AT(job.periodic_count)},
    {0},
};
/* clang-format on */
