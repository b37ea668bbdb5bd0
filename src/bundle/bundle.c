#include "bundle/bundle.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"

enum { CATALOG_NAME_DIGITS = 16 };

static bool read_from_bag(void *bag, const char *path, size_t limit, wf_buffer *contents,
                          wf_error *error)
{
    return wf_bag_read(bag, path, limit, contents, error);
}

static bool read_manifest(wf_bundle *bundle, wf_error *error)
{
    if (!wf_bag_find(&bundle->bag, WF_MANIFEST_PATH) && bundle->bag.problems.total == 0) {
        return wf_fail(error, WF_ERROR_USAGE,
                       "it is a BagIt bag, but has no " WF_MANIFEST_PATH
                       " and so is no Windfall bundle; unpack it, and give its files to a2bundle "
                       "create");
    }
    wf_buffer text = {0};
    bool sound = wf_bag_read(&bundle->bag, WF_MANIFEST_PATH, WF_MAX_MANIFEST_BYTES, &text, error);
    wf_error cause;
    json_t *manifest = wf_manifest_parse(wf_buffer_bytes(&text), &cause);
    wf_buffer_free(&text);
    if (!manifest && (sound || cause.code == WF_ERROR_LIMIT)) {
        *error = cause; /* a newer version may well hash its files in another way */
    }
    if (!sound) {
        json_decref(manifest);
        manifest = NULL;
    }
    bundle->view = (wf_bundle_view){manifest, read_from_bag, &bundle->bag};
    return manifest != NULL;
}

bool wf_bundle_open(const char *path, wf_bundle *bundle, wf_error *error)
{
    bundle->view = (wf_bundle_view){0};
    return wf_bag_open(path, &bundle->bag, error) && read_manifest(bundle, error);
}

bool wf_bundle_open_damaged(const char *path, wf_bundle *bundle, wf_error *error)
{
    wf_bag *bag = &bundle->bag;
    bundle->view = (wf_bundle_view){0};
    if (!wf_bag_open(path, bag, error)) {
        return false;
    }
    if (read_manifest(bundle, error)) {
        return true;
    }
    const wf_bag_file *file = wf_bag_find(bag, WF_MANIFEST_PATH);
    bool changed = file && file->damaged;
    if (error->code != WF_ERROR_INPUT && !(changed && error->code == WF_ERROR_LIMIT)) {
        return false;
    }
    if (file && (!changed || error->code == WF_ERROR_LIMIT)) {
        wf_problems_add(&bag->problems, WF_PROBLEM_MALFORMED, WF_MANIFEST_PATH,
                        "cannot be used: %s", error->message);
    }
    return true;
}

void wf_bundle_close(wf_bundle *bundle)
{
    json_decref(bundle->view.manifest);
    wf_bag_close(&bundle->bag);
    *bundle = (wf_bundle){0};
}

bool wf_bundle_unpack(wf_bundle *bundle, const char *path, wf_scratch *copy, wf_error *error)
{
    return wf_scratch_open(copy, error) &&
           wf_bag_stream(&bundle->bag, path, wf_scratch_append, copy, error);
}

/* A link among the folders that we would write in could lead anywhere. */
static bool check_folders(char *target, size_t trusted_length, wf_error *error)
{
    for (char *slash = target + trusted_length; (slash = strchr(slash + 1, '/'));) {
        struct stat status;
        *slash = '\0';
        bool usable =
            lstat(target, &status) != 0 || S_ISDIR(status.st_mode) ||
            wf_fail(error, WF_ERROR_OUTPUT,
                    "%s is in the way, and is not a folder; choose another place with -o", target);
        *slash = '/';
        if (!usable) {
            return false;
        }
    }
    struct stat status;
    return lstat(target, &status) != 0 || S_ISREG(status.st_mode) ||
           wf_fail(error, WF_ERROR_OUTPUT,
                   "%s is in the way, and is not a plain file; choose another place with -o",
                   target);
}

static bool write_output(void *output, wf_bytes bytes, wf_error *error)
{
    return wf_output_write(output, bytes, error);
}

static bool extract_file(wf_bag *bag, const wf_bag_file *file, const char *target,
                         const wf_write_policy *policy, size_t *count, wf_error *error)
{
    char *folder = strndup(target, (size_t)(wf_path_name(target) - target));
    wf_output output;
    bool opened = (folder || wf_fail_memory(error)) && wf_make_folder(folder, error) &&
                  wf_output_open(&output, target, policy, error);
    free(folder);
    if (!opened) {
        return false;
    }
    if (!wf_bag_stream(bag, file->path, write_output, &output, error)) {
        wf_output_abandon(&output);
        return error->code == WF_ERROR_INPUT;
    }
    ++*count;
    return wf_output_commit(&output, error);
}

