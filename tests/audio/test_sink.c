#include <math.h>
#include <unistd.h>

#include <sndfile.h>

#include "audio/sink.h"
#include "support/harness.h"

static const float SAMPLES[] = {0, 0.5F, -0.25F, 1.5F, -1.5F, 0};
static const wf_write_policy FORCE = {.force = true};

static bool save(const char *path, int bits, wf_error *error)
{
    wf_sink *sink =
        wf_sink_open(path, &(wf_sink_options){.rate_hz = 22050, .bits = bits}, &FORCE, error);
    if (sink) {
        assert_ok(wf_sink_write(sink, SAMPLES, WF_COUNT(SAMPLES), error), *error);
    }
    return sink && wf_sink_commit(sink, error);
}

static void check_reads_back(const char *path, int container)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    require(file);
    assert_int_equal(info.format & SF_FORMAT_TYPEMASK, container);
    assert_int_equal(info.samplerate, 22050);
    float read[8];
    assert_int_equal(sf_read_float(file, read, 8), WF_COUNT(SAMPLES));
    for (size_t i = 0; i < WF_COUNT(SAMPLES); i++) {
        assert_true(fabsf(read[i] - fmaxf(-1, fminf(1, SAMPLES[i]))) < 0.01F);
    }
    sf_close(file);
}

TEST(every_format_and_depth_reads_back_clipped_and_not_wrapped)
{
    for (int bits = 8; bits <= 24; bits += 8) {
        wf_error error;
        assert_ok(save(scratch_path("a.wav"), bits, &error), error);
        check_reads_back(scratch_path("a.wav"), SF_FORMAT_WAV);
        assert_ok(save(scratch_path("a.FLAC"), bits, &error), error);
        check_reads_back(scratch_path("a.FLAC"), SF_FORMAT_FLAC);
        assert_ok(save(scratch_path("a.aif"), bits, &error), error);
        check_reads_back(scratch_path("a.aif"), SF_FORMAT_AIFF);
    }
}

TEST(a_lossy_format_and_an_odd_depth_are_refused)
{
    wf_error error;
    assert_false(save(scratch_path("a.mp3"), 16, &error));
    assert_contains(error.message, ".flac");
    assert_false(save(scratch_path("odd.wav"), 12, &error));
    assert_contains(error.message, "8, 16 or 24");
}

TEST(an_abandoned_file_never_appears)
{
    wf_error error;
    const char *path = scratch_path("gone.wav");
    wf_sink *sink = wf_sink_open(path, &(wf_sink_options){.rate_hz = 8000}, &FORCE, &error);
    assert_ok(sink && wf_sink_write(sink, SAMPLES, WF_COUNT(SAMPLES), &error), error);
    wf_sink_abandon(sink);
    assert_int_not_equal(access(path, F_OK), 0);
}

TEST_MAIN(cmocka_unit_test(every_format_and_depth_reads_back_clipped_and_not_wrapped),
          cmocka_unit_test(a_lossy_format_and_an_odd_depth_are_refused),
          cmocka_unit_test(an_abandoned_file_never_appears))
