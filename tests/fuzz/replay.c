/* Stands in for libFuzzer: runs a target on each file named, and on those in each folder. */
#include <dirent.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "fuzz.h"

enum { MAX_INPUT_BYTES = 16 << 20 };

/* Only for the linker: a replay mutates nothing. */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size)
{
    (void)data;
    (void)max_size;
    return size;
}

static void replay_file(const char *path)
{
    fprintf(stderr, "%s\n", path);
    wf_buffer contents = {0};
    wf_error error;
    assert_ok(wf_file_read(path, MAX_INPUT_BYTES, &contents, &error), error);
    /* A copy of the exact size, so that the sanitizer sees a read past its end. */
    uint8_t *copy = malloc(contents.size + (contents.size == 0));
    require(copy);
    memcpy(copy, wf_buffer_text(&contents), contents.size);
    LLVMFuzzerTestOneInput(copy, contents.size);
    free(copy);
    wf_buffer_free(&contents);
}

static size_t replay_folder(const char *folder)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    size_t replayed = 0;
    for (int i = 0; i < count; i++) {
        if (entries[i]->d_name[0] != '.') {
            char *path = wf_path_join(folder, entries[i]->d_name);
            require(path);
            replay_file(path);
            replayed++;
            free(path);
        }
        free(entries[i]);
    }
    free(entries);
    return replayed;
}

int main(int argc, char **argv)
{
    require(argc > 1);
    for (int i = 1; i < argc; i++) {
        if (wf_is_folder(argv[i])) {
            require(replay_folder(argv[i]) > 0);
        } else {
            replay_file(argv[i]);
        }
    }
    return 0;
}
