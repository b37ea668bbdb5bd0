#include "support/harness.h"

#include "base/printable.h"

TEST(escapes_what_a_terminal_would_act_on)
{
    wf_buffer out = {0};
    wf_append_printable(&out, wf_bytes_of_string("caf\xC3\xA9\t\033[2J\r\xC2\x9B\xFF\xC0\x80\n"));
    assert_string_equal(wf_buffer_text(&out),
                        "caf\xC3\xA9\t\\x1B[2J\\x0D\\xC2\\x9B\\xFF\\xC0\\x80\n");
    wf_buffer_free(&out);
}

TEST_MAIN(cmocka_unit_test(escapes_what_a_terminal_would_act_on))
