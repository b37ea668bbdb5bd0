/* What every fuzz target needs. A target defines LLVMFuzzerTestOneInput(), and stops the program
 * when a promise in one of the library's headers is broken. */
#ifndef TEST_FUZZ_H
#define TEST_FUZZ_H

#include <stdlib.h>

#include "base/buffer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

#define require(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
#define assert_ok(call, error) ((call) ? (void)0 : fuzz_fail(__FILE__, __LINE__, (error).message))

_Noreturn void fuzz_fail(const char *file, int line, const char *message);

/* An input is a line of settings and then a file, so that a corpus of text stays readable. */
typedef struct fuzz_input {
    wf_bytes settings;
    wf_bytes file;
} fuzz_input;

fuzz_input fuzz_split(const uint8_t *data, size_t size);
/* The next setting, below `bound`: a digit gives its own value, and none left gives 0. */
unsigned fuzz_choice(fuzz_input *input, unsigned bound);
/* The next four settings, as hex digits. */
uint16_t fuzz_word(fuzz_input *input);
/* The rest of the settings as a string, for the caller to free. */
char *fuzz_rest(fuzz_input *input);

/* A refusal must blame the input, and say something. */
void require_refusal(const wf_error *error);
/* Printable ASCII and newlines only. */
void require_plain_text(wf_bytes text);

/* A path in a folder of this process's own, for the caller to free. */
char *fuzz_path(const char *name);
/* The same, having written the file. */
char *fuzz_write(const char *name, wf_bytes contents);
/* Removes a file or a whole folder, if it is there. */
void fuzz_remove(const char *path);
/* Keeps the library away from the user's known tapes: the folder becomes fuzz_path("tapes"). */
void fuzz_use_own_catalog(void);

#endif
