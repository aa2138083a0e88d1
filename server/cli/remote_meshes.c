#include "server/cli/remote_meshes.h"

#include "schema/domain.h"
#include "schema/path.h"
#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/client/address.h"
#include "server/store/tokens.h"

#include <stdlib.h>
#include <string.h>

enum { LABEL_BYTES = 200, FINGERPRINT_DIGITS = 16 };

struct uploads {
    struct remote *remote;
    cJSON *ids;
    struct reader reader; /* for its pointer into the spec, and the faults of files */
    bool failed;
};

/* Of the path too, so that an id leads back to one path of a study. */
static void find_fingerprint(const char *path, const struct buffer *bytes,
                             char fingerprint[DIGEST_SIZE])
{
    struct buffer both = {0};
    digest_of(buffer_text(bytes), bytes->length, fingerprint);
    buffer_printf(&both, "%s%s", fingerprint, path);
    digest_of(both.text, both.length, fingerprint);
    fingerprint[FINGERPRINT_DIGITS] = '\0';
    buffer_release(&both);
}

/* The user's uploads with this fingerprint in their name; NULL after a failure. */
static cJSON *look_for(struct remote *remote, const char *fingerprint)
{
    struct call call = {.remote = remote};
    buffer_printf(&call.path, "meshes?limit=1&q=%s&owner=", fingerprint);
    address_add_value(&call.path, remote->user);
    return remote_call(&call);
}

/* A file is sent only if the server lacks it: an earlier run may have sent it, or a try whose
 * answer was lost. */
static cJSON *find_or_send(struct uploads *uploads, const char *path, const struct buffer *bytes)
{
    char fingerprint[DIGEST_SIZE], label[LABEL_BYTES + DIGEST_SIZE + 3];
    find_fingerprint(path, bytes, fingerprint);
    snprintf(label, sizeof label, "%.*s (%s)", LABEL_BYTES, basename(path), fingerprint);
    struct call call = {{.body = bytes}, uploads->remote, .pointer = uploads->reader.pointer.text};
    buffer_add(&call.path, "meshes?name=");
    address_add_value(&call.path, label);
    remote_show(uploads->remote, "sending the mesh");
    for (;;) {
        cJSON *page = look_for(uploads->remote, fingerprint);
        cJSON *mesh = cJSON_DetachItemFromArray(json_get(page, "meshes"), 0);
        const bool is_settled = !page || mesh;
        cJSON_Delete(page);
        if (is_settled) {
            cJSON_Delete(call.trip.answer);
            buffer_release(&call.path);
            return mesh;
        }
        if (remote_try(&call))
            return remote_conclude(&call);
    }
}

/* NULL after a failure. */
static cJSON *id_of(struct uploads *uploads, const cJSON *file)
{
    const char *path = cJSON_GetStringValue(file);
    struct buffer bytes = {0};
    if (!uploads->failed && !(path && json_get(uploads->ids, path))) {
        cJSON *mesh = domain_load_file(&uploads->reader, file, &bytes) && path
                          ? find_or_send(uploads, path, &bytes)
                          : NULL;
        uploads->failed = !mesh;
        if (mesh)
            cJSON_AddNumberToObject(uploads->ids, path, json_get_number(mesh, "id"));
        cJSON_Delete(mesh);
    }
    buffer_release(&bytes);
    return uploads->failed ? NULL : cJSON_Duplicate(json_get(uploads->ids, path), false);
}

/* It keeps its place, which decides the order of a study's jobs. */
static void replace_member(cJSON *object, cJSON *member, const char *key, cJSON *value)
{
    free(value->string);
    value->string = must_copy(key);
    cJSON_ReplaceItemViaPointer(object, member, value);
}

static cJSON *member_of(const struct field *fields, const char *key, const cJSON *object)
{
    cJSON *member = field_member(fields, field_find(fields, key), object);
    return cJSON_IsNull(member) ? NULL : member;
}

