#include "server/cli/remote.h"

#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/client/address.h"
#include "solver/base/timer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FIRST_CONTACT_TRIES = 4,
    LONGEST_PAUSE_SECONDS = 5,
    INTERRUPTED_RETRY_SECONDS = 5, /* to reach the server and cancel */
};

static void show(const struct remote *remote, const char *addition)
{
    char text[160];
    snprintf(text, sizeof text, "%.0f s: %s%s", timer_now() - remote->start, remote->progress,
             addition);
    terminal_progress(text);
}

void remote_show(struct remote *remote, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remote->progress, sizeof remote->progress, format, arguments);
    va_end(arguments);
    show(remote, "");
}

static bool is_stopped(const struct call *call)
{
    return terminal_was_interrupted() && !call->must_finish;
}

static bool on_tick(struct round_trip *trip, double sent)
{
    const struct call *call = (const struct call *)trip; /* its first member */
    char amount[32] = "";
    if (trip->taken)
        snprintf(amount, sizeof amount, ", %lld MB", (long long)(trip->taken >> 20));
    else if (sent > 0 && sent < 1)
        snprintf(amount, sizeof amount, ", %.0f%%", 100 * sent);
    show(call->remote, amount);
    return !is_stopped(call);
}

static bool has_code(const struct round_trip *trip, const char *code)
{
    const char *given = json_get_string(trip->answer, "code");
    return given && strcmp(given, code) == 0;
}

/* 502 to 504 are also what a proxy answers while the server restarts. */
static bool may_pass(const struct round_trip *trip)
{
    if (trip->end == TRIP_ANSWERED)
        return (trip->status >= 502 && trip->status <= 504) || has_code(trip, "too-many-streams");
    return trip->end == TRIP_DROPPED || trip->end == TRIP_UNREACHABLE;
}

/* An address that has never answered is probably wrong, so that is said at once. */
static bool has_patience(const struct call *call)
{
    const double waited = timer_now() - call->first_failure;
    if (!call->remote->user)
        return call->trip.end != TRIP_UNREACHABLE && call->failures < FIRST_CONTACT_TRIES;
    return waited < call->remote->request->retry_seconds &&
           (!terminal_was_interrupted() || waited < INTERRUPTED_RETRY_SECONDS);
}

static void pause_after_failure(const struct call *call)
{
    const double end = timer_now() + fmin(ldexp(0.025, call->failures), LONGEST_PAUSE_SECONDS);
    while (timer_now() < end && !is_stopped(call)) {
        show(call->remote, "; no answer, trying again");
        usleep(50000);
    }
}

bool remote_try(struct call *call)
{
    struct round_trip *trip = &call->trip;
    struct buffer url = {0};
    buffer_printf(&url, "%s/v1/%s", call->remote->url.text, call->path.text);
    trip->url = url.text;
    trip->token = buffer_text(&call->remote->token);
    trip->tick = on_tick;
    const int64_t taken = trip->taken;
    transport_run(call->remote->transport, trip);
    buffer_release(&url);
    if (!may_pass(trip))
        return true;
    call->failures = trip->taken > taken ? 1 : call->failures + 1;
    if (call->failures == 1)
        call->first_failure = timer_now();
    if (!has_patience(call))
        return true;
    pause_after_failure(call);
    if (is_stopped(call))
        trip->end = TRIP_STOPPED;
    return is_stopped(call);
}

static void say_unanswered(const struct remote *remote, const struct round_trip *trip)
{
    const char *url = remote->url.text;
    if (trip->end == TRIP_UNTRUSTED)
        terminal_say("cannot trust the certificate of %s (%s). If your lab signs its own, name "
                     "its certificate file in CURL_CA_BUNDLE.",
                     url, trip->reason);
    else if (remote->user)
        terminal_say("the connection to %s is lost (%s).", url, trip->reason);
    else
        terminal_say("cannot reach %s (%s). Check the address with its http:// or https://, and "
                     "any proxy in http_proxy or https_proxy.",
                     url, trip->reason);
}

