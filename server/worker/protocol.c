#include "server/worker/protocol.h"

#include "solver/base/status.h"

static const struct message_form {
    const char *name;
    int body_type;
} forms[] = {
    [MESSAGE_START] = {"start", cJSON_Object},
    [MESSAGE_STEP] = {"step", cJSON_Object},
    [MESSAGE_LEVEL] = {"level", cJSON_Object},
    [MESSAGE_WARNING] = {"warning", cJSON_String},
    [MESSAGE_OUTPUTS] = {"outputs", cJSON_Object},
    [MESSAGE_SAMPLE] = {"sample", cJSON_Object},
    [MESSAGE_VTU] = {"vtu", cJSON_String},
    [MESSAGE_END] = {"end", cJSON_Object},
    [MESSAGE_MEMORY] = {"memory", cJSON_Number},
    [MESSAGE_MATRICES] = {"matrices", cJSON_String},
    [MESSAGE_PROGRESS] = {"progress", cJSON_Object},
};

static bool is_piece(const struct message *message)
{
    return message->type == MESSAGE_VTU || message->type == MESSAGE_MATRICES;
}

bool message_parse(struct message *message, const char *line, size_t length)
{
    *message = (struct message){0};
    cJSON *wrapper = json_parse(line, length);
    for (int type = 0; type < COUNT_OF(forms) && !message->body; type++) {
        cJSON *body = json_get(wrapper, forms[type].name);
        if (body && body->type == forms[type].body_type)
            *message =
                (struct message){.type = type, .body = cJSON_DetachItemViaPointer(wrapper, body)};
    }
    cJSON_Delete(wrapper);
    if (!message->body || !is_piece(message))
        return message->body;
    const bool decoded = buffer_add_from_base64(&message->bytes, message->body->valuestring);
    cJSON_Delete(message->body);
    message->body = NULL;
    if (!decoded)
        message_release(message);
    return decoded;
}

void message_write(struct buffer *out, const struct message *message)
{
    buffer_printf(out, "{\"%s\":", forms[message->type].name);
    if (is_piece(message)) {
        buffer_add(out, "\"");
        buffer_add_base64(out, message->bytes.text, message->bytes.length);
        buffer_add(out, "\"");
    } else {
        json_write(out, message->body);
    }
    buffer_add(out, "}\n");
}

void message_release(struct message *message)
{
    cJSON_Delete(message->body);
    message->body = NULL;
    buffer_release(&message->bytes);
}

void result_fold(cJSON *result, const struct message *message)
{
    if (message->type == MESSAGE_LEVEL)
        result_add_level(result, message->body);
    else if (message->type == MESSAGE_WARNING)
        result_add_warning(result, message->body->valuestring);
    else if (message->type == MESSAGE_OUTPUTS)
        json_set(result, "outputs", cJSON_Duplicate(message->body, true));
    else if (message->type == MESSAGE_END)
        result_end(result, message->body);
}
