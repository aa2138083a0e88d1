/* saddle backup: writes the data folder to one tar archive. */
#include "server/store/backup.h"

#include "server/cli/commands.h"
#include "server/cli/options.h"
#include "server/store/files.h"

#include <stdlib.h>
#include <sys/stat.h>

/* The archive replaces what is at its path, which is right only for an ordinary file that the
 * server does not need. */
static bool may_replace(const struct store *store, const char *path)
{
    struct stat target;
    return stat(path, &target) != 0 || (S_ISREG(target.st_mode) && !file_is_ours(store, path));
}

static int write_and_report(struct store *store, const char *path)
{
    struct backup_report report = {0};
    const bool written = backup_write(store, path, &report);
    fputs(buffer_text(&report.gaps), stderr);
    int code = EXIT_SUCCESS;
    if (!written)
        code = command_fail(EXIT_FAILURE, "%s", store->message);
    else if (report.gaps.length)
        code = command_fail(EXIT_FAILURE,
                            "the backup is incomplete, for the reasons above. All the rest is "
                            "saved in %s. Keep your earlier backups",
                            report.path.text);
    buffer_release(&report.gaps);
    buffer_release(&report.path);
    return code;
}

int backup_main(int argc, char **argv)
{
    const char *data = STORE_DEFAULT_DIRECTORY;
    const struct option_rule options[] = {
        {"data", "DIR", "The server's data folder (./" STORE_DEFAULT_DIRECTORY ")", .text = &data},
        {0},
    };
    const struct usage usage = {
        "backup FILE [OPTIONS]",
        "Write jobs, meshes, fields and tokens to a tar archive; the server "
        "may be running.\nTo restore: mkdir DIR && tar -xf FILE -C DIR",
        options, 1, 1};
    options_parse(&usage, argc, argv);

    struct store store;
    int code = EXIT_SUCCESS;
    if (!store_open(&store, data, STORE_EXISTING) && store.failure != STORE_DAMAGED)
        code = command_fail(EXIT_FAILURE, "%s", store.message);
    else if (!may_replace(&store, argv[1]))
        code = command_fail(EXIT_BAD_INPUT,
                            "the archive cannot replace %s; name a new file, such "
                            "as saddle.tar",
                            argv[1]);
    else
        code = write_and_report(&store, argv[1]);
    store_close(&store);
    return code;
}
