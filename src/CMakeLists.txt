# The whole library, internals included, for the tools and the tests.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(windfall_core STATIC ${sources})
set_target_properties(windfall_core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(windfall_core PUBLIC . "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(windfall_core PUBLIC WF_VERSION="${PROJECT_VERSION}")
target_compile_options(windfall_core PRIVATE ${WINDFALL_STRICT})
target_link_libraries(windfall_core PUBLIC PkgConfig::DEPS Threads::Threads m)

# A module with data files or 6502 source says how to build them in its own *.cmake.
file(GLOB module_rules CONFIGURE_DEPENDS */*.cmake)
foreach(rules IN LISTS module_rules)
  include("${rules}")
endforeach()
