#include "schema/study.h"

#include "schema/domain.h"
#include "schema/path.h"
#include "schema/vary.h"
#include "solver/base/timer.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_JOBS_NAMED = 3 /* in one fault */ };

struct study_draft {
    const char *name, *description;
    const void *base, *vary; /* both cJSON */
};

#define STUDY_AT(member) .offset = offsetof(struct study_draft, member)
static const struct field study_fields[] = {
    {"name", KIND_TEXT, STUDY_AT(name), "Name", "Free text."},
    {"description", KIND_TEXT, STUDY_AT(description), "Description", "Free text."},
    {"base", KIND_UNREAD, STUDY_AT(base), "Base", "The spec that all jobs start from."},
    {"vary", KIND_UNREAD, STUDY_AT(vary), "Vary",
     "It lists the values of each varied field, as in {\"algorithm\": [\"cmu\", \"cmucg\"]}.",
     .required = true},
    {0},
};

/* Many jobs of a study have the same fault, which is reported once. */
struct shared_fault {
    char *pointer, *detail;
    struct buffer jobs; /* the first few that have it */
    int count;
};

struct expansion {
    struct study *study;
    struct reader *reader;
    struct spec_context context;
    struct vary vary;
    const cJSON *base;
    size_t bytes; /* of the specs so far */
    struct shared_fault faults[SPEC_MAX_FAULTS];
    int fault_count, jobs_read;
    bool *data_passed; /* by the number of a job's data */
    double thorough_seconds;
};

/* Jobs that differ in none of these have the same mesh, and the same data on it. */
static const char *const mesh_groups[] = {"domain", NULL};
static const char *const data_groups[] = {"domain",  "problem", "parameters",
                                          "element", "output",  NULL};

/* Whether a pointer into a spec is at the axis's path, or below it. */
static bool axis_covers(const struct axis *axis, const char *pointer)
{
    struct buffer own = {0};
    buffer_printf(&own, "%s/%s", path_is_parameter(axis->path) ? "/problem" : "", axis->path);
    for (char *dot = own.text; (dot = strchr(dot, '.'));)
        *dot = '/';
    const bool covers = pointer_is_within(pointer, own.text);
    buffer_release(&own);
    return covers;
}

/* The place in the study of a fault at `pointer` in the current job. */
static char *study_pointer(const struct vary *vary, const char *pointer)
{
    const struct axis *nearest = NULL;
    for (const struct axis *axis = vary->axes; axis < vary->axes + vary->axis_count; axis++)
        if (axis_covers(axis, pointer) && (!nearest || strlen(axis->path) > strlen(nearest->path)))
            nearest = axis;
    struct buffer out = {0};
    if (!nearest)
        buffer_printf(&out, "/base%s", pointer);
    else if (nearest->is_list)
        buffer_printf(&out, "%s/%d", nearest->pointer, nearest->index);
    else
        buffer_add(&out, nearest->pointer);
    return buffer_take(&out);
}

/* Owns `pointer` from then on. */
static void note_fault(struct expansion *expansion, char *pointer, const char *detail)
{
    struct shared_fault *fault = expansion->faults, *end = fault + expansion->fault_count;
    while (fault < end &&
           (strcmp(fault->pointer, pointer) != 0 || strcmp(fault->detail, detail) != 0))
        fault++;
    if (fault == end && expansion->fault_count < SPEC_MAX_FAULTS) {
        *fault = (struct shared_fault){.pointer = pointer, .detail = must_copy(detail)};
        expansion->fault_count++;
    } else {
        free(pointer);
    }
    if (fault < expansion->faults + SPEC_MAX_FAULTS && fault->count++ < MOST_JOBS_NAMED) {
        buffer_add(&fault->jobs, fault->jobs.length ? "; " : "");
        vary_describe(&fault->jobs, &expansion->vary);
    }
}

