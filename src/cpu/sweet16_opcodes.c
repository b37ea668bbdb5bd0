#include <stdio.h>
#include <string.h>

#include "cpu/sweet16.h"

enum { NONREGISTER_OPCODES = 16 };

/* Opcodes 00 to 0F, then one row for each further high digit. */
static const wf_sweet16_opcode opcodes[] = {
    {"RTN", WF_SWEET16_RTN, WF_SWEET16_IMPLIED, 1},
    {"BR", WF_SWEET16_BR, WF_SWEET16_RELATIVE, 2},
    {"BNC", WF_SWEET16_BNC, WF_SWEET16_RELATIVE, 2},
    {"BC", WF_SWEET16_BC, WF_SWEET16_RELATIVE, 2},
    {"BP", WF_SWEET16_BP, WF_SWEET16_RELATIVE, 2},
    {"BM", WF_SWEET16_BM, WF_SWEET16_RELATIVE, 2},
    {"BZ", WF_SWEET16_BZ, WF_SWEET16_RELATIVE, 2},
    {"BNZ", WF_SWEET16_BNZ, WF_SWEET16_RELATIVE, 2},
    {"BM1", WF_SWEET16_BM1, WF_SWEET16_RELATIVE, 2},
    {"BNM1", WF_SWEET16_BNM1, WF_SWEET16_RELATIVE, 2},
    {"BK", WF_SWEET16_BK, WF_SWEET16_IMPLIED, 1},
    {"RS", WF_SWEET16_RS, WF_SWEET16_IMPLIED, 1},
    {"BS", WF_SWEET16_BS, WF_SWEET16_RELATIVE, 2},
    {"NUL", WF_SWEET16_NUL, WF_SWEET16_SKIP, 2},
    {"NUL", WF_SWEET16_NUL, WF_SWEET16_SKIP, 2},
    {"NUL", WF_SWEET16_NUL, WF_SWEET16_SKIP, 2},
    {"SET", WF_SWEET16_SET, WF_SWEET16_CONSTANT, 3},
    {"LD", WF_SWEET16_LD, WF_SWEET16_REGISTER, 1},
    {"ST", WF_SWEET16_ST, WF_SWEET16_REGISTER, 1},
    {"LD", WF_SWEET16_LD_AT, WF_SWEET16_INDIRECT, 1},
    {"ST", WF_SWEET16_ST_AT, WF_SWEET16_INDIRECT, 1},
    {"LDD", WF_SWEET16_LDD_AT, WF_SWEET16_INDIRECT, 1},
    {"STD", WF_SWEET16_STD_AT, WF_SWEET16_INDIRECT, 1},
    {"POP", WF_SWEET16_POP_AT, WF_SWEET16_INDIRECT, 1},
    {"STP", WF_SWEET16_STP_AT, WF_SWEET16_INDIRECT, 1},
    {"ADD", WF_SWEET16_ADD, WF_SWEET16_REGISTER, 1},
    {"SUB", WF_SWEET16_SUB, WF_SWEET16_REGISTER, 1},
    {"POPD", WF_SWEET16_POPD_AT, WF_SWEET16_INDIRECT, 1},
    {"CPR", WF_SWEET16_CPR, WF_SWEET16_REGISTER, 1},
    {"INR", WF_SWEET16_INR, WF_SWEET16_REGISTER, 1},
    {"DCR", WF_SWEET16_DCR, WF_SWEET16_REGISTER, 1},
};

const wf_sweet16_opcode *wf_sweet16_decode(uint8_t opcode)
{
    if (opcode < NONREGISTER_OPCODES) {
        return &opcodes[opcode];
    }
    return &opcodes[NONREGISTER_OPCODES - 1 + (opcode >> 4)];
}

const wf_sweet16_opcode *wf_sweet16_find(const char *mnemonic, bool indirect)
{
    const wf_sweet16_opcode *other_form = NULL;
    for (size_t i = 0; i < WF_COUNT(opcodes); i++) {
        if (strcmp(opcodes[i].mnemonic, mnemonic) != 0) {
            continue;
        }
        if ((opcodes[i].mode == WF_SWEET16_INDIRECT) == indirect) {
            return &opcodes[i];
        }
        other_form = &opcodes[i];
    }
    return other_form;
}

static uint16_t branch_target(uint16_t address, uint8_t displacement)
{
    return (uint16_t)(address + 2 + (int8_t)displacement);
}

size_t wf_sweet16_format(const uint8_t *bytes, uint16_t address, char text[WF_SWEET16_TEXT_BYTES])
{
    const wf_sweet16_opcode *opcode = wf_sweet16_decode(bytes[0]);
    const char *name = opcode->mnemonic;
    const size_t room = WF_SWEET16_TEXT_BYTES;
    int number = bytes[0] % WF_SWEET16_REGISTERS;
    switch (opcode->mode) {
    case WF_SWEET16_IMPLIED:
        snprintf(text, room, "%s", name);
        break;
    case WF_SWEET16_RELATIVE:
        snprintf(text, room, "%-4s $%04X", name, branch_target(address, bytes[1]));
        break;
    case WF_SWEET16_SKIP:
        snprintf(text, room, "%-4s $%02X", name, bytes[1]);
        break;
    case WF_SWEET16_CONSTANT:
        snprintf(text, room, "%-4s R%d,$%04X", name, number, wf_read_le16(bytes + 1));
        break;
    case WF_SWEET16_REGISTER:
        snprintf(text, room, "%-4s R%d", name, number);
        break;
    case WF_SWEET16_INDIRECT:
        snprintf(text, room, "%-4s @R%d", name, number);
        break;
    }
    return opcode->size;
}
