# The built-in ROMs.
find_program(WINDFALL_CA65 ca65 REQUIRED)
find_program(WINDFALL_LD65 ld65 REQUIRED)

function(windfall_rom symbol folder source layout start)
  set(here "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${symbol}")
  file(GLOB inputs CONFIGURE_DEPENDS "${here}/*.inc" "${here}/${folder}/*")
  add_custom_command(OUTPUT "${output}.bin" DEPENDS ${inputs} VERBATIM
    COMMAND "${WINDFALL_CA65}" -o "${output}.o" "${here}/${folder}/${source}"
    COMMAND "${WINDFALL_LD65}" -C "${here}/${folder}/${layout}" -S ${start} -o "${output}.bin"
            "${output}.o")
  windfall_embed(${symbol} "${output}.bin")
endfunction()

windfall_rom(wf_firmware_apple2 apple2 rom.s layout.cfg 0xD000)
windfall_rom(wf_firmware_apple1_monitor apple1 monitor.s page.cfg 0xFF00)
windfall_rom(wf_firmware_apple1_cassette apple1 cassette.s page.cfg 0xC100)
