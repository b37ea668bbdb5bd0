#include "fuzz.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

enum { OPEN_FOLDERS = 16 };

static char *own_folder;

void fuzz_fail(const char *file, int line, const char *message)
{
    fprintf(stderr, "broken promise at %s:%d: %s\n", wf_path_name(file), line, message);
    abort();
}

fuzz_input fuzz_split(const uint8_t *data, size_t size)
{
    const uint8_t *end = size > 0 ? memchr(data, '\n', size) : NULL;
    if (!end) {
        return (fuzz_input){{data, 0}, {data, size}};
    }
    size_t length = (size_t)(end - data);
    return (fuzz_input){{data, length}, {end + 1, size - length - 1}};
}

static uint8_t next_setting(fuzz_input *input)
{
    if (input->settings.size == 0) {
        return '0';
    }
    input->settings.size--;
    return *input->settings.data++;
}

unsigned fuzz_choice(fuzz_input *input, unsigned bound)
{
    return (uint8_t)(next_setting(input) - '0') % bound;
}

uint16_t fuzz_word(fuzz_input *input)
{
    unsigned word = 0;
    for (int i = 0; i < 4; i++) {
        uint8_t setting = next_setting(input);
        int digit = wf_hex_digit(setting);
        word = word << 4 | (digit < 0 ? setting & 0xFU : (unsigned)digit);
    }
    return (uint16_t)word;
}

char *fuzz_rest(fuzz_input *input)
{
    char *text = strndup(input->settings.size ? (const char *)input->settings.data : "",
                         input->settings.size);
    require(text);
    input->settings.size = 0;
    return text;
}

void require_refusal(const wf_error *error)
{
    assert_ok(error->code == WF_ERROR_INPUT || error->code == WF_ERROR_LIMIT ||
                  error->code == WF_ERROR_USAGE,
              *error);
    require(error->message[0] != '\0');
}

void require_plain_text(wf_bytes text)
{
    for (size_t i = 0; i < text.size; i++) {
        require(text.data[i] == '\n' || (text.data[i] >= ' ' && text.data[i] <= '~'));
    }
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

void fuzz_remove(const char *path)
{
    nftw(path, remove_one, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void remove_own_folder(void)
{
    fuzz_remove(own_folder);
}

char *fuzz_path(const char *name)
{
    if (!own_folder) {
        const char *parent = getenv("TMPDIR");
        own_folder = wf_path_join(parent && *parent ? parent : "/tmp", "windfall-fuzz-XXXXXX");
        require(own_folder && mkdtemp(own_folder) && atexit(remove_own_folder) == 0);
    }
    char *path = wf_path_join(own_folder, name);
    require(path);
    return path;
}

char *fuzz_write(const char *name, wf_bytes contents)
{
    char *path = fuzz_path(name);
    /* Truncating instead would make some file systems flush it. */
    unlink(path);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    require(descriptor >= 0 && wf_write_all(descriptor, contents) && close(descriptor) == 0);
    return path;
}

void fuzz_use_own_catalog(void)
{
    static char *folder;
    if (!folder) {
        wf_error error;
        folder = fuzz_path("tapes");
        assert_ok(wf_make_folder(folder, &error), error);
        require(setenv("WINDFALL_TAPES", folder, 1) == 0);
    }
}