/* With the reader at the domain. One that has an id as well is left for the server to refuse. */
static void upload_domain(struct uploads *uploads, cJSON *domain)
{
    const struct field *fields = field_find(spec_fields, "domain")->members;
    cJSON *file = member_of(fields, "file", domain);
    if (!file || member_of(fields, "id", domain))
        return;
    const size_t mark = reader_enter(&uploads->reader, file->string);
    cJSON *id = id_of(uploads, file);
    reader_leave(&uploads->reader, mark);
    if (!id)
        return;
    cJSON *null_id = field_member(fields, field_find(fields, "id"), domain);
    cJSON_Delete(cJSON_DetachItemViaPointer(domain, null_id));
    replace_member(domain, file, "id", id);
}

static void upload_job(struct uploads *uploads, const cJSON *spec)
{
    cJSON *domain = member_of(spec_fields, "domain", spec);
    if (!domain)
        return;
    const size_t mark = reader_enter(&uploads->reader, domain->string);
    upload_domain(uploads, domain);
    reader_leave(&uploads->reader, mark);
}

static void upload_axis(struct uploads *uploads, cJSON *vary, cJSON *axis)
{
    struct buffer path = {0};
    const bool is_list = cJSON_IsArray(axis) && path_spell(&path, axis->string);
    const bool has_domains = is_list && strcmp(path.text, "domain") == 0;
    cJSON *ids = is_list && strcmp(path.text, "domain.file") == 0 ? cJSON_CreateArray() : NULL;
    buffer_release(&path);
    const size_t mark = reader_enter(&uploads->reader, axis->string);
    int index = 0;
    for (cJSON *value = axis->child; value && (has_domains || ids); value = value->next) {
        const size_t axis_mark = reader_enter_index(&uploads->reader, index++);
        if (has_domains)
            upload_domain(uploads, value);
        else
            cJSON_AddItemToArray(ids, id_of(uploads, value));
        reader_leave(&uploads->reader, axis_mark);
    }
    reader_leave(&uploads->reader, mark);
    if (ids)
        replace_member(vary, axis, "domain.id", ids);
}

static void upload_study(struct uploads *uploads, const cJSON *study)
{
    cJSON *base = cJSON_GetObjectItem(study, "base"), *vary = cJSON_GetObjectItem(study, "vary");
    reader_enter(&uploads->reader, "vary");
    for (cJSON *axis = cJSON_IsObject(vary) ? vary->child : NULL, *next; axis; axis = next) {
        next = axis->next;
        upload_axis(uploads, vary, axis);
    }
    reader_leave(&uploads->reader, 0);
    /* A file of the base that every job replaces need not exist. */
    cJSON *domain = member_of(spec_fields, "domain", base);
    if (json_get(vary, "domain.id") && uploads->ids->child)
        cJSON_Delete(cJSON_DetachItemViaPointer(
            domain, member_of(field_find(spec_fields, "domain")->members, "file", domain)));
    reader_enter(&uploads->reader, "base");
    upload_job(uploads, base);
}

cJSON *remote_meshes_upload(struct remote *remote, cJSON *json)
{
    struct uploads uploads = {
        remote, cJSON_CreateObject(),
        .reader = {.faults = cJSON_CreateArray(), .context = &remote->request->context}};
    if (study_recognize(json))
        upload_study(&uploads, json);
    else
        upload_job(&uploads, json);
    if (uploads.reader.fault_count > 0)
        remote->exit_code = terminal_say_faults(remote->request->source, uploads.reader.faults);
    cJSON_Delete(uploads.reader.faults);
    buffer_release(&uploads.reader.pointer);
    if (!uploads.failed)
        return uploads.ids;
    cJSON_Delete(uploads.ids);
    return NULL;
}

void remote_meshes_restore(const cJSON *ids, cJSON *document)
{
    cJSON *domain = json_get(json_get(document, "spec"), "domain");
    const cJSON *file;
    cJSON_ArrayForEach (file, ids)
        if (json_equal(file, json_get(domain, "id")))
            replace_member(domain, json_get(domain, "id"), "file",
                           cJSON_CreateString(file->string));
}
