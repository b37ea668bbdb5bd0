; Delay, speaker and paddles. Programs depend on how long each of these takes.

; Takes (26 + 27 A + 5 A^2) / 2 cycles, with the JSR to WAIT. A ends as 0, with the carry set.
        routine wait
        sec                     ; a round with k left takes 5 k + 11 cycles
        sbc #1
        timed bne, @round
        nop                     ; so does the last, counting the jump from WAIT
        nop
        nop
        nop
        rts
@round: pha
@tick:  sbc #1
        timed bne, @tick
        pla
        timed bne, wait

BEEP_PAUSE      = 64            ; for WAIT: 11 ms, to keep two beeps apart
BEEP_HALF_CYCLE = 12            ; for WAIT: with the loop, 935 Hz
BEEP_CLICKS     = 192

        routine beep_if_bell
        cmp #BELL_KEY
        beq beep
        rts
beep:   lda #BEEP_PAUSE
        jsr WAIT
        jmp BEEP_NOW

; Clicks the speaker Y times.
        routine click
        lda #BEEP_HALF_CYCLE
        jsr WAIT
        bit SPEAKER
        dey
        timed bne, click
        rts

; Y is how long paddle X's timer runs, in turns of 11 cycles, up to 255.
        routine read_paddle
        ldy #$FF
        bit PADDLE_TRIGGER
        nop
        nop
        nop
@turn:  lda PADDLE_0,x
        bpl @stopped
        dey
        timed bne, @turn
@stopped:
        tya
        eor #$FF
        tay
        rts
