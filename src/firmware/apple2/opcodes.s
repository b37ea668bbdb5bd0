; The 6502's documented instructions, for the disassembler and the mini-assembler.

; A mode is the offset of its row here: the operand's length, then how it is written, with $ for
; the number.
.macro operand_form mode, length, text
mode = * - operand_forms
        .byte length, text, 0
.endmacro

operand_forms:
        operand_form IMPLIED, 0, ""
        operand_form IMMEDIATE, 1, "#$"
        operand_form ZERO_PAGE, 1, "$"
        operand_form ZERO_PAGE_X, 1, "$,X"
        operand_form ZERO_PAGE_Y, 1, "$,Y"
        operand_form ABSOLUTE, 2, "$"
        operand_form ABSOLUTE_X, 2, "$,X"
        operand_form ABSOLUTE_Y, 2, "$,Y"
        operand_form INDIRECT, 2, "($)"
        operand_form INDIRECT_X, 1, "($,X)"
        operand_form INDIRECT_Y, 1, "($),Y"
        operand_form RELATIVE, 1, "$"

.define name_of(opcode) .ident(.sprintf("name_of_%02X", opcode))
.define mode_of(opcode) .ident(.sprintf("mode_of_%02X", opcode))

.macro assign opcode, mode
        .ifnblank opcode
        name_of {opcode} = * - names
        mode_of {opcode} = mode
        .endif
.endmacro

.macro mnemonic name, imp, imm, zp, zpx, zpy, abs, abx, aby, ind, izx, izy, rel
        assign imp, IMPLIED
        assign imm, IMMEDIATE
        assign zp, ZERO_PAGE
        assign zpx, ZERO_PAGE_X
        assign zpy, ZERO_PAGE_Y
        assign abs, ABSOLUTE
        assign abx, ABSOLUTE_X
        assign aby, ABSOLUTE_Y
        assign ind, INDIRECT
        assign izx, INDIRECT_X
        assign izy, INDIRECT_Y
        assign rel, RELATIVE
        .byte name
.endmacro

NAME_LETTERS = 3
NO_NAME      = 0

names:  .byte "???"
;                       imp  imm  zp   zpx  zpy  abs  abx  aby  ind  izx  izy  rel
        mnemonic "ADC",    , $69, $65, $75,    , $6D, $7D, $79,    , $61, $71
        mnemonic "AND",    , $29, $25, $35,    , $2D, $3D, $39,    , $21, $31
        mnemonic "ASL", $0A,    , $06, $16,    , $0E, $1E
        mnemonic "BCC",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $90
        mnemonic "BCS",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $B0
        mnemonic "BEQ",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $F0
        mnemonic "BIT",    ,    , $24,    ,    , $2C
        mnemonic "BMI",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $30
        mnemonic "BNE",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $D0
        mnemonic "BPL",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $10
        mnemonic "BRK", $00
        mnemonic "BVC",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $50
        mnemonic "BVS",    ,    ,    ,    ,    ,    ,    ,    ,    ,    ,    , $70
        mnemonic "CLC", $18
        mnemonic "CLD", $D8
        mnemonic "CLI", $58
        mnemonic "CLV", $B8
        mnemonic "CMP",    , $C9, $C5, $D5,    , $CD, $DD, $D9,    , $C1, $D1
        mnemonic "CPX",    , $E0, $E4,    ,    , $EC
        mnemonic "CPY",    , $C0, $C4,    ,    , $CC
        mnemonic "DEC",    ,    , $C6, $D6,    , $CE, $DE
        mnemonic "DEX", $CA
        mnemonic "DEY", $88
        mnemonic "EOR",    , $49, $45, $55,    , $4D, $5D, $59,    , $41, $51
        mnemonic "INC",    ,    , $E6, $F6,    , $EE, $FE
        mnemonic "INX", $E8
        mnemonic "INY", $C8
        mnemonic "JMP",    ,    ,    ,    ,    , $4C,    ,    , $6C
        mnemonic "JSR",    ,    ,    ,    ,    , $20
        mnemonic "LDA",    , $A9, $A5, $B5,    , $AD, $BD, $B9,    , $A1, $B1
        mnemonic "LDX",    , $A2, $A6,    , $B6, $AE,    , $BE
        mnemonic "LDY",    , $A0, $A4, $B4,    , $AC, $BC
        mnemonic "LSR", $4A,    , $46, $56,    , $4E, $5E
        mnemonic "NOP", $EA
        mnemonic "ORA",    , $09, $05, $15,    , $0D, $1D, $19,    , $01, $11
        mnemonic "PHA", $48
        mnemonic "PHP", $08
        mnemonic "PLA", $68
        mnemonic "PLP", $28
        mnemonic "ROL", $2A,    , $26, $36,    , $2E, $3E
        mnemonic "ROR", $6A,    , $66, $76,    , $6E, $7E
        mnemonic "RTI", $40
        mnemonic "RTS", $60
        mnemonic "SBC",    , $E9, $E5, $F5,    , $ED, $FD, $F9,    , $E1, $F1
        mnemonic "SEC", $38
        mnemonic "SED", $F8
        mnemonic "SEI", $78
        mnemonic "STA",    ,    , $85, $95,    , $8D, $9D, $99,    , $81, $91
        mnemonic "STX",    ,    , $86,    , $96, $8E
        mnemonic "STY",    ,    , $84, $94,    , $8C
        mnemonic "TAX", $AA
        mnemonic "TAY", $A8
        mnemonic "TSX", $BA
        mnemonic "TXA", $8A
        mnemonic "TXS", $9A
        mnemonic "TYA", $98

; For each opcode, the offset of its name, and its mode.
opcode_names:
        .repeat 256, opcode
        .ifdef name_of {opcode}
        .byte name_of {opcode}
        .else
        .byte NO_NAME
        .endif
        .endrepeat

opcode_modes:
        .repeat 256, opcode
        .ifdef mode_of {opcode}
        .byte mode_of {opcode}
        .else
        .byte IMPLIED
        .endif
        .endrepeat
