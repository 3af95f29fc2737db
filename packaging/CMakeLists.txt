include(CMakePackageConfigHelpers)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/ptm")
write_basic_package_version_file(ptm-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT ptm NAMESPACE ptm:: FILE ptm-targets.cmake DESTINATION "${package_folder}")
install(FILES ptm-config.cmake "${CMAKE_CURRENT_BINARY_DIR}/ptm-config-version.cmake"
  DESTINATION "${package_folder}")

# Relative to the file, so that it holds under any prefix.
file(RELATIVE_PATH include_from_lib "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(ptm.pc.in ptm.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/ptm.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(PTM_DECODERS_ONLY)
  return()
endif()

file(GLOB pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/man/*.[1-9]")
foreach(page IN LISTS pages)
  cmake_path(GET page FILENAME name)
  string(REGEX MATCH "[1-9]$" section "${name}")
  set(packed "${CMAKE_CURRENT_BINARY_DIR}/${name}.gz")
  add_custom_command(OUTPUT "${packed}" DEPENDS "${page}"
    COMMAND gzip -9nc "${page}" > "${packed}" VERBATIM)
  list(APPEND packed_pages "${packed}")
  install(FILES "${packed}" DESTINATION "${CMAKE_INSTALL_MANDIR}/man${section}")
endforeach()
add_custom_target(man_pages ALL DEPENDS ${packed_pages})

get_property(tools GLOBAL PROPERTY PTM_TOOLS)
foreach(tool IN LISTS tools)
  install(FILES completion.bash RENAME ${tool}
    DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")
endforeach()
install(DIRECTORY ../samples/c ../samples/cluster ../samples/cmake ../samples/make ../samples/ninja
  DESTINATION "${CMAKE_INSTALL_DOCDIR}/samples" USE_SOURCE_PERMISSIONS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ptm developers")
set(CPACK_PACKAGE_DESCRIPTION "\
Command-line tools that make progressive textures, models and scenes, verify
them, serve them and view them; and a C library that decodes them.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# These are loaded while running, so dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${PTM_AVIF_PACKAGE}, libegl1, libgl1, libgl1-mesa-dri")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "bash-completion, ca-certificates")
include(CPack)