bool wf_bundle_extract(wf_bundle *bundle, const char *parent, const wf_write_policy *policy,
                       char **folder, size_t *count, wf_error *error)
{
    wf_bag *bag = &bundle->bag;
    const char *name = *bag->name ? bag->name : "bundle";
    *count = 0;
    *folder = wf_path_join(parent, name);
    bool done = *folder || wf_fail_memory(error);
    for (int writing = 0; writing <= 1; writing++) {
        for (size_t i = 0; done && i < bag->count; i++) {
            char *target = wf_path_join(*folder, bag->files[i].path);
            done = (target || wf_fail_memory(error)) &&
                   check_folders(target, strlen(*folder) - strlen(name), error) &&
                   (writing ? extract_file(bag, &bag->files[i], target, policy, count, error)
                            : wf_output_allowed(target, policy, error));
            free(target);
        }
    }
    return done;
}

static wf_known_tape describe(const json_t *manifest, size_t number, const wf_program *program)
{
    const json_t *entry = wf_manifest_program(manifest, number);
    const wf_segment *segment = &program->segments[0];
    wf_known_tape tape = {.length = segment->bytes.size, .model = program->model};
    wf_sha256_hex(wf_buffer_bytes(&segment->bytes), tape.sha256);
    if (program->kind == WF_PROGRAM_BINARY) {
        tape.has_address = segment->has_address;
        tape.address = segment->address;
        tape.has_start = program->has_start;
        tape.start = program->start;
    }
    const char *title = wf_field_text(manifest, "title", "untitled");
    if (wf_manifest_program_count(manifest) == 1) {
        snprintf(tape.title, sizeof tape.title, "%s", title);
    } else if (wf_field_text(entry, "title", NULL)) {
        snprintf(tape.title, sizeof tape.title, "%s", wf_field_text(entry, "title", ""));
    } else {
        snprintf(tape.title, sizeof tape.title, "%.70s, part %zu", title, number);
    }
    snprintf(tape.author, sizeof tape.author, "%s", wf_field_text(manifest, "author", ""));
    snprintf(tape.year, sizeof tape.year, "%s", wf_field_text(manifest, "year", ""));
    return tape;
}

static bool save_learned(const wf_known_tapes *learned, const wf_write_policy *policy, char **path,
                         wf_error *error)
{
    char *folder = wf_known_tapes_folder(error);
    if (!folder) {
        return false;
    }
    *path = wf_format("%s/%.*s.tsv", folder, CATALOG_NAME_DIGITS, learned->items[0].sha256);
    wf_buffer text = {0};
    wf_buffer before = {0};
    wf_known_tapes_write(learned, &text);
    bool done = (*path || wf_fail_memory(error)) && wf_buffer_check(&text, error);
    bool exists = done && wf_file_read(*path, WF_MAX_MANIFEST_BYTES, &before, error);
    if (done && !wf_bytes_equal(wf_buffer_bytes(&before), wf_buffer_bytes(&text))) {
        done = (!exists || policy->force ||
                wf_fail(error, WF_ERROR_OUTPUT,
                        "%s already describes this tape otherwise; add --force to replace it",
                        *path)) &&
               wf_make_folder(folder, error) &&
               wf_file_write(*path, wf_buffer_bytes(&text), policy, error);
    }
    wf_buffer_free(&before);
    wf_buffer_free(&text);
    free(folder);
    return done;
}

bool wf_bundle_learn(const wf_bundle *bundle, const wf_write_policy *policy,
                     wf_known_tapes *learned, char **path, wf_error *error)
{
    const json_t *manifest = bundle->view.manifest;
    *path = NULL;
    bool done = true;
    for (size_t number = 1; done && number <= wf_manifest_program_count(manifest); number++) {
        wf_program program;
        done = wf_bundle_program(&bundle->view, number, &program, error);
        if (done && program.segment_count == 1 && wf_program_size(&program) > 0 &&
            wf_field_trusted(wf_manifest_program(manifest, number))) {
            wf_known_tape tape = describe(manifest, number, &program);
            done = wf_known_tapes_add(learned, &tape, error);
        }
        wf_program_free(&program);
    }
    return done && (learned->count == 0 || save_learned(learned, policy, path, error));
}
