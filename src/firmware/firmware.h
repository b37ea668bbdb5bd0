/* The built-in firmware: ROM images assembled from the 6502 source in apple1/ and apple2/. They
 * have the usual entry points and zero-page use, and no BASIC; see docs/firmware.md. */
#ifndef WF_FIRMWARE_FIRMWARE_H
#define WF_FIRMWARE_FIRMWARE_H

#include "base/buffer.h"

enum {
    WF_FIRMWARE_APPLE2_ADDRESS = 0xD000,
    WF_FIRMWARE_APPLE2_F8_ADDRESS = 0xF800,
    WF_FIRMWARE_APPLE1_MONITOR_ADDRESS = 0xFF00,
    WF_FIRMWARE_APPLE1_CASSETTE_ADDRESS = 0xC100,
};

/* $D000-$FFFF, for every Apple II; it resets to the monitor's prompt. Any of its 2K chips may be
 * replaced by Apple's. F8 has the entry points, text, keyboard, low-res and cassette, which is all
 * that a BASIC needs; D8, empty in an Integer set, has the monitor's commands and disassembler; F0
 * has SWEET16, floating point and the mini-assembler; E0 only says that there is no BASIC, and D0
 * has only the block move that cc65's programs call. */
extern const wf_bytes wf_firmware_apple2;

/* 256 bytes each. Either works with Apple's version of the other. */
extern const wf_bytes wf_firmware_apple1_monitor;
extern const wf_bytes wf_firmware_apple1_cassette;

#endif
