#include "solver/formula/operation.h"

#include <math.h>

static double wrap_angle(double angle)
{
    if (angle < -ANGLE_ROUND_OFF)
        return angle + 2 * M_PI;
    return angle <= 0 ? 0 : angle;
}

#define AS_CASE(operation, function)                                                               \
    case operation:                                                                                \
        return function(a);

double operation_apply(enum operation operation, double a, double b, double c)
{
    switch (operation) {
        LIBRARY_FUNCTIONS(AS_CASE)
    case OP_ABS:
        return fabs(a);
    case OP_FLOOR:
        return floor(a);
    case OP_SQRT:
        return sqrt(a);
    case OP_RECIPROCAL:
        return 1 / a;
    case OP_WRAP_ANGLE:
        return wrap_angle(a);
    case OP_ADD:
        return a + b;
    case OP_MULTIPLY:
        return a * b;
    case OP_POWER:
        return pow(a, b);
    case OP_ATAN2:
        return atan2(a, b);
    case OP_LESS:
        return a < b;
    case OP_AT_MOST:
        return a <= b;
    case OP_SELECT:
        return a != 0 ? b : c;
    default:
        return NAN;
    }
}
