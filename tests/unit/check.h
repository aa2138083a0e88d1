/* cmocka, with comparisons of doubles that fail on NaN. */
#ifndef TESTS_UNIT_CHECK_H
#define TESTS_UNIT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solver/saddle.h"

#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        const double got = (actual), wanted = (expected), allowed = (tolerance);                   \
        if (!(fabs(got - wanted) <= allowed))                                                      \
            fail_msg("%s is %.17g, not %.17g within %g", #actual, got, wanted, allowed);           \
    } while (0)

#define assert_ok(call) assert_string_equal(saddle_status_code(call), "ok")

#endif
