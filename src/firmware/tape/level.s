; The level meter, short enough to type in. The test signal falls in steps of 256 edges each, and
; repeats in the time that this takes to go round; so the edges heard, over 256, are the steps
; that were loud enough. That digit is printed again and again, until RESET.

        .setcpu "6502"

.ifdef APPLE1
TAPE_IN    = $C081              ; reads one of two bytes of the card's PROM
LEVEL_BITS = $FF
PRINT_HEX  = $FFE5
.else
TAPE_IN    = $C060
LEVEL_BITS = $80
PRINT_HEX  = $FDE3
.endif

edges   = $06
steps   = $07
level   = $08

again:  lda     #$80            ; half a step, to round to the nearest
        sta     edges
        asl     a
        sta     steps

; 65,536 turns of 20 cycles, which src/master/level.c relies on.
listen: lda     TAPE_IN
        and     #LEVEL_BITS
        cmp     level
        sta     level
        beq     same
        inc     edges
        bne     same
        inc     steps
same:   dex
        bne     listen
        dey
        bne     listen

        lda     steps
        jsr     PRINT_HEX
        jmp     again
