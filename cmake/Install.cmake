# What `cmake --install` and `cpack` deliver. All of it may be moved to another prefix.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Switchyard)
set(pkg_config_folder ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(TARGETS switchyard switchyard-static EXPORT switchyard-targets)
install(DIRECTORY ${public_headers}/ TYPE INCLUDE)
install(EXPORT switchyard-targets
    NAMESPACE Switchyard:: FILE SwitchyardConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(SwitchyardConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/SwitchyardConfigVersion.cmake DESTINATION ${package_folder})

set(pkg_config_path ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH to_headers ${pkg_config_path} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN switchyard_libraries " " private_libraries)
configure_file(cmake/switchyard.pc.in switchyard.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/switchyard.pc DESTINATION ${pkg_config_folder})

string(REGEX MATCH "^[0-9]+" llvm_release ${llvm_version})
include(${CMAKE_CURRENT_LIST_DIR}/Notices.cmake)

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB)
    set(CPACK_PACKAGE_NAME switchyard)
    set(CPACK_PACKAGE_CONTACT "The Switchyard project")
    set(CPACK_PACKAGE_DESCRIPTION
        "The library with its header, pkg-config and CMake files, and the switchyard command.")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-pthread | liblapack.so.3")
    # Only linking the static library needs LLVM's own archives.
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS llvm-${llvm_release}-dev)
    include(CPack)
endif()
