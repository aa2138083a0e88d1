/* Reading a spec: its fields, then the defaults, then the checks that look at several fields. */
#include "schema/spec.h"

#include "schema/domain.h"
#include "schema/reference.h"
#include "solver/job/combinations.h"
#include "solver/job/default_data.h"
#include "solver/job/estimate.h"
#include "solver/mesh/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double default_seconds = 24 * 3600;

/* That of Bacuta's tables, for a level_change that names all but its constant. */
static const double default_level_change_constant = 0.0625;

struct checking {
    struct reader *reader;
    const cJSON *json;
    int reading_faults;      /* these come first in the list */
    bool problem_is_unknown; /* so that its data, its element and its algorithm cannot be judged */
};

/* Moves the reader to where the user wrote the field at `pointer`: with the user's spelling of
 * each key, and no deeper than a shorthand. */
static void follow(struct reader *reader, const cJSON *json, const char *pointer)
{
    const struct field *fields = spec_fields;
    while (*pointer && (!json || cJSON_IsObject(json) || cJSON_IsArray(json))) {
        struct buffer step = {0};
        pointer = json_read_pointer_key(&step, pointer + 1);
        const char *key = buffer_text(&step);
        if (cJSON_IsArray(json)) {
            json = cJSON_GetArrayItem(json, (int)strtol(key, NULL, 10));
        } else {
            const struct field *field = fields ? field_find(fields, key) : NULL;
            json = field ? field_member(fields, field, json) : json_get(json, key);
            fields = field ? field->members : NULL;
        }
        reader_enter(reader, json && json->string ? json->string : key);
        buffer_release(&step);
    }
}

/* A field that could not be read has a stand-in value, whose faults are not the user's. */
static bool follows_from_reading(const struct checking *checking, const char *pointer)
{
    const cJSON *fault = checking->reader->faults->child;
    for (int i = 0; fault && i < checking->reading_faults; i++, fault = fault->next) {
        const char *earlier = json_get_string(fault, "pointer");
        const bool is_group = !strchr(pointer + 1, '/');
        if (pointer_is_within(pointer, earlier) ||
            (!is_group && pointer_is_within(earlier, pointer)))
            return true;
    }
    return false;
}

static void report_check(void *user, const char *pointer, const char *message)
{
    const struct checking *checking = user;
    struct reader *reader = checking->reader;
    if (reader_is_full(reader) ||
        (checking->problem_is_unknown &&
         (pointer_is_within(pointer, "/problem") || strcmp(pointer, "/element") == 0 ||
          strcmp(pointer, "/algorithm") == 0)))
        return;
    follow(reader, checking->json, pointer);
    if (!follows_from_reading(checking, buffer_text(&reader->pointer)))
        reader_fault(reader, "%s", message);
    reader_leave(reader, 0);
}

static double capped(struct reader *reader, const char *name, double value, double cap)
{
    if (cap <= 0 || value <= cap)
        return value;
    reader_warn(reader, "%s is lowered from %.10g to %.10g, the most that a job may have here.",
                name, value, cap);
    return cap;
}

static void apply_context(struct reader *reader)
{
    const struct spec_context *context = reader->context;
    struct draft *draft = reader->draft;
    struct job *job = &draft->job;
    const double memory =
        context->max_memory_mb > 0 ? context->max_memory_mb : job_machine_memory_mb();
    if (job->memory_limit_mb == SADDLE_AUTO)
        job->memory_limit_mb = memory;
    if (draft->seconds == SADDLE_AUTO)
        draft->seconds = context->max_seconds > 0 ? context->max_seconds : default_seconds;
    if (job->threads == SADDLE_AUTO)
        job->threads = context->threads > 0 ? context->threads : context->max_threads;
    if (job->threads <= 0)
        job->threads = SADDLE_AUTO;
    job->memory_limit_mb = capped(reader, "limits.memory_mb", job->memory_limit_mb, memory);
    draft->seconds = capped(reader, "limits.seconds", draft->seconds, context->max_seconds);
    job->threads = (int)capped(reader, "threads", job->threads, context->max_threads);
}

static bool shapes_a_threshold(const struct saddle_level_change *change)
{
    return change->order != SADDLE_AUTO || change->measure || change->residual;
}

static void complete_level_change(struct reader *reader, const cJSON *json)
{
    struct saddle_level_change *change = &reader->draft->job.level_change;
    if (change->constant != SADDLE_AUTO || !shapes_a_threshold(change))
        return;
    const struct field *group = field_find(spec_fields, "level_change");
    const cJSON *constant =
        field_member(group->members, group->members, field_member(spec_fields, group, json));
    if (cJSON_IsString(constant))
        reader_warn(reader, "With the constant \"auto\", the rest of level_change has no effect.");
    else
        change->constant = default_level_change_constant;
}

