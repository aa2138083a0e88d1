#include "server/store/backup.h"

#include "server/store/files.h"
#include "server/store/sql.h"
#include "server/store/tar.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* The daemon may have deleted a file since the snapshot; then its job or mesh is left out too. A
 * file that is missing although its row still stands is damage, and must not pass in silence. */
static void leave_out(struct store *store, struct store *snapshot, const char *name)
{
    if (sql_integer(store, "SELECT 1 FROM files WHERE name = ?", VALUES(as_text(name))))
        store_fail(store, 0, "%s/%s is missing; delete its job or mesh, and try again",
                   store->directory, name);
    sql_run(snapshot, "DELETE FROM jobs WHERE id = (SELECT job FROM files WHERE name = ?)",
            VALUES(as_text(name)));
    sql_run(snapshot, "DELETE FROM meshes WHERE id = (SELECT mesh FROM files WHERE name = ?)",
            VALUES(as_text(name)));
}

static void add_files(struct store *store, struct store *snapshot, int archive)
{
    struct buffer name = {0};
    for (struct buffer next = {0};
         !store->failure &&
         sql_text(snapshot, &next, "SELECT name FROM files WHERE name > ? ORDER BY name LIMIT 1",
                  VALUES(as_text(buffer_text(&name))));
         next = (struct buffer){0}) {
        buffer_release(&name);
        name = next;
        char *path = file_path(store, name.text);
        const int cause = tar_add(archive, name.text, path);
        if (cause == ENOENT)
            leave_out(store, snapshot, name.text);
        else if (cause)
            store_fail(store, cause, "cannot copy %s", path);
        free(path);
    }
    buffer_release(&name);
}

/* The snapshot is made in a scratch folder beside the archive, where there must be room anyway. */
static void add_everything(struct store *store, const char *scratch, int archive)
{
    struct buffer database = {0};
    buffer_printf(&database, "%s/" STORE_DATABASE, scratch);
    sql_run(store, "VACUUM INTO ?", VALUES(as_text(database.text)));
    if (!store->failure) {
        struct store snapshot;
        if (store_open(&snapshot, scratch, STORE_EXISTING))
            add_files(store, &snapshot, archive);
        if (snapshot.failure)
            store_fail(store, 0, "%s", snapshot.message);
        store_close(&snapshot);
    }
    int cause = store->failure ? 0 : tar_add(archive, STORE_DATABASE, database.text);
    if (!cause)
        cause = tar_finish(archive);
    if (cause)
        store_fail(store, cause, "cannot write the archive");
    unlink(database.text);
    buffer_release(&database);
}

bool backup_write(struct store *store, const char *path)
{
    struct buffer scratch = {0};
    buffer_printf(&scratch, "%s%s.partial-XXXXXX", *path == '/' ? "" : "./", path);
    if (!mkdtemp(scratch.text)) {
        store_fail(store, errno, "cannot write %s", path);
        buffer_release(&scratch);
        return false;
    }
    struct buffer partial = {0};
    buffer_printf(&partial, "%s/archive", scratch.text);
    const int archive = open(partial.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (archive < 0) {
        store_fail(store, errno, "cannot write %s", path);
    } else {
        add_everything(store, scratch.text, archive);
        if (!store->failure && (fsync(archive) != 0 || rename(partial.text, path) != 0))
            store_fail(store, errno, "cannot write %s", path);
        close(archive);
    }
    unlink(partial.text);
    rmdir(scratch.text);
    file_sync_parent(path);
    buffer_release(&partial);
    buffer_release(&scratch);
    return !store->failure;
}
