#include "solver/outputs/vtu.h"

#include "solver/outputs/stress.h"
#include "solver/outputs/vtk_writer.h"

struct vtu {
    struct vtk_writer *writer;
    struct dataset dataset;
    const struct field *field; /* the one being written; NULL for the points */
    const struct fields *fields;
    struct formula_workspace *material; /* of a solid */
    bool von_mises;                     /* is being written, or else the stress */
};

static int written_components(const struct field *field)
{
    return field && field->size == 1 ? 1 : 3;
}

static void put_bytes(void *writer, const void *bytes, size_t size)
{
    vtk_put(writer, bytes, size);
}

static void produce_field(void *context)
{
    const struct vtu *vtu = context;
    dataset_put_values(&vtu->dataset, vtu->field, written_components(vtu->field),
                       (struct dataset_sink){put_bytes, vtu->writer});
}

static void produce_connectivity(void *context)
{
    const struct vtu *vtu = context;
    dataset_put_cells(&vtu->dataset, (struct dataset_sink){put_bytes, vtu->writer});
}

static void produce_offsets(void *context)
{
    const struct vtu *vtu = context;
    for (int64_t cell = 1; cell <= vtu->dataset.cell_count; cell++)
        vtk_put(vtu->writer, &(int64_t){cell * vtu->dataset.layout->local_count}, sizeof(int64_t));
}

static void produce_types(void *context)
{
    const struct vtu *vtu = context;
    for (int64_t cell = 0; cell < vtu->dataset.cell_count; cell++)
        vtk_put(vtu->writer, &vtu->dataset.type->code, 1);
}

static void write_field(struct vtu *vtu, const struct field *field)
{
    const int components = written_components(field);
    const size_t bytes = dataset_rows(&vtu->dataset, field) * components * sizeof(double);
    vtu->field = field;
    vtk_array(vtu->writer, &(struct vtk_array){field ? field->name : "points", "Float64",
                                               components, bytes, produce_field, vtu});
}

static void produce_stress(void *context)
{
    const struct vtu *vtu = context;
    stress_put_values(vtu->fields, vtu->material, vtu->von_mises,
                      (struct dataset_sink){put_bytes, vtu->writer});
}

static void write_stress(struct vtu *vtu, bool von_mises)
{
    const int components = von_mises ? 1 : STRESS_COMPONENTS;
    const size_t bytes = vtu->dataset.cell_count * components * sizeof(double);
    vtu->von_mises = von_mises;
    vtk_array(vtu->writer, &(struct vtk_array){von_mises ? "von_mises" : "stress", "Float64",
                                               components, bytes, produce_stress, vtu});
}

static void produce_regions(void *context)
{
    const struct vtu *vtu = context;
    for (int64_t cell = 0; cell < vtu->dataset.cell_count; cell++)
        vtk_put(vtu->writer, &(int32_t){dataset_region(&vtu->dataset, cell)}, sizeof(int32_t));
}

static void write_data(struct vtu *vtu, bool at_points)
{
    const char *tag = at_points ? "PointData" : "CellData";
    vtk_text(vtu->writer, "<%s>\n", tag);
    for (int f = 0; f < vtu->dataset.field_count; f++)
        if (field_is_continuous(vtu->dataset.fields[f]) == at_points)
            write_field(vtu, vtu->dataset.fields[f]);
    if (vtu->material && !at_points) {
        write_stress(vtu, false);
        write_stress(vtu, true);
    }
    if (vtu->dataset.regions && !at_points)
        vtk_array(vtu->writer, &(struct vtk_array){"region", "Int32", 1,
                                                   vtu->dataset.cell_count * sizeof(int32_t),
                                                   produce_regions, vtu});
    vtk_text(vtu->writer, "</%s>\n", tag);
}

static void write_mesh(struct vtu *vtu)
{
    const size_t cells = vtu->dataset.cell_count, nodes = cells * vtu->dataset.layout->local_count;
    const struct vtk_array arrays[] = {
        {"connectivity", "Int64", 1, nodes * sizeof(int64_t), produce_connectivity, vtu},
        {"offsets", "Int64", 1, cells * sizeof(int64_t), produce_offsets, vtu},
        {"types", "UInt8", 1, cells, produce_types, vtu},
    };
    vtk_text(vtu->writer, "<Points>\n");
    write_field(vtu, NULL);
    vtk_text(vtu->writer, "</Points>\n<Cells>\n");
    for (int a = 0; a < COUNT_OF(arrays); a++)
        vtk_array(vtu->writer, &arrays[a]);
    vtk_text(vtu->writer, "</Cells>\n");
}

enum saddle_status vtu_write(struct arena *arena, const struct fields *fields,
                             const struct saddle_monitor *monitor)
{
    struct vtu vtu = {.fields = fields};
    if (fields->solid)
        TRY(formula_workspace_create(arena, fields->solid->program, &vtu.material));
    TRY(dataset_create(arena, fields, &vtu.dataset));
    TRY(vtk_begin(arena, monitor, "UnstructuredGrid", &vtu.writer));
    vtk_text(vtu.writer,
             "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
             (long long)vtu.dataset.point_count, (long long)vtu.dataset.cell_count);
    write_mesh(&vtu);
    write_data(&vtu, true);
    write_data(&vtu, false);
    vtk_text(vtu.writer, "</Piece>\n</UnstructuredGrid>\n");
    return vtk_finish(vtu.writer);
}