/* level_change is no option of the algorithm, so a study may vary the algorithm beside it. */
static void write_level_change(struct reader *reader, cJSON *filled)
{
    const struct job *job = &reader->draft->job;
    if (algorithm_has(job, METHOD_CASCADIC)) {
        if (job->level_change.constant == SADDLE_AUTO)
            json_set(filled, "level_change", cJSON_CreateString("auto"));
        return;
    }
    cJSON_DeleteItemFromObjectCaseSensitive(filled, "level_change");
    if (job->level_change.constant != SADDLE_AUTO)
        reader_warn(
            reader, "level_change has no effect on %s; it is for %s.",
            choice_name(&algorithm_choices, job->algorithm.type),
            choice_list(&algorithm_choices, choices_with(&algorithm_choices, METHOD_CASCADIC))
                .text);
}

/* A study may vary the problem beside it, so this is no fault. */
static void warn_of_idle_schur(struct reader *reader)
{
    const struct job *job = &reader->draft->job;
    if (job->schur != SCHUR_AUTO && !problem_has(&job->problem, SYSTEM_VISCOUS))
        reader_warn(
            reader, "algorithm.schur has no effect on %s; it is for %s.",
            choice_name(&problem_choices, job->problem.type),
            choice_list(&problem_choices, choices_with(&problem_choices, SYSTEM_VISCOUS)).text);
}

/* Each dimension of a mesh file has tags of its own. */
static void warn_of_shared_names(struct reader *reader, const struct mesh *mesh)
{
    const struct job *job = &reader->draft->job;
    for (int i = 0; i < job->integral_count; i++) {
        const struct mesh_boundary *boundary;
        const struct mesh_region *region;
        struct saddle_error unknown;
        const char *name = job->integrals[i].on_count ? job->integrals[i].on[0] : NULL;
        if (name && mesh_find_any_boundary(mesh, name, &boundary, &unknown) == SADDLE_OK &&
            mesh_find_region(mesh, name, &region, &unknown) == SADDLE_OK)
            reader_warn(reader,
                        "\"%s\" is both a boundary and a region, and the integral \"%s\" is over "
                        "the boundary. For the region, give it a name of its own.",
                        mesh_label(name, 0).chars, job->integrals[i].name);
    }
}

/* Beside the solver: the program's other libraries, and the trees of JSON that a job keeps or
 * leaves as holes in the heap. A mesh that stands in the spec has enough values to matter. */
static double overhead_mb(const cJSON *filled)
{
    const double libraries_bytes = 2e6, bytes_per_value = 180;
    return (libraries_bytes + bytes_per_value * (double)json_count_values(filled)) / (1 << 20);
}

/* The limit holds for the solver alone, and a job that keeps it must find room in the queue. */
static double with_overhead(const struct spec *spec, double solver_mb)
{
    const double limit = floor(spec->job.memory_limit_mb);
    return ceil(fmax(solver_mb, fmin(solver_mb + spec->overhead_mb, limit)));
}

static void accept_draft(struct spec *spec, struct reader *reader)
{
    const struct draft *draft = reader->draft;
    spec->filled = write_members(spec_fields, draft, (struct writer){spec->mesh->dimension, 0});
    write_level_change(reader, spec->filled);
    if (job_field_target(&draft->job) > 0)
        json_set(spec->filled, "target_error", cJSON_CreateNumber(draft->job.target_error));
    warn_of_idle_schur(reader);
    warn_of_shared_names(reader, spec->mesh);
    spec->job = draft->job;
    reference_check_columns(reader, spec);
    spec->name = draft->name;
    spec->seconds = draft->seconds;
    spec->mesh_id = domain_id_text(reader, draft->source.id);
    spec->mesh_file = json_get_string(json_get(spec->filled, "domain"), "file");
    const struct job_size size = job_estimate(&spec->job, spec->mesh, spec->job.last_level);
    spec->unknowns = size.unknowns;
    spec->overhead_mb = overhead_mb(spec->filled);
    spec->memory_mb = with_overhead(spec, size.memory_mb);
    struct job accelerated = spec->job;
    if (accelerated.acceleration == ACCELERATION_AUTO)
        accelerated.acceleration = ACCELERATION_KRYLOV;
    spec->most_memory_mb =
        fmax(spec->memory_mb,
             fmin(spec->job.memory_limit_mb,
                  ceil(job_estimate(&accelerated, spec->mesh, accelerated.last_level).memory_mb +
                       spec->overhead_mb)));
    spec->start_memory_mb =
        spec->job.target_error > 0 ? spec_memory_mb(spec, spec->job.first_level) : spec->memory_mb;
    spec->matrices_mb =
        spec->job.target_error > 0
            ? job_estimate(&spec->job, spec->mesh, spec->job.first_level).matrices_mb
            : size.matrices_mb;
}

double spec_memory_mb(const struct spec *spec, int level)
{
    return with_overhead(spec, job_estimate(&spec->job, spec->mesh, level).memory_mb);
}

/* The flux balance evaluates the data in each cell, or in a few thousand pieces of a small mesh. */
static bool checks_quickly(const struct spec_context *context, const struct mesh *mesh,
                           const cJSON *json)
{
    const double most_cells_times_characters = 2e7, least_cells = 4096;
    if (context->effort != CHECK_IF_CHEAP || !mesh)
        return context->effort == CHECK_QUICKLY;
    const cJSON *data = field_member(spec_fields, field_find(spec_fields, "problem"), json);
    if (!data)
        return false;
    char *problem = json_print(data);
    const double cost = fmax(mesh->cell_count, least_cells) * (double)strlen(problem);
    free(problem);
    return cost > most_cells_times_characters;
}

