; The saved registers, and interrupts.

SAVED_REGISTERS = 5

        routine save_all_but_a
        php
        cld
        sty YREG
        stx XREG
        pla
        tsx
        stx SPNT
        sta STATUS
        rts

        routine restore_registers
        lda STATUS
        pha
        lda ACC
; The flags are on the stack, and A is already right.
restore_all_but_flags:
        ldy YREG
        ldx XREG
        plp
        rts

; A store that follows, with no address, changes them.
        routine show_registers_below
        jsr print_return
show_registers:
        ldx #0
        stx A3+1
        lda #ACC
        sta A3
@register:
        lda #' '
        jsr COUT
        lda register_names,x
        jsr COUT
        lda #'='
        jsr COUT
        lda ACC,x
        jsr print_byte
        inx
        cpx #SAVED_REGISTERS
        bne @register
        rts

        routine register_names
        .byte "AXYPS"

; The user's handler finds A in ACC.
        routine interrupt
        sta ACC
        pla
        pha
        and #FLAG_BREAK
        bne break
        jmp (IRQLOC)
break:  plp
        jsr SAV1
        jmp break_address

        routine break_address
        pla
        tax
        pla
        sta PC+1
        stx PC
show_break:
        jsr print_pc
        jsr show_registers
        jmp enter_monitor_with_bell
