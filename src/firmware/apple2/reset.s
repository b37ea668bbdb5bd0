; Starting up. Applesoft takes the socket of the monitor's commands; beside it, every way into the
; monitor leads to BASIC instead.

        routine power_on
        cld
        jsr init_screen
        jsr home
        lda #<RAM_END           ; as Applesoft would; cc65's programs put their stack there
        sta MEMSIZ
        lda #>RAM_END
        sta MEMSIZ+1
        jmp reset

        routine reset
        cld
        jsr SETKBD
        jsr SETVID
        jsr SETNORM
        jsr init_screen
        jsr find_monitor
        beq enter_monitor_with_bell
        jmp BASIC

enter_monitor_with_bell:
        cld
        jsr print_bell
enter_monitor:
        jsr find_monitor
        bne @absent
        jmp prompt
@absent:
        jmp BASIC2

; Z is set if the D8 chip is ours.
        routine find_monitor
        lda monitor_mark
        cmp #MONITOR_MARK
        rts

RESET_VECTOR_SEAL = $A5

        routine seal_reset_vector
        lda #RESET_VECTOR_SEAL
        eor SOFTEV+1
        sta PWREDUP
        rts

; Slot A's card becomes the input or the output; slot 0 is the keyboard and the screen.
        routine set_input
        ldx #KSW
        ldy #<KEYIN
        bne set_hook
set_output:
        ldx #CSW
        ldy #<COUT1
set_hook:
        and #$0F
        bne @card
        .assert >KEYIN = >COUT1, lderror
        lda #>COUT1
        bne @store
@card:  ldy #<SLOT_0_ROM
        ora #>SLOT_0_ROM
@store: sta 1,x
        sty 0,x
        rts
