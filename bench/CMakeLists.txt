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

# The twins are built by clang 19 where it is installed, since that has the JIT's own back end.
find_program(SWITCHYARD_TWIN_CC NAMES clang-19 cc REQUIRED)
find_program(SWITCHYARD_TWIN_CXX NAMES clang++-19 c++ REQUIRED)

function(switchyard_twin name compiler standard)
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
switchyard_twin(twin-c ${SWITCHYARD_TWIN_CC} c11 ${c_twin_sources})
switchyard_twin(twin-virtual ${SWITCHYARD_TWIN_CXX} c++17 ${CMAKE_CURRENT_SOURCE_DIR}/twins/virtual.cpp)
add_dependencies(switchyard-bench switchyard-command bare-llvm)
if(TARGET switchyard-python)
    add_dependencies(switchyard-bench switchyard-python)
endif()
