/* The firmware is our own work. Some short runs are the only sensible way to do a documented thing,
 * such as waiting for the Apple-1's terminal; nothing longer may match any of Apple's ROMs. */
#include <string.h>

#include "firmware/firmware.h"
#include "support/harness.h"

enum { LONGEST_FORCED_BYTES = 10 }; /* four or five instructions */

static const char *const ORIGINALS[] = {
    "roms/images/Apple2.rom",  "roms/apple2/341-0016-00.d0",       "roms/images/Apple2_Plus.rom",
    "roms/images/Apple2e.rom", "roms/images/Apple2e_Enhanced.rom", "roms/apple1/wozmon.bin",
    "roms/apple1/aci.bin",     "roms/apple1/basic-d.bin",
};

static bool is_fill(const uint8_t *bytes, size_t size)
{
    size_t zeros = 0;
    for (size_t i = 0; i < size; i++) {
        zeros += bytes[i] == 0;
    }
    return zeros > size / 2;
}

/* Returns how many runs of `size` bytes both hold, leaving out those that are mostly zeros. */
static size_t count_shared_runs(wf_bytes ours, wf_bytes original, size_t size, bool report)
{
    size_t count = 0;
    for (const uint8_t *run = ours.data; run + size <= ours.data + ours.size; run++) {
        if (is_fill(run, size)) {
            continue;
        }
        const uint8_t *end = original.data + original.size - size + 1;
        const uint8_t *at = memchr(original.data, *run, (size_t)(end - original.data));
        while (at && (at[1] != run[1] || memcmp(at, run, size) != 0)) {
            at = memchr(at + 1, *run, (size_t)(end - at - 1));
        }
        if (at && report) {
            print_error("offset $%04zX of ours is offset $%04zX of Apple's\n",
                        (size_t)(run - ours.data), (size_t)(at - original.data));
        }
        count += at != NULL;
    }
    return count;
}

TEST(no_long_run_is_shared_with_apples_roms)
{
    const wf_bytes images[] = {wf_firmware_apple2, wf_firmware_apple1_monitor,
                               wf_firmware_apple1_cassette};
    size_t shared = 0;
    for (size_t i = 0; i < WF_COUNT(ORIGINALS); i++) {
        wf_buffer original = read_whole_file(shared_path(ORIGINALS[i]));
        for (size_t k = 0; k < WF_COUNT(images); k++) {
            shared += count_shared_runs(images[k], wf_buffer_bytes(&original),
                                        LONGEST_FORCED_BYTES + 1, true);
        }
        wf_buffer_free(&original);
    }
    assert_int_equal(shared, 0);
}

TEST(a_copied_routine_would_be_found)
{
    wf_buffer original = read_whole_file(shared_path("roms/apple1/wozmon.bin"));
    uint8_t planted[256];
    memcpy(planted, wf_firmware_apple1_cassette.data, sizeof planted);
    memcpy(planted + 100, original.data + original.size - 100, LONGEST_FORCED_BYTES + 1);
    assert_true(count_shared_runs((wf_bytes){planted, sizeof planted}, wf_buffer_bytes(&original),
                                  LONGEST_FORCED_BYTES + 1, false) > 0);
    wf_buffer_free(&original);
}

TEST_MAIN(cmocka_unit_test(no_long_run_is_shared_with_apples_roms),
          cmocka_unit_test(a_copied_routine_would_be_found))
