#include <math.h>
#include <string.h>

#include "master/level.h"
#include "support/firmware.h"
#include "support/harness.h"
#include "support/tapes.h"

/* The second digit printed: the first may have begun before the signal. */
static int digit_at(wf_model model, bool fast, double volts)
{
    wf_error error;
    wf_level_test test;
    assert_ok(wf_level_test_make(model, fast, 3, &test, &error), error);
    test_audio audio = render_signal(&test.signal, test.rate_hz);
    wf_machine *machine = boot_firmware(model);
    const char *output = play_into(machine, wf_buffer_text(&test.type), audio, volts, 1, 3.6);
    int digit = output[strlen(output) - 1] - '0';
    wf_machine_free(machine);
    free(audio.samples);
    wf_level_test_free(&test);
    return digit;
}

TEST(the_digit_rises_by_one_for_every_4_db)
{
    /* The modelled input trips at 0.095 V, which the top step of 0.9 passes above -19.5 dB. */
    for (int digit = 0; digit <= WF_LEVEL_STEPS; digit++) {
        double volts = pow(10, (-21.5 + 4 * digit) / 20);
        assert_int_equal(digit_at(WF_MODEL_APPLE2, false, volts), digit);
    }
}

TEST(a_volt_is_good_on_both_machines_and_at_the_fast_pitch)
{
    for (int variant = 0; variant < 3; variant++) {
        wf_model model = variant == 0 ? WF_MODEL_APPLE1 : WF_MODEL_APPLE2;
        assert_in_range(digit_at(model, variant == 2, 0.08), 0, WF_LEVEL_LEAST_GOOD - 1);
        assert_in_range(digit_at(model, variant == 2, 1), WF_LEVEL_LEAST_GOOD, WF_LEVEL_MOST_GOOD);
        assert_in_range(digit_at(model, variant == 2, 5), WF_LEVEL_MOST_GOOD + 1, WF_LEVEL_STEPS);
    }
}

TEST_MAIN(cmocka_unit_test(the_digit_rises_by_one_for_every_4_db),
          cmocka_unit_test(a_volt_is_good_on_both_machines_and_at_the_fast_pitch))
