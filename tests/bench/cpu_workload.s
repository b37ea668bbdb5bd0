; A mix of what 6502 programs do: a sieve through pointers, a bitwise CRC, a multiplication
; subroutine and an indexed sort. It leaves a digest of all the results in A and at $80.

pointer = $82
step    = $84
crc     = $86
product = $88
factor  = $8A
rounds  = $8B
digest  = $80
FLAGS   = $2000
FLAGS_END = $4000
TABLE   = $4000

        .code
        lda #<ROUNDS
        sta rounds
        lda #>ROUNDS
        sta rounds+1
        lda #$FF
        sta crc
        sta crc+1
        sta digest
round:  jsr sieve
        jsr checksum
        jsr squares
        jsr sort
        lda crc
        eor TABLE+100
        clc
        adc digest
        sta digest
        lda rounds
        bne :+
        dec rounds+1
:       dec rounds
        lda rounds
        ora rounds+1
        bne round
        lda digest
        jmp EXIT

sieve:  jsr rewind
        lda #1
:       sta (pointer),y
        iny
        bne :-
        inc pointer+1
        ldx pointer+1
        cpx #>FLAGS_END
        bne :-
        ldx #2
@prime: lda FLAGS,x
        beq @next
        stx step
        jsr rewind
        stx pointer
@cross: clc
        lda pointer
        adc step
        sta pointer
        lda pointer+1
        adc #0
        sta pointer+1
        cmp #>FLAGS_END
        bcs @next
        tya
        sta (pointer),y
        jmp @cross
@next:  inx
        cpx #91
        bne @prime
        rts

rewind: ldy #0
        sty pointer
        lda #>FLAGS
        sta pointer+1
        rts

checksum:
        jsr rewind
@byte:  lda (pointer),y
        eor crc+1
        sta crc+1
        ldx #8
@bit:   asl crc
        rol crc+1
        bcc :+
        lda crc
        eor #$21
        sta crc
        lda crc+1
        eor #$10
        sta crc+1
:       dex
        bne @bit
        iny
        bne @byte
        inc pointer+1
        lda pointer+1
        cmp #>FLAGS+8
        bne @byte
        rts

squares:
        ldy #0
:       tya
        eor crc
        pha
        jsr square
        pla
        eor product+1
        sta TABLE,y
        iny
        bne :-
        rts

square: sta factor
        sta product
        lda #0
        ldx #8
        lsr product
@bit:   bcc :+
        clc
        adc factor
:       ror a
        ror product
        dex
        bne @bit
        sta product+1
        rts

sort:   ldx #1
@item:  lda TABLE,x
        sta factor
        txa
        tay
@shift: lda TABLE-1,y
        cmp factor
        bcc @place
        sta TABLE,y
        dey
        bne @shift
@place: lda factor
        sta TABLE,y
        inx
        bne @item
        rts
