#include "schema/vary.h"

#include "schema/path.h"
#include "schema/study.h"
#include "solver/base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct span {
    double from, to, step;
    int count, scale;
};

enum { LINEAR = 1, LOGARITHMIC };

static const struct choice scales[] = {
    [LINEAR] = {"linear", .title = "Linear"},
    [LOGARITHMIC] = {"log", .title = "Logarithmic", .alias = "logarithmic"},
};
static const struct choices scale_choices = CHOICES_OF(scales);

static const struct range any_number = {.least = -1e300, .most = 1e300};
static const struct range counts = {1, STUDY_MAX_JOBS, .whole = true};

#define SPAN_AT(member) .offset = offsetof(struct span, member)
static const struct field span_fields[] = {
    {"from", KIND_NUMBER, SPAN_AT(from), "From", "It is a range's first value.",
     .range = &any_number, .required = true},
    {"to", KIND_NUMBER, SPAN_AT(to), "To", "It is a range's last value.", .range = &any_number,
     .required = true},
    {"count", KIND_NUMBER, SPAN_AT(count), "Count", "The number of values.", .range = &counts},
    {"step", KIND_NUMBER, SPAN_AT(step), "Step", "The difference, or on a log scale the ratio.",
     .range = &range_positive},
    {"scale", KIND_CHOICE, SPAN_AT(scale), "Scale", "How the values are spaced.",
     .choices = &scale_choices},
    {0},
};

