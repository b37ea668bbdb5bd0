#include "rescue/advice.h"
#include "rescue/words.h"
#include "support/records.h"

static wf_recording recording = {.audio = {.rate_hz = 44100, .channels = 1}};
static wf_rescue rescue = {.recordings = &recording, .recording_count = 1};

static wf_record *sound_record(void)
{
    return add_noise_record(&rescue.tape, 100, 1);
}

/* Compares the kinds of advice, joined by spaces, and clears the tape. */
static void assert_advice(const char *expected)
{
    wf_advice advice;
    wf_rescue_advise(&rescue, &advice);
    wf_buffer kinds = {0};
    for (size_t i = 0; i < advice.count; i++) {
        wf_buffer_printf(&kinds, "%s%s", i ? " " : "", advice.items[i].kind);
    }
    assert_string_equal(wf_buffer_text(&kinds), expected);
    wf_buffer_free(&kinds);
    wf_tape_free(&rescue.tape);
}

TEST(each_fault_gets_its_own_advice)
{
    assert_advice("silent");
    rescue.tape.peak = 0.5;
    assert_advice("no-records");
    sound_record();
    assert_advice("");
    sound_record();
    rescue.tape.clipped_fraction = 0.2;
    assert_advice("clipping");
    sound_record();
    rescue.tape.hum_db = 3;
    assert_advice("hum");
    sound_record()->level_db = -50;
    assert_advice("quiet");
    sound_record()->treble_db = -12;
    assert_advice("alignment");
    sound_record()->snr_db = 5;
    assert_advice("noise");
    sound_record()->speed = 0.9;
    assert_advice("speed");
    sound_record()->wow = 0.03;
    assert_advice("wow");
}

TEST(another_take_is_advised_only_where_it_can_help)
{
    wf_record *record = sound_record();
    record->status = WF_STATUS_BAD;
    require(wf_record_add_finding(record, (wf_finding){.kind = WF_FINDING_HOLE}, "hole"));
    assert_advice("dropouts merge");

    record = sound_record();
    record->status = WF_STATUS_BAD;
    require(wf_record_add_finding(record, (wf_finding){.kind = WF_FINDING_CHECKSUM_STRONG}, "so"));
    assert_advice("");
}

TEST(figures_round_without_surprises)
{
    assert_true(strcmp(wf_clock_words(59.96).text, "1:00.0") == 0);
    assert_true(strcmp(wf_clock_words(3727.04).text, "1:02:07.0") == 0);
    assert_true(strcmp(wf_speed_words(0.9999).text, "+0.0%") == 0);
    assert_true(strcmp(wf_signal_words(23.6).text, "strong (24 dB)") == 0);
}

TEST_MAIN(cmocka_unit_test(each_fault_gets_its_own_advice),
          cmocka_unit_test(another_take_is_advised_only_where_it_can_help),
          cmocka_unit_test(figures_round_without_surprises))
