#include "server/http/submission.h"

#include "server/http/keywords.h"
#include "server/queue/result.h"
#include "server/store/studies.h"
#include "solver/base/status.h"
#include "solver/base/timer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Of processor time, for checking a study in each lane. */
static const double light_seconds = 0.2, heavy_seconds = 30;

static int64_t parse_mesh_id(const char *text)
{
    int64_t id = 0;
    const char *end = text ? record_parse_id(text, &id) : NULL;
    return end && !*end ? id : 0;
}

/* The name of the file is made from a number, so a spec cannot reach any other. */
static bool load_mesh(void *user, const char *id, struct buffer *bytes)
{
    const struct request *request = user;
    struct submission *submission = request->state;
    const int64_t mesh = parse_mesh_id(id);
    submission->meshes = must_reallocate(submission->meshes, ((size_t)submission->mesh_count + 1) *
                                                                 sizeof *submission->meshes);
    submission->meshes[submission->mesh_count++] = mesh;
    char *path = file_path_of(request->server->store, FILE_MESH, mesh);
    const bool found =
        buffer_read_file(bytes, path, request->heavy ? SPEC_MAX_MESH_BYTES : REQUEST_HEAVY_BYTES);
    submission->needs_heavy_lane |= !found && errno == EFBIG && !request->heavy;
    free(path);
    return found;
}

static bool gives_up(void *user)
{
    struct request *request = user;
    struct submission *submission = request->state;
    const double seconds = timer_thread_seconds() - submission->check_start;
    if (request->heavy)
        return seconds > heavy_seconds || request_give_up(request);
    submission->needs_heavy_lane |= seconds > light_seconds;
    return submission->needs_heavy_lane;
}

static struct spec_context context_of(struct request *request)
{
    const struct server *server = request->server;
    const struct queue *queue = server->queue;
    return (struct spec_context){
        .threads = queue_share(queue),
        .max_threads = queue->capacity.cores,
        .max_seconds = server->limits.job_seconds,
        .max_memory_mb = queue->capacity.memory_mb,
        .load_mesh = load_mesh,
        .gives_up = gives_up,
        .user = request,
        .effort = CHECK_IF_CHEAP,
    };
}

static void add_entries(struct submission *submission, const struct study_job *jobs, int count,
                        bool elastic, const cJSON *paths)
{
    submission->entries = must_reallocate(NULL, (size_t)count * sizeof *submission->entries);
    submission->entry_count = count;
    for (int i = 0; i < count; i++) {
        cJSON *spec = json_parse(jobs[i].spec, strlen(jobs[i].spec));
        cJSON *settings = keywords_settings(spec, paths);
        submission->entries[i] = (struct entry){
            .ticket = {.mesh = parse_mesh_id(jobs[i].mesh_id),
                       .cores = jobs[i].threads,
                       .elastic = elastic,
                       .memory_mb = launcher_reservation_mb(
                           submission->launcher, jobs[i].start_memory_mb, jobs[i].most_memory_mb),
                       .time_limit = jobs[i].seconds},
            .name = must_copy(jobs[i].name),
            .keywords = keywords_print(spec, settings),
            .spec = must_copy(jobs[i].spec),
            .result = result_print_initial(jobs[i].warnings, settings),
        };
        cJSON_Delete(settings);
        cJSON_Delete(spec);
        submission->bytes += strlen(jobs[i].spec);
        submission->matrices_mb += jobs[i].matrices_mb;
    }
}

static bool names_threads(const cJSON *object)
{
    const cJSON *threads = cJSON_GetObjectItem(object, "threads");
    return threads && !cJSON_IsNull(threads);
}

static void summarize(struct submission *submission, const struct spec *spec,
                      const struct study *study)
{
    cJSON *summary = spec_summary(spec);
    if (study) {
        cJSON_AddNumberToObject(summary, "jobs", study->job_count);
        json_set(summary, "values", study_values(study));
    }
    submission->quantity_count = cJSON_GetArraySize(json_get(summary, "quantities"));
    json_write(&submission->summary, summary);
    cJSON_Delete(summary);
}

