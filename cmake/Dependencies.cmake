# Finds what the library needs, and lists it in switchyard_include_directories and
# switchyard_libraries. The latter holds plain paths and flags, so that it can be installed.

set(oldest_llvm 19)

function(switchyard_ask_llvm result)
    execute_process(COMMAND ${SWITCHYARD_LLVM_CONFIG} ${ARGN}
        OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    separate_arguments(answer UNIX_COMMAND "${answer}")
    set(${result} ${answer} PARENT_SCOPE)
endfunction()

# Plain llvm-config comes last, because it is often an older release.
foreach(release RANGE ${oldest_llvm} 30)
    list(APPEND llvm_config_names llvm-config-${release})
endforeach()
find_program(SWITCHYARD_LLVM_CONFIG NAMES ${llvm_config_names} llvm-config
    DOC "The llvm-config of the LLVM to build with")
if(SWITCHYARD_LLVM_CONFIG)
    switchyard_ask_llvm(llvm_version --version)
endif()
if(NOT llvm_version VERSION_GREATER_EQUAL oldest_llvm)
    unset(SWITCHYARD_LLVM_CONFIG CACHE)
    message(FATAL_ERROR "Switchyard needs LLVM ${oldest_llvm} or later. Install "
        "llvm-${oldest_llvm}-dev, or set SWITCHYARD_LLVM_CONFIG to a suitable llvm-config.")
endif()
message(STATUS "Using LLVM ${llvm_version}")

if(SWITCHYARD_STATIC_LLVM)
    set(llvm_linkage --link-static)
else()
    set(llvm_linkage --link-shared)
endif()
switchyard_ask_llvm(llvm_headers --includedir)
switchyard_ask_llvm(llvm_libraries ${llvm_linkage} --libfiles orcjit passes native mcdisassembler)
switchyard_ask_llvm(llvm_system_libraries ${llvm_linkage} --system-libs)
# LLVM lists the solver and the XML parser for tools that these components do not include.
list(FILTER llvm_system_libraries EXCLUDE REGEX "z3|xml2")

set(packages libxxhash libutf8proc libpcre2-8 libffi)
if(SWITCHYARD_BIGNUM)
    list(APPEND packages mpfr>=4.1 gmp>=6)
endif()
pkg_check_modules(switchyard_packages REQUIRED ${packages})

set(switchyard_include_directories ${llvm_headers} ${switchyard_packages_INCLUDE_DIRS})
set(switchyard_libraries ${switchyard_packages_LINK_LIBRARIES} ${llvm_libraries}
    ${llvm_system_libraries} -lstdc++ -lm -pthread)
