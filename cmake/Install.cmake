# What `cmake --install` installs, apart from man/. The result can be moved to another prefix.
include(CMakePackageConfigHelpers)

install(TARGETS ${WINDFALL_TOOLS})
install(TARGETS windfall EXPORT windfall INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/windfall TYPE INCLUDE)
install(DIRECTORY docs fixtures TYPE DOC)
install(FILES LICENSE TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/windfall")
install(EXPORT windfall NAMESPACE windfall:: FILE windfall-config.cmake
        DESTINATION "${package_folder}")
write_basic_package_version_file(windfall-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/windfall-config-version.cmake" DESTINATION "${package_folder}")

file(RELATIVE_PATH headers_from_pc_file "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
     "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/windfall.pc.in windfall.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/windfall.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
