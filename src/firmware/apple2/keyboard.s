; Reading keys and lines.

FLASHING        = $40
LONG_LINE       = 248           ; from here on, each key rings the bell

; Flashes the character under the cursor, and passes it to the input routine to put back.
        routine read_key
        ldy CH
        lda (BAS),y
        pha
        ora #FLASHING
        and #$7F
        sta (BAS),y
        pla
        jmp RDKEY1

        routine wait_for_key
        pha
@poll:  lda KEYBOARD
        inc RND
        bne @counted
        inc RND+1
@counted:
        ora #0
        bpl @poll
        pla
        sta (BAS),y
        lda KEYBOARD
        sta KEYBOARD_STROBE
        rts

        routine read_character
        jsr read_key
        cmp #ESCAPE
        bne @ordinary
        jsr read_key
        jsr obey_escape
        jmp read_character
@ordinary:
        rts

; A key for a line: the right arrow copies from the screen, and small letters become capitals.
        routine read_line_key
        jsr read_character
        cmp #CONTROL_U
        bne @typed
        lda (BAS),y
@typed: cmp #'`'
        bcc @capital
        sbc #'a' - 'A'
@capital:
        rts

; What is typed shows as normal text, even while output is inverse.
        routine echo
        tay
        lda INVFLG
        pha
        tya
        jsr SETNORM
        jsr COUT
        pla
        sta INVFLG
        rts

; Reads a line into IN. X is its length, not counting the Return that ends it.
        routine get_line_below
        jsr print_return
get_line:
        lda PROMPT
        jsr COUT
get_line_unprompted:
        ldx #0
get_rest_of_line:
        jsr read_line_key
        sta IN,x
        cmp #RETURN
        bne @edit
        jmp finish_line
@edit:  jsr echo
        lda IN,x
        cmp #CONTROL_X
        beq @cancel
        cmp #BACKSPACE
        bne @keep
        dex
        cpx #$FF
        bne get_rest_of_line
        beq get_line_below
@keep:  cpx #LONG_LINE
        bcc @room
        jsr print_bell
@room:  inx
        bne get_rest_of_line
@cancel:
        lda #'\'
        jsr COUT
        jmp get_line_below
