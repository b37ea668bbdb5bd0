/* Failures. A function that can fail returns false (or NULL) and fills the wf_error that is its
 * last argument with one sentence naming the file, the cause and the next step.
 *
 *     return wf_fail(error, WF_ERROR_INPUT, "%s is empty; record it again", path);
 */
#ifndef WF_BASE_ERROR_H
#define WF_BASE_ERROR_H

#include <stdbool.h>

#include <windfall/error.h>

#define WF_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define WF_COUNT(array) (sizeof(array) / sizeof((array)[0]))

void wf_error_set(wf_error *error, wf_error_code code, const char *format, ...) WF_PRINTF(3, 4);

/* Puts "context: " before the message, for a caller that knows which file it was about. */
void wf_error_prefix(wf_error *error, const char *context);

/* Macros, so that the compiler and the analyzer see the false. */
#define wf_fail(...) (wf_error_set(__VA_ARGS__), false)
#define wf_fail_memory(error) wf_fail(error, WF_ERROR_MEMORY, "out of memory")

#endif
