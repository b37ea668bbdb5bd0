#include "cpu/opcodes.h"

#include <stdio.h>
#include <strings.h>

#include "base/buffer.h"

enum { OPCODE_COUNT = 256, MNEMONIC_LENGTH = 3 };

static const wf_opcode OPCODES[OPCODE_COUNT][2] = {
#define OPCODE(code, name, mode, pattern, documented, c_name, c_mode, c_pattern, c_documented)     \
    [code] = {[WF_CPU_6502] = {WF_OP_##name, WF_MODE_##mode, documented},                          \
              [WF_CPU_65C02] = {WF_OP_##c_name, WF_MODE_##c_mode, c_documented}},
#include "cpu/opcodes.def"
#undef OPCODE
};

#define NAME_OF(name) #name,
static const char NAMES[WF_MNEMONIC_COUNT][MNEMONIC_LENGTH + 1] = {WF_MNEMONICS(NAME_OF)};

static const struct {
    size_t bytes;
    const char *prefix;
    const char *suffix;
} MODES[WF_MODE_COUNT] = {
    [WF_MODE_IMPLIED] = {1, "", ""},        [WF_MODE_ACCUMULATOR] = {1, "", ""},
    [WF_MODE_IMMEDIATE] = {2, "#", ""},     [WF_MODE_ZERO_PAGE] = {2, "", ""},
    [WF_MODE_ZERO_PAGE_X] = {2, "", ",X"},  [WF_MODE_ZERO_PAGE_Y] = {2, "", ",Y"},
    [WF_MODE_ABSOLUTE] = {3, "", ""},       [WF_MODE_ABSOLUTE_X] = {3, "", ",X"},
    [WF_MODE_ABSOLUTE_Y] = {3, "", ",Y"},   [WF_MODE_INDIRECT_X] = {2, "(", ",X)"},
    [WF_MODE_INDIRECT_Y] = {2, "(", "),Y"}, [WF_MODE_ZERO_PAGE_INDIRECT] = {2, "(", ")"},
    [WF_MODE_INDIRECT] = {3, "(", ")"},     [WF_MODE_ABSOLUTE_INDIRECT_X] = {3, "(", ",X)"},
    [WF_MODE_RELATIVE] = {2, "", ""},
};

const wf_opcode *wf_opcode_of(wf_cpu_kind cpu, uint8_t opcode)
{
    return &OPCODES[opcode][cpu];
}

int wf_opcode_find(wf_cpu_kind cpu, wf_mnemonic mnemonic, wf_mode mode)
{
    int found = -1;
    for (int code = 0; code < OPCODE_COUNT; code++) {
        const wf_opcode *opcode = &OPCODES[code][cpu];
        if (opcode->mnemonic != mnemonic || opcode->mode != mode) {
            continue;
        }
        if (opcode->documented) {
            return code;
        }
        if (found < 0) {
            found = code;
        }
    }
    return found;
}

const char *wf_mnemonic_name(wf_mnemonic mnemonic)
{
    return NAMES[mnemonic];
}

bool wf_mnemonic_find(const char *name, size_t length, wf_mnemonic *mnemonic)
{
    for (int i = 0; length == MNEMONIC_LENGTH && i < WF_MNEMONIC_COUNT; i++) {
        if (strncasecmp(name, NAMES[i], length) == 0) {
            *mnemonic = (wf_mnemonic)i;
            return true;
        }
    }
    return false;
}

size_t wf_mode_bytes(wf_mode mode)
{
    return MODES[mode].bytes;
}

static uint16_t operand_or_target(wf_mode mode, uint16_t address, const uint8_t *bytes)
{
    if (mode == WF_MODE_RELATIVE) {
        return (uint16_t)(address + 2 + (int8_t)bytes[1]);
    }
    switch (MODES[mode].bytes) {
    case 3:
        return wf_read_le16(bytes + 1);
    case 2:
        return bytes[1];
    default:
        return 0;
    }
}

size_t wf_instruction_format(wf_cpu_kind cpu, uint16_t address, const uint8_t *bytes,
                             char text[WF_INSTRUCTION_TEXT_SIZE])
{
    const wf_opcode *opcode = wf_opcode_of(cpu, bytes[0]);
    wf_mode mode = opcode->mode;
    size_t length = MODES[mode].bytes;
    if (length == 1) {
        snprintf(text, WF_INSTRUCTION_TEXT_SIZE, "%s", NAMES[opcode->mnemonic]);
        return length;
    }
    int digits = length == 3 || mode == WF_MODE_RELATIVE ? 4 : 2;
    snprintf(text, WF_INSTRUCTION_TEXT_SIZE, "%s %s$%0*X%s", NAMES[opcode->mnemonic],
             MODES[mode].prefix, digits, operand_or_target(mode, address, bytes),
             MODES[mode].suffix);
    return length;
}

const char *wf_cpu_kind_name(wf_cpu_kind cpu)
{
    return cpu == WF_CPU_65C02 ? "65c02" : "6502";
}

bool wf_parse_cpu_kind(const char *name, wf_cpu_kind *cpu, wf_error *error)
{
    for (wf_cpu_kind kind = WF_CPU_6502; kind <= WF_CPU_65C02; kind++) {
        if (strcasecmp(name, wf_cpu_kind_name(kind)) == 0) {
            *cpu = kind;
            return true;
        }
    }
    return wf_fail(error, WF_ERROR_USAGE, "'%s' is not a processor; use 6502 or 65c02", name);
}
