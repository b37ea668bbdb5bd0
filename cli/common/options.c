#include "common/options.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/address.h"
#include "base/parallel.h"

const char *cli_value_at(const cli_args *args, const char *name, size_t index)
{
    for (size_t i = 0; i < args->setting_count; i++) {
        if (strcmp(args->settings[i].option->name, name) == 0 && index-- == 0) {
            return args->settings[i].value;
        }
    }
    return NULL;
}

const char *cli_value(const cli_args *args, const char *name)
{
    for (size_t i = args->setting_count; i-- > 0;) {
        if (strcmp(args->settings[i].option->name, name) == 0) {
            return args->settings[i].value;
        }
    }
    return NULL;
}

bool cli_flag(const cli_args *args, const char *name)
{
    return cli_value(args, name) != NULL;
}

bool cli_integer(const cli_args *args, const char *name, long long least, long long most,
                 long long *value, wf_error *error)
{
    const char *text = cli_value(args, name);
    if (!text) {
        return true;
    }
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return (end != text && !*end && errno == 0 && *value >= least && *value <= most) ||
           wf_fail(error, WF_ERROR_USAGE, "--%s takes a whole number from %lld to %lld, not '%s'",
                   name, least, most, text);
}

bool cli_real(const cli_args *args, const char *name, double least, double most, double *value,
              wf_error *error)
{
    const char *text = cli_value(args, name);
    if (!text) {
        return true;
    }
    char *end = NULL;
    *value = strtod(text, &end);
    return (end != text && !*end && *value >= least && *value <= most) ||
           wf_fail(error, WF_ERROR_USAGE, "--%s takes a number from %g to %g, not '%s'", name,
                   least, most, text);
}

bool cli_address(const cli_args *args, const char *name, uint16_t *value, wf_error *error)
{
    const char *text = cli_value(args, name);
    return !text || wf_parse_address(text, value, error) ||
           wf_fail(error, WF_ERROR_USAGE, "--%s: %s", name, error->message);
}

bool cli_choice(const cli_args *args, const char *name, const char *const *choices, int *value,
                wf_error *error)
{
    const char *text = cli_value(args, name);
    if (!text) {
        return true;
    }
    wf_buffer list = {0};
    for (int i = 0; choices[i]; i++) {
        if (strcasecmp(text, choices[i]) == 0) {
            *value = i;
            wf_buffer_free(&list);
            return true;
        }
        wf_buffer_printf(&list, "%s%s", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    }
    wf_error_set(error, WF_ERROR_USAGE, "--%s takes %s, not '%s'", name, wf_buffer_text(&list),
                 text);
    wf_buffer_free(&list);
    return false;
}

bool cli_machine(const cli_args *args, wf_model *value, wf_error *error)
{
    const char *text = cli_value(args, "machine");
    if (!text) {
        return true;
    }
    return wf_parse_model(text, value, error) &&
           (*value != WF_MODEL_BARE ||
            wf_fail(error, WF_ERROR_USAGE, "only a2run has the bare machine; name an Apple"));
}

bool cli_jobs(const cli_args *args, unsigned *value, wf_error *error)
{
    long long jobs = wf_processor_count();
    bool valid = cli_integer(args, "jobs", 1, WF_MAX_THREADS, &jobs, error);
    *value = valid ? (unsigned)jobs : 1;
    return valid;
}

wf_write_policy cli_write_policy(const cli_args *args)
{
    return (wf_write_policy){cli_flag(args, "force"), args->inputs, args->input_count};
}
