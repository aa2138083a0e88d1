#include "server/log.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { LINE_SIZE = 1024 };

void log_line(const char *format, ...)
{
    char line[LINE_SIZE];
    const time_t now = time(NULL);
    struct tm utc;
    const size_t stamp = strftime(line, sizeof line, "%Y-%m-%dT%H:%M:%SZ ", gmtime_r(&now, &utc));
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + stamp, sizeof line - stamp, format, arguments);
    va_end(arguments);

    const size_t length = strlen(line);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)line[i] < ' ' || line[i] == '\x7f')
            line[i] = '?';
    line[length] = '\n';

    struct pollfd log = {.fd = STDERR_FILENO, .events = POLLOUT};
    if (poll(&log, 1, 0) == 1 && write(STDERR_FILENO, line, length + 1) < 0)
        return; /* there is nowhere left to report it */
}
