/* Bytes at their addresses in the 6502's memory, with the gaps between them. */
#ifndef WF_CODE_IMAGE_H
#define WF_CODE_IMAGE_H

#include "base/address.h"
#include "code/instruction.h"
#include "program/program.h"

typedef struct wf_image {
    uint8_t bytes[WF_MEMORY_BYTES];
    bool present[WF_MEMORY_BYTES];
} wf_image;

/* Adds the program's segments, later over earlier. Each must have an address and fit in memory. */
bool wf_image_load(wf_image *image, const wf_program *program, wf_error *error);

/* Adds a segment to the program for each unbroken run of bytes. */
bool wf_image_save(const wf_image *image, wf_program *program, wf_error *error);

/* The first unbroken run of bytes that starts at or after `from`:
 *
 *     for (size_t at = 0; wf_image_run(image, at, &run); at = run.last + 1U) { ... }
 */
bool wf_image_run(const wf_image *image, size_t from, wf_range *run);

/* From the first byte to the last; false if there are none. */
bool wf_image_extent(const wf_image *image, wf_range *extent);

static inline bool wf_image_has(const wf_image *image, size_t address)
{
    return address < WF_MEMORY_BYTES && image->present[address];
}

/* The instruction at an address that is present. One that runs into a gap has no mnemonic. */
wf_instruction wf_image_decode(const wf_image *image, wf_isa isa, uint16_t address);

static inline bool wf_range_holds(wf_range range, size_t address)
{
    return address >= range.first && address <= range.last;
}

#endif
