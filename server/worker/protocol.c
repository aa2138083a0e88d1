#include "server/worker/protocol.h"

#include "solver/base/status.h"

#include <string.h>

static const struct message_form {
    const char *name;
    int body_type;
} forms[] = {
    [MESSAGE_START] = {"start", cJSON_Object},     [MESSAGE_STEP] = {"step", cJSON_Object},
    [MESSAGE_LEVEL] = {"level", cJSON_Object},     [MESSAGE_WARNING] = {"warning", cJSON_String},
    [MESSAGE_OUTPUTS] = {"outputs", cJSON_Object}, [MESSAGE_SAMPLE] = {"sample", cJSON_Object},
    [MESSAGE_VTU] = {"vtu", cJSON_String},         [MESSAGE_END] = {"end", cJSON_Object},
    [MESSAGE_MEMORY] = {"memory", cJSON_Number},   [MESSAGE_MATRICES] = {"matrices", cJSON_String},
};

static bool is_piece(const struct message *message)
{
    return message->type == MESSAGE_VTU || message->type == MESSAGE_MATRICES;
}

static const char base64[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void encode_base64(struct buffer *out, const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i += 3) {
        const size_t count = size - i < 3 ? size - i : 3;
        unsigned bits = 0;
        char group[4] = {'=', '=', '=', '='};
        for (size_t k = 0; k < count; k++)
            bits |= (unsigned)bytes[i + k] << (16 - 8 * k);
        for (size_t k = 0; k <= count; k++)
            group[k] = base64[bits >> (18 - 6 * k) & 63];
        buffer_append(out, group, sizeof group);
    }
}

/* Decodes in place: the bytes never overtake the text. */
static bool decode_base64(struct buffer *out, char *text)
{
    unsigned char values[256] = {0};
    for (int i = 0; i < 64; i++)
        values[(int)base64[i]] = (unsigned char)(i + 1);
    unsigned bits = 0, bit_count = 0;
    size_t size = 0;
    const unsigned char *at = (const unsigned char *)text;
    for (; values[*at]; at++) {
        bits = (bits & 0xFF) << 6 | (values[*at] - 1U);
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            text[size++] = (char)(bits >> bit_count);
        }
    }
    buffer_append(out, text, size);
    return !at[strspn((const char *)at, "=")];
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
    const bool decoded = decode_base64(&message->bytes, message->body->valuestring);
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
        encode_base64(out, (const unsigned char *)message->bytes.text, message->bytes.length);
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
