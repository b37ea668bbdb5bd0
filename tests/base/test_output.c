#include "support/harness.h"

#include <unistd.h>

#include "base/output.h"

static const wf_write_policy CAREFUL = {0};

static void assert_holds(const char *path, const char *text)
{
    wf_buffer contents = read_whole_file(path);
    assert_string_equal(wf_buffer_text(&contents), text);
    wf_buffer_free(&contents);
}

TEST(replaces_a_file_only_when_forced)
{
    const char *path = scratch_path("forced");
    wf_error error;
    assert_ok(wf_file_write(path, wf_bytes_of_string("old"), &CAREFUL, &error), error);
    assert_false(wf_file_write(path, wf_bytes_of_string("new"), &CAREFUL, &error));
    assert_contains(error.message, "--force");
    assert_holds(path, "old");
    const wf_write_policy forced = {.force = true};
    assert_ok(wf_file_write(path, wf_bytes_of_string("new"), &forced, &error), error);
    assert_holds(path, "new");
}

TEST(never_replaces_an_input_under_any_name)
{
    const char *path = scratch_path("input");
    wf_error error;
    assert_ok(wf_file_write(path, wf_bytes_of_string("tape"), &CAREFUL, &error), error);
    assert_int_equal(symlink(path, scratch_path("alias")), 0);
    const char *inputs[] = {path, scratch_path("alias"), scratch_path("input@800")};
    for (size_t i = 0; i < WF_COUNT(inputs); i++) {
        const wf_write_policy policy = {true, &inputs[i], 1};
        assert_false(wf_file_write(path, wf_bytes_of_string("new"), &policy, &error));
        assert_holds(path, "tape");
    }
}

TEST(keeps_a_file_that_appears_meanwhile)
{
    const char *path = scratch_path("race");
    wf_error error;
    wf_output output;
    assert_ok(wf_output_open(&output, path, &CAREFUL, &error), error);
    assert_int_not_equal(access(path, F_OK), 0);
    assert_ok(wf_file_write(path, wf_bytes_of_string("theirs"), &CAREFUL, &error), error);
    assert_false(wf_output_commit(&output, &error));
    assert_holds(path, "theirs");
}

TEST_MAIN(cmocka_unit_test(replaces_a_file_only_when_forced),
          cmocka_unit_test(never_replaces_an_input_under_any_name),
          cmocka_unit_test(keeps_a_file_that_appears_meanwhile))
