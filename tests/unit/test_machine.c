#include "solver/job/machine.h"
#include "tests/unit/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Without a text, it is a folder. */
struct file {
    const char *path, *text;
};

static struct group_limits limits_among(const struct file *files, int count)
{
    char top[] = "/tmp/saddle-groups-XXXXXX", path[256];
    assert_non_null(mkdtemp(top));
    for (int i = 0; i < count; i++) {
        snprintf(path, sizeof path, "%s/%s", top, files[i].path);
        FILE *file = files[i].text ? fopen(path, "w") : NULL;
        assert_true(file ? fputs(files[i].text, file) >= 0 && !fclose(file) : !mkdir(path, 0700));
    }
    snprintf(path, sizeof path, "%s/own", top);
    const struct group_limits limits = machine_group_limits(path, top);
    while (count-- > 0) {
        snprintf(path, sizeof path, "%s/%s", top, files[count].path);
        remove(path);
    }
    rmdir(top);
    return limits;
}

#define LIMITS_AMONG(files) limits_among(files, (int)(sizeof(files) / sizeof *(files)))

static void the_least_limit_of_a_group_and_its_parents_holds(void **state)
{
    (void)state;
    const struct file files[] = {
        {"own", "0::/lab/job\n"},
        {"lab/", NULL},
        {"lab/job/", NULL},
        {"memory.max", "9000\n"},
        {"lab/memory.max", "5000\n"},
        {"lab/job/memory.max", "max\n"},
        {"lab/cpu.max", "250000 100000\n"},
        {"lab/job/cpu.max", "max 100000\n"},
    };
    const struct group_limits limits = LIMITS_AMONG(files);
    assert_true(limits.memory_bytes == 5000 && limits.cores == 2.5);
}

static void version_1_in_a_container_that_sees_only_its_own_group(void **state)
{
    (void)state;
    const struct file files[] = {
        {"own", "5:cpu,cpuacct:/docker/a\n4:memory:/docker/a\n0::/\n"},
        {"memory/", NULL},
        {"memory/memory.limit_in_bytes", "7000\n"},
        {"cpu,cpuacct/", NULL},
        {"cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
        {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
    };
    const struct group_limits limits = LIMITS_AMONG(files);
    assert_true(limits.memory_bytes == 7000 && isinf(limits.cores));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_limit_of_a_group_and_its_parents_holds),
        cmocka_unit_test(version_1_in_a_container_that_sees_only_its_own_group),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
