#include "server/store/backup.h"

#include "server/store/audit.h"
#include "server/store/commits.h"
#include "server/store/files.h"
#include "server/store/space.h"
#include "server/store/sql.h"
#include "server/store/tar.h"
#include "solver/base/status.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct backup {
    struct store *store;
    struct tar archive;
    struct buffer *gaps;
};

/* Returns false if there is no such file. One that cannot be read is a gap. */
static bool add_file(struct backup *backup, const char *name)
{
    char *path = file_path(backup->store, name);
    const int cause = tar_add(&backup->archive, name, path);
    if (space_ran_out(cause))
        store_fail(backup->store, cause, "cannot write the archive");
    else if (cause && cause != ENOENT)
        buffer_printf(backup->gaps, "%s was left out: %s.\n", path, strerror(cause));
    free(path);
    return cause != ENOENT;
}

/* The daemon may have deleted a file since the snapshot; then its job or mesh is left out too. A
 * file that is missing although its row still stands is a gap, and its job keeps its tables. */
static void add_recorded_file(struct backup *backup, struct store *snapshot, const char *name)
{
    const bool found = add_file(backup, name);
    if (file_is_damaged(backup->store, name, backup->gaps)) {
        buffer_add(backup->gaps, "\n");
    } else if (!found) {
        sql_run(snapshot, "DELETE FROM jobs WHERE id = (SELECT job FROM files WHERE name = ?)",
                VALUES(as_text(name)));
        sql_run(snapshot, "DELETE FROM meshes WHERE id = (SELECT mesh FROM files WHERE name = ?)",
                VALUES(as_text(name)));
    }
}

static void add_recorded_files(struct backup *backup, struct store *snapshot)
{
    struct buffer name = {0};
    for (struct buffer next = {0};
         !backup->store->failure &&
         sql_text(snapshot, &next, "SELECT name FROM files WHERE name > ? ORDER BY name LIMIT 1",
                  VALUES(as_text(buffer_text(&name))));
         next = (struct buffer){0}) {
        buffer_release(&name);
        name = next;
        add_recorded_file(backup, snapshot, name.text);
    }
    buffer_release(&name);
}

static void add_snapshot(struct backup *backup, const char *scratch, const char *database)
{
    struct store snapshot;
    if (store_open(&snapshot, scratch, STORE_EXISTING))
        add_recorded_files(backup, &snapshot);
    if (snapshot.failure)
        store_fail(backup->store, 0, "%s", snapshot.message);
    store_close(&snapshot);
    const int cause =
        backup->store->failure ? 0 : tar_add(&backup->archive, STORE_DATABASE, database);
    if (cause)
        store_fail(backup->store, cause, "cannot write the archive");
}

static void add_found_file(struct store *store, const struct found_file *file, void *backup)
{
    if (file->id && !store->failure)
        add_file(backup, file->name);
}

/* Without a sound database there is no snapshot, and no list of the files that should be there. */
static void add_as_found(struct backup *backup)
{
    static const char *const names[] = {STORE_DATABASE, STORE_LOG, COMMITS_FILE};
    store_take_failure(backup->store);
    buffer_printf(backup->gaps, "%s.\nThe folder's files were copied as they are.\n",
                  backup->store->message);
    for (int i = 0; i < COUNT_OF(names); i++)
        add_file(backup, names[i]);
    files_visit(backup->store, add_found_file, backup);
}

/* The snapshot is made in a scratch folder beside the archive, where there must be room anyway. */
static void add_everything(struct backup *backup, const char *scratch)
{
    struct store *store = backup->store;
    struct buffer database = {0};
    buffer_printf(&database, "%s/" STORE_DATABASE, scratch);
    audit_database_is_sound(store);
    sql_run(store, "VACUUM INTO ?", VALUES(as_text(database.text)));
    add_file(backup, "meshes"); /* or the folders would belong to whoever unpacks the archive */
    add_file(backup, "fields");
    if (store->failure == STORE_DAMAGED)
        add_as_found(backup);
    else if (!store->failure)
        add_snapshot(backup, scratch, database.text);
    const int cause = tar_finish(&backup->archive);
    if (cause)
        store_fail(store, cause, "cannot write the archive");
    unlink(database.text);
    buffer_release(&database);
}

/* The members belong to the server's user, whoever makes the backup. */
static struct tar archive_for(const struct store *store, int descriptor)
{
    char *database = file_path(store, STORE_DATABASE);
    struct stat facts = {0};
    if (stat(database, &facts) != 0)
        stat(store->directory, &facts);
    free(database);
    return (struct tar){descriptor, facts.st_uid, facts.st_gid};
}

bool backup_write(struct store *store, const char *path, struct backup_report *report)
{
    struct buffer scratch = {0}, partial = {0};
    buffer_printf(&scratch, "%s%s.partial-XXXXXX", *path == '/' ? "" : "./", path);
    const bool has_scratch = mkdtemp(scratch.text);
    buffer_printf(&partial, "%s/archive", scratch.text);
    const int archive = has_scratch ? open(partial.text, O_WRONLY | O_CREAT | O_CLOEXEC, 0600) : -1;
    if (archive < 0) {
        store_take_failure(store);
        store_fail(store, errno, "cannot write %s", path);
    } else {
        add_everything(&(struct backup){store, archive_for(store, archive), &report->gaps},
                       scratch.text);
        const bool spares_earlier = report->gaps.length && access(path, F_OK) == 0;
        buffer_printf(&report->path, "%s%s", path, spares_earlier ? ".incomplete" : "");
        if (!store->failure &&
            (fsync(archive) != 0 || rename(partial.text, report->path.text) != 0))
            store_fail(store, errno, "cannot write %s", report->path.text);
        close(archive);
    }
    unlink(partial.text);
    rmdir(scratch.text);
    file_sync_parent(path);
    buffer_release(&partial);
    buffer_release(&scratch);
    return !store->failure;
}
