#include "tape/format.h"

static const wf_tape_format APPLE1 = {
    .clock_hz = WF_APPLE1_CLOCK_HZ,
    .header_half_cycles = 592,
    .sync_cycles = {180, 238},
    .zero_cycles = {238, 238},
    .one_cycles = {473, 473},
    .byte_start_cycles = -12,
};

static const wf_tape_format APPLE2 = {
    .clock_hz = WF_APPLE2_CLOCK_HZ,
    .header_half_cycles = 652,
    .sync_cycles = {195, 250},
    .zero_cycles = {253, 250},
    .one_cycles = {503, 500},
    .byte_start_cycles = -4,
    .has_check = true,
};

const wf_tape_format *wf_tape_format_of(wf_model model)
{
    return model == WF_MODEL_APPLE1 ? &APPLE1 : &APPLE2;
}
