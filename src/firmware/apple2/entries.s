; The F8 chip's documented addresses. docs/firmware.md says what each takes and gives.

        entry $F800, PLOT, plot
        entry $F80E, PLOT1, plot_in_row
        entry $F819, HLINE, horizontal_line
        also  $F81C, HLINE1
        jmp horizontal_line_onward
        entry $F828, VLINE, vertical_line
        entry $F832, CLRSCR, clear_graphics
        entry $F836, CLRTOP
        ldy #2 * MIXED_ROWS - 1
        also  $F838, CLRSC2
        jmp clear_graphics_to_row
        entry $F83C, CLRSC3, clear_graphics_from_column
        entry $F847, GBASCALC, locate_graphics_row
        entry $F85F, NXTCOL, next_color
        entry $F864, SETCOL, set_color
        entry $F871, SCRN, read_color
        entry $F879, SCRN2, pick_half

        entry $F882, INSDS1, print_pc_and_decode
        entry $F88C, INSDS2X
        lda (PC,x)
        also  $F88E, INSDS2
        jmp decode
        entry $F8D0, INSTDSP, list_instruction
        entry $F940, PRNTYX
        tya
        also  $F941, PRNTAX
        jmp print_word
        also  $F944, PRNTX
        jmp print_x
        entry $F948, PRBLNK
        ldx #3
        also  $F94A, PRBL2
        lda #' '
        also  $F94C, PRBL3
        jmp print_and_pad
        entry $F953, PCADJ
        sec
        also  $F954, PCADJ2
        lda LENGTH
        also  $F956, PCADJ3
        jmp offset_pc

; The first monitor and the later ones put these in different places; programs use both sets.
        entry $FA40, IRQ_AUTOSTART, interrupt
        also  $FA43, STEP
        jmp step
        entry $FA4C, BREAK_AUTOSTART, break
        entry $FA59, OLDBRK, show_break
        entry $FA62, RESET_AUTOSTART, reset
        entry $FA86, IRQ, interrupt
        entry $FA92, BREAK, break
        entry $FAA6, PWRUP, power_on
        entry $FAD7, REGDSP, show_registers_below
        also  $FADA, RGDSP1
        jmp show_registers

        entry $FB1E, PREAD, read_paddle
        entry $FB2F, INIT, init_screen
        entry $FB39, SETTXT, set_text
        entry $FB40, SETGR, set_graphics
        entry $FB4B, SETWND, set_window
        entry $FB5B, TABV, go_to_row
        entry $FB60, MULPM, multiply_signed
        also  $FB63, MUL
        jmp multiply
        entry $FB6F, SETPWRC, seal_reset_vector
        entry $FB78, VIDWAIT, show_character
        entry $FB81, DIVPM, divide_signed
        also  $FB84, DIV
        jmp divide
        entry $FBB3, VERSION
        .byte $38               ; tells programs that this is a plain Apple II

        entry $FBC1, BASCALC, locate_text_row
        entry $FBD9, BELL1, beep_if_bell
        entry $FBDD, BEEP, beep
        entry $FBE2, BEEP_NOW
        ldy #BEEP_CLICKS
        also  $FBE4, BELL2
        jmp click
        entry $FBF0, STOADV, put_character
        entry $FBF4, ADVANCE, cursor_right
        entry $FBFD, VIDOUT, show_character
        entry $FC10, BS, cursor_left
        entry $FC1A, UP, cursor_up
        entry $FC22, VTAB
        lda CV
        also  $FC24, VTABZ
        jmp locate_window_row
        entry $FC2C, ESC1, obey_escape
        entry $FC42, CLREOP, clear_to_end
        entry $FC46, CLEOP1, clear_to_end_from
        entry $FC58, HOME, home
        entry $FC62, CR, new_line
        entry $FC66, LF, cursor_down
        entry $FC70, SCROLL, scroll
        entry $FC95, SCRL3, finish_scroll
        entry $FC9C, CLREOL
        ldy CH
        also  $FC9E, CLEOLZ
        lda #' '
        also  $FCA0, CLEOL2
        jmp fill_line_from
        entry $FCA8, WAIT, wait
        entry $FCB4, NXTA4, next_a4
        entry $FCBA, NXTA1, next_a1

