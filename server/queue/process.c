#include "server/queue/process.h"

#include "server/worker/protocol.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>

enum { COMPLAINT_BYTES = 4096 };

static void die_with_parent(void)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

/* A worker sees to this itself, but srun does not, and uv_spawn() has no hook for it. */
void process_setup(void)
{
    pthread_atfork(NULL, NULL, die_with_parent);
}

static void on_closed(uv_handle_t *handle)
{
    struct process *process = handle->data;
    if (--process->open_handles > 0)
        return;
    if (process->attachment)
        fclose(process->attachment);
    buffer_release(&process->input);
    buffer_release(&process->partial_line);
    buffer_release(&process->partial_remark);
    process->ended(process->user);
}

static void close_once(void *handle)
{
    if (!uv_is_closing(handle))
        uv_close(handle, on_closed);
}

static void close_pipes(struct process *process)
{
    close_once(&process->to_input);
    close_once(&process->from_output);
    close_once(&process->from_errors);
}

static void on_process_exit(uv_process_t *handle, int64_t exit_code, int signal)
{
    struct process *process = handle->data;
    process->signal = signal;
    process->exit_code = (int)exit_code;
    close_once(handle);
    close_once(&process->to_input);
    if (!process->line)
        close_pipes(process);
}

static void on_written(uv_write_t *write, int status);

static void write_input(struct process *process)
{
    const uv_buf_t piece = uv_buf_init(process->input.text, (unsigned)process->input.length);
    if (uv_write(&process->write, (uv_stream_t *)&process->to_input, &piece, 1, on_written) != 0)
        close_once(&process->to_input);
}

static void on_written(uv_write_t *write, int status)
{
    struct process *process = write->handle->data;
    char piece[PROCESS_READ_BYTES];
    const size_t size =
        status == 0 && process->attachment ? fread(piece, 1, sizeof piece, process->attachment) : 0;
    if (size == 0) {
        close_once(&process->to_input);
        return;
    }
    buffer_truncate(&process->input, 0);
    buffer_append(&process->input, piece, size);
    write_input(process);
}

static void lend_bytes(uv_handle_t *handle, size_t suggested, uv_buf_t *space)
{
    (void)suggested;
    struct process *process = handle->data;
    *space = uv_buf_init(process->bytes, sizeof process->bytes);
}

static void on_output(uv_stream_t *stream, ssize_t size, const uv_buf_t *bytes)
{
    struct process *process = stream->data;
    if (size < 0) {
        close_once(stream);
        return;
    }
    struct buffer *line = &process->partial_line;
    for (const char *at = bytes->base, *end = at + size; at < end && process->line;) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        buffer_append(line, at, (size_t)((line_end ? line_end : end) - at));
        at = line_end ? line_end + 1 : end;
        if (line_end || line->length > MESSAGE_MAX_BYTES) {
            process->line(process->user, line->text, line->length);
            buffer_truncate(line, 0);
        }
    }
    process->paused(process->user);
}

static void take_remark(struct process *process)
{
    struct buffer *line = &process->partial_remark, *complaints = &process->complaints;
    if (line->length && !process->remark(process->user, line->text) &&
        complaints->length < COMPLAINT_BYTES)
        buffer_printf(complaints, "%s%s", complaints->length ? " " : "", line->text);
    buffer_truncate(line, 0);
}

static void on_errors(uv_stream_t *stream, ssize_t size, const uv_buf_t *bytes)
{
    struct process *process = stream->data;
    for (ssize_t i = 0; i < size; i++)
        if (bytes->base[i] == '\n')
            take_remark(process);
        else if (process->partial_remark.length < COMPLAINT_BYTES)
            buffer_append(&process->partial_remark, bytes->base + i, 1);
    if (size < 0) {
        take_remark(process);
        close_once(stream);
    }
}

void process_start(struct process *process, uv_loop_t *loop, char **command, char **environment)
{
    uv_pipe_t *pipes[] = {&process->to_input, &process->from_output, &process->from_errors};
    uv_stdio_container_t streams[3];
    for (int i = 0; i < 3; i++) {
        uv_pipe_init(loop, pipes[i], 0);
        pipes[i]->data = process;
        streams[i].flags = UV_CREATE_PIPE | (i == 0 ? UV_READABLE_PIPE : UV_WRITABLE_PIPE);
        streams[i].data.stream = (uv_stream_t *)pipes[i];
    }
    /* Detached, so that Ctrl-C reaches the daemon alone and does not look like a crash. */
    const uv_process_options_t options = {.exit_cb = on_process_exit,
                                          .file = command[0],
                                          .args = command,
                                          .env = environment,
                                          .flags = UV_PROCESS_DETACHED,
                                          .stdio_count = 3,
                                          .stdio = streams};
    process->open_handles = 4;
    process->start_error = uv_spawn(loop, &process->handle, &options);
    process->handle.data = process;
    if (process->start_error) {
        close_once(&process->handle);
        close_pipes(process);
        return;
    }
    uv_read_start((uv_stream_t *)&process->from_output, lend_bytes, on_output);
    uv_read_start((uv_stream_t *)&process->from_errors, lend_bytes, on_errors);
    write_input(process);
}

static bool family_is_stopped(long id)
{
    char path[64];
    struct buffer facts = {0}, children = {0};
    snprintf(path, sizeof path, "/proc/%ld/stat", id);
    buffer_read_file(&facts, path, COMPLAINT_BYTES);
    const char *name_end = strrchr(buffer_text(&facts), ')');
    bool stopped = name_end && strncmp(name_end, ") T", strlen(") T")) == 0;
    snprintf(path, sizeof path, "/proc/%ld/task/%ld/children", id, id);
    buffer_read_file(&children, path, COMPLAINT_BYTES);
    for (char *at = children.text; !stopped && at && (id = strtol(at, &at, 10)) > 0;)
        stopped = family_is_stopped(id);
    buffer_release(&facts);
    buffer_release(&children);
    return stopped;
}

bool process_is_suspended(const struct process *process)
{
    return family_is_stopped(process->handle.pid);
}

void process_stop(struct process *process, int signal)
{
    process->line = NULL;
    if (uv_is_closing((uv_handle_t *)&process->handle))
        close_pipes(process); /* something that it started may still hold them */
    else
        uv_process_kill(&process->handle, signal);
}
