/* How libwindfall reports a failure. */
#ifndef WINDFALL_ERROR_H
#define WINDFALL_ERROR_H

typedef enum wf_error_code {
    WF_ERROR_NONE,
    WF_ERROR_USAGE,  /* the request makes no sense */
    WF_ERROR_INPUT,  /* missing, unreadable or malformed input */
    WF_ERROR_OUTPUT, /* a write failed or was refused */
    WF_ERROR_LIMIT,  /* past a stated limit of size or count */
    WF_ERROR_DEVICE, /* a sound device is missing or failed */
    WF_ERROR_MEMORY,
} wf_error_code;

typedef struct wf_error {
    wf_error_code code;
    char message[1024]; /* one sentence for a person; it may quote file names as they are */
} wf_error;

#endif
