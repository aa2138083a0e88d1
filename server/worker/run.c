#include "server/worker/run.h"

#include "schema/columns.h"
#include "schema/outputs.h"
#include "schema/sample.h"
#include "server/store/tar.h"
#include "server/worker/team.h"
#include "solver/base/timer.h"
#include "solver/job/solve.h"
#include "solver/outputs/matrices.h"
#include "solver/outputs/outputs.h"

#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { PIECE_BYTES = 48 << 10, TICK_NANOSECONDS = 100000000 };

static const double progress_seconds = 0.5;

struct run {
    const struct spec *spec;
    const struct sink *sink;
    double start;         /* later by the time for which the process was suspended */
    pthread_mutex_t lock; /* around the sink and `done` */
    pthread_cond_t woken;
    bool done;
    struct doubts doubts;
    double last_tick, processor_at_last_tick, last_progress;

    int files; /* that have been begun in the matrices' archive */
    int64_t file_left;
    size_t file_padding;
};

/* The solver counts its own bytes against the limit, and fails cleanly. This only stops what
 * escapes that count. It is loose because arenas, thread stacks and OpenBLAS map much that they
 * never touch, and because OpenBLAS hangs when a mapping fails. */
static void limit_memory(const struct job *job)
{
#ifdef __SANITIZE_ADDRESS__
    (void)job; /* the sanitizer maps terabytes */
#else
    const double megabytes = 2 * job->memory_limit_mb + 2048 + 160.0 * job->threads;
    struct rlimit limit;
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && (double)limit.rlim_cur > megabytes * (1 << 20)) {
        limit.rlim_cur = (rlim_t)megabytes << 20;
        setrlimit(RLIMIT_DATA, &limit);
    }
#endif
}

/* Each level frees what the next will take again, so the heap should not hurry to give it back. */
static void keep_heap(void)
{
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 4 << 20);
    mallopt(M_TOP_PAD, 1 << 20);
}

struct message run_end_message(double seconds, const char *code, const char *text)
{
    return (struct message){MESSAGE_END, .body = result_ending(seconds, code, text)};
}

static bool deliver(struct run *run, struct message message)
{
    pthread_mutex_lock(&run->lock);
    const bool taken = run->sink->take(run->sink->user, &message);
    pthread_mutex_unlock(&run->lock);
    message_release(&message);
    return taken;
}

static void on_step(void *run, const struct saddle_step *step)
{
    deliver(run, (struct message){MESSAGE_STEP, .body = columns_of_step(step)});
}

static void on_lead_in(void *user, const struct saddle_step *step)
{
    struct run *run = user;
    if (timer_now() - run->last_progress < progress_seconds)
        return;
    run->last_progress = timer_now();
    deliver(run, (struct message){MESSAGE_PROGRESS, .body = columns_of_step(step)});
}

static void on_row(void *run, const struct saddle_row *row, const struct more_columns *more)
{
    deliver(run, (struct message){MESSAGE_LEVEL, .body = columns_of_row(row, more)});
}

static void on_refine(void *user, int level)
{
    struct run *run = user;
    const struct spec *spec = run->spec;
    if (spec->start_memory_mb < spec->memory_mb)
        deliver(run, (struct message){MESSAGE_MEMORY,
                                      .body = cJSON_CreateNumber(spec_memory_mb(spec, level))});
}

static void on_warning(void *run, const char *text)
{
    deliver(run, (struct message){MESSAGE_WARNING, .body = cJSON_CreateString(text)});
}

static void on_outputs(void *user, const struct saddle_outputs *outputs,
                       const struct more_outputs *more)
{
    struct run *run = user;
    deliver(run, (struct message){MESSAGE_OUTPUTS, .body = outputs_json(outputs, more)});
    if (more->detail)
        deliver(run, (struct message){MESSAGE_SAMPLE,
                                      .body = sample_json(outputs->sample, more->detail)});
}

static bool deliver_bytes(struct run *run, enum message_type type, const void *bytes, size_t size)
{
    for (size_t sent = 0; sent < size; sent += PIECE_BYTES) {
        struct message piece = {.type = type};
        buffer_append(&piece.bytes, (const char *)bytes + sent,
                      size - sent < PIECE_BYTES ? size - sent : PIECE_BYTES);
        if (!deliver(run, piece))
            return false;
    }
    return true;
}

static bool on_vtu(void *run, const void *bytes, size_t size)
{
    return deliver_bytes(run, MESSAGE_VTU, bytes, size);
}

static bool begin_matrix_file(void *user, const char *name, int64_t size)
{
    struct run *run = user;
    char header[TAR_BLOCK];
    tar_header(header, name, size);
    run->file_left = size;
    run->file_padding = tar_padding(size) + (++run->files == MATRIX_FILES ? 2 * TAR_BLOCK : 0);
    return deliver_bytes(run, MESSAGE_MATRICES, header, sizeof header);
}

static bool add_to_matrix_file(void *user, const void *bytes, size_t size)
{
    static const char zeros[3 * TAR_BLOCK];
    struct run *run = user;
    run->file_left -= (int64_t)size;
    return deliver_bytes(run, MESSAGE_MATRICES, bytes, size) &&
           (run->file_left > 0 || deliver_bytes(run, MESSAGE_MATRICES, zeros, run->file_padding));
}

