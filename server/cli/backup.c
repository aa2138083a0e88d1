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
    if (store_open(&store, data, STORE_EXISTING) && !may_replace(&store, argv[1]))
        code = command_fail(EXIT_BAD_INPUT,
                            "the archive cannot replace %s; name a new file, such "
                            "as saddle.tar",
                            argv[1]);
    else if (store.failure || !backup_write(&store, argv[1]))
        code = command_fail(EXIT_FAILURE, "%s", store.message);
    store_close(&store);
    return code;
}
