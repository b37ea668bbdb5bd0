; The Apple-1's hardware, and what its monitor offers to other programs.

        .include "../macros.inc"
        high_ascii

IN                  = $0200     ; the line typed

KEYBOARD            = $D010
KEYBOARD_CONTROL    = $D011     ; the top bit says that a key is waiting
DISPLAY             = $D012     ; the top bit says that the terminal is busy
DISPLAY_CONTROL     = $D013

CANCEL              = $FF1A
GETLINE             = $FF1F
PRBYTE              = $FFDC
PRHEX               = $FFE5
ECHO                = $FFEF

; Turns the hex digit in A into its value, or goes to `other`. V ends clear.
.macro hex_value other
        .local decimal
        eor #'0'
        cmp #10
        bcc decimal
        sbc #'A' ^ '0'
        cmp #6
        bcs other
        adc #10
decimal:
.endmacro

; Shifts the digit in A into a word. Y ends as 0.
.macro append_digit word
        .local shift
        ldy #4
shift:  asl word
        rol word+1
        dey
        bne shift
        ora word
        sta word
.endmacro
