/* A server reads no files for a spec. So each `domain.file` is uploaded and replaced by its `id`,
 * and results get the file's name back. */
#ifndef SERVER_CLI_REMOTE_MESHES_H
#define SERVER_CLI_REMOTE_MESHES_H

#include "server/cli/remote.h"

/* Changes a job or a study. It returns an object with the id of each file, or NULL after a failure.
 */
cJSON *remote_meshes_upload(struct remote *remote, cJSON *json);

/* Changes the "spec" of a result or a summary back. */
void remote_meshes_restore(const cJSON *ids, cJSON *document);

#endif