static void check_job(struct submission *submission, const cJSON *json,
                      const struct spec_context *context, bool only_summary)
{
    struct spec *spec = spec_read(json, context);
    if (!spec_is_valid(spec)) {
        submission->faults = cJSON_CreateObject();
        json_set(submission->faults, "errors", cJSON_Duplicate(spec->faults, true));
        /* The page needs the boundaries' names most when a condition has got one wrong. */
        cJSON *picture = only_summary ? spec_mesh_picture(spec) : NULL;
        if (picture)
            json_set(submission->faults, "mesh", picture);
    } else if (only_summary) {
        summarize(submission, spec, NULL);
    } else {
        const struct study_job job = {.spec = json_print(spec->filled),
                                      .warnings = spec->warnings,
                                      .name = (char *)spec->name,
                                      .mesh_id = (char *)spec->mesh_id,
                                      .threads = spec->job.threads,
                                      .seconds = spec->seconds,
                                      .memory_mb = spec->memory_mb,
                                      .start_memory_mb = spec->start_memory_mb,
                                      .most_memory_mb = spec->most_memory_mb,
                                      .matrices_mb = spec->matrices_mb};
        cJSON *paths = keywords_given_paths(json);
        add_entries(submission, &job, 1, !names_threads(json), paths);
        cJSON_Delete(paths);
        free(job.spec);
    }
    spec_free(spec);
}

static void summarize_largest(struct submission *submission, const struct study *study,
                              const struct spec_context *context)
{
    const struct study_job *largest = study->jobs;
    for (int i = 1; i < study->job_count; i++)
        if (study->jobs[i].memory_mb > largest->memory_mb ||
            (study->jobs[i].memory_mb == largest->memory_mb &&
             study->jobs[i].unknowns > largest->unknowns))
            largest = &study->jobs[i];
    cJSON *json = json_parse(largest->spec, strlen(largest->spec));
    struct spec_context checked = *context;
    checked.effort = CHECK_QUICKLY;
    struct spec *spec = spec_read(json, &checked);
    if (spec_is_valid(spec))
        summarize(submission, spec, study);
    else
        check_job(submission, json, context, true); /* its mesh has just been deleted */
    spec_free(spec);
    cJSON_Delete(json);
}

static char *print_object(const cJSON *object)
{
    return cJSON_IsObject(object) ? json_print(object) : must_copy("{}");
}

static void check_study(struct submission *submission, const cJSON *json,
                        const struct spec_context *context, bool only_summary)
{
    struct study *study = study_read(json, context);
    const cJSON *base = cJSON_GetObjectItem(json, "base"),
                *vary = cJSON_GetObjectItem(json, "vary");
    if (!study_is_valid(study)) {
        submission->faults = cJSON_CreateObject();
        json_set(submission->faults, "errors", cJSON_Duplicate(study->faults, true));
    } else if (only_summary) {
        summarize_largest(submission, study, context);
    } else {
        add_entries(submission, study->jobs, study->job_count,
                    !names_threads(base) && !names_threads(vary), study->paths);
        submission->name = must_copy(study->name);
        submission->base = print_object(base);
        submission->vary = print_object(vary);
        submission->paths = json_print(study->paths);
    }
    study_free(study);
}

void submission_check(struct request *request)
{
    struct submission *submission = request->state;
    cJSON *json =
        json_read(buffer_text(&request->body), request->body.length, &submission->json_error);
    submission->malformed = !json;
    submission->check_start = timer_thread_seconds();
    submission->launcher = request->server->queue->launcher;
    if (!json)
        return;
    const struct spec_context context = context_of(request);
    const enum record_kind kind = request->record.kind;
    const bool only_summary = submission->only_summary;
    if (kind == RECORD_STUDY || (only_summary && study_recognize(json)))
        check_study(submission, json, &context, only_summary);
    else
        check_job(submission, json, &context, only_summary);
    cJSON_Delete(json);
}

struct record submission_store(const struct submission *submission, struct store *store,
                               const char *owner)
{
    int64_t study = 0, job = 0;
    if (submission->paths)
        study = studies_add(store, &(struct study_texts){submission->name, owner, submission->base,
                                                         submission->vary, submission->paths});
    for (int i = 0; i < submission->entry_count; i++) {
        const struct entry *entry = &submission->entries[i];
        struct ticket ticket = entry->ticket;
        ticket.study = study;
        snprintf(ticket.owner, sizeof ticket.owner, "%s", owner);
        job =
            jobs_add(store, &ticket,
                     &(struct job_texts){entry->name, entry->keywords, entry->spec, entry->result});
    }
    return submission->paths ? (struct record){RECORD_STUDY, study}
                             : (struct record){RECORD_JOB, job};
}

void submission_release(void *state)
{
    struct submission *submission = state;
    for (int i = 0; i < submission->entry_count; i++) {
        free(submission->entries[i].name);
        free(submission->entries[i].keywords);
        free(submission->entries[i].spec);
        free(submission->entries[i].result);
    }
    free(submission->entries);
    free(submission->meshes);
    free(submission->name);
    free(submission->base);
    free(submission->vary);
    free(submission->paths);
    cJSON_Delete(submission->faults);
    buffer_release(&submission->summary);
    *submission = (struct submission){.only_summary = submission->only_summary,
                                      .key = submission->key,
                                      .answer = submission->answer};
}