/* Called with the lock held, which is never given back: the solver reports nothing more. */
static _Noreturn void abandon(struct run *run, const char *code, const char *text)
{
    const struct message end = run_end_message(timer_now() - run->start, code, text);
    run->sink->take(run->sink->user, &end);
    _exit(run->sink->finish(run->sink->user));
}

static void wait_for_tick(struct run *run)
{
    const double left = run->start + run->spec->seconds - timer_now();
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += (long)fmin(TICK_NANOSECONDS, 1e9 * fmax(left, 0));
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_cond_clockwait(&run->woken, &run->lock, CLOCK_MONOTONIC, &until);
}

static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* A tick that comes far too late means that the process was suspended, as Slurm does to make way
 * for another job. Of such a gap, only the time in which it computed is counted. */
static void leave_out_suspension(struct run *run)
{
    const double now = timer_now(), processor = processor_seconds();
    const double idle = now - run->last_tick - (processor - run->processor_at_last_tick);
    if (idle > 3e-9 * TICK_NANOSECONDS)
        run->start += idle;
    run->last_tick = now;
    run->processor_at_last_tick = processor;
}

static void *watch(void *user)
{
    struct run *run = user;
    pthread_mutex_lock(&run->lock);
    while (!run->done) {
        wait_for_tick(run);
        leave_out_suspension(run);
        const double seconds = timer_now() - run->start;
        if (!run->done && seconds >= run->spec->seconds) {
            struct saddle_error error;
            result_time_limit_error(&error, run->spec->seconds);
            abandon(run, saddle_status_code(error.status), error.message);
        }
        if (!run->done && !run->sink->tick(run->sink->user, seconds))
            abandon(run, "interrupted", "The job was interrupted.");
    }
    pthread_mutex_unlock(&run->lock);
    return NULL;
}

static enum saddle_status solve_watched(struct run *run, struct saddle_error *error)
{
    const struct sink *sink = run->sink;
    const struct saddle_monitor monitor = {.user = run,
                                           .step = sink->wants_steps ? on_step : NULL,
                                           .warning = on_warning,
                                           .vtu = sink->wants_vtu ? on_vtu : NULL};
    struct job job = run->spec->job;
    job.before_level = on_refine;
    job.host = (struct job_host){run, .take_row = on_row, .take_outputs = on_outputs};
    job.host.watch_lead_in = sink->wants_steps ? on_lead_in : NULL;
    job.host.wants_detail = sink->wants_sample;
    job.output.solution &= sink->wants_sample || sink->wants_vtu;
    if (sink->wants_matrices) {
        job.host.begin_file = begin_matrix_file;
        job.host.add_to_file = add_to_matrix_file;
    }

    pthread_t watcher;
    if (pthread_create(&watcher, NULL, watch, run) != 0)
        return FAIL(error, SADDLE_OUT_OF_MEMORY, "The system refused a thread. Check `ulimit -u`.");
    team_start(job.threads);
    const enum saddle_status status = job_solve(&job, &monitor, &run->doubts, error);
    pthread_mutex_lock(&run->lock);
    run->done = true;
    pthread_cond_signal(&run->woken);
    pthread_mutex_unlock(&run->lock);
    pthread_join(watcher, NULL);
    return status;
}

int run_job(const struct spec *spec, const struct sink *sink)
{
    struct run run = {spec,
                      sink,
                      timer_now(),
                      PTHREAD_MUTEX_INITIALIZER,
                      PTHREAD_COND_INITIALIZER,
                      .last_tick = timer_now(),
                      .last_progress = timer_now(),
                      .processor_at_last_tick = processor_seconds()};
    struct saddle_error error = {0};
    limit_memory(&spec->job);
    keep_heap();
    const enum saddle_status status = solve_watched(&run, &error);
    cJSON *ending = result_ending_of_solve(timer_now() - run.start, status, &error, &run.doubts);
    deliver(&run, (struct message){MESSAGE_END, .body = ending});
    return sink->finish(sink->user);
}

/* Steps can come by the ten thousand a second, so they wait in the stream for the next tick. */
static bool write_line(void *stream, const struct message *message)
{
    struct buffer line = {0};
    message_write(&line, message);
    fwrite(line.text, 1, line.length, stream);
    buffer_release(&line);
    if (message->type != MESSAGE_STEP)
        fflush(stream);
    return !ferror(stream);
}

static bool flush_lines(void *stream, double seconds)
{
    (void)seconds;
    return fflush(stream) == 0;
}

static int finish_lines(void *stream)
{
    return fflush(stream) == 0 && !ferror(stream) ? EXIT_SUCCESS : EXIT_FAILURE;
}

struct sink run_line_sink(FILE *stream)
{
    return (struct sink){.user = stream,
                         .wants_steps = true,
                         .wants_sample = true,
                         .wants_vtu = true,
                         .wants_matrices = true,
                         .take = write_line,
                         .tick = flush_lines,
                         .finish = finish_lines};
}
