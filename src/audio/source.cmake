# libsndfile's own MP3 decoder, so it is there already; source_mp3.h says why we call it directly.
pkg_check_modules(MPG123 REQUIRED IMPORTED_TARGET GLOBAL libmpg123>=1.27)
target_link_libraries(windfall_core PUBLIC PkgConfig::MPG123)
