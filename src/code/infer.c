#include "code/infer.h"

#include "code/names.h"
#include "code/opcode_names.h"

enum {
    PAGE_BYTES = 256,
    PAGES = WF_MEMORY_BYTES / PAGE_BYTES,
    USUAL_ORIGIN = 0x0800,
    LEAST_ORIGIN_VOTES = 4,
    LEAST_OWN_CALLS = 2,
    FIRST_ROM_ADDRESS = 0xC100,
    RESET_VECTOR = 0xFFFC,
    STRONG_VOTE = 8,
};

typedef struct address_set {
    uint8_t bits[WF_MEMORY_BYTES / 8];
} address_set;

/* Returns false if the address was there already. */
static bool add_address(address_set *set, uint16_t address)
{
    uint8_t bit = (uint8_t)(1U << address % 8);
    bool is_new = !(set->bits[address / 8] & bit);
    set->bits[address / 8] |= bit;
    return is_new;
}

static bool is_transfer(uint8_t opcode)
{
    return opcode == WF_CODE_JSR || opcode == WF_CODE_JMP;
}

static bool follows_end_of_routine(wf_bytes code, size_t offset)
{
    return (offset >= 1 && code.data[offset - 1] == WF_CODE_RTS) ||
           (offset >= 3 && code.data[offset - 3] == WF_CODE_JMP);
}

/* The machine whose monitor has this reset vector. */
static wf_model model_of_reset(uint16_t vector)
{
    static const struct {
        wf_model model;
        const char *handler;
    } RESETS[] = {
        {WF_MODEL_APPLE1, "RESET"}, {WF_MODEL_APPLE2, "OLDRST"}, {WF_MODEL_APPLE2PLUS, "RESET"}};
    for (size_t i = 0; i < WF_COUNT(RESETS); i++) {
        if (wf_landmark_named(RESETS[i].model, RESETS[i].handler)->address == vector) {
            return RESETS[i].model;
        }
    }
    return WF_MODEL_UNKNOWN;
}

bool wf_infer_origin(wf_bytes code, uint16_t *origin)
{
    size_t highest = code.size < WF_MEMORY_BYTES ? WF_MEMORY_BYTES - code.size : 0;
    bool could_be_rom = code.size >= PAGE_BYTES && code.size % PAGE_BYTES == 0 &&
                        highest >= FIRST_ROM_ADDRESS - PAGE_BYTES;
    if (could_be_rom &&
        model_of_reset(wf_read_le16(code.data + RESET_VECTOR - highest)) != WF_MODEL_UNKNOWN) {
        *origin = (uint16_t)highest;
        return true;
    }
    unsigned votes[PAGES] = {0};
    address_set seen = {0};
    for (size_t at = 0; at + 2 < code.size; at++) {
        uint16_t target = wf_read_le16(code.data + at + 1);
        if (!is_transfer(code.data[at]) || !add_address(&seen, target)) {
            continue;
        }
        for (size_t base = 0; base <= highest && base <= target; base += PAGE_BYTES) {
            size_t offset = target - base;
            votes[base / PAGE_BYTES] += offset < code.size && follows_end_of_routine(code, offset);
        }
    }
    size_t best = 0;
    unsigned runner_up = 0;
    for (size_t page = 1; page < PAGES; page++) {
        size_t loser = votes[page] > votes[best] ? best : page;
        best = votes[page] > votes[best] ? page : best;
        runner_up = votes[loser] > runner_up ? votes[loser] : runner_up;
    }
    bool stands_out = votes[best] >= LEAST_ORIGIN_VOTES && votes[best] > 2 * runner_up;
    size_t usual = highest < USUAL_ORIGIN ? highest : USUAL_ORIGIN;
    *origin = (uint16_t)(stands_out ? best * PAGE_BYTES : usual);
    return stands_out;
}

static bool is_io_access(uint8_t opcode)
{
    return opcode == WF_CODE_LDA_ABS || opcode == WF_CODE_STA_ABS || opcode == WF_CODE_BIT_ABS;
}

/* How many different landmarks the bytes seem to use; with `own`, only those inside the image. */
static unsigned count_landmarks_used(const wf_image *image, wf_model model, bool own)
{
    address_set seen = {0};
    unsigned count = 0;
    for (size_t at = 0; at + 2 < WF_MEMORY_BYTES; at++) {
        uint8_t opcode = image->bytes[at];
        if (!is_transfer(opcode) && !is_io_access(opcode)) {
            continue;
        }
        uint16_t target = wf_read_le16(image->bytes + at + 1);
        const wf_landmark *landmark = wf_landmark_at(model, target);
        if (landmark && is_transfer(opcode) == (landmark->kind != WF_LANDMARK_IO) &&
            (!own || (image->present[target] && is_transfer(opcode)))) {
            /* Only an Apple-1 program would read or write its ports, which are ROM on a II. */
            bool is_apple1_port = model == WF_MODEL_APPLE1 && landmark->kind == WF_LANDMARK_IO;
            count += add_address(&seen, target) ? (is_apple1_port ? STRONG_VOTE : 1) : 0;
        }
    }
    return count;
}

static unsigned model_votes(const wf_image *image, wf_model model)
{
    bool is_its_monitor = model_of_reset(wf_read_le16(image->bytes + RESET_VECTOR)) == model;
    return count_landmarks_used(image, model, false) + (is_its_monitor ? STRONG_VOTE : 0);
}

wf_model wf_infer_model(const wf_image *image)
{
    unsigned apple1 = model_votes(image, WF_MODEL_APPLE1);
    unsigned integer = model_votes(image, WF_MODEL_APPLE2);
    unsigned applesoft = model_votes(image, WF_MODEL_APPLE2PLUS);
    if (apple1 > integer && apple1 > applesoft) {
        return WF_MODEL_APPLE1;
    }
    if (integer == applesoft) {
        return WF_MODEL_UNKNOWN;
    }
    return integer > applesoft ? WF_MODEL_APPLE2 : WF_MODEL_APPLE2PLUS;
}

bool wf_image_is_rom(const wf_image *image, wf_model model)
{
    unsigned covered = 0;
    for (size_t at = FIRST_ROM_ADDRESS; at < WF_MEMORY_BYTES; at++) {
        covered += image->present[at] && wf_landmark_at(model, (uint16_t)at);
    }
    /* Other code hits a landmark now and then by chance, but not one in eight of them. */
    unsigned called = covered ? count_landmarks_used(image, model, true) : 0;
    return called >= LEAST_OWN_CALLS && called * 8 >= covered;
}
