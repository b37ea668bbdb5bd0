; The built-in firmware of the Apple II family, $D000-$FFFF, as one assembly.
;
; Programs call the monitor at fixed addresses all through the F8 chip, so each `entry` and each
; `routine` is a segment, and layout.cfg fits the routines into the gaps between the entries.
; Names in capitals are the documented ones. Code outside the F8 chip reaches it through those
; alone, so that it also runs beside Apple's F8.

        .include "../macros.inc"
        high_ascii

.macro routine name
        .segment .string(name)
name:
.endmacro

; A documented address. With a target it is a jump; without, the code that follows is there.
.macro entry address, name, target
        routine name
        here address
        .ifnblank target
        jmp target
        .endif
.endmacro

; A documented address that the entry before it runs into.
.macro also address, name
name:   here address
.endmacro

; A row of a table of keys. The action is reached by pushing its address and returning.
.macro on_key key, action
        .byte key
        .addr action - 1
.endmacro

        .include "memory.inc"

; The F8 chip, which needs no other.
        .include "entries.s"
        .include "reset.s"
        .include "text.s"
        .include "print.s"
        .include "keyboard.s"
        .include "lores.s"
        .include "devices.s"
        .include "cassette.s"
        .include "ranges.s"
        .include "registers.s"

        .segment "D8"
        .include "monitor.s"
        .include "opcodes.s"
        .include "disassembler.s"
        .include "step.s"
        .include "integers.s"

        .include "no_basic.s"

        .include "float.s"
        .include "sweet16.s"
        .include "assembler.s"