/* A cut or a bend changes what there is to say of the mesh. */
static void finish_mesh(struct spec *spec, struct reader *reader)
{
    if (job_shape_mesh(&spec->arena, &reader->draft->job, &spec->mesh) != SADDLE_OK)
        reader_fault_at(reader, "/domain", spec->error.message);
    for (int w = 0; w < spec->mesh->warning_count; w++)
        reader_warn(reader, "%s", spec->mesh->warnings[w]);
}

static void read_object(struct spec *spec, struct reader *reader, const cJSON *json)
{
    struct job *job = &reader->draft->job;
    reader_members(reader, spec_fields, json, reader->draft);
    spec->mesh = reader->mesh;
    spec->drawn_mesh = reader->drawn_mesh;
    spec->mesh_has_curves = job->patches && job->patches->count > 0;
    spec->listed_cells = reader->listed_cells;
    follow(reader, json, "/problem");
    struct checking checking = {reader, json,
                                .problem_is_unknown =
                                    !job->problem.type &&
                                    reader_type_is_faulty(reader, reader->pointer.text)};
    reader_leave(reader, 0);

    apply_context(reader);
    complete_level_change(reader, json);
    if (job->domain.mesh && !job->periodic_count && !default_data_is_given(job))
        reader_warn(reader, "The problem has no data, so a smooth exact solution stands in. For a "
                            "flow of your own, give problem.boundary or problem.f.");
    if (spec->mesh)
        finish_mesh(spec, reader);
    job->names_options = field_member(spec_fields, field_find(spec_fields, "level_change"), json);
    for (const struct given_option *option = reader->options; option; option = option->next)
        job->names_options |= option->siblings == algorithm_fields;
    job_complete(job, spec->mesh);
    reader_check_options(reader);
    checking.reading_faults = reader->fault_count;
    job_check(job, spec->mesh,
              &(struct job_faults){report_check, &checking, .stand_ins = reader->fault_count > 0,
                                   .quick = checks_quickly(reader->context, spec->mesh, json)});
    if (reader->fault_count == 0 && spec->mesh)
        accept_draft(spec, reader);
}

/* Faults in parameters that were moved into the problem point at where they were written. */
static void point_back(cJSON *faults)
{
    cJSON *fault;
    cJSON_ArrayForEach (fault, faults) {
        const char *pointer = json_get_string(fault, "pointer");
        const char *below = *pointer ? strchr(pointer + 1, '/') : NULL;
        if (below && pointer_is_within(below, "/parameters"))
            json_set(fault, "pointer", cJSON_CreateString(below));
    }
}

bool spec_normalize(cJSON *json)
{
    const struct field *group = field_find(spec_fields, "problem");
    cJSON_DeleteItemFromObjectCaseSensitive(json, "$schema");
    cJSON *parameters = cJSON_GetObjectItem(json, "parameters");
    if (!parameters || field_member(group->members, field_find(group->members, "parameters"),
                                    field_member(spec_fields, group, json)))
        return false;
    cJSON_DetachItemViaPointer(json, parameters);
    json_set(field_open(spec_fields, group, json), "parameters", parameters);
    return true;
}

struct spec *spec_read(const cJSON *json, const struct spec_context *context)
{
    struct spec *spec = must_reallocate(NULL, sizeof *spec);
    *spec = (struct spec){.faults = cJSON_CreateArray(), .warnings = cJSON_CreateArray()};
    spec->arena.error = &spec->error;
    struct draft draft = {.job = job_default(), .seconds = SADDLE_AUTO};
    struct reader reader = {.faults = spec->faults,
                            .warnings = spec->warnings,
                            .arena = &spec->arena,
                            .context = context,
                            .draft = &draft};
    if (!cJSON_IsObject(json)) {
        reader_expected(&reader, "an object such as {\"algorithm\": \"cmucg\"}", json);
    } else if (json_get(json, "vary")) {
        reader_fault_at(&reader, "/vary",
                        "This is a study, not a job. Send it to POST /v1/studies.");
    } else if (cJSON_IsObject(json_get(json, "spec"))) {
        reader_fault_at(&reader, "/spec",
                        "This is a document with a spec in it. Give only the value of \"spec\".");
    } else {
        cJSON *copy = cJSON_Duplicate(json, true);
        const bool moved = spec_normalize(copy);
        read_object(spec, &reader, copy);
        if (moved)
            point_back(spec->faults);
        cJSON_Delete(copy);
    }
    buffer_release(&reader.pointer);
    return spec;
}

void spec_free(struct spec *spec)
{
    if (!spec)
        return;
    cJSON_Delete(spec->faults);
    cJSON_Delete(spec->warnings);
    cJSON_Delete(spec->filled);
    arena_release(&spec->arena);
    free(spec);
}
