#include "server/queue/launcher.h"

#include "solver/base/status.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

__attribute__((format(printf, 2, 3))) static void words_add(struct words *words, const char *format,
                                                            ...)
{
    struct buffer word = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&word, format, arguments);
    va_end(arguments);
    words->items = (char **)must_reallocate((void *)words->items,
                                            ((size_t)words->count + 2) * sizeof *words->items);
    words->items[words->count++] = buffer_take(&word);
    words->items[words->count] = NULL;
}

void words_release(struct words *words)
{
    for (int i = 0; i < words->count; i++)
        free(words->items[i]);
    free((void *)words->items);
    *words = (struct words){0};
}

static void local_command(struct words *command, const struct launch *launch)
{
    words_add(command, "%s", launch->program);
    words_add(command, "worker");
    words_add(command, "--parent=%d", (int)getpid());
}

/* Slurm's limits are a little wider than the job's, so that the worker meets its own first and can
 * say so, but never wider than the server's, which may be the partition's. The partition, account
 * and the like come from srun's environment variables. */
static void slurm_command(struct words *command, const struct launch *launch)
{
    const struct ticket *ticket = launch->ticket;
    words_add(command, "srun");
    words_add(command, "--job-name=saddle-%lld", (long long)ticket->id);
    words_add(command, "--nodes=1");
    words_add(command, "--ntasks=1");
    words_add(command, "--cpus-per-task=%d", launch->threads);
    words_add(command, "--mem=%.0fM",
              fmin(ceil(1.25 * ticket->memory_mb) + 128, launch->most_memory_mb));
    words_add(command, "--time=%.0f",
              fmin(ceil(ticket->time_limit / 60) + 1, ceil(launch->most_seconds / 60)));
    words_add(command, "--chdir=/");
    words_add(command, "--export=ALL");
    words_add(command, "%s", launch->program);
    words_add(command, "worker");
}

static const struct launcher launchers[] = {
    {"local", NULL, false, SIGKILL, local_command},
    {"slurm", "srun", true, SIGTERM, slurm_command},
};

const struct launcher *launcher_find(const char *name)
{
    for (int i = 0; i < COUNT_OF(launchers); i++)
        if (strcasecmp(name, launchers[i].name) == 0)
            return &launchers[i];
    return NULL;
}

double launcher_reservation_mb(const struct launcher *launcher, double needed_mb, double most_mb)
{
    const double ample_mb = fmin(fmax(4 * needed_mb, 512), most_mb);
    return launcher->remote ? fmax(needed_mb, ample_mb) : needed_mb;
}

bool launcher_is_installed(const struct launcher *launcher)
{
    bool found = !launcher->needs;
    for (const char *path = getenv("PATH"); !found && path && *path;) {
        const size_t length = strcspn(path, ":");
        struct buffer file = {0};
        buffer_printf(&file, "%.*s/%s", (int)length, path, launcher->needs);
        found = access(file.text, X_OK) == 0;
        buffer_release(&file);
        path += length + (path[length] == ':');
    }
    return found;
}

static bool has_variable(char *const *settings, int count, const char *setting)
{
    for (int i = 0; i < count; i++)
        if (strncmp(settings[i], setting, strcspn(setting, "=") + 1) == 0)
            return true;
    return false;
}

void launcher_environment(struct words *environment, int threads)
{
    /* CHOLMOD asks for threads of its own, whatever OMP_NUM_THREADS says. */
    words_add(environment, "OPENBLAS_NUM_THREADS=1");
    words_add(environment, "OMP_NUM_THREADS=%d", threads);
    words_add(environment, "OMP_THREAD_LIMIT=%d", threads);

    const int own = environment->count;
    for (char **setting = environ; *setting; setting++)
        if (!has_variable(environment->items, own, *setting))
            words_add(environment, "%s", *setting);
}
