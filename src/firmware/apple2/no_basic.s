; The two places in BASIC's sockets that machine code relies on.

; Ctrl-B comes here, and so do programs that end by going back to BASIC.
        entry $E000, BASIC, no_basic
        also  $E003, BASIC2
no_basic:
        ldx #0
@letter:
        lda @message,x
        beq @done
        jsr COUT
        inx
        bne @letter
@done:  jmp MON

@message:
        .byte RETURN, "NO BASIC IN THE BUILT-IN FIRMWARE", 0

HIGHDS  = $94                   ; just past the destination
HIGHTR  = $96                   ; just past the source
LOWTR   = $9B                   ; the start of the source

; Applesoft's block move, last byte first. Every program that cc65 builds calls it as it starts.
        entry $D39A, BLTU2
        ldy #0
@byte:  lda LOWTR
        cmp HIGHTR
        lda LOWTR+1
        sbc HIGHTR+1
        bcs @done
        ldx #HIGHTR
        jsr @step_back
        ldx #HIGHDS
        jsr @step_back
        lda (HIGHTR),y
        sta (HIGHDS),y
        jmp @byte
@step_back:
        lda 0,x
        bne @same_page
        dec 1,x
@same_page:
        dec 0,x
@done:  rts
