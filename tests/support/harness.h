/* What every cmocka test needs. End the file with TEST_MAIN(cmocka_unit_test(a), ...). */
#ifndef TEST_HARNESS_H
#define TEST_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/buffer.h"

/* A test case; cmocka's state argument is not used. */
#define TEST(name) static void name(void **state __attribute__((unused)))

#define TEST_MAIN(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return test_exit_status(cmocka_run_group_tests(tests, NULL, NULL));                        \
    }

/* Asserts that a call succeeded, showing its error if not. The analyzer knows that it stops. */
#define assert_ok(call, error) ((call) ? (void)0 : test_fail(__FILE__, __LINE__, (error).message))
#define require(condition) ((condition) ? (void)0 : test_fail(__FILE__, __LINE__, #condition))
#define assert_contains(text, part) test_contains(__FILE__, __LINE__, text, part)

/* Paths that stay valid until the program ends. shared_path() skips the test if the shared
 * material is absent, so call it before allocating anything. */
const char *shared_path(const char *name);
const char *fixture_path(const char *name);
const char *scratch_path(const char *name);

wf_buffer read_whole_file(const char *path);

/* How many seeded cases to try, and from which seed; a sweep sets both in the environment. */
size_t case_count(size_t usual);
uint64_t case_seed(void);

_Noreturn void test_fail(const char *file, int line, const char *message);
void test_contains(const char *file, int line, const char *text, const char *part);
/* 77, which CTest shows as skipped, if nothing failed and any case was skipped. */
int test_exit_status(int failures);

#endif
