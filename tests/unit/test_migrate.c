#include "tests/unit/check.h"

#include "server/store/migrate.h"

static const char *const scripts[] = {
    "CREATE TABLE jobs (id INTEGER PRIMARY KEY)",
    "ALTER TABLE jobs ADD COLUMN weight INTEGER DEFAULT 5",
    "UPDATE jobs SET weight = 2 * weight",
    "UPDATE no_such_table SET weight = 0",
};

static int open_database(void **state)
{
    return sqlite3_open(":memory:", (sqlite3 **)state);
}

static int close_database(void **state)
{
    return sqlite3_close(*state);
}

static int query(sqlite3 *database, const char *sql)
{
    sqlite3_stmt *row = NULL;
    assert_int_equal(sqlite3_prepare_v2(database, sql, -1, &row, NULL), SQLITE_OK);
    assert_int_equal(sqlite3_step(row), SQLITE_ROW);
    const int value = sqlite3_column_int(row, 0);
    assert_int_equal(sqlite3_finalize(row), SQLITE_OK);
    return value;
}

static void make_version_one(sqlite3 *database)
{
    assert_int_equal(migrate_apply(database, scripts, 1, NULL), SQLITE_OK);
    assert_int_equal(query(database, "INSERT INTO jobs VALUES (7) RETURNING id"), 7);
}

static void an_old_database_keeps_its_rows_and_gets_each_script_once(void **state)
{
    make_version_one(*state);
    for (int time = 0; time < 2; time++) {
        assert_int_equal(migrate_apply(*state, scripts, 3, NULL), SQLITE_OK);
        assert_int_equal(query(*state, "PRAGMA user_version"), 3);
        assert_int_equal(query(*state, "SELECT weight FROM jobs WHERE id = 7"), 10);
    }
}

static void a_failing_script_undoes_those_before_it(void **state)
{
    make_version_one(*state);
    char *message = NULL;
    assert_int_equal(migrate_apply(*state, scripts, 4, &message), SQLITE_ERROR);
    assert_string_equal(message, "no such table: no_such_table");
    sqlite3_free(message);
    assert_int_equal(query(*state, "PRAGMA user_version"), 1);
    assert_int_equal(query(*state, "SELECT count(*) FROM pragma_table_info('jobs')"), 1);
}

static void another_programs_database_is_told_from_ours(void **state)
{
    int version = -1;
    bool ours = false;
    assert_int_equal(migrate_inspect(*state, &version, &ours), SQLITE_OK);
    assert_true(ours && version == 0);
    assert_int_equal(sqlite3_exec(*state, "CREATE TABLE recipes (name)", NULL, NULL, NULL), 0);
    assert_int_equal(migrate_inspect(*state, &version, &ours), SQLITE_OK);
    assert_false(ours);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, open_database, close_database)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_old_database_keeps_its_rows_and_gets_each_script_once),
        TEST(a_failing_script_undoes_those_before_it),
        TEST(another_programs_database_is_told_from_ours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
