; Where BASIC would start. Ctrl-B comes here, and so do programs that end by going back to BASIC.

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
