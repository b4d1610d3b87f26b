# What is installed beside the program and the library, and the Debian package of it all.
set(prefix_from_pkgconfig ${CMAKE_INSTALL_PREFIX})
cmake_path(RELATIVE_PATH prefix_from_pkgconfig BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
configure_file(sawplan.pc.in sawplan.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sawplan.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

add_custom_command(OUTPUT sawplan.1.gz
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/man.sh $<TARGET_FILE:sawplan> sawplan.1.gz
  DEPENDS sawplan man.sh)
add_custom_target(sawplan_man ALL DEPENDS sawplan.1.gz)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sawplan.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

install(FILES ../README.md ../openapi.yaml TYPE DOC)
install(DIRECTORY ../docs ../examples TYPE DOC PATTERN __pycache__ EXCLUDE)
install(FILES sawplan.service DESTINATION lib/systemd/system)
install(FILES sawplan.conf DESTINATION lib/sysusers.d)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The sawplan maintainers")
set(CPACK_PACKAGE_DESCRIPTION
  "A REST service, a command and a C library that turn a blank and a target\nmesh into saw cuts and G-code.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ca-certificates, passwd")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libexpat1-dev, libgeos-dev, libqhull-dev, libzip-dev, pkgconf, zlib1g-dev")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
