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

; Shifts the hex digit whose value is in A into a word. Y ends as $FF.
.macro append_digit word
        ldy #3
:       asl word
        rol word+1
        dey
        bpl :-
        ora word
        sta word
.endmacro
