/* From a spec's domain to its coarse mesh: built in, uploaded, from a file or inline. */
#ifndef SCHEMA_DOMAIN_H
#define SCHEMA_DOMAIN_H

#include "schema/reader.h"
#include "solver/mesh/patch.h"

/* The user's mesh that was read last, so that the jobs of a study read theirs once. Begin one as
 * `{0}`. A spec read with it is of use only until the next one is. */
struct spec_cache {
    cJSON *source;
    cJSON *faults, *warnings;
    struct saddle_mesh input;
    const int *listed_cells; /* inline: for each cell of `input`, its place in the spec's `cells` */
    struct patches patches;
    struct mesh *mesh; /* NULL if there are faults */
    struct arena arena;
    struct saddle_error error;
};

void spec_cache_release(struct spec_cache *cache);

/* With the reader's pointer at the domain, whose fields have been read: sets the reader's mesh and
 * the job's, or reports why not. */
void domain_finish(struct reader *reader);

/* Appends the file that domain.file names, or reports why not. */
bool domain_load_file(struct reader *reader, const cJSON *json, struct buffer *bytes);

/* Reads `vertices`, `cells`, and those of `boundaries` that are lists. */
bool domain_read_inline(struct reader *reader, const struct mesh_source *source,
                        struct spec_cache *cache);

/* Replaces the reader's mesh by one with `regions` and the rest of `boundaries`, or by NULL. */
void domain_read_names(struct reader *reader);

/* domain.id as text in the reader's arena, or NULL if it is absent or no id. */
const char *domain_id_text(struct reader *reader, const cJSON *id);

#endif
