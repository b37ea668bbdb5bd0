/* The ROM contents that a machine is built from: a plain value, which starts as {0}. */
#ifndef WF_MACHINE_ROMS_H
#define WF_MACHINE_ROMS_H

#include "base/buffer.h"

enum { WF_ROM_BASE = 0xC000, WF_ROM_BYTES = 0x4000, WF_PAGE_BYTES = 0x100 };

/* Everything lies at the address where the processor sees it.
 *   Apple-1:         the cassette PROM at $C100, BASIC at $E000 (put in RAM), the monitor at $FF00
 *   II and II Plus:  $D000-$FFFF
 *   IIe:             $C100-$FFFF */
typedef struct wf_roms {
    uint8_t bytes[WF_ROM_BYTES];                /* from WF_ROM_BASE */
    bool present[WF_ROM_BYTES / WF_PAGE_BYTES]; /* for each page; false is an empty socket */
    bool builtin;                               /* the monitor is Windfall's own firmware */
} wf_roms;

/* Copies `bytes` to `address` and marks their pages present. They must lie within $C000-$FFFF. */
void wf_roms_place(wf_roms *roms, uint16_t address, wf_bytes bytes);
bool wf_roms_present(const wf_roms *roms, uint16_t address);

#endif
