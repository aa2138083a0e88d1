/* Any bytes are refused with messages, or give a job whose filled-in spec reads as itself. */
#include "schema/study.h"
#include "solver/base/random.h"
#include "tests/fuzz/fuzz.h"

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *child, size_t max_size,
                                 unsigned seed);

static const struct spec_context context = {.threads = 2, .max_memory_mb = 4000};

static void check_faults(const cJSON *faults)
{
    const cJSON *fault;
    cJSON_ArrayForEach (fault, faults) {
        const char *pointer = json_get_string(fault, "pointer");
        assert(pointer && (*pointer == '\0' || *pointer == '/'));
        assert_readable(json_get_string(fault, "detail"));
    }
}

static void check_filled(const struct spec *spec)
{
    char *text = json_print(spec->filled);
    cJSON *stored = json_parse(text, strlen(text));
    assert(stored);
    struct spec *again = spec_read(stored, &context);
    assert(spec_is_valid(again) && json_equal(again->filled, spec->filled));
    spec_free(again);
    cJSON_Delete(stored);
    free(text);
}

static void check_spec(const cJSON *json)
{
    struct spec *spec = spec_read(json, &context);
    check_faults(spec->faults);
    if (spec_is_valid(spec)) {
        check_filled(spec);
        cJSON_Delete(spec_summary(spec));
    }
    spec_free(spec);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct json_error error;
    cJSON *json = json_read(data, size, &error);
    if (!json) {
        assert_readable(error.message);
    } else if (study_recognize(json)) {
        struct study *study = study_read(json, &context);
        check_faults(study->faults);
        study_free(study);
    } else {
        check_spec(json);
    }
    cJSON_Delete(json);
    return 0;
}

static cJSON *random_member(const cJSON *parent, unsigned seed, int draw)
{
    return cJSON_GetArrayItem(parent, (int)(random_at(seed, draw) * cJSON_GetArraySize(parent)));
}

/* Copies a member of `donor`, at any depth, to the same place in `spec`. */
static void graft(cJSON *spec, const cJSON *donor, unsigned seed, int depth)
{
    const cJSON *member = random_member(donor, seed, 2 * depth);
    if (!member)
        return;
    cJSON *own = json_get(spec, member->string);
    if (cJSON_IsObject(own) && cJSON_IsObject(member) && random_at(seed, 2 * depth + 1) < 0.7)
        graft(own, member, seed, depth + 1);
    else
        json_set(spec, member->string, cJSON_Duplicate(member, true));
}

/* An item at any depth, and its parent. NULL if `*parent` is empty. */
static cJSON *random_item(cJSON **parent, unsigned seed)
{
    cJSON *item = random_member(*parent, seed, 0);
    for (int depth = 1; item && item->child && random_at(seed, 2 * depth + 1) < 0.8; depth++) {
        *parent = item;
        item = random_member(item, seed, 2 * depth);
    }
    return item;
}

/* Removes an item of `spec`, and half of the time puts any item of `donor` in its place. */
static void scramble(cJSON *spec, cJSON *donor, unsigned seed)
{
    cJSON *item = random_item(&spec, seed);
    const cJSON *other = random_item(&donor, seed + 1);
    if (!item)
        return;
    cJSON_DetachItemViaPointer(spec, item);
    if (other && random_at(seed, 1) < 0.5) {
        if (cJSON_IsObject(spec))
            json_set(spec, item->string, cJSON_Duplicate(other, true));
        else
            cJSON_AddItemToArray(spec, cJSON_Duplicate(other, true));
    }
    cJSON_Delete(item);
}

/* Splicing bytes hardly ever gives JSON, and so would never try one spec's field in another. */
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second,
                                 size_t second_size, uint8_t *child, size_t max_size, unsigned seed)
{
    struct json_error error;
    cJSON *spec = json_read(first, first_size, &error);
    cJSON *donor = json_read(second, second_size, &error);
    size_t size = 0;
    if (cJSON_IsObject(spec) && cJSON_IsObject(donor)) {
        if (seed % 2)
            graft(spec, donor, seed, 0);
        else
            scramble(spec, donor, seed);
        char *text = json_print(spec);
        size = strnlen(text, max_size);
        memcpy(child, text, size);
        free(text);
    }
    cJSON_Delete(spec);
    cJSON_Delete(donor);
    return size;
}
