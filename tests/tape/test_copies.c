#include "support/harness.h"

#include <math.h>
#include <string.h>

#include "support/deck.h"

static void write_holed(reel *r, wf_bytes data, double place, double seconds)
{
    reel_record(r, &DECK_APPLE2, data);
    reel_hole(r, reel_time(r, place), seconds);
}

static wf_tape merge(wf_tape *takes, size_t count)
{
    wf_tape merged;
    wf_error error;
    assert_ok(wf_tape_merge(takes, count, NULL, &merged, &error), error);
    for (size_t i = 0; i < count; i++) {
        wf_tape_free(&takes[i]);
    }
    return merged;
}

TEST(copies_on_one_tape_mend_each_other)
{
    wf_bytes data = deck_bytes(1, 600);
    reel r = {16000, 1, 0.03, .random = {1}};
    write_holed(&r, data, 0.25, 0.15);
    write_holed(&r, data, 0.75, 0.04);
    reel_hiss(&r, 25);
    wf_tape tape = decode_reel(&r);
    require(tape.record_count == 2);
    for (size_t i = 0; i < 2; i++) {
        const wf_record *record = &tape.records[i];
        assert_true(holds_trusted(record, data));
        assert_int_equal(record->status, WF_STATUS_REPAIRED);
        assert_int_equal(record->copies, 2);
        require(record->finding_count == 1);
        assert_in_range(record->findings[0].first_byte, i ? 440 : 140, i ? 460 : 160);
        assert_in_range(record->findings[0].byte_count, i ? 6 : 24, i ? 14 : 34);
    }
    wf_tape_free(&tape);
}

TEST(programs_that_differ_in_one_bit_are_not_merged)
{
    for (size_t bit = 0; bit < 8; bit++) {
        uint8_t other[300];
        wf_bytes data = deck_bytes(2, sizeof other);
        memcpy(other, data.data, sizeof other);
        other[bit % 2 ? 20 : 150] ^= (uint8_t)(1 << bit); /* even ones inside the hole */
        reel r = {16000, 1, .random = {bit}};
        reel_record(&r, &DECK_APPLE2, data);
        write_holed(&r, (wf_bytes){other, sizeof other}, 0.48, 0.07);
        reel_hiss(&r, 25);
        wf_tape tape = decode_reel(&r);
        require(tape.record_count == 2);
        assert_true(holds_trusted(&tape.records[0], data));
        assert_false(wf_status_trusted(tape.records[1].status));
        wf_tape_free(&tape);
    }
}

TEST(half_a_copy_is_not_promoted)
{
    wf_bytes data = deck_bytes(3, 400);
    reel r = {16000, 1, .random = {3}};
    reel_record(&r, &DECK_APPLE2, data);
    reel_record(&r, &DECK_APPLE2, data);
    reel_hiss(&r, 25);
    reel_cut(&r, 0, reel_time(&r, 0.5));
    wf_tape tape = decode_reel(&r);
    require(tape.record_count == 2);
    assert_int_equal(tape.records[1].status, WF_STATUS_BAD);
    assert_int_equal(tape.records[1].expected_length, 400);
    wf_tape_free(&tape);
}

static wf_tape hissing_take(wf_bytes data, uint64_t seed)
{
    reel r = {16000, 1 + 0.02 * (double)seed, .random = {seed}};
    reel_record(&r, &DECK_APPLE2, data);
    reel_hiss(&r, -3.5);
    wf_tape take = decode_reel(&r);
    require(take.record_count == 1 && !wf_status_trusted(take.records[0].status));
    return take;
}

TEST(takes_that_fail_alone_succeed_together)
{
    wf_bytes data = deck_bytes(4, 500);
    wf_tape takes[] = {hissing_take(data, 0), hissing_take(data, 1), hissing_take(data, 2)};
    wf_tape merged = merge(takes, WF_COUNT(takes));
    require(merged.record_count == 1);
    assert_true(holds_trusted(&merged.records[0], data));
    assert_int_equal(merged.records[0].copies, 3);
    wf_tape_free(&merged);
}

TEST(one_take_given_three_times_is_one_opinion)
{
    wf_bytes data = deck_bytes(4, 500);
    wf_tape takes[] = {hissing_take(data, 0), hissing_take(data, 0), hissing_take(data, 0)};
    size_t weak = 0;
    for (size_t i = 0; i < takes[0].records[0].length; i++) {
        weak += wf_record_byte_confidence(&takes[0].records[0], i) < WF_CONFIDENCE_SURE;
    }
    wf_tape merged = merge(takes, WF_COUNT(takes));
    require(merged.record_count == 1);
    size_t still_weak = 0;
    for (size_t i = 0; i < merged.records[0].length; i++) {
        still_weak += wf_record_byte_confidence(&merged.records[0], i) < WF_CONFIDENCE_SURE;
    }
    assert_false(wf_status_trusted(merged.records[0].status));
    assert_true(weak > 50 && still_weak > weak * 9 / 10);
    wf_tape_free(&merged);
}

TEST(merging_keeps_tape_order_and_what_only_one_take_has)
{
    const wf_bytes data[] = {deck_bytes(5, 200), deck_bytes(6, 200), deck_bytes(7, 200)};
    wf_tape takes[2];
    for (size_t take = 0; take < 2; take++) {
        reel r = {16000, 1, .random = {take}};
        write_holed(&r, data[0], take ? 0.3 : 0.6, 0.03);
        if (take == 1) {
            reel_record(&r, &DECK_APPLE2, data[1]);
        }
        write_holed(&r, data[2], take ? 0 : 0.5, 0.03);
        reel_hiss(&r, 25);
        takes[take] = decode_reel(&r);
    }
    wf_tape merged = merge(takes, 2);
    require(merged.record_count == 3);
    for (size_t i = 0; i < 3; i++) {
        assert_true(holds_trusted(&merged.records[i], data[i]));
    }
    wf_tape_free(&merged);
}

TEST_MAIN(cmocka_unit_test(copies_on_one_tape_mend_each_other),
          cmocka_unit_test(programs_that_differ_in_one_bit_are_not_merged),
          cmocka_unit_test(half_a_copy_is_not_promoted),
          cmocka_unit_test(takes_that_fail_alone_succeed_together),
          cmocka_unit_test(one_take_given_three_times_is_one_opinion),
          cmocka_unit_test(merging_keeps_tape_order_and_what_only_one_take_has))
