# The benchmark harness, and the programs that it compares the engine with.

pkg_check_modules(jansson QUIET IMPORTED_TARGET jansson)
if(NOT jansson_FOUND OR NOT TARGET switchyard-command OR SWITCHYARD_SANITIZE)
    message(STATUS "Leaving out switchyard-bench, which needs Jansson, the command and no sanitizer")
    return()
endif()

file(GLOB harness_sources CONFIGURE_DEPENDS *.c)
add_executable(switchyard-bench ${harness_sources})
target_include_directories(switchyard-bench PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(switchyard-bench PRIVATE
    SOURCE_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}" PROGRAM_FOLDER="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
target_link_libraries(switchyard-bench PRIVATE switchyard PkgConfig::jansson m pthread)

# Linked as the command is, so that the two start alike.
add_executable(bare-llvm twins/bare_llvm.c)
target_include_directories(bare-llvm SYSTEM PRIVATE ${switchyard_include_directories})
target_link_libraries(bare-llvm PRIVATE ${command_libraries})
target_link_options(bare-llvm PRIVATE $<TARGET_PROPERTY:switchyard-command,LINK_OPTIONS>)

# Each twin is built by gcc and by clang, as far as they are installed. The harness counts the faster.
find_program(SWITCHYARD_TWIN_GCC NAMES gcc)
find_program(SWITCHYARD_TWIN_GXX NAMES g++)
find_program(SWITCHYARD_TWIN_CLANG NAMES clang-19 clang)
find_program(SWITCHYARD_TWIN_CLANGXX NAMES clang++-19 clang++)

function(switchyard_twin name compiler standard)
    if(NOT compiler)
        return()
    endif()
    set(program ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${name})
    file(GLOB headers twins/c/*.h)
    add_custom_command(OUTPUT ${program}
        COMMAND ${compiler} -std=${standard} -D_GNU_SOURCE -I${PROJECT_SOURCE_DIR} -O3 -march=native
            -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow
            $<$<BOOL:${SWITCHYARD_WERROR}>:-Werror> ${ARGN} -lm -o ${program}
        DEPENDS ${ARGN} ${headers}
        COMMAND_EXPAND_LISTS
        VERBATIM)
    add_custom_target(build-${name} DEPENDS ${program})
    add_dependencies(switchyard-bench build-${name})
endfunction()

file(GLOB c_twin_sources CONFIGURE_DEPENDS twins/c/*.c)
set(virtual_twin_source ${CMAKE_CURRENT_SOURCE_DIR}/twins/virtual.cpp)
switchyard_twin(twin-c-gcc ${SWITCHYARD_TWIN_GCC} c11 ${c_twin_sources})
switchyard_twin(twin-c-clang ${SWITCHYARD_TWIN_CLANG} c11 ${c_twin_sources})
switchyard_twin(twin-virtual-gcc ${SWITCHYARD_TWIN_GXX} c++17 ${virtual_twin_source})
switchyard_twin(twin-virtual-clang ${SWITCHYARD_TWIN_CLANGXX} c++17 ${virtual_twin_source})
add_dependencies(switchyard-bench switchyard-command bare-llvm)
if(TARGET switchyard-python)
    add_dependencies(switchyard-bench switchyard-python)
endif()