static void say_faults(const struct call *call)
{
    cJSON *faults = json_get(call->trip.answer, "errors"), *fault;
    cJSON_ArrayForEach (fault, faults)
        if (call->pointer)
            json_set(fault, "pointer", cJSON_CreateString(call->pointer));
    terminal_say_faults(call->remote->request->source, faults);
}

static void say_refusal(const struct call *call)
{
    const struct round_trip *trip = &call->trip;
    const char *url = call->remote->url.text, *detail = json_get_string(trip->answer, "detail");
    if (trip->status == 422 && json_get(trip->answer, "errors"))
        say_faults(call);
    else if (has_code(trip, "unauthorized"))
        terminal_say("%s %s. Set SADDLE_TOKEN to one from the server's administrator.", url,
                     call->remote->token.length ? "does not know this token" : "needs a token");
    else if (*trip->reason)
        terminal_say("%s redirects to %s. Give --server the address where Saddle itself answers.",
                     url, trip->reason);
    else if (detail && (call->remote->user || trip->status != 404))
        terminal_say("%s answers: %s", url, detail);
    else
        terminal_say("%s does not answer as Saddle does (HTTP %ld). Check the address, and any "
                     "proxy on the way.",
                     url, trip->status);
}

static int say_failure(const struct call *call)
{
    const struct round_trip *trip = &call->trip;
    if (trip->end == TRIP_ANSWERED)
        say_refusal(call);
    else if (trip->end != TRIP_STOPPED)
        say_unanswered(call->remote, trip);
    if (terminal_was_interrupted())
        return EXIT_INTERRUPTED;
    const bool is_users = !call->remote->user || trip->status == 413 || trip->status == 422;
    return is_users ? EXIT_BAD_INPUT : EXIT_FAILURE;
}

cJSON *remote_conclude(struct call *call)
{
    const struct round_trip *trip = &call->trip;
    cJSON *answer = trip->answer;
    /* What is cancelled may have ended by itself just before. */
    const bool is_done = trip->status / 100 == 2 || (trip->body && has_code(trip, "conflict"));
    if (trip->end != TRIP_ANSWERED || !is_done || (!answer && !trip->take)) {
        call->remote->exit_code = say_failure(call);
        cJSON_Delete(answer);
        answer = NULL;
    } else if (!answer) {
        answer = cJSON_CreateNull();
    }
    buffer_release(&call->path);
    return answer;
}

cJSON *remote_call(struct call *call)
{
    while (!remote_try(call))
        continue;
    return remote_conclude(call);
}

static bool greet(struct remote *remote)
{
    struct call call = {.remote = remote};
    buffer_add(&call.path, "whoami");
    remote_show(remote, "connecting");
    cJSON *caller = remote_call(&call);
    if (json_get(caller, "limits"))
        remote->user = must_copy(json_get_string(caller, "name"));
    if (caller && !remote->user) {
        call.trip.answer = NULL;
        say_refusal(&call);
    }
    cJSON_Delete(caller);
    return remote->user;
}

bool remote_open(struct remote *remote, const struct solve_request *request)
{
    *remote = (struct remote){request, .start = timer_now(), .exit_code = EXIT_BAD_INPUT};
    const char *token = getenv("SADDLE_TOKEN");
    const char *fault = address_read_token(&remote->token, token ? token : "");
    terminal_keep_secret(remote->token.text);
    fault = fault ? fault : address_read(&remote->url, request->server);
    struct saddle_error error;
    if (!fault && transport_open(&remote->transport, &error) != SADDLE_OK) {
        fault = error.message;
        remote->exit_code = EXIT_FAILURE;
    }
    if (fault)
        terminal_say("%s", fault);
    return !fault && greet(remote);
}

void remote_close(struct remote *remote)
{
    terminal_progress("");
    terminal_keep_secret(NULL);
    transport_close(remote->transport);
    buffer_release(&remote->url);
    buffer_release(&remote->token);
    free(remote->user);
}
