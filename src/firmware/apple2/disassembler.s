; Listing instructions: "0300-   A9 00       LDA   #$00".

LIST_LINES  = 20
BYTE_COLUMNS = 4                ; of three characters each, before the name

list:   jsr take_address
        lda #LIST_LINES
; Lists A instructions from PC, and leaves PC at the next.
list_several:
        pha
        jsr list_instruction
        jsr advance_pc
        pla
        tax
        dex
        txa
        bne list_several
        rts

advance_pc:
        jsr PCADJ
        sty PC+1
        sta PC
        rts

; Sets LENGTH and FORMAT for the opcode in A. Y ends as 0.
decode: tay
        ldx opcode_modes,y
        stx FORMAT
        lda operand_forms,x
        sta LENGTH
        ldy #0
        rts

list_instruction:
        ldy PC+1
        ldx PC
        jsr PRYX2
        jsr PRBLNK
        lda (PC),y
        jsr decode
        jsr list_bytes
        jsr list_name
        ldx FORMAT
@character:
        inx
        lda operand_forms,x
        beq @done
        jsr COUT
        lda operand_forms,x
        cmp #'$'
        bne @character
        txa
        pha
        jsr list_operand
        pla
        tax
        jmp @character
@done:  rts

list_bytes:
        ldx #3
        cpy LENGTH
        beq @byte
        bcs @pad
@byte:  lda (PC),y
        jsr PRBYTE
        ldx #1
@pad:   jsr PRBL2
        iny
        cpy #BYTE_COLUMNS
        bne list_bytes
        rts

list_name:
        ldy #0
        lda (PC),y
        tay
        ldx opcode_names,y
        ldy #NAME_LETTERS
@letter:
        lda names,x
        jsr COUT
        inx
        dey
        bne @letter
        jmp PRBLNK

list_operand:
        ldy LENGTH
        lda FORMAT
        cmp #RELATIVE
        beq @target
@byte:  lda (PC),y
        jsr PRBYTE
        dey
        bne @byte
        rts
@target:
        jsr branch_target
        tax
        jmp PRNTYX

; A and Y become the low and high bytes of the target of the branch at PC.
branch_target:
        ldy #1
        lda (PC),y
        sec
        jsr PCADJ3
        clc
        adc #1
        bcc @done
        iny
@done:  rts