/* So that the third of 0.1, 0.2, ... is 0.3, and the middle of 1 ... 100 on a log scale is 10. */
static double tidied(double value, double spacing)
{
    char text[JSON_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.13g", value);
    return fabs(value) < 1e-9 * fabs(spacing) ? 0 : strtod(text, NULL);
}

static void add_span(struct reader *reader, const struct span *span, cJSON *values)
{
    const bool logarithmic = span->scale == LOGARITHMIC;
    const double width = logarithmic ? log(span->to) - log(span->from) : span->to - span->from;
    double spacing = span->count > 1 ? width / (span->count - 1) : 0, count = span->count;
    if (!span->count) {
        spacing = copysign(logarithmic ? log(span->step) : span->step, width);
        count = floor(width / spacing + 1e-9) + 1;
    }
    if (!(count <= STUDY_MAX_JOBS)) {
        reader_fault(reader,
                     "This range has more than the %d values of the largest study. Take a "
                     "larger step.",
                     STUDY_MAX_JOBS);
        return;
    }
    cJSON_AddItemToArray(values, cJSON_CreateNumber(span->from));
    for (int i = 1; i < (int)count; i++) {
        const double value = logarithmic ? tidied(exp(log(span->from) + i * spacing), 0)
                                         : tidied(span->from + i * spacing, spacing);
        cJSON_AddItemToArray(values, cJSON_CreateNumber(i + 1 == span->count ? span->to : value));
    }
}

static void read_span(struct reader *reader, const cJSON *json, cJSON *values)
{
    struct span span = {0};
    const int faults_before = reader->fault_count;
    reader_members(reader, span_fields, json, &span);
    if (reader->fault_count > faults_before)
        return;
    if ((span.count > 0) == (span.step > 0))
        reader_fault(reader, "A range takes either count or step, as in {\"from\": 0.1, \"to\": 1, "
                             "\"count\": 10}.");
    else if (span.scale == LOGARITHMIC && (span.from <= 0 || span.to <= 0))
        reader_fault(reader, "On a log scale, from and to must be above 0.");
    else
        add_span(reader, &span, values);
}

static void read_values(struct reader *reader, const cJSON *json, struct axis *axis)
{
    axis->is_list = cJSON_IsArray(json);
    axis->values = axis->is_list ? cJSON_Duplicate(json, true) : cJSON_CreateArray();
    if (cJSON_IsObject(json))
        read_span(reader, json, axis->values);
    else if (!axis->values->child)
        reader_expected(reader,
                        "a list of values, or a range such as {\"from\": 0.1, \"to\": 1, "
                        "\"count\": 10}",
                        json);
    axis->value = axis->values->child;
}

static void read_axis(struct reader *reader, const cJSON *json, struct vary *vary)
{
    struct axis *axis = &vary->axes[vary->axis_count++];
    struct buffer path = {0};
    const bool known = path_spell(&path, json->string);
    if (!known)
        reader_fault(reader, "%s", path.text);
    axis->path = reader_copy(reader, known ? path.text : "");
    axis->pointer = reader_copy(reader, reader->pointer.text);
    buffer_release(&path);
    for (const struct axis *earlier = vary->axes; known && earlier < axis; earlier++)
        if (strcmp(earlier->path, axis->path) == 0)
            reader_fault(reader, "%s is varied twice. Keep one.", axis->path);
    read_values(reader, json, axis);
    axis->count = cJSON_GetArraySize(axis->values);
    vary->job_count *= axis->count;
}

void vary_read(struct reader *reader, const cJSON *json, struct vary *vary)
{
    *vary = (struct vary){.job_count = 1};
    if (!cJSON_IsObject(json) || !json->child) {
        reader_expected(reader, "an object such as {\"algorithm\": [\"cmu\", \"cmucg\"]}", json);
        return;
    }
    if (cJSON_GetArraySize(json) > VARY_MAX_AXES) {
        reader_fault(reader, "A study varies at most %d fields.", VARY_MAX_AXES);
        return;
    }
    const cJSON *member;
    cJSON_ArrayForEach (member, json) {
        const size_t mark = reader_enter(reader, member->string);
        read_axis(reader, member, vary);
        reader_leave(reader, mark);
    }
    if (vary->job_count > STUDY_MAX_JOBS)
        reader_fault(reader,
                     "These values make %.15g jobs, and a study has at most %d. Take fewer, "
                     "or split the study.",
                     vary->job_count, STUDY_MAX_JOBS);
}

bool vary_next(struct vary *vary)
{
    for (int i = vary->axis_count - 1; i >= 0; i--) {
        struct axis *axis = &vary->axes[i];
        axis->value = axis->value->next;
        axis->index++;
        if (axis->value)
            return true;
        axis->value = axis->values->child;
        axis->index = 0;
    }
    return false;
}

static bool is_within(const struct axis *axis, const char *const *groups)
{
    const size_t length = strcspn(axis->path, ".");
    for (const char *const *group = groups; group && *group; group++)
        if (strlen(*group) == length && strncmp(*group, axis->path, length) == 0)
            return true;
    return !groups;
}

int vary_number(const struct vary *vary, const char *const *groups)
{
    int number = 0;
    for (const struct axis *axis = vary->axes; axis < vary->axes + vary->axis_count; axis++)
        if (is_within(axis, groups))
            number = number * axis->count + axis->index;
    return number;
}

int vary_count(const struct vary *vary, const char *const *groups)
{
    int count = 1;
    for (const struct axis *axis = vary->axes; axis < vary->axes + vary->axis_count; axis++)
        count *= is_within(axis, groups) ? axis->count : 1;
    return count;
}

static int depth_of(const char *path)
{
    int depth = path_is_parameter(path);
    for (; *path; path++)
        depth += *path == '.';
    return depth;
}

const struct axis *vary_apply(const struct vary *vary, cJSON *spec)
{
    /* Short paths first, or "algorithm" would undo "algorithm.alpha". */
    for (int depth = 0, left = vary->axis_count; left > 0; depth++)
        for (const struct axis *axis = vary->axes; axis < vary->axes + vary->axis_count; axis++) {
            if (depth_of(axis->path) != depth)
                continue;
            if (!path_set(spec, axis->path, axis->value))
                return axis;
            left--;
        }
    return NULL;
}

void vary_describe(struct buffer *out, const struct vary *vary)
{
    for (int i = 0; i < vary->axis_count; i++) {
        const struct axis *axis = &vary->axes[i];
        char *json = json_print(axis->value);
        const char *text = cJSON_IsString(axis->value) ? axis->value->valuestring : json;
        buffer_printf(out, "%s%s = %s", i ? ", " : "", axis->path,
                      text_quote(text, strlen(text)).chars);
        free(json);
    }
}

static void add_path(cJSON *paths, const char *path)
{
    const cJSON *known;
    cJSON_ArrayForEach (known, paths)
        if (strcmp(known->valuestring, path) == 0)
            return;
    cJSON_AddItemToArray(paths, cJSON_CreateString(path));
}

/* An object as a value varies each of its members, so each gets a column. */
static void add_paths_of(cJSON *paths, const char *path, const cJSON *value)
{
    if (!cJSON_IsObject(value) || !value->child) {
        add_path(paths, path);
        return;
    }
    const cJSON *member;
    cJSON_ArrayForEach (member, value) {
        struct buffer typed = {0}, spelt = {0};
        buffer_printf(&typed, "%s.%s", path, member->string);
        if (!names_agree(member->string, "type") && path_spell(&spelt, typed.text))
            add_paths_of(paths, spelt.text, member);
        else
            add_path(paths, path);
        buffer_release(&typed);
        buffer_release(&spelt);
    }
}

cJSON *vary_paths(const struct vary *vary)
{
    cJSON *paths = cJSON_CreateArray();
    const cJSON *value;
    for (int i = 0; i < vary->axis_count; i++)
        cJSON_ArrayForEach (value, vary->axes[i].values)
            add_paths_of(paths, vary->axes[i].path, value);
    return paths;
}

void vary_release(struct vary *vary)
{
    for (int i = 0; i < vary->axis_count; i++)
        cJSON_Delete(vary->axes[i].values);
    vary->axis_count = 0;
}
