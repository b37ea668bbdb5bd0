/* A rescue as the JSON of docs/digitize.md, less "format". Each returns NULL if memory runs out. */
#ifndef WF_RESCUE_JSON_H
#define WF_RESCUE_JSON_H

#include "base/json.h"
#include "rescue/files.h"

/* `files` is what was saved, or NULL. Nothing in the result depends on when or where it was made,
 * apart from the recordings' paths as they were given. */
json_t *wf_rescue_json(const wf_rescue *rescue, const wf_rescue_files *files);
/* One entry of "records"; `file` may be NULL. */
json_t *wf_record_json(const wf_record *record, const char *file);

#endif