static void report_faults(struct expansion *expansion)
{
    for (int i = 0; i < expansion->fault_count; i++) {
        struct shared_fault *fault = &expansion->faults[i];
        struct buffer detail = {0};
        if (fault->count > MOST_JOBS_NAMED)
            buffer_printf(&fault->jobs, "; and %d more", fault->count - MOST_JOBS_NAMED);
        if (fault->count < expansion->jobs_read || !pointer_is_within(fault->pointer, "/base"))
            buffer_printf(&detail, "With %s: ", fault->jobs.text);
        buffer_add(&detail, fault->detail);
        reader_fault_at(expansion->reader, fault->pointer, detail.text);
        buffer_release(&detail);
        buffer_release(&fault->jobs);
        free(fault->pointer);
        free(fault->detail);
    }
}

static void set_job(struct study_job *job, const struct spec *spec)
{
    *job = (struct study_job){
        .spec = json_print(spec->filled),
        .warnings = cJSON_Duplicate(spec->warnings, true),
        .name = must_copy(spec->name),
        .mesh_id = must_copy(spec->mesh_id),
        .threads = spec->job.threads,
        .unknowns = spec->unknowns,
        .seconds = spec->seconds,
        .memory_mb = spec->memory_mb,
        .start_memory_mb = spec->start_memory_mb,
        .most_memory_mb = spec->most_memory_mb,
        .matrices_mb = spec->matrices_mb,
    };
}

static void read_job(struct expansion *expansion, const cJSON *json)
{
    bool *passed = &expansion->data_passed[vary_number(&expansion->vary, data_groups)];
    struct spec_context context = expansion->context;
    if (*passed || expansion->thorough_seconds > STUDY_THOROUGH_SECONDS)
        context.effort = CHECK_QUICKLY;
    const double start = timer_thread_seconds();
    struct spec *spec = spec_read(json, &context);
    if (context.effort != CHECK_QUICKLY)
        expansion->thorough_seconds += timer_thread_seconds() - start;
    *passed |= spec_is_valid(spec);
    const cJSON *fault;
    cJSON_ArrayForEach (fault, spec->faults)
        note_fault(expansion, study_pointer(&expansion->vary, json_get_string(fault, "pointer")),
                   json_get_string(fault, "detail"));
    if (spec_is_valid(spec))
        set_job(&expansion->study->jobs[vary_number(&expansion->vary, NULL)], spec);
    spec_free(spec);
}

/* False, with a fault, if there is no use in going on. */
static bool expand_job(struct expansion *expansion)
{
    const struct spec_context *context = &expansion->context;
    if (context->gives_up && context->gives_up(context->user)) {
        reader_fault(expansion->reader,
                     "Checking this study takes too long: it was given up after %d of its %d jobs. "
                     "Split it into smaller studies, or take a coarser mesh and more levels.",
                     expansion->jobs_read, expansion->study->job_count);
        return false;
    }
    cJSON *json = cJSON_Duplicate(expansion->base, true);
    const struct axis *astray = vary_apply(&expansion->vary, json);
    char *text = json_print(json);
    expansion->bytes += strlen(text);
    free(text);
    expansion->jobs_read++;
    const bool fits = expansion->bytes <= STUDY_MAX_BYTES;
    if (!fits)
        reader_fault(expansion->reader,
                     "The specs of a study hold at most %d MB together. Give a mesh by id or file, "
                     "not inline; shorten the reference; or take fewer jobs.",
                     STUDY_MAX_BYTES >> 20);
    else if (astray)
        note_fault(expansion, must_copy(astray->pointer),
                   "The base has no item at this path. Give the list there, and count from 0.");
    else
        read_job(expansion, json);
    cJSON_Delete(json);
    return fits && expansion->fault_count < SPEC_MAX_FAULTS;
}

