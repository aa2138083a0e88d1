#include "server/store/migrate.h"

#include <stdio.h>

int migrate_inspect(sqlite3 *database, int *version, bool *ours)
{
    sqlite3_stmt *row = NULL;
    sqlite3_prepare_v2(database,
                       "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema) "
                       "FROM pragma_user_version, pragma_application_id",
                       -1, &row, NULL);
    if (!row)
        return sqlite3_errcode(database);
    if (sqlite3_step(row) == SQLITE_ROW) {
        *version = sqlite3_column_int(row, 0);
        const bool empty = *version == 0 && sqlite3_column_int(row, 2) == 0;
        *ours = empty || sqlite3_column_int(row, 1) == MIGRATE_APPLICATION_ID;
    }
    return sqlite3_finalize(row);
}

static int run_scripts(sqlite3 *database, const char *const *scripts, int count, char **message)
{
    /* The version is read inside the transaction: another process may have come first. */
    int version = 0;
    bool ours = false;
    int code = migrate_inspect(database, &version, &ours);
    for (; code == SQLITE_OK && version < count; version++) {
        char stamp[96];
        snprintf(stamp, sizeof stamp, "PRAGMA user_version = %d; PRAGMA application_id = %d",
                 version + 1, MIGRATE_APPLICATION_ID);
        code = sqlite3_exec(database, scripts[version], NULL, NULL, message);
        if (code == SQLITE_OK)
            code = sqlite3_exec(database, stamp, NULL, NULL, message);
    }
    return code;
}

int migrate_apply(sqlite3 *database, const char *const *scripts, int count, char **message)
{
    int code = sqlite3_exec(database, "BEGIN IMMEDIATE", NULL, NULL, message);
    if (code == SQLITE_OK)
        code = run_scripts(database, scripts, count, message);
    if (code == SQLITE_OK)
        code = sqlite3_exec(database, "COMMIT", NULL, NULL, message);
    if (!sqlite3_get_autocommit(database))
        sqlite3_exec(database, "ROLLBACK", NULL, NULL, NULL);
    return code;
}
