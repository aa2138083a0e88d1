/* Builds up a short text in an array of fixed size. What does not fit is cut off. */
#ifndef SOLVER_BASE_APPEND_H
#define SOLVER_BASE_APPEND_H

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* For a pointer to a structure with the array `chars`. The rest is as for printf(). */
#define APPEND(text, ...) append_within((text)->chars, sizeof(text)->chars, __VA_ARGS__)

__attribute__((format(printf, 3, 4))) static inline void append_within(char *chars, size_t size,
                                                                       const char *format, ...)
{
    const size_t end = strlen(chars);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(chars + end, size - end, format, arguments);
    va_end(arguments);
}

#endif
