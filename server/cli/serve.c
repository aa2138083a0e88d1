/* saddle serve: opens the store, and runs the queue and the HTTP server until a signal comes. */
#include "server/cli/commands.h"
#include "server/cli/options.h"
#include "server/http/hold.h"
#include "server/http/listener.h"
#include "server/log.h"
#include "solver/base/timer.h"
#include "solver/job/job.h"
#include "solver/job/machine.h"

#include <errno.h>
#include <limits.h>
#include <malloc.h>
#include <omp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { FAREWELL_SECONDS = 2, MOST = 1 << 30 };

struct settings {
    const char *host, *data, *launcher;
    int port, workers, cores, memory_mb, stored_mb;
    bool accept_loss;
    struct limits limits;
};

static struct settings default_settings(void)
{
    return (struct settings){
        .host = "127.0.0.1",
        .port = 8080,
        .data = STORE_DEFAULT_DIRECTORY,
        .launcher = "local",
        .workers = -1,
        .cores = machine_cores(omp_get_num_procs()),
        .memory_mb = (int)job_machine_memory_mb(),
        .stored_mb = 100 << 10,
        .limits = {.queued_jobs = 10000,
                   .streams = 256,
                   .connections = 2048,
                   .job_seconds = 24 * 3600,
                   .client_seconds = 20},
    };
}

static struct settings read_settings(int argc, char **argv)
{
    struct settings s = default_settings();
    const struct option_rule options[] = {
        {"host", "ADDRESS", "Where to listen (127.0.0.1); any other needs tokens", .text = &s.host},
        {"port", "N", "The port (8080); 0 picks a free one", .integer = &s.port, 0, 65535},
        {"data", "DIR", "The data folder (./" STORE_DEFAULT_DIRECTORY ")", .text = &s.data},
        {"workers", "N", "Jobs at once (one a core, at least 2); 0 only queues them",
         .integer = &s.workers, 0, 1024},
        {"cores", "N", "Cores for all jobs (this machine's)", .integer = &s.cores, 1, 1024},
        {"memory-mb", "N", "Memory for all jobs (90% of this machine's)", .integer = &s.memory_mb,
         1, MOST},
        {"launcher", "NAME", "local (the default) or slurm", .text = &s.launcher},
        {"max-seconds", "N", "The longest job (86400)", .integer = &s.limits.job_seconds, 1, MOST},
        {"max-queued", "N", "Queued jobs for each user (10000)", .integer = &s.limits.queued_jobs,
         1, MOST},
        {"max-stored-mb", "N", "Results, meshes and fields in all (102400)",
         .integer = &s.stored_mb, 1, MOST},
        {"max-streams", "N", "Event streams and waiting requests for each user (256)",
         .integer = &s.limits.streams, 1, MOST},
        {"max-connections", "N", "Connections in all (2048)", .integer = &s.limits.connections, 8,
         100000},
        {"client-seconds", "N", "Time for a client to send its headers (20)",
         .integer = &s.limits.client_seconds, 1, 3600},
        {"accept-loss", NULL, "Start although the database has lost its latest changes",
         .flag = &s.accept_loss},
        {0},
    };
    const struct usage usage = {"serve [OPTIONS]", "Serve the HTTP API and the web page.", options,
                                0, 0};
    options_parse(&usage, argc, argv);
    if (!launcher_find(s.launcher))
        options_refuse(&usage, "--launcher must be local or slurm, not \"%s\"", s.launcher);
    if (s.workers < 0)
        s.workers = s.cores > 2 ? s.cores : 2; /* so that one long job does not block all others */
    return s;
}

/* A connection may need a second descriptor, and a worker several. Returns how many fit. */
static int make_room_for(int connections, int workers)
{
    const rlim_t others = 192 + 6 * (rlim_t)workers, wanted = others + 2 * (rlim_t)connections;
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= wanted)
        return connections;
    files.rlim_cur = wanted < files.rlim_max ? wanted : files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    return files.rlim_cur > others + 32 ? (int)((files.rlim_cur - others) / 2) : 16;
}

static void on_signal(uv_signal_t *handle, int signal)
{
    log_line("stopping on %s", strsignal(signal));
    uv_stop(handle->loop);
}

