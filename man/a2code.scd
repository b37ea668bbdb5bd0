*a2code* works on 6502, 65C02 and SWEET16 machine code, on numbers in the Apple II's original
floating-point format, and on the files that programs are kept in.
