; The Apple-1's monitor: "300" examines, ".3FF" goes on to there, ": A9 00" stores and "R" runs.
; It fills its PROM to the last byte, which explains the order of its parts.

        .include "memory.inc"

examined    = $24               ; the address last shown, which R runs
stored      = $26               ; where the next byte goes
number      = $28
mode        = $2B               ; '.', ':', or anything lower to examine

RUB_OUT         = '_'
ROW_BYTES       = 8
DISPLAY_OUTPUTS = $7F
PIA_HANDSHAKE   = $E7           ; the top two bits cannot be written

reset:  lda #DISPLAY_OUTPUTS
        sta DISPLAY
        lda #PIA_HANDSHAKE
        sta DISPLAY_CONTROL
        sta KEYBOARD_CONTROL
; Reset runs through here as a command that does not exist.
other_commands:
        cmp #'.'
        beq set_mode
        bcc item                ; a separator
        cmp #'R'
        bne cancel
        jmp (examined)

cancel: here CANCEL
        lda #'\'
        jsr ECHO
get_line:
        here GETLINE
        cld
        ldx #0
        lda #RETURN
        jsr ECHO
@key:   bit KEYBOARD_CONTROL
        bpl @key
        lda KEYBOARD
        jsr ECHO
        sta IN,x
        cmp #ESCAPE
        beq cancel
        cmp #RUB_OUT
        bne @keep
        dex
        bmi get_line
        dex
@keep:  inx
        bmi cancel
        cmp #RETURN
        bne @key

        ldx #$FF
set_mode:
        sta mode
; Reads a number or a command from the character after X. Y is $FF once there has been a digit.
item:   ldy #0
        sty number
        sty number+1
        beq @next
@letter:
        adc #10
@digit: append_digit number
@next:  inx
        lda IN,x
        eor #'0'
        cmp #10
        bcc @digit
        sbc #'A' ^ '0'
        cmp #6
        bcc @letter
        iny
        beq use_number
        lda IN,x
        cmp #RETURN
        beq get_line
        cmp #':'
set_mode_if_zero:
        beq set_mode
        bne other_commands

store:  lda number
        sta (stored),y
        inc stored
        bne item
        inc stored+1
        bcs item

use_number:
        dex                     ; what ended the number is the next item
        lda mode
        cmp #'.'
        beq examine_more
        bcs store
        lda number
        sta stored
        sta examined
        lda number+1
        sta stored+1
        sta examined+1
examine_row:
        lda #RETURN
        jsr ECHO
        ldy #2
@half:  lda examined-1,y
        jsr PRBYTE
        dey
        bne @half
        lda #':'
        jsr ECHO
examine_byte:
        jsr print_examined
examine_more:
        lda examined
        cmp number
        lda examined+1
        sbc number+1
        tya
        bcs set_mode_if_zero    ; set_mode itself is out of reach
        inc examined
        bne @same_page
        inc examined+1
@same_page:
        lda #ROW_BYTES - 1
        and examined
        bne examine_byte
        beq examine_row

print_examined:
        lda #' '
        jsr ECHO
        lda (examined),y
        here PRBYTE
        pha
        lsr
        lsr
        lsr
        lsr
        jsr print_digit
        pla

        here PRHEX
        and #$0F
print_digit:
        cmp #10
        bcc @decimal
        adc #'A' - '9' - 2      ; the carry adds one more
@decimal:
        adc #'0'

        here ECHO
@busy:  bit DISPLAY
        bmi @busy
        sta DISPLAY
        rts

        .res 2, $FF
        here $FFFA
        .addr $0F00, reset, $0000
