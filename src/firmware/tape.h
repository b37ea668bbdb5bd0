/* The 6502 programs that go on tapes, assembled from the source in tape/. */
#ifndef WF_FIRMWARE_TAPE_H
#define WF_FIRMWARE_TAPE_H

#include "base/buffer.h"

/* The fast loader's directory and parts, as fast_loader.s lays them out; and the same with its home
 * one page higher, so that the bytes which differ are those to change when moving it. */
extern const wf_bytes wf_firmware_fast_loader;
extern const wf_bytes wf_firmware_fast_loader_moved;

/* The level meter, for $0300. */
extern const wf_bytes wf_firmware_level_apple1;
extern const wf_bytes wf_firmware_level_apple2;

#endif
