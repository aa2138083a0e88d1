#include "server/store/audit.h"

#include "server/log.h"
#include "server/store/commits.h"
#include "server/store/files.h"
#include "server/store/sql.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_FILES_NAMED = 20 };

static bool has_bytes(const struct store *store, const char *name)
{
    char *path = file_path(store, name);
    struct stat facts;
    /* A file that cannot be looked at is not missing: opening it will say what is wrong. */
    const bool found = stat(path, &facts) == 0 ? facts.st_size > 0 : errno != ENOENT;
    free(path);
    return found;
}

bool audit_has_log(const struct store *store)
{
    return has_bytes(store, STORE_LOG);
}

static void count_file(struct store *store, const struct found_file *file, void *count)
{
    (void)store;
    *(int *)count += file->id > 0;
}

void audit_database_exists(struct store *store)
{
    if (has_bytes(store, STORE_DATABASE))
        return;
    int files = 0;
    files_visit(store, count_file, &files);
    if (files || audit_has_log(store) || commits_in_file(store))
        store_fail_damaged(store,
                           "%s/" STORE_DATABASE " is missing or empty, but the folder has been "
                           "used: it holds %d files of meshes and fields. Nothing was changed. Put "
                           "the database back, or choose another folder with --data to start "
                           "afresh",
                           store->directory, files);
}

void audit_database_is_sound(struct store *store)
{
    struct buffer verdict = {0};
    if (sql_text(store, &verdict, "PRAGMA quick_check(1)", NULL) &&
        strcmp(verdict.text, "ok") != 0) {
        const char *last_line = strrchr(verdict.text, '\n');
        store_fail_damaged(store, "%s/" STORE_DATABASE " is damaged (%.100s)", store->directory,
                           last_line ? last_line + 1 : verdict.text);
    }
    buffer_release(&verdict);

    /* SQLite reads what is missing of a last page as zeros. */
    char *path = file_path(store, STORE_DATABASE);
    struct stat facts;
    const int64_t page_bytes = sql_integer(store, "PRAGMA page_size", NULL);
    if (page_bytes && stat(path, &facts) == 0 && facts.st_size % page_bytes != 0 &&
        !audit_has_log(store))
        store_fail_damaged(store, "%s is damaged (it ends in the middle of a page)", path);
    free(path);
}

/* The highest id that the database has given to a record of this file's kind. */
static int64_t last_id(struct store *store, const struct found_file *file)
{
    return store->format == 0
               ? 0
               : sql_integer(store, "SELECT seq FROM sqlite_sequence WHERE name = ?",
                             VALUES(as_text(file->kind == FILE_MESH ? "meshes" : "jobs")));
}

static void notice_future_file(struct store *store, const struct found_file *file, void *found)
{
    /* A mesh is moved into place just before the commit that gives it its id. */
    const int slack = file->kind == FILE_MESH && store->format > 0;
    *(bool *)found |= file->id - slack > last_id(store, file);
}

bool audit_finds_lost_changes(struct store *store)
{
    /* In this order, since a daemon may commit in between. */
    const int64_t copied = commits_in_file(store);
    bool found = copied > commits_in_database(store);
    files_visit(store, notice_future_file, &found);
    return found && !store->failure;
}

static void set_aside(struct store *store, const struct found_file *file)
{
    char *folder = file_path(store, "orphans");
    file_make_directory(store, folder);
    const char *base = strrchr(file->path, '/') + 1;
    struct buffer target = {0};
    buffer_printf(&target, "%s/%s", folder, base);
    for (int copy = 2; access(target.text, F_OK) == 0; copy++) {
        buffer_truncate(&target, 0);
        buffer_printf(&target, "%s/copy-%d-of-%s", folder, copy, base);
    }
    if (rename(file->path, target.text) == 0)
        log_line("the database does not know %s, which is now %s", file->path, target.text);
    else
        store_fail(store, errno, "cannot move %s to %s", file->path, target.text);
    buffer_release(&target);
    free(folder);
}

/* Whether a file without a row is of a record that was deleted, or of a run that did not count. */
static bool is_leftover(struct store *store, const struct found_file *file)
{
    return file->id <= last_id(store, file) &&
           sql_integer(store,
                       file->kind == FILE_MESH
                           ? "SELECT count(*) = 0 FROM meshes WHERE id = ?"
                           : "SELECT count(*) = 0 FROM jobs WHERE id = ? AND status = 'succeeded'",
                       VALUES(as_id(file->id)));
}

static void tidy_file(struct store *store, const struct found_file *file, void *changes_lost)
{
    if (file->id && (file_recorded_bytes(store, file->name) >= 0 || store->failure))
        return;
    if (!file->id || (!*(const bool *)changes_lost && is_leftover(store, file)))
        unlink(file->path);
    else if (!store->failure)
        set_aside(store, file);
}

static void log_damaged_files(struct store *store)
{
    int count = 0;
    for (sqlite3_stmt *row = sql_query(store, "SELECT name FROM files", NULL);
         sql_next(store, row);) {
        struct buffer damage = {0};
        if (file_is_damaged(store, sql_column_text(row, 0), &damage) && count++ < MOST_FILES_NAMED)
            log_line("%s", damage.text);
        buffer_release(&damage);
    }
    if (count > MOST_FILES_NAMED)
        log_line("%d files are missing or damaged in all; `saddle backup` lists them", count);
}

void audit_tidy(struct store *store, bool changes_lost)
{
    files_make_folders(store);
    files_visit(store, tidy_file, &changes_lost);
    log_damaged_files(store);
    if (!store->failure)
        commits_copy_to_file(store);
}
