; Low-resolution graphics: 40 columns (Y) by 48 rows (A). A screen byte holds an even row's block in
; its low half and the next row's in its high half. Nothing here changes X.

        routine locate_graphics_row
        locate_row GBAS

; Points GBAS at row A, and sets the carry if the row is odd.
        routine locate_block
        pha
        lsr
        jsr locate_graphics_row
        pla
        lsr
        rts

        routine plot
        jsr locate_block
        lda #$F0
        bcs @odd
        lda #$0F
@odd:   sta MASK
plot_in_row:
        lda COLOR
        eor (GBAS),y
        and MASK
        eor (GBAS),y
        sta (GBAS),y
        rts

        routine horizontal_line
        jsr plot
horizontal_line_onward:
        cpy H2
        bcc @column
        rts
@column:
        iny
        jsr plot_in_row
        jmp horizontal_line_onward

        routine vertical_line
        pha
        jsr plot
        pla
        cmp V2
        bcs @done
        adc #1
        bcc vertical_line
@done:  rts

; Clearing leaves the colour black.
        routine clear_graphics
        ldy #2 * SCREEN_ROWS - 1
clear_graphics_to_row:
        sty V2
        ldy #SCREEN_COLUMNS - 1
        jmp clear_graphics_from_column

        routine clear_graphics_from_column
        lda #0
        sta COLOR
@column:
        lda #0
        jsr vertical_line
        dey
        bpl @column
        rts

        routine next_color
        lda #3
        clc
        adc COLOR
set_color:
        asl
        asl
        asl
        asl
        sta COLOR
        sec
        jsr pick_half
        ora COLOR
        sta COLOR
        rts

        routine read_color
        jsr locate_block
        lda (GBAS),y
; The high half of A if the carry is set, else the low.
pick_half:
        bcs @high
        and #$0F
        rts
@high:  lsr
        lsr
        lsr
        lsr
        rts
