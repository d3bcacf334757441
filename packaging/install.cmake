# `cmake --install` and `cpack`. There are two components: the program, and the library.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(man_page ${PROJECT_BINARY_DIR}/hearsay.1)
add_custom_command(TARGET hearsay POST_BUILD COMMAND hearsay --man-page > ${man_page}
                   BYPRODUCTS ${man_page})

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
set(completion ${CMAKE_CURRENT_LIST_DIR}/completion)
install(TARGETS hearsay)
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${completion}/hearsay.bash RENAME hearsay
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${completion}/_hearsay DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES ${completion}/hearsay.fish
        DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
set(layers spec ref harness model_check catalog)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/hearsay)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/hearsay)
list(TRANSFORM layers PREPEND hearsay_ OUTPUT_VARIABLE libraries)
install(TARGETS ${libraries} EXPORT hearsay-targets INCLUDES DESTINATION ${headers})
install(SCRIPT ${CMAKE_CURRENT_LIST_DIR}/install-headers.cmake)
install(CODE "hearsay_install_headers([[${PROJECT_SOURCE_DIR}]] [[${hearsay_compat_include}]]
                                      [[${headers}]])")
install(EXPORT hearsay-targets NAMESPACE hearsay:: DESTINATION ${package})
write_basic_package_version_file(hearsay-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES packaging/hearsay-config.cmake packaging/dependencies.cmake
              ${PROJECT_BINARY_DIR}/hearsay-config-version.cmake DESTINATION ${package})

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_FILE_NAME hearsay-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_CONTACT "The hearsay project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Tests gossip protocols for lost and leaked rumors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME hearsay)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The program, its manual and its examples.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libhearsay-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The headers and static libraries, to test a C++ node.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
    "libcctz-dev, libcsv-dev, libexpat1-dev, libfmt-dev, libgmp-dev, libicu-dev, libre2-dev, \
libseccomp-dev, libsimdjson-dev, libsodium-dev, libxml2-dev, libz3-dev, pkg-config, zlib1g-dev")
include(CPack)
