/* The few opcodes whose idioms the tracer and the relocator know. */
#ifndef WF_CODE_OPCODE_NAMES_H
#define WF_CODE_OPCODE_NAMES_H

enum {
    WF_CODE_BRK = 0x00,
    WF_CODE_BPL = 0x10,
    WF_CODE_CLC = 0x18,
    WF_CODE_JSR = 0x20,
    WF_CODE_BIT_ZP = 0x24,
    WF_CODE_BIT_ABS = 0x2C,
    WF_CODE_BMI = 0x30,
    WF_CODE_SEC = 0x38,
    WF_CODE_JMP = 0x4C,
    WF_CODE_BVC = 0x50,
    WF_CODE_RTS = 0x60,
    WF_CODE_PLA = 0x68,
    WF_CODE_STA_ABS = 0x8D,
    WF_CODE_BCC = 0x90,
    WF_CODE_LDY_IMMEDIATE = 0xA0,
    WF_CODE_LDX_IMMEDIATE = 0xA2,
    WF_CODE_LDA_IMMEDIATE = 0xA9,
    WF_CODE_LDA_ABS = 0xAD,
    WF_CODE_BCS = 0xB0,
    WF_CODE_CLV = 0xB8,
    WF_CODE_BNE = 0xD0,
    WF_CODE_BEQ = 0xF0,
    WF_CODE_OPPOSITE_BRANCH = 0x20, /* the bit in which BCC and BCS differ */
};

#endif
