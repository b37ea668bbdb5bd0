; The monitor's commands. A line is a run of items, each an optional hex number and one character.
; The place in the line is kept in YSAV and read afresh for each item, so a command can move it:
; storing 0 there, with "34:0 ", repeats the line for ever.

MONITOR_MARK     = 'W'
ASSEMBLER_PROMPT = '!'
ROW_BYTES        = 8            ; in a line of a memory dump

monitor_mark:
        .byte MONITOR_MARK

prompt: lda #'*'
        sta PROMPT
        jsr GETLNZ
run_line:
        jsr clear_mode
run_line_from_y:
        sty YSAV
run_rest_of_line:
        jsr run_item
        jmp run_rest_of_line

; The item's command is entered with the pending mode in A, X = 1 if there was a number and 0 if
; not, Y = 0 and the carry set. It returns to the loop above.
run_item:
        ldy YSAV
        jsr read_number
        sty YSAV
        ldy #0
@search:
        cmp commands,y
        beq @found
        iny
        iny
        iny
        cpy #COMMANDS_BYTES
        bne @search
        jsr BELL
        jmp leave_line
@found: lda commands+2,y
        pha
        lda commands+1,y
        pha
        lda MODE
clear_mode:
        ldy #0
        sty MODE
        rts

commands:
        on_key ' ', end_item
        on_key RETURN, end_line
        on_key '.', set_mode
        on_key ':', set_mode
        on_key '+', set_mode
        on_key '-', set_mode
        on_key '<', set_destination
        on_key 'G', go
        on_key 'I', SETINV
        on_key 'L', list
        on_key 'M', MOVE
        on_key 'N', SETNORM
        on_key 'R', READ
        on_key 'S', step_command
        on_key 'T', trace_command
        on_key 'V', verify
        on_key 'W', WRITE
        on_key CONTROL_B, BASIC
        on_key CONTROL_C, BASIC2
        on_key CONTROL_E, REGDSP
        on_key CONTROL_K, choose_input
        on_key CONTROL_P, choose_output
        on_key CONTROL_Y, USRADR
COMMANDS_BYTES = * - commands

; Reads hex digits from IN at Y into A2, and into A1 and A3 too if no mode is pending. A is the
; character after them, Y is past it, and X is 1 if there were any.
read_number:
        ldx #0
        stx A2+1
        stx A2
@next:  lda IN,y
        iny
        cmp #'0'
        bcc @done
        cmp #'9' + 1
        bcc @digit
        cmp #'A'
        bcc @done
        cmp #'F' + 1
        bcs @done
        sbc #'A' - '9' - 2      ; the borrow takes one more
@digit: ldx #4
@shift: asl A2
        rol A2+1
        dex
        bne @shift
        and #$0F
        ora A2
        sta A2
        inx
        lda MODE
        bne @next
        lda A2
        sta A1
        sta A3
        lda A2+1
        sta A1+1
        sta A3+1
        jmp @next
@done:  rts

; GETNUM's callers expect the character in the monitor's documented code: Return is $C6, say.
read_number_and_code:
        jsr read_number
        eor #$B0
        clc
        adc #$89
        rts

end_line:
        ldy YSAV
        dey
        bne @not_empty
        jsr examine_rest_of_row
        jmp leave_line
@not_empty:
        ldy #0
        jsr end_item
leave_line:
        pla
        pla
        lda PROMPT
        cmp #ASSEMBLER_PROMPT
        bne @monitor
        jmp assembler_prompt
@monitor:
        jmp prompt

; A blank or a Return acts on the number before it, as the pending mode says.
end_item:
        cpx #0
        beq keep_mode
        cmp #':'
        beq store
        cmp #'+'
        beq add
        cmp #'-'
        beq subtract
examine:
        jsr PRA1
examine_byte:
        lda #' '
        jsr print_then_byte_at_a1
        jsr NXTA1
        bcs examined
examine_more:
        lda #ROW_BYTES - 1
        and A1
        bne examine_byte
        beq examine
examine_rest_of_row:
        ldy #0
        lda A1+1
        sta A2+1
        lda #ROW_BYTES - 1
        ora A1
        sta A2
        bne examine_more
examined:
        rts

set_mode:
        ldx YSAV
        lda IN-1,x
keep_mode:
        sta MODE
        rts

store:  ldx A2
        sta MODE
        txa
        sta (A3),y
        inc A3
        bne @done
        inc A3+1
@done:  rts

subtract:
        lda A1
        sbc A2                  ; the comparison that led here set the carry
        jmp print_result
add:    lda A1
        clc
        adc A2
print_result:
        tax
        lda #'='
        jsr COUT
        jmp PRNTX

set_destination:
        lda A2
        ldx A2+1
        sta A4
        stx A4+1
        sta A5
        stx A5+1
        rts

print_then_byte_at_a1:
        jsr COUT
        lda (A1),y
        jmp PRBYTE

; Reports each byte that differs from its copy at A4, as "0823-22 (23)".
verify: lda (A4),y
        cmp (A1),y
        beq @next
        jsr PRA1
        lda (A1),y
        tax
        jsr PRNTX
        lda (A4),y
        tax
        lda #' '
        jsr COUT
        lda #'('
        jsr COUT
        jsr PRNTX
        lda #')'
        jsr COUT
@next:  jsr NXTA4
        bcc verify
        rts

; PC becomes A1, if an address was typed.
take_address:
        txa
        beq @none
        lda A1
        sta PC
        lda A1+1
        sta PC+1
@none:  rts

go:     jsr take_address
        jsr RESTORE
        jmp (PC)

choose_input:
        lda A2
        jmp INPORT

choose_output:
        lda A2
        jmp OUTPORT
