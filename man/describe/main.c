#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "describe.h"

enum { MAX_FILES = 2, MAX_FILE_BYTES = 1 << 20 };

static bool describe(const cli_tool *tool, const char *form, const wf_buffer *files, int count,
                     wf_error *error)
{
    if (strcmp(form, "man") == 0 && count == 2) {
        describe_manual(tool, wf_buffer_text(&files[0]), wf_buffer_text(&files[1]));
    } else if (strcmp(form, "bash") == 0 && count == 1) {
        describe_bash(tool, wf_buffer_text(&files[0]));
    } else if (strcmp(form, "zsh") == 0 && count == 0) {
        describe_zsh(tool);
    } else {
        return wf_fail(error, WF_ERROR_USAGE, "expected man OPENING CLOSING, bash LOGIC or zsh");
    }
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           wf_fail(error, WF_ERROR_OUTPUT, "cannot write to standard output");
}

/* Takes the place of the one in cli/common. */
int cli_main(const cli_tool *tool, int argc, char **argv)
{
    wf_buffer files[MAX_FILES] = {0};
    int count = argc - 2;
    wf_error error;
    bool done = true;
    for (int i = 0; done && i < count && i < MAX_FILES; i++) {
        done = wf_file_read(argv[i + 2], MAX_FILE_BYTES, &files[i], &error);
    }
    done = done && describe(tool, argc > 1 ? argv[1] : "", files, count, &error);
    for (int i = 0; i < MAX_FILES; i++) {
        wf_buffer_free(&files[i]);
    }
    if (!done) {
        fprintf(stderr, "describe_%s: %s\n", tool->name, error.message);
    }
    return done ? CLI_EXIT_OK : CLI_EXIT_FAILED;
}
