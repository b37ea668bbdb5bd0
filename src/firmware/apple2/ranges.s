; Walking the range from A1 to A2.

        routine next_a4
        jsr next_a1
        inc A4
        bne @done
        inc A4+1
@done:  rts

; Steps A1, and sets the carry if it had reached A2. The cassette routines count its cycles: 26, or
; 30 when A1 enters a new page.
        routine next_a1
        lda A1
        cmp A2
        lda A1+1
        inc A1
        timed bne, @same_page
        inc A1+1
@same_page:
        sbc A2+1
        rts

; Copies upward to A4, so an overlap fills memory with a pattern. Y should be 0.
        routine move
        lda (A1),y
        sta (A4),y
        jsr next_a4
        bcc move
        rts

; A and Y become the low and high bytes of PC + A + carry, where A is signed.
        routine offset_pc
        pha
        adc PC
        tax
        pla
        and #$80
        beq @forward
        lda #$FF
@forward:
        adc PC+1
        tay
        txa
        rts
