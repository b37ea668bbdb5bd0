# Each tool's manual page and completions, made from the tables that give its --help.
# describe/ replaces cli_main(), so a tool that is linked with it describes itself.
find_program(WINDFALL_SCDOC scdoc REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS describe/*.c)
add_library(describe OBJECT ${sources})
target_link_libraries(describe PUBLIC windfall_cli)

set(share "${PROJECT_BINARY_DIR}/share")
file(MAKE_DIRECTORY "${share}/man/man1" "${share}/bash" "${share}/zsh")

foreach(tool IN LISTS WINDFALL_TOOLS)
  add_executable(describe_${tool})
  target_link_libraries(describe_${tool} PRIVATE describe ${tool}_objects)
  set(prose "${CMAKE_CURRENT_SOURCE_DIR}/${tool}.scd" "${CMAKE_CURRENT_SOURCE_DIR}/common.scd")
  set(page "${share}/man/man1/${tool}.1")
  set(bash "${share}/bash/${tool}")
  set(zsh "${share}/zsh/_${tool}")
  add_custom_command(OUTPUT "${page}" "${bash}" "${zsh}" DEPENDS describe_${tool} ${prose} VERBATIM
    COMMAND describe_${tool} man ${prose} > ${tool}.1.scd
    COMMAND "${WINDFALL_SCDOC}" < ${tool}.1.scd > "${page}"
    COMMAND describe_${tool} bash "${CMAKE_CURRENT_SOURCE_DIR}/completion.bash" > "${bash}"
    COMMAND describe_${tool} zsh > "${zsh}"
    DEPENDS completion.bash
    COMMENT "Describing ${tool}")
  list(APPEND pages "${page}")
  install(FILES "${page}" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  install(FILES "${bash}" DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
  install(FILES "${zsh}" DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/site-functions")
endforeach()
add_custom_target(manual ALL DEPENDS ${pages})
