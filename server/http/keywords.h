/* How a list tells a job from its neighbours, and what a search finds it by. */
#ifndef SERVER_HTTP_KEYWORDS_H
#define SERVER_HTTP_KEYWORDS_H

#include "schema/json.h"

/* The paths of the fields that a spec gives, as its author wrote it. */
cJSON *keywords_given_paths(const cJSON *spec);

/* Texts such as "algorithm.alpha=0.8", for the first few of `paths`. The problem, domain, element
 * and algorithm are left out, since a list shows those of every job. */
cJSON *keywords_settings(const cJSON *filled_spec, const cJSON *paths);

/* The names and titles of those four, and the settings. To be freed with free(). */
char *keywords_print(const cJSON *filled_spec, const cJSON *settings);

#endif
