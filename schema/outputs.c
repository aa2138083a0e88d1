#include "schema/outputs.h"

#include "schema/columns.h"
#include "solver/outputs/outputs.h"

static cJSON *probes_json(const struct saddle_outputs *outputs, int count)
{
    cJSON *list = cJSON_CreateArray();
    for (const struct saddle_probe *probe = outputs->probes; count-- > 0; probe++) {
        cJSON *entry = cJSON_CreateObject();
        json_set(entry, "at", cJSON_CreateDoubleArray(probe->at, outputs->dimension));
        json_set(entry, "u", cJSON_CreateDoubleArray(probe->u, outputs->dimension));
        json_set(entry, "p", json_number_or_null(probe->p));
        json_set(entry, "psi", json_number_or_null(probe->psi));
        cJSON_AddItemToArray(list, entry);
    }
    return list;
}

static cJSON *boundaries_json(const struct saddle_outputs *outputs, const struct more_outputs *more)
{
    const struct saddle_output *asked = &more->gauges->job->output;
    cJSON *object = cJSON_CreateObject();
    for (int i = 0; i < asked->boundary_count; i++) {
        const struct saddle_force *force = &outputs->boundaries[i];
        cJSON *entry = cJSON_CreateObject();
        json_set(entry, "force", cJSON_CreateDoubleArray(force->force, outputs->dimension));
        json_set(entry, "flux", json_number_or_null(force->flux));
        const double *torque = more->details[i].torque;
        if (!isnan(torque[2]))
            json_set(entry, "torque",
                     outputs->dimension == 2 ? cJSON_CreateNumber(torque[2])
                                             : cJSON_CreateDoubleArray(torque, 3));
        const struct surface *surface = &more->gauges->surfaces[i];
        if (surface_is_section(surface->named))
            json_set(entry, "normal", cJSON_CreateDoubleArray(surface->normal, outputs->dimension));
        json_set(object, asked->boundaries[i], entry);
    }
    return object;
}

static cJSON *quantities_json(const struct quantities *quantities, const struct error_bar *bars)
{
    cJSON *object = cJSON_CreateObject();
    for (int q = 0; q < quantities->count; q++)
        cJSON_AddItemToObject(object, quantities->list[q].name, columns_of_bar(&bars[q]));
    return object;
}

cJSON *outputs_json(const struct saddle_outputs *outputs, const struct more_outputs *more)
{
    const struct saddle_output *asked = &more->gauges->job->output;
    cJSON *object = cJSON_CreateObject();
    if (asked->probe_count > 0 && outputs->probes)
        json_set(object, "probes", probes_json(outputs, asked->probe_count));
    if (asked->boundary_count > 0 && outputs->boundaries)
        json_set(object, "boundaries", boundaries_json(outputs, more));
    if (asked->stream_function) {
        cJSON *extremes = cJSON_AddObjectToObject(object, "stream_function");
        json_set(extremes, "min", json_number_or_null(outputs->psi_min));
        json_set(extremes, "max", json_number_or_null(outputs->psi_max));
    }
    if (more->gauges->quantities.count > 0)
        json_set(object, "quantities", quantities_json(&more->gauges->quantities, more->bars));
    return object;
}

cJSON *outputs_doubts_json(const struct doubts *doubts)
{
    cJSON *list = cJSON_CreateArray();
    for (enum doubt doubt = 0; doubt < DOUBT_KINDS; doubt++) {
        if (!doubt_stands(doubts, doubt))
            continue;
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddStringToObject(entry, "code", doubt_code(doubt));
        cJSON_AddStringToObject(entry, "message", doubts->messages[doubt]);
        cJSON_AddItemToArray(list, entry);
    }
    return list;
}
