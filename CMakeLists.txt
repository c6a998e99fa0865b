cmake_minimum_required(VERSION 3.21)

file(STRINGS engine/include/switchyard.h version_line REGEX "^#define SY_VERSION ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(Switchyard VERSION ${version}
    DESCRIPTION "Multiple dispatch with a specializing JIT, as a C library"
    LANGUAGES C CXX)

find_package(PkgConfig REQUIRED)
set(can_test OFF)
if(PROJECT_IS_TOP_LEVEL)
    pkg_check_modules(criterion QUIET criterion)
    if(criterion_FOUND)
        set(can_test ON)
    endif()
endif()

string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Dev development)
option(SWITCHYARD_STATIC_LLVM "Link LLVM's components statically" ON)
option(SWITCHYARD_BIGNUM "Provide BigInt and BigFloat, through GMP and MPFR" ON)
option(SWITCHYARD_COMMAND "Build the switchyard command" ${PROJECT_IS_TOP_LEVEL})
option(SWITCHYARD_TESTS "Build the tests and the examples" ${can_test})
option(SWITCHYARD_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(SWITCHYARD_WERROR "Treat warnings as errors" ${development})
set(SWITCHYARD_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(GNUInstallDirs)
include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

# The library's code, compiled once for both libraries and the tests.

file(GLOB typesys_sources CONFIGURE_DEPENDS typesys/*.c)
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS engine/*.c jit/*.c)
file(GLOB_RECURSE prelude_files CONFIGURE_DEPENDS engine/prelude/*.jl)
if(SWITCHYARD_BIGNUM)
    list(FILTER prelude_files EXCLUDE REGEX "engine/prelude/numbers/without_big")
else()
    list(FILTER engine_sources EXCLUDE REGEX "engine/prelude/numbers/big")
    list(FILTER prelude_files EXCLUDE REGEX "engine/prelude/(numbers|internals)/big")
endif()
file(GLOB_RECURSE standard_files CONFIGURE_DEPENDS stdlib/*.jl)
add_custom_command(OUTPUT prelude_sources.c
    COMMAND ${CMAKE_COMMAND} "-DPRELUDE=${prelude_files}" "-DSTANDARD=${standard_files}"
        -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=${PROJECT_BINARY_DIR}/prelude_sources.c
        -P ${PROJECT_SOURCE_DIR}/cmake/EmbedPrelude.cmake
    DEPENDS ${prelude_files} ${standard_files} cmake/EmbedPrelude.cmake
    COMMENT "Embedding the prelude"
    VERBATIM)

# The prelude's index is made by a tool, so that no engine has to read the text as it opens.

set(indexer_sources ${engine_sources})
list(FILTER indexer_sources INCLUDE REGEX "engine/prelude/index(er)?/")
list(FILTER engine_sources EXCLUDE REGEX "engine/prelude/indexer/")
add_executable(index-prelude ${indexer_sources} ${PROJECT_BINARY_DIR}/prelude_sources.c)
target_include_directories(index-prelude PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(index-prelude SYSTEM PRIVATE ${switchyard_include_directories})
add_custom_command(OUTPUT prelude.index COMMAND index-prelude prelude.index DEPENDS index-prelude
    COMMENT "Indexing the prelude" VERBATIM)
configure_file(cmake/prelude_index.c.in prelude_index.c @ONLY)
set_source_files_properties(${PROJECT_BINARY_DIR}/prelude_index.c PROPERTIES
    OBJECT_DEPENDS ${PROJECT_BINARY_DIR}/prelude.index)

set(public_headers ${PROJECT_SOURCE_DIR}/engine/include)

add_library(switchyard-objects OBJECT
    ${typesys_sources} ${engine_sources}
    ${PROJECT_BINARY_DIR}/prelude_sources.c ${PROJECT_BINARY_DIR}/prelude_index.c)
set_target_properties(switchyard-objects PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    C_VISIBILITY_PRESET hidden)
target_include_directories(switchyard-objects PUBLIC ${PROJECT_SOURCE_DIR} ${public_headers})
target_include_directories(switchyard-objects SYSTEM PUBLIC ${switchyard_include_directories})
target_compile_definitions(switchyard-objects PUBLIC $<$<BOOL:${SWITCHYARD_BIGNUM}>:SY_BIGNUM>)
set(page_folder ${PROJECT_SOURCE_DIR}/engine/inspect/page)
set_source_files_properties(engine/inspect/write_html.c PROPERTIES
    COMPILE_DEFINITIONS SY_PAGE_FOLDER="${page_folder}"
    OBJECT_DEPENDS "${page_folder}/page.html;${page_folder}/page.css;${page_folder}/page.js")
target_link_libraries(switchyard-objects PUBLIC ${switchyard_libraries})

add_library(switchyard SHARED $<TARGET_OBJECTS:switchyard-objects>)
set_target_properties(switchyard PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    LINK_DEPENDS ${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_link_libraries(switchyard PRIVATE ${switchyard_libraries})
# LLVM never frees what it sets up as it is loaded, so dlclose() leaves the library in place.
target_link_options(switchyard PRIVATE LINKER:-z,nodelete
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)

add_library(switchyard-static STATIC $<TARGET_OBJECTS:switchyard-objects>)
set_target_properties(switchyard-static PROPERTIES OUTPUT_NAME switchyard)
target_link_libraries(switchyard-static INTERFACE ${switchyard_libraries})

foreach(library switchyard switchyard-static)
    target_include_directories(${library} INTERFACE
        $<BUILD_INTERFACE:${public_headers}>
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    add_library(Switchyard::${library} ALIAS ${library})
endforeach()

# The command. It holds the library and the C++ runtime, and is not relocatable, so that it starts
# without the dynamic linker patching LLVM's tables.

if(SWITCHYARD_COMMAND OR SWITCHYARD_TESTS)
    pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)
    file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS tools/*.c)
    add_executable(switchyard-command ${command_sources} $<TARGET_OBJECTS:switchyard-objects>)
    set_target_properties(switchyard-command PROPERTIES OUTPUT_NAME switchyard)
    target_include_directories(switchyard-command PRIVATE ${PROJECT_SOURCE_DIR} ${public_headers})
    if(SWITCHYARD_STATIC_LLVM AND NOT SWITCHYARD_SANITIZE)
        target_link_options(switchyard-command PRIVATE -no-pie)
        list(TRANSFORM switchyard_libraries REPLACE "^-lstdc[+][+]$" "-l:libstdc++.a"
            OUTPUT_VARIABLE command_libraries)
    else()
        set(command_libraries ${switchyard_libraries})
    endif()
    target_link_libraries(switchyard-command PRIVATE ${command_libraries} PkgConfig::libedit)
    install(TARGETS switchyard-command)
endif()

include(cmake/Install.cmake)

if(PROJECT_IS_TOP_LEVEL AND (SWITCHYARD_COMMAND OR SWITCHYARD_TESTS))
    add_subdirectory(bindings/python)
endif()
if(SWITCHYARD_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(examples)
endif()
if(PROJECT_IS_TOP_LEVEL AND EXISTS ${PROJECT_SOURCE_DIR}/bench/CMakeLists.txt)
    add_subdirectory(bench)
endif()
