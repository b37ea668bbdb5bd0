# The 6502 programs that a2tape puts on tapes.
find_program(WINDFALL_CA65 ca65 REQUIRED)
find_program(WINDFALL_LD65 ld65 REQUIRED)

function(windfall_tape_program symbol name start) # and then ca65's options
  set(source "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/tape/${name}")
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${symbol}")
  add_custom_command(OUTPUT "${output}.bin" DEPENDS "${source}.s" "${source}.cfg" VERBATIM
    COMMAND "${WINDFALL_CA65}" ${ARGN} -o "${output}.o" "${source}.s"
    COMMAND "${WINDFALL_LD65}" -C "${source}.cfg" -S ${start} -o "${output}.bin" "${output}.o")
  windfall_embed(${symbol} "${output}.bin")
endfunction()

windfall_tape_program(wf_firmware_fast_loader fast_loader 0x0220)
windfall_tape_program(wf_firmware_fast_loader_moved fast_loader 0x0320)
windfall_tape_program(wf_firmware_level_apple1 level 0x0300 -D APPLE1)
windfall_tape_program(wf_firmware_level_apple2 level 0x0300)
