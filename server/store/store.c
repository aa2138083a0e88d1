#include "server/store/store.h"

#include "schema/embedded.h"
#include "server/log.h"
#include "server/store/audit.h"
#include "server/store/commits.h"
#include "server/store/files.h"
#include "server/store/migrate.h"
#include "server/store/search.h"
#include "server/store/space.h"
#include "server/store/sql.h"

#include <errno.h>
#include <fcntl.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUSY_MILLISECONDS = 10000, MAX_MIGRATIONS = 999 };

void store_fail(struct store *store, int cause, const char *format, ...)
{
    if (store->failure)
        return;
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    if (cause)
        buffer_printf(&text, ": %s", strerror(cause));
    snprintf(store->message, sizeof store->message, "%s", buffer_text(&text));
    buffer_release(&text);
    store->failure = space_ran_out(cause) ? STORE_FULL : STORE_BROKEN;
}

void store_fail_damaged(struct store *store, const char *format, ...)
{
    if (store->failure)
        return;
    char damage[sizeof store->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(damage, sizeof damage, format, arguments);
    va_end(arguments);
    store_fail(
        store, 0,
        "%s. To restore a backup, keep this folder, unpack the archive into a new one (mkdir "
        "NEW && tar -xf BACKUP -C NEW), and run `saddle serve --data NEW`",
        damage);
    store->failure = STORE_DAMAGED;
    store->damaged = true;
}

enum store_failure store_take_failure(struct store *store)
{
    const enum store_failure failure = store->failure;
    store->failure = STORE_FINE;
    return failure;
}

/* SQLite would go on writing to a deleted file, and all of that would be lost with the process. */
static void check_still_there(struct store *store)
{
    int moved = 0;
    sqlite3_file_control(store->database, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (moved)
        store_fail_damaged(store, "%s/" STORE_DATABASE " was deleted or replaced while in use",
                           store->directory);
}

void store_begin(struct store *store, bool synced)
{
    check_still_there(store);
    sql_script(store, synced ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
    sqlite3_busy_timeout(store->database, store->impatient ? 0 : BUSY_MILLISECONDS);
    const bool was_fine = !store->failure;
    sql_run(store, "BEGIN IMMEDIATE", NULL);
    if (was_fine && sqlite3_errcode(store->database) == SQLITE_BUSY) {
        store_take_failure(store);
        store_fail(store, 0, "another program holds the write lock of " STORE_DATABASE);
        store->failure = STORE_LOCKED;
    }
    sqlite3_busy_timeout(store->database, BUSY_MILLISECONDS);
    store->synced = synced;
    store->changes_before = sqlite3_total_changes(store->database);
}

bool store_commit(struct store *store)
{
    const bool counts =
        store->synced && sqlite3_total_changes(store->database) != store->changes_before;
    if (counts)
        commits_count(store);
    sql_run(store, "COMMIT", NULL);
    const bool committed = !store->failure;
    if (counts && committed)
        commits_copy_to_file(store);
    if (!sqlite3_get_autocommit(store->database))
        sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
    /* After a checkpoint the log is written from its start again, and needs no new space. */
    if (store->failure == STORE_FULL)
        sqlite3_wal_checkpoint(store->database, NULL);
    return committed;
}

/* A POSIX lock ends with its process, and workers do not inherit it. */
static void take_lock(struct store *store)
{
    char *path = file_path(store, "lock");
    store->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    struct flock lock = {.l_type = F_WRLCK};
    if (store->lock < 0)
        store_fail(store, errno, "cannot open %s", path);
    else if (fcntl(store->lock, F_SETLK, &lock) != 0) {
        const int cause = errno;
        if (fcntl(store->lock, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK)
            store_fail(store, 0,
                       "%s is locked: another saddle server (process %d) is already using it. "
                       "Stop that one, or choose another folder with --data",
                       store->directory, (int)lock.l_pid);
        else
            store_fail(store, cause, "cannot lock %s", path);
    }
    free(path);
}

static int list_migrations(const char *scripts[MAX_MIGRATIONS])
{
    static const char folder[] = "server/store/migrations/";
    int count = 0;
    for (const struct embedded_file *file = embedded_files; file->name; file++)
        if (strncmp(file->name, folder, sizeof folder - 1) == 0 && count < MAX_MIGRATIONS)
            scripts[count++] = file->bytes;
    return count;
}

/* SQLite would let everyone read a new file, and the folder may have been there before us. */
static void create_privately(const char *path)
{
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file >= 0)
        close(file);
}

/* Opens the database without writing to it. */
static void connect_database(struct store *store, enum store_mode mode, int newest)
{
    char *path = file_path(store, STORE_DATABASE);
    const int flags = SQLITE_OPEN_READWRITE | (mode == STORE_EXISTING ? 0 : SQLITE_OPEN_CREATE);
    bool ours = false;
    if (mode != STORE_EXISTING)
        create_privately(path);
    if (mode == STORE_EXISTING && access(path, F_OK) != 0)
        store_fail(store, errno, "name the server's folder with --data; cannot open %s", path);
    else if (sqlite3_open_v2(path, &store->database, flags, NULL) != SQLITE_OK ||
             sqlite3_busy_timeout(store->database, BUSY_MILLISECONDS) != SQLITE_OK ||
             migrate_inspect(store->database, &store->format, &ours) != SQLITE_OK) {
        sql_notice_damage(store);
        store_fail(store, 0, "cannot open %s: %s", path, sqlite3_errmsg(store->database));
    } else if (store->format > newest)
        store_fail(store, 0,
                   "%s comes from a newer version of Saddle (its format is %d, and this program "
                   "knows %d). It was left untouched; upgrade Saddle",
                   path, store->format, newest);
    else if (!ours)
        store_fail(store, 0, "%s is not a Saddle database; choose another folder with --data",
                   path);
    free(path);
}

static void refuse_lost_changes(struct store *store)
{
    store_fail_damaged(store,
                       "%s/" STORE_DATABASE " has lost its latest changes: its log " STORE_LOG
                       " was deleted or cut short, or the database is an older copy. Nothing was "
                       "changed. Put the right files back, or go on without those changes with "
                       "`saddle serve --accept-loss`, which keeps unknown files in orphans/",
                       store->directory);
}

/* Everything that may refuse the folder, none of which writes to the database. Returns whether it
 * has lost changes. */
static bool inspect(struct store *store, enum store_mode mode, int newest)
{
    char *log = file_path(store, STORE_LOG);
    const bool had_log = access(log, F_OK) == 0;
    free(log);
    audit_database_exists(store);
    if (!store->failure)
        connect_database(store, mode, newest);
    if (store->failure && !store->database)
        return false;

    /* An older daemon may be running, and its tables must not change under it. */
    const bool migrates = mode != STORE_EXISTING && store->format > 0 && store->format < newest;
    if (!store->failure && (mode >= STORE_SERVE || migrates))
        take_lock(store);
    if (mode >= STORE_SERVE)
        audit_database_is_sound(store);
    const bool changes_lost = !store->failure && audit_finds_lost_changes(store);
    if (changes_lost && mode != STORE_SALVAGE)
        refuse_lost_changes(store);
    if (store->failure && had_log)
        sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return changes_lost;
}

static void migrate(struct store *store, const char *const *scripts, int count)
{
    char *message = NULL;
    if (!store->failure && store->format > 0) /* with many jobs it takes a while */
        log_line("bringing the database from format %d to %d", store->format, count);
    if (!store->failure && migrate_apply(store->database, scripts, count, &message) != SQLITE_OK)
        store_fail(store, 0, "cannot bring the database in %s up to date: %s", store->directory,
                   message ? message : "it cannot be read");
    sqlite3_free(message);
    store->format = count;
}

bool store_open(struct store *store, const char *directory, enum store_mode mode)
{
    struct buffer name = {0};
    buffer_printf(&name, "%s%s", *directory == '/' ? "" : "./", directory); /* never a URI */
    *store = (struct store){.directory = buffer_take(&name), .lock = -1};
    if (sodium_init() < 0)
        store_fail(store, 0, "there is no source of random numbers");
    if (mode != STORE_EXISTING)
        file_make_directory(store, store->directory);
    if (store->failure)
        return false;
    space_free_reserve(store);

    const char *scripts[MAX_MIGRATIONS];
    const int newest = list_migrations(scripts);
    const bool changes_lost = inspect(store, mode, newest);
    if (store->failure)
        return false;

    sql_script(store, "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF;"
                      "PRAGMA temp_store = MEMORY; PRAGMA journal_size_limit = 8000000");
    if (mode != STORE_EXISTING)
        sql_script(store, "PRAGMA journal_mode = WAL");
    if (mode != STORE_EXISTING && store->format < newest)
        migrate(store, scripts, newest);
    sql_script(store, "PRAGMA foreign_keys = ON");
    search_add_function(store);
    if (mode >= STORE_SERVE)
        audit_tidy(store, changes_lost);
    return !store->failure;
}

void store_close(struct store *store)
{
    if (store->database)
        sql_forget_statements(store);
    if (store->database && store->damaged && audit_has_log(store)) /* a repair may need it */
        sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_close(store->database);
    if (store->lock >= 0)
        close(store->lock);
    free(store->directory);
    store->database = NULL;
    store->directory = NULL;
    store->lock = -1;
}
