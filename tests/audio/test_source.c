#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>

#include "audio/source.h"
#include "base/output.h"
#include "base/random.h"
#include "support/harness.h"

enum { RATE_HZ = 16000, FRAMES = 80000, WAV_DATA_SIZE_AT = 40, ODD_STEP = 997 };

typedef struct reading {
    wf_audio_info info;
    size_t frames;
    size_t exact_frames;
} reading;

static short sample_at(size_t frame)
{
    wf_random random = {frame};
    return (short)((int)wf_random_below(&random, 16384) - 8192);
}

static wf_buffer make_audio(int format)
{
    static short samples[FRAMES];
    for (size_t i = 0; i < FRAMES; i++) {
        samples[i] = sample_at(i);
    }
    SF_INFO info = {.samplerate = RATE_HZ, .channels = 1, .format = format};
    SNDFILE *file = sf_open(scratch_path("made"), SFM_WRITE, &info);
    require(file);
    sf_command(file, SFC_SET_SCALE_INT_FLOAT_WRITE, NULL, SF_TRUE);
    assert_int_equal(sf_writef_short(file, samples, FRAMES), FRAMES);
    assert_int_equal(sf_close(file), 0);
    return read_whole_file(scratch_path("made"));
}

static const char *save(wf_bytes bytes)
{
    wf_error error;
    const char *path = scratch_path("input");
    assert_ok(wf_file_write(path, bytes, &(wf_write_policy){.force = true}, &error), error);
    return path;
}

/* Frees the contents. */
static reading read_all(wf_buffer *contents)
{
    wf_error error;
    const char *path = save(wf_buffer_bytes(contents));
    wf_buffer_free(contents);
    assert_true(wf_is_audio(path));
    wf_source *source = wf_source_open(path, &error);
    assert_ok(source, error);
    reading result = {0};
    float frames[ODD_STEP];
    for (size_t count; (count = wf_source_read(source, frames, ODD_STEP)) > 0;) {
        for (size_t i = 0; i < count; i++) {
            require(isfinite(frames[i]));
            result.exact_frames += frames[i] * 32768 == (float)sample_at(result.frames++);
        }
    }
    assert_true(wf_source_progress(source) == 1);
    result.info = *wf_source_info(source);
    wf_source_close(source);
    return result;
}

static size_t find(const wf_buffer *contents, const char *mark)
{
    size_t at = 0;
    while (memcmp(contents->data + at, mark, strlen(mark)) != 0) {
        require(++at + strlen(mark) < contents->size);
    }
    return at;
}

static void put_le32(uint8_t *at, uint32_t value)
{
    for (int i = 0; i < 4; i++) {
        at[i] = (uint8_t)(value >> 8 * i);
    }
}

static void assert_refused(wf_bytes bytes, const char *cause)
{
    wf_error error;
    assert_null(wf_source_open(save(bytes), &error));
    assert_int_equal(error.code, WF_ERROR_INPUT);
    assert_contains(error.message, "input");
    assert_contains(error.message, cause);
}

TEST(lossless_formats_are_exact)
{
    static const int FORMATS[] = {
        SF_FORMAT_WAV | SF_FORMAT_PCM_16,   SF_FORMAT_WAV | SF_FORMAT_FLOAT,
        SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, SF_FORMAT_WAV | SF_FORMAT_PCM_16 | SF_ENDIAN_BIG,
        SF_FORMAT_RF64 | SF_FORMAT_PCM_16,  SF_FORMAT_AIFF | SF_FORMAT_PCM_16,
        SF_FORMAT_CAF | SF_FORMAT_PCM_16,   SF_FORMAT_W64 | SF_FORMAT_PCM_16,
        SF_FORMAT_AU | SF_FORMAT_PCM_16,    SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
    };
    for (size_t i = 0; i < WF_COUNT(FORMATS); i++) {
        wf_buffer contents = make_audio(FORMATS[i]);
        reading result = read_all(&contents);
        assert_int_equal(result.frames, FRAMES);
        assert_int_equal(result.exact_frames, FRAMES);
        assert_int_equal(result.info.rate_hz, RATE_HZ);
        assert_false(result.info.lossy);
        assert_string_equal(result.info.warning, "");
    }
}

