#include "support/harness.h"

#include "audio/device.h"

static const wf_device_info DEVICES[] = {
    {.number = 0, .name = "HDA Intel: HDMI 1", .output_channels = 8},
    {.number = 1, .name = "USB Audio 2", .input_channels = 2, .output_channels = 2},
    {.number = 2, .name = "USB Audio", .input_channels = 1},
    {.number = 3, .name = "default", .input_channels = 2, .default_input = true},
};

static int chosen(const char *wanted, wf_direction direction, wf_error *error)
{
    const wf_device_info *device =
        wf_device_choose(DEVICES, WF_COUNT(DEVICES), wanted, direction, error);
    return device ? device->number : -1;
}

TEST(a_device_is_chosen_by_number_name_or_part)
{
    wf_error error;
    assert_int_equal(chosen(NULL, WF_DEVICE_INPUT, &error), 3);
    assert_int_equal(chosen("2", WF_DEVICE_INPUT, &error), 2);
    assert_int_equal(chosen("usb audio", WF_DEVICE_INPUT, &error), 2);
    assert_int_equal(chosen("usb", WF_DEVICE_OUTPUT, &error), 1);
}

TEST(an_unclear_choice_is_explained)
{
    wf_error error;
    assert_int_equal(chosen("usb", WF_DEVICE_INPUT, &error), -1);
    assert_contains(error.message, "'USB Audio 2' or 'USB Audio'");
    assert_int_equal(chosen("hdmi", WF_DEVICE_INPUT, &error), -1);
    assert_contains(error.message, "cannot record");
    assert_int_equal(chosen("9", WF_DEVICE_OUTPUT, &error), -1);
    assert_contains(error.message, "no sound device '9'");
    assert_null(wf_device_choose(DEVICES, 1, NULL, WF_DEVICE_INPUT, &error));
    assert_contains(error.message, "no sound device that can record");
}

TEST_MAIN(cmocka_unit_test(a_device_is_chosen_by_number_name_or_part),
          cmocka_unit_test(an_unclear_choice_is_explained))
