#include "support/harness.h"

#include "base/address.h"

TEST(takes_addresses_as_people_type_them)
{
    const char *good[] = {"80a", "$080A", "0x80A"};
    const char *bad[] = {"", "$", "10000", "80G", "-1", " 800"};
    wf_error error;
    uint16_t address = 0;
    for (size_t i = 0; i < WF_COUNT(good); i++) {
        assert_ok(wf_parse_address(good[i], &address, &error), error);
        assert_int_equal(address, 0x80A);
    }
    for (size_t i = 0; i < WF_COUNT(bad); i++) {
        assert_false(wf_parse_address(bad[i], &address, &error));
    }
}

TEST(ranges_run_upward)
{
    wf_error error;
    wf_range range;
    assert_ok(wf_parse_range("800.$FFF", &range, &error), error);
    assert_int_equal(range.first, 0x800);
    assert_int_equal(range.last, 0xFFF);
    assert_false(wf_parse_range("FFF.800", &range, &error));
    assert_false(wf_parse_range("800", &range, &error));
}

TEST_MAIN(cmocka_unit_test(takes_addresses_as_people_type_them),
          cmocka_unit_test(ranges_run_upward))