/* Domain by domain, so that each mesh is read once. */
static void expand_jobs(struct expansion *expansion)
{
    const int domains = vary_count(&expansion->vary, mesh_groups);
    for (int domain = 0; domain < domains; domain++)
        do {
            if (vary_number(&expansion->vary, mesh_groups) == domain && !expand_job(expansion))
                return;
        } while (vary_next(&expansion->vary));
}

static void *zeroed(int count, size_t size)
{
    return memset(must_reallocate(NULL, (size_t)count * size), 0, (size_t)count * size);
}

static void expand(struct expansion *expansion)
{
    struct study *study = expansion->study;
    struct spec_cache cache = {0};
    expansion->context.cache = &cache;
    study->job_count = vary_count(&expansion->vary, NULL);
    study->jobs = zeroed(study->job_count, sizeof *study->jobs);
    expansion->data_passed = zeroed(study->job_count, sizeof *expansion->data_passed);
    expand_jobs(expansion);
    report_faults(expansion);
    free(expansion->data_passed);
    expansion->context.cache = NULL;
    spec_cache_release(&cache);
}

static void drop_jobs(struct study *study)
{
    for (int i = 0; i < study->job_count; i++) {
        free(study->jobs[i].spec);
        free(study->jobs[i].name);
        free(study->jobs[i].mesh_id);
        cJSON_Delete(study->jobs[i].warnings);
    }
    free(study->jobs);
    study->jobs = NULL;
    study->job_count = 0;
}

static void read_draft(struct study *study, struct reader *reader, const struct study_draft *draft,
                       const struct spec_context *context)
{
    struct expansion expansion = {.study = study, .reader = reader, .context = *context};
    const int faults_before = reader->fault_count;
    reader_enter(reader, "base");
    if (draft->base && !cJSON_IsObject(draft->base))
        reader_expected(reader, "a job's spec, such as {\"domain\": \"l-shape\"}", draft->base);
    reader_leave(reader, 0);
    reader_enter(reader, "vary");
    vary_read(reader, draft->vary, &expansion.vary);
    if (reader->fault_count == faults_before) {
        cJSON *base = draft->base ? cJSON_Duplicate(draft->base, true) : cJSON_CreateObject();
        spec_normalize(base);
        expansion.base = base;
        expand(&expansion);
        cJSON_Delete(base);
    }
    if (reader->fault_count == 0)
        study->paths = vary_paths(&expansion.vary);
    else
        drop_jobs(study);
    vary_release(&expansion.vary);
}

bool study_recognize(const cJSON *json)
{
    return field_member(study_fields, field_find(study_fields, "vary"), json) ||
           field_member(study_fields, field_find(study_fields, "base"), json);
}

struct study *study_read(const cJSON *json, const struct spec_context *context)
{
    struct study *study = must_reallocate(NULL, sizeof *study);
    *study = (struct study){.faults = cJSON_CreateArray()};
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct reader reader = {.faults = study->faults, .arena = &arena};
    struct study_draft draft = {0};
    if (cJSON_IsObject(json))
        reader_members(&reader, study_fields, json, &draft);
    else
        reader_expected(&reader, "an object with base and vary", json);
    study->name = must_copy(draft.name);
    if (draft.vary)
        read_draft(study, &reader, &draft, context);
    buffer_release(&reader.pointer);
    arena_release(&arena);
    return study;
}

cJSON *study_paths(const cJSON *json)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct reader reader = {.faults = cJSON_CreateArray(), .arena = &arena};
    struct vary vary;
    reader_enter(&reader, "vary");
    vary_read(&reader, field_member(study_fields, field_find(study_fields, "vary"), json), &vary);
    cJSON *paths = vary_paths(&vary);
    vary_release(&vary);
    cJSON_Delete(reader.faults);
    buffer_release(&reader.pointer);
    arena_release(&arena);
    return paths;
}

void study_free(struct study *study)
{
    if (!study)
        return;
    drop_jobs(study);
    cJSON_Delete(study->faults);
    cJSON_Delete(study->paths);
    free(study->name);
    free(study);
}
