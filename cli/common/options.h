/* The options that were given, by their long names. The typed readers leave *value as it is when
 * the option is absent, so set the default first. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdint.h>

#include "base/model.h"
#include "base/output.h"
#include "common/command.h"

bool cli_flag(const cli_args *args, const char *name);
/* The last value given, or NULL. */
const char *cli_value(const cli_args *args, const char *name);
/* The value of a repeatable option's use number `index`, or NULL after the last. */
const char *cli_value_at(const cli_args *args, const char *name, size_t index);

bool cli_integer(const cli_args *args, const char *name, long long least, long long most,
                 long long *value, wf_error *error);
bool cli_real(const cli_args *args, const char *name, double least, double most, double *value,
              wf_error *error);
bool cli_address(const cli_args *args, const char *name, uint16_t *value, wf_error *error);
/* The index of the value in `choices`, which ends with NULL. */
bool cli_choice(const cli_args *args, const char *name, const char *const *choices, int *value,
                wf_error *error);
/* --machine, which may not be "bare". */
bool cli_machine(const cli_args *args, wf_model *value, wf_error *error);
/* --jobs, or the number of processors. */
bool cli_jobs(const cli_args *args, unsigned *value, wf_error *error);

/* --force, and the command's inputs. */
wf_write_policy cli_write_policy(const cli_args *args);

#endif