static void run_until_signalled(uv_loop_t *loop, const char *url)
{
    uv_signal_t signals[2];
    for (int i = 0; i < 2; i++) {
        uv_signal_init(loop, &signals[i]);
        uv_signal_start(&signals[i], on_signal, i ? SIGINT : SIGTERM);
    }
    printf("Saddle is ready at %s\n", url);
    fflush(stdout);
    uv_run(loop, UV_RUN_DEFAULT);
    for (int i = 0; i < 2; i++) /* a second signal ends the process at once */
        uv_close((uv_handle_t *)&signals[i], NULL);
    uv_run(loop, UV_RUN_NOWAIT);
}

static void stop_cleanly(struct server *server, struct queue *queue)
{
    server_stop(server);
    queue_stop(queue);
    const double deadline = timer_now() + FAREWELL_SECONDS;
    while (queue->runs || server->offloaded || (server->open_requests && timer_now() < deadline))
        uv_run(server->loop, UV_RUN_ONCE);
    server_close(server);
    queue_close(queue);
    uv_run(server->loop, UV_RUN_DEFAULT);
}

static int serve(const struct settings *settings, struct store *store,
                 const struct address *address)
{
    char program[PATH_MAX];
    size_t size = sizeof program;
    if (uv_exepath(program, &size) != 0)
        return command_fail(EXIT_FAILURE, "cannot find this program's file; is /proc mounted?");
    struct buffer url = {0};
    const int listener = listener_open(address, &url);
    if (listener < 0)
        return command_fail(EXIT_FAILURE, "cannot listen on %s port %d: %s. Choose another with %s",
                            settings->host, settings->port, strerror(errno),
                            errno == EADDRNOTAVAIL ? "--host" : "--port");

    struct queue queue;
    struct server server = {.loop = uv_default_loop(),
                            .store = store,
                            .queue = &queue,
                            .limits = settings->limits,
                            .on_loopback = address_is_loopback(address)};
    server.limits.connections = make_room_for(server.limits.connections, settings->workers);
    queue = (struct queue){.loop = server.loop,
                           .store = store,
                           .launcher = launcher_find(settings->launcher),
                           .program = program,
                           .capacity = {settings->workers, settings->cores, settings->memory_mb},
                           .most_seconds = settings->limits.job_seconds,
                           .user = &server,
                           .changed = holds_notify};
    const bool started = server_start(&server, listener);
    if (started) {
        queue_start(&queue);
        run_until_signalled(server.loop, url.text);
        stop_cleanly(&server, &queue);
    }
    uv_loop_close(server.loop);
    buffer_release(&url);
    return started ? EXIT_SUCCESS : command_fail(EXIT_FAILURE, "cannot start the HTTP server");
}

int serve_main(int argc, char **argv)
{
    const struct settings settings = read_settings(argc, argv);
    const struct launcher *launcher = launcher_find(settings.launcher);
    if (!launcher_is_installed(launcher))
        return command_fail(EXIT_BAD_INPUT, "--launcher %s needs %s, which is not on the PATH",
                            launcher->name, launcher->needs);
    struct address address;
    const char *unknown = address_resolve(&address, settings.host, settings.port);
    if (unknown)
        return command_fail(EXIT_BAD_INPUT, "cannot use --host %s: %s", settings.host, unknown);

    /* A vanished reader or a full quota must be an error, not the end. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    setenv("UV_THREADPOOL_SIZE", "8", 0);
    /* By default these two grow with the largest block freed, and memory is not given back. */
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 2 << 20);

    struct store store;
    int code = EXIT_FAILURE;
    if (!store_open(&store, settings.data, settings.accept_loss ? STORE_SALVAGE : STORE_SERVE)) {
        command_fail(code, "%s", store.message);
    } else if (!address_is_loopback(&address) && !tokens_exist(&store)) {
        code =
            command_fail(EXIT_BAD_INPUT,
                         "on %s others can reach the server, so it needs a token first. Make one "
                         "with `saddle token add NAME --admin --data %s`",
                         settings.host, settings.data);
    } else {
        store.allowance = (int64_t)settings.stored_mb << 20;
        store.impatient = true; /* the loop must go on answering */
        code = serve(&settings, &store, &address);
    }
    store_close(&store);
    return code;
}
