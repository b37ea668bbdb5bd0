; The mini-assembler: "300:LDA #1", then " RTS" for the next address, or "$" and monitor commands.
; It tries each opcode in turn against the line. Zero-page opcodes come before their absolute twins,
; so the shorter form wins.

        entry $F666, MINIASM, assembler_with_bell

typed_name      = A4            ; three letters
operand_start   = YSAV
furthest        = H2            ; how far into the line any opcode matched
candidate       = V2

        .segment "F0"

assembler_with_bell:
        jsr BELL
assembler_prompt:
        lda #ASSEMBLER_PROMPT
        sta PROMPT
        jsr GETLNZ
        ldy #0
        sty MODE
        lda IN
        cmp #' '
        beq @name
        cmp #'$'
        bne @address
        iny
        jmp run_line_from_y
@address:
        jsr read_number
        cmp #':'
        bne reject_line
        txa
        beq reject_line
        jsr take_address
@name:  ldx #0
@letter:
        jsr next_character
        cmp #RETURN
        beq reject_line
        sta typed_name,x
        inx
        cpx #NAME_LETTERS
        bne @letter
        sty operand_start
        sty furthest
        lda #0
        sta candidate
@opcode:
        jsr try_candidate
        bcc accept_line
        inc candidate
        bne @opcode
        ldy furthest
; Points at the character before Y; the prompt took one column.
reject_line:
        tya
        tax
        jsr PRBL2
        lda #'^'
        jsr COUT
        jmp assembler_with_bell

; Stores the instruction, and lists it over the line that was typed.
accept_line:
        jsr UP
        jsr UP
        lda candidate
        ldy #0
@byte:  sta (PC),y
        lda A2,y
        cpy LENGTH
        iny
        bcc @byte
        jsr list_instruction
        jsr advance_pc
        jmp assembler_prompt

next_character:
        lda IN,y
        iny
        cmp #' '
        beq next_character
        rts

; The carry ends clear if the line is this opcode, whose operand is then in A2.
try_candidate:
        ldy candidate
        ldx opcode_names,y
        .assert NO_NAME = 0, error
        beq @other_name
        ldy #0
@letter:
        lda names,x
        cmp typed_name,y
        bne @other_name
        inx
        iny
        cpy #NAME_LETTERS
        bne @letter
        lda candidate
        jsr decode
        ldy operand_start
        jsr match_operand
        bcc fit_operand
        cpy furthest
        bcc @other_name
        sty furthest
@other_name:
        sec
        rts

; Matches the line from Y against the form whose row starts at X.
match_operand:
        inx
        lda operand_forms,x
        beq @form_ended
        cmp #'$'
        beq @dollar
        jsr next_character
        cmp operand_forms,x
        beq match_operand
        bne @no_match
@dollar:
        jsr next_character
        cmp #'$'
        beq @number
        dey                     ; the $ may be left out
@number:
        txa
        pha
        jsr read_number
        cpx #1
        pla
        tax
        bcc @no_match
        dey
        jmp match_operand
@form_ended:
        jsr next_character
        cmp #RETURN
        beq @match
        cmp #';'
        bne @no_match
@match: clc
        rts
@no_match:
        sec
        rts

; The carry ends set if the number is too large, or the branch too long.
fit_operand:
        dey
        sty furthest
        lda FORMAT
        cmp #RELATIVE
        beq @branch
        lda LENGTH
        lsr
        bcc @done               ; none, or two bytes
        lda A2+1
        cmp #1
@done:  rts
@branch:
        jsr PCADJ
        sta A1
        sty A1+1
        sec
        lda A2
        sbc A1
        sta A2
        lda A2+1
        sbc A1+1
        ldx A2
        cpx #$80
        adc #0                  ; zero if the high byte only repeats the low byte's sign
        cmp #1
        rts
