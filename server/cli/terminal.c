#include "server/cli/terminal.h"

#include "schema/utf8.h"
#include "server/cli/commands.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SECRET_LEAST_BYTES = 8 };

static const char *secret;
static volatile sig_atomic_t interrupted;

void terminal_keep_secret(const char *text)
{
    /* A shorter text is no token, and would be found in ordinary words. */
    secret = text && strlen(text) >= SECRET_LEAST_BYTES ? text : NULL;
}

void terminal_say(const char *format, ...)
{
    struct buffer text = {0}, line = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    for (char *at = text.text; secret && at && (at = strstr(at, secret)); at += strlen(secret))
        memset(at, '*', strlen(secret));
    utf8_add_printable(&line, buffer_text(&text));
    terminal_progress("");
    fprintf(stderr, "saddle: %s\n", buffer_text(&line));
    buffer_release(&text);
    buffer_release(&line);
}

int terminal_say_faults(const char *source, const cJSON *faults)
{
    const cJSON *fault;
    cJSON_ArrayForEach (fault, faults) {
        const char *pointer = json_get_string(fault, "pointer");
        terminal_say("%s: %s%s%s", source, pointer ? pointer : "", pointer && *pointer ? ": " : "",
                     json_get_string(fault, "detail"));
    }
    return EXIT_BAD_INPUT;
}

/* NULL for a warning that is no doubt. */
static const char *doubt_code_of(const cJSON *result, const cJSON *warning)
{
    const cJSON *doubt;
    cJSON_ArrayForEach (doubt, json_get(result, "doubts"))
        if (json_equal(json_get(doubt, "message"), warning))
            return json_get_string(doubt, "code");
    return NULL;
}

void terminal_say_result(const char *prefix, const cJSON *result)
{
    const cJSON *warning, *error = json_get(result, "error");
    cJSON_ArrayForEach (warning, json_get(result, "warnings")) {
        const char *code = doubt_code_of(result, warning);
        if (code)
            terminal_say("%swarning: doubt (%s): %s", prefix, code, warning->valuestring);
        else
            terminal_say("%swarning: %s", prefix, warning->valuestring);
    }
    if (cJSON_IsObject(error))
        terminal_say("%sfailed (%s): %s", prefix, json_get_string(error, "code"),
                     json_get_string(error, "message"));
}

bool terminal_shows_progress(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

void terminal_progress(const char *text)
{
    if (terminal_shows_progress())
        fprintf(stderr, "\r%s\x1b[K", text);
}

bool terminal_print(struct buffer *out)
{
    terminal_progress("");
    const bool written =
        fwrite(buffer_text(out), 1, out->length, stdout) == out->length && fflush(stdout) == 0;
    if (!written)
        terminal_say("cannot write to standard output: %m.");
    buffer_release(out);
    return written;
}

static void note_interrupt(int number)
{
    (void)number;
    interrupted = 1;
}

void terminal_catch_interrupt(void)
{
    /* A second Ctrl-C ends the process at once; and a job in the background goes on ignoring it. */
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND | SA_RESTART};
    struct sigaction before;
    if (sigaction(SIGINT, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(SIGINT, &action, NULL);
}

bool terminal_was_interrupted(void)
{
    return interrupted;
}