TEST(wrong_wav_lengths_lose_nothing)
{
    static const uint32_t SIZES[][2] = {
        {0, 0},
        {36, 0},
        {36 + 2 * FRAMES, 0},
        {1036, 1000},
        {1037, 1001},
        {0, 2 * FRAMES},
        {36, 2 * FRAMES},
        {UINT32_MAX, UINT32_MAX},
        {900000, 899964},
        {36 + 2 * FRAMES, 2 * FRAMES - 2},
    };
    for (size_t i = 0; i < WF_COUNT(SIZES); i++) {
        wf_buffer contents = make_audio(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
        put_le32(contents.data + 4, SIZES[i][0]);
        put_le32(contents.data + WAV_DATA_SIZE_AT, SIZES[i][1]);
        reading result = read_all(&contents);
        assert_int_equal(result.exact_frames, FRAMES);
        assert_false(result.info.damaged);
        bool wrong = SIZES[i][1] != 2 * FRAMES && SIZES[i][1] != UINT32_MAX;
        assert_int_equal(*result.info.warning != '\0', wrong);
    }
}

TEST(unfinished_aiff_and_rf64_lose_nothing)
{
    wf_buffer aiff = make_audio(SF_FORMAT_AIFF | SF_FORMAT_PCM_16);
    put_le32(aiff.data + 4, 0);
    put_le32(aiff.data + find(&aiff, "COMM") + 10, 0);
    put_le32(aiff.data + find(&aiff, "SSND") + 4, 0x08000000);
    assert_int_equal(read_all(&aiff).exact_frames, FRAMES);

    wf_buffer rf64 = make_audio(SF_FORMAT_RF64 | SF_FORMAT_PCM_16);
    memset(rf64.data + find(&rf64, "ds64") + 8, 0, 24);
    assert_int_equal(read_all(&rf64).exact_frames, FRAMES);
}

TEST(tags_are_not_sound)
{
    static const char CHUNK[] = "LIST\5\0\0\0INFOx\0TAGtitle";
    wf_buffer contents = {0};
    wf_buffer wav = make_audio(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    wf_buffer_append(&contents, "ID3\4\0\0\0\0\0\3abc", 13);
    wf_buffer_append(&contents, wav.data, wav.size);
    wf_buffer_append(&contents, CHUNK, sizeof CHUNK);
    wf_buffer_free(&wav);
    reading result = read_all(&contents);
    assert_int_equal(result.frames, FRAMES);
    assert_string_equal(result.info.warning, "");
}

TEST(a_cut_is_noted_where_it_falls)
{
    wf_buffer wav = make_audio(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    wf_buffer_truncate(&wav, wav.size - FRAMES);
    reading result = read_all(&wav);
    assert_int_equal(result.exact_frames, FRAMES / 2);
    assert_contains(result.info.warning, "ends at 2.5 s");
    assert_int_equal(result.info.break_count, 1);
    assert_true(result.info.breaks[0].start < 2.5 && result.info.breaks[0].end > 2.5);

    wf_buffer flac = make_audio(SF_FORMAT_FLAC | SF_FORMAT_PCM_16);
    wf_buffer_truncate(&flac, flac.size / 2);
    result = read_all(&flac);
    assert_in_range(result.exact_frames, FRAMES * 4 / 10, FRAMES / 2);
    assert_true(result.info.damaged);
}

TEST(reading_goes_on_after_damage)
{
    static const int FORMATS[] = {SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
                                  SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III,
                                  SF_FORMAT_OGG | SF_FORMAT_VORBIS};
    for (size_t i = 0; i < WF_COUNT(FORMATS); i++) {
        wf_buffer contents = make_audio(FORMATS[i]);
        memset(contents.data + contents.size / 2, 0x55, 1500);
        reading result = read_all(&contents);
        assert_in_range(result.frames, FRAMES * 6 / 10, FRAMES * 11 / 10);
        assert_true(result.info.damaged);
        assert_true(result.info.break_count > 0);
        assert_true(result.info.breaks[0].start < 2.6 && result.info.breaks[0].end > 1);
        assert_true(result.info.lossy || result.exact_frames > FRAMES * 8 / 10);
    }
}

TEST(joined_mp3s_are_read_past_the_first_tag)
{
    wf_buffer one = make_audio(SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III);
    wf_buffer two = {0};
    wf_buffer_append(&two, one.data, one.size);
    wf_buffer_append(&two, one.data, one.size);
    wf_buffer_free(&one);
    reading result = read_all(&two);
    assert_in_range(result.frames, 2 * FRAMES, 2 * FRAMES + 8000);
    assert_true(result.info.lossy);
    assert_false(result.info.damaged);
}

TEST(wild_floats_become_silence)
{
    wf_buffer contents = make_audio(SF_FORMAT_WAV | SF_FORMAT_FLOAT);
    uint8_t *samples = contents.data + find(&contents, "data") + 8;
    put_le32(samples, 0x7FC00000);
    put_le32(samples + 4, 0xFF800000);
    put_le32(samples + 8, 0x7F000000);
    assert_int_equal(read_all(&contents).exact_frames, FRAMES - 3);
}

TEST(what_is_not_audio_is_refused_with_a_reason)
{
    assert_refused(wf_bytes_of_string(""), "is empty");
    assert_refused(wf_bytes_of_string("10 PRINT \"HELLO\"\n"), "is not audio");
    assert_false(wf_is_audio(scratch_path("input")));
    assert_refused((wf_bytes){(const uint8_t *)"\0\0\0\40ftypM4A \0\0\0\0", 16}, "ffmpeg -i");
    assert_true(wf_is_audio(scratch_path("input")));

    wf_buffer wav = make_audio(SF_FORMAT_WAV | SF_FORMAT_PCM_16);
    assert_refused((wf_bytes){wav.data, 30}, "cut short");
    assert_refused((wf_bytes){wav.data, WAV_DATA_SIZE_AT + 4}, "no sound");
    wf_buffer_free(&wav);

    uint8_t junk[20000];
    wf_random random = {1};
    for (int i = 0; i < 20; i++) {
        wf_random_fill(&random, junk, sizeof junk);
        put_le32(junk, 0x0090FBFF);
        assert_refused((wf_bytes){junk, sizeof junk}, "only begins like an MP3");
        assert_false(wf_is_audio(scratch_path("input")));
    }
}

TEST(a_mangled_header_is_read_or_refused)
{
    static const int FORMATS[] = {
        SF_FORMAT_WAV | SF_FORMAT_PCM_16, SF_FORMAT_RF64 | SF_FORMAT_PCM_24,
        SF_FORMAT_AIFF | SF_FORMAT_PCM_16, SF_FORMAT_FLAC | SF_FORMAT_PCM_16};
    static float frames[4096];
    wf_random random = {2};
    for (size_t i = 0; i < WF_COUNT(FORMATS); i++) {
        wf_buffer contents = make_audio(FORMATS[i]);
        for (int round = 0; round < 40; round++) {
            uint8_t mangled[12000];
            memcpy(mangled, contents.data, sizeof mangled);
            wf_random_fill(&random, mangled + 4 + wf_random_below(&random, 100), 3);
            wf_error error = {0};
            wf_source *source = wf_source_open(save((wf_bytes){mangled, sizeof mangled}), &error);
            assert_true(source || error.code == WF_ERROR_INPUT);
            size_t total = 0;
            for (size_t count = 1; source && count > 0; total += count) {
                count = wf_source_read(source, frames,
                                       WF_COUNT(frames) / (size_t)wf_source_info(source)->channels);
            }
            assert_in_range(total, 0, FRAMES);
            wf_source_close(source);
        }
        wf_buffer_free(&contents);
    }
}

TEST_MAIN(cmocka_unit_test(a_mangled_header_is_read_or_refused),
          cmocka_unit_test(lossless_formats_are_exact),
          cmocka_unit_test(wrong_wav_lengths_lose_nothing),
          cmocka_unit_test(unfinished_aiff_and_rf64_lose_nothing),
          cmocka_unit_test(tags_are_not_sound), cmocka_unit_test(a_cut_is_noted_where_it_falls),
          cmocka_unit_test(reading_goes_on_after_damage),
          cmocka_unit_test(joined_mp3s_are_read_past_the_first_tag),
          cmocka_unit_test(wild_floats_become_silence),
          cmocka_unit_test(what_is_not_audio_is_refused_with_a_reason))
