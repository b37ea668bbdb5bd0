#include "support/harness.h"

#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"

enum { EXIT_SKIPPED = 77, OPEN_FOLDERS = 16 };

static bool skipped;
static char scratch_folder[] = "/tmp/windfall-test-XXXXXX";
static bool scratch_made;
static char **paths;
static size_t path_count;

void test_fail(const char *file, int line, const char *message)
{
    print_error("%s\n", message);
    _fail(file, line);
    abort();
}

void test_contains(const char *file, int line, const char *text, const char *part)
{
    if (!strstr(text, part)) {
        print_error("\"%s\" is not in:\n", part);
        test_fail(file, line, text);
    }
}

static const char *lasting_path(const char *folder, const char *name)
{
    paths = wf_array_grow(paths, path_count, sizeof *paths);
    require(paths);
    char *path = wf_path_join(folder, name);
    require(path);
    paths[path_count++] = path;
    return path;
}

const char *shared_path(const char *name)
{
    if (!wf_is_folder(SHARED_FOLDER)) {
        skipped = true;
        skip();
    }
    return lasting_path(SHARED_FOLDER, name);
}

const char *fixture_path(const char *name)
{
    return lasting_path(FIXTURE_FOLDER, name);
}

const char *scratch_path(const char *name)
{
    scratch_made = scratch_made || mkdtemp(scratch_folder);
    require(scratch_made);
    return lasting_path(scratch_folder, name);
}

wf_buffer read_whole_file(const char *path)
{
    wf_buffer contents = {0};
    wf_error error;
    assert_ok(wf_file_read(path, SIZE_MAX, &contents, &error), error);
    return contents;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int test_exit_status(int failures)
{
    if (scratch_made) {
        nftw(scratch_folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    }
    return failures ? EXIT_FAILURE : skipped ? EXIT_SKIPPED : EXIT_SUCCESS;
}

static uint64_t from_environment(const char *name, uint64_t usual)
{
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : usual;
}

size_t case_count(size_t usual)
{
    return usual * (size_t)from_environment("WINDFALL_CASE_FACTOR", 1);
}

uint64_t case_seed(void)
{
    return from_environment("WINDFALL_SEED", 1);
}
