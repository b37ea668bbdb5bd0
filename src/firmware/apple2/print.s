; Numbers and messages, all through COUT. Only A is changed unless a comment says otherwise.

        routine print_word
        jsr print_byte
print_x:
        txa
print_byte:
        pha
        sec
        jsr pick_half
        jsr print_digit
        pla
        jmp PRHEX

        routine print_digit
        cmp #10
        bcc @decimal
        adc #'A' - '9' - 2      ; the carry adds one more
@decimal:
        adc #'0'
        jmp COUT

; Prints A, then X - 1 blanks; X ends as 0.
        routine print_and_pad
        jsr COUT
        lda #' '
        dex
        bne print_and_pad
        rts

        routine finish_line
        jsr CLREOL
print_return:
        lda #RETURN
        jmp COUT

        routine print_error
        lda #'E'
        jsr COUT
        jsr @letter_r
        jsr @letter_r
        jmp print_bell
@letter_r:
        lda #'R'
        jmp COUT

        routine print_bell
        lda #BELL_KEY
        jmp COUT

; Starts a line with an address and a dash. X is left holding the low byte, and Y is 0.
        routine print_a1
        ldx A1
        ldy A1+1
print_address:
        jsr print_return
        tya
        jsr print_word
        lda #'-'
        ldy #0
        jmp COUT

; The start of a line of a listing, or of the report of a BRK. X and Y end as 0.
        routine print_pc
        ldy PC+1
        ldx PC
        jsr print_address
        jmp PRBLNK

        routine print_pc_and_decode
        jsr print_pc
        jmp INSDS2X