; Callers count cycles across the cassette entries. Each DEY takes one turn off a delay loop, to pay
; for the jump.
        entry $FCC9, HEADR, write_header
        entry $FCD6, WRBIT, write_bit
        entry $FCEC, RDBYTE
        dey
        jsr read_byte
        ldx #0
        rts
        entry $FCFA, RD2BIT, read_cycle
        also  $FCFD, RDBIT
        dey
        jmp read_edge

        entry $FD0C, RDKEY, read_key
        entry $FD18, RDKEY1
        jmp (KSW)
        also  $FD1B, KEYIN
        jmp wait_for_key
        entry $FD35, RDCHAR, read_character
        entry $FD67, GETLNZ, get_line_below
        also  $FD6A, GETLN
        jmp get_line
        entry $FD6F, GETLN1, get_line_unprompted
        entry $FD75, NXTCHAR, get_rest_of_line
        entry $FD8B, CROUT1, finish_line
        also  $FD8E, CROUT
        jmp print_return
        entry $FD92, PRA1, print_a1
        entry $FD96, PRYX2, print_address
        entry $FDA3, XAM8, examine_rest_of_row
        entry $FDB3, XAM, examine
        entry $FDDA, PRBYTE, print_byte
        entry $FDE3, PRHEX
        and #$0F
        also  $FDE5, PRHEXZ
        jmp print_digit
        entry $FDED, COUT
        jmp (CSW)
        also  $FDF0, COUT1
        jmp print_on_screen
        entry $FDF6, COUTZ, print_unmasked

        entry $FE1F, IDROUTINE
        rts                     ; a IIGS would clear the carry
        entry $FE2C, MOVE, move
        entry $FE36, VFY, verify
        entry $FE5E, LIST, list
        entry $FE63, LIST2, list_several
        entry $FE75, A1PC, take_address
        entry $FE80, SETINV, set_inverse
        entry $FE84, SETNORM
        ldy #NORMAL_TEXT
        also  $FE86, SETIFLG
        jmp set_text_mask
        entry $FE89, SETKBD
        lda #0
        also  $FE8B, INPORT
        jmp set_input
        entry $FE93, SETVID
        lda #0
        also  $FE95, OUTPORT
        jmp set_output
        entry $FEB0, XBASIC, BASIC
        also  $FEB3, BASCONT
        jmp BASIC2
        also  $FEB6, GO
        jmp go
        entry $FEBF, REGZ, show_registers_below
        entry $FECA, USR, USRADR
        entry $FECD, WRITE
        lda #WRITE_HEADER_BLOCKS
        also  $FECF, WRITE2
        jmp write_record
        entry $FEED, WRBYTE, write_byte
        entry $FEFD, READ, read_record
        entry $FF02, READ2, read_after_header
        entry $FF26, READ_CHECK, read_check_byte
        entry $FF2D, PRERR, print_error
        entry $FF3A, BELL, print_bell
        entry $FF3F, RESTORE, restore_registers
        entry $FF44, RESTR1, restore_all_but_flags
        entry $FF4A, SAVE
        sta ACC
        also  $FF4C, SAV1
        jmp save_all_but_a
        entry $FF58, IORTS
        rts
        also  $FF59, RESET
        jmp reset
        entry $FF65, MON, enter_monitor_with_bell
        entry $FF69, MONZ, enter_monitor
        entry $FF70, MON_LINE, run_line
; Commands return here in Apple's monitor, so a tape that loads over the stack brings this address.
        entry $FF85, MON_NEXT, run_rest_of_line
        entry $FFA7, GETNUM, read_number_and_code
        entry $FFC7, ZMODE, clear_mode

        entry $FFFA, VECTORS
        .addr NMI, PWRUP, IRQ
