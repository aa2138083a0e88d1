#include "server/store/store.h"

#include "schema/embedded.h"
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

enum store_failure store_take_failure(struct store *store)
{
    const enum store_failure failure = store->failure;
    store->failure = STORE_FINE;
    return failure;
}

void store_begin(struct store *store, bool synced)
{
    sql_script(store, synced ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
    sql_run(store, "BEGIN IMMEDIATE", NULL);
}

bool store_commit(struct store *store)
{
    sql_run(store, "COMMIT", NULL);
    if (!sqlite3_get_autocommit(store->database))
        sqlite3_exec(store->database, "ROLLBACK", NULL, NULL, NULL);
    /* After a checkpoint the log is written from its start again, and needs no new space. */
    if (store->failure == STORE_FULL)
        sqlite3_wal_checkpoint(store->database, NULL);
    return !store->failure;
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

/* Opens the database without writing to it, and returns its version. */
static int connect_database(struct store *store, enum store_mode mode, int newest)
{
    char *path = file_path(store, STORE_DATABASE);
    char *log = file_path(store, STORE_DATABASE "-wal");
    const bool had_log = access(log, F_OK) == 0;
    const int flags = SQLITE_OPEN_READWRITE | (mode == STORE_EXISTING ? 0 : SQLITE_OPEN_CREATE);
    int version = 0;
    bool ours = false;
    if (mode != STORE_EXISTING)
        create_privately(path);
    if (mode == STORE_EXISTING && access(path, F_OK) != 0)
        store_fail(store, errno, "name the server's folder with --data; cannot open %s", path);
    else if (sqlite3_open_v2(path, &store->database, flags, NULL) != SQLITE_OK ||
             sqlite3_busy_timeout(store->database, BUSY_MILLISECONDS) != SQLITE_OK ||
             migrate_inspect(store->database, &version, &ours) != SQLITE_OK)
        store_fail(store, 0, "cannot open %s: %s", path, sqlite3_errmsg(store->database));
    else if (version > newest)
        store_fail(store, 0,
                   "%s comes from a newer version of Saddle (its format is %d, and this program "
                   "knows %d). It was left untouched; upgrade Saddle",
                   path, version, newest);
    else if (!ours)
        store_fail(store, 0, "%s is not a Saddle database; choose another folder with --data",
                   path);
    if (store->failure && store->database && had_log)
        sqlite3_db_config(store->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    free(log);
    free(path);
    return version;
}

static void migrate(struct store *store, const char *const *scripts, int count)
{
    char *message = NULL;
    if (!store->failure && migrate_apply(store->database, scripts, count, &message) != SQLITE_OK)
        store_fail(store, 0, "cannot bring the database in %s up to date: %s", store->directory,
                   message ? message : "it cannot be read");
    sqlite3_free(message);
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
    const int version = connect_database(store, mode, newest);
    if (store->failure)
        return false;

    /* An older daemon may be running, and its tables must not change under it. */
    const bool behind = mode != STORE_EXISTING && version < newest;
    if (mode == STORE_SERVE || (behind && version > 0))
        take_lock(store);
    sql_script(store, "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF;"
                      "PRAGMA temp_store = MEMORY; PRAGMA journal_size_limit = 8000000");
    if (mode != STORE_EXISTING)
        sql_script(store, "PRAGMA journal_mode = WAL");
    if (behind)
        migrate(store, scripts, newest);
    sql_script(store, "PRAGMA foreign_keys = ON");
    search_add_function(store);
    if (mode == STORE_SERVE)
        files_tidy(store);
    return !store->failure;
}

void store_close(struct store *store)
{
    if (store->database)
        sql_forget_statements(store);
    sqlite3_close(store->database);
    if (store->lock >= 0)
        close(store->lock);
    free(store->directory);
    store->database = NULL;
    store->directory = NULL;
    store->lock = -1;
}
