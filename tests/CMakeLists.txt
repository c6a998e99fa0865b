# The tests, named by kind. Those marked Exhaustive run only with `ctest -C Exhaustive`.

pkg_check_modules(criterion REQUIRED IMPORTED_TARGET criterion)
find_program(SWITCHYARD_PYTHON NAMES python3 HINTS /usr/bin REQUIRED)
set(command $<TARGET_FILE:switchyard-command>)

# Adds a test that a program or a page of the manual prints what is expected of it.
function(switchyard_expect name file)
    cmake_parse_arguments(PARSE_ARGV 2 given "" "" "COMMAND;CONFIGURATIONS")
    if(NOT SWITCHYARD_BIGNUM)
        file(STRINGS ${file} big_numbers REGEX "[Bb]ig(Int|Float|[.(\"])")
        if(NOT big_numbers STREQUAL "")
            return()
        endif()
    endif()
    add_test(NAME ${name} CONFIGURATIONS ${given_CONFIGURATIONS}
        COMMAND ${SWITCHYARD_PYTHON} ${PROJECT_SOURCE_DIR}/tests/expect.py ${file} ${given_COMMAND})
endfunction()

# suite/: each folder of C files is one Criterion program, test-<folder>.

file(GLOB suite_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
list(TRANSFORM suite_sources REPLACE "/.*" "" OUTPUT_VARIABLE suites)
list(REMOVE_DUPLICATES suites)
list(REMOVE_ITEM suites consumer fuzz plain support)

foreach(suite IN LISTS suites)
    set(sources ${suite_sources})
    list(FILTER sources INCLUDE REGEX "^${suite}/")
    if(suite MATCHES "heap|object|prelude|runtime|syntax")
        list(APPEND sources support/evaluation.c)
    endif()
    add_executable(test-${suite} ${sources})
    target_compile_definitions(test-${suite} PRIVATE SY_TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
    target_link_libraries(test-${suite} PRIVATE PkgConfig::criterion)
    # Criterion finds the tests in sections that nothing else refers to.
    target_link_options(test-${suite} PRIVATE LINKER:--no-gc-sections)
    if(suite STREQUAL "typesys")
        # Nothing of the engine is linked, which proves that the type system stands alone.
        target_sources(test-${suite} PRIVATE ${typesys_sources})
        target_include_directories(test-${suite} PRIVATE ${PROJECT_SOURCE_DIR})
        target_link_libraries(test-${suite} PRIVATE xxhash m pthread)
    else()
        target_link_libraries(test-${suite} PRIVATE switchyard-objects)
    endif()
    add_test(NAME suite/${suite} COMMAND test-${suite} --jobs 1)
    set_tests_properties(suite/${suite} PROPERTIES FAIL_REGULAR_EXPRESSION "Tested: 0 ")
endforeach()

# Turkish has a decimal comma, and its own idea of the letter I. The tests set it, as a host might.
set(locale_folder ${CMAKE_CURRENT_BINARY_DIR}/locales)
file(MAKE_DIRECTORY ${locale_folder})
add_test(NAME setup/locale COMMAND localedef -i tr_TR -f UTF-8 ${locale_folder}/tr_TR.UTF-8)
set_tests_properties(setup/locale PROPERTIES FIXTURES_SETUP locale)
set_tests_properties(suite/api PROPERTIES FIXTURES_REQUIRED locale)
target_compile_definitions(test-api PRIVATE SY_LOCALE_FOLDER="${locale_folder}")

if(SWITCHYARD_SANITIZE STREQUAL "thread")
    add_executable(test-threads plain/runner.c api/support.c api/pool.c api/stalls.c api/threads.c)
    target_include_directories(test-threads PRIVATE plain)
    target_link_libraries(test-threads PRIVATE switchyard-objects)
endif()

add_test(NAME stress/builtins-fully-optimized CONFIGURATIONS Exhaustive COMMAND test-jit)
set_tests_properties(stress/builtins-fully-optimized PROPERTIES ENVIRONMENT SWITCHYARD_EXHAUSTIVE=1)

add_test(NAME stress/reloads CONFIGURATIONS Exhaustive
    COMMAND test-api --filter lifetime/reloads_leave_memory_flat)
set_tests_properties(stress/reloads PROPERTIES ENVIRONMENT SWITCHYARD_EXHAUSTIVE=1)

foreach(trial fail collect)
    add_test(NAME stress/each-allocation-may-${trial} CONFIGURATIONS Exhaustive
        COMMAND test-api --filter promises/each_allocation_may_${trial})
    set_tests_properties(stress/each-allocation-may-${trial} PROPERTIES
        ENVIRONMENT SWITCHYARD_EXHAUSTIVE=1)
endforeach()

# program/, compiled/, interpreted/, stress/: each NAME.jl prints its NAME.out.

file(GLOB_RECURSE programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/programs
    programs/*.out)
file(GLOB pages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
    ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
list(TRANSFORM programs REPLACE "\\.out$" "")

set(stress_share 10)
foreach(name IN LISTS programs)
    set(file ${CMAKE_CURRENT_SOURCE_DIR}/programs/${name}.jl)
    switchyard_expect(program/${name} ${file} COMMAND ${command} run)
    switchyard_expect(compiled/${name} ${file} COMMAND ${command} run --jit=3)
    switchyard_expect(interpreted/${name} ${file} COMMAND ${command} run --jit=off)

    # A share runs under stress every time. Those that allocate much then collect less often,
    # and so do those that fill the stack, which each collection reads.
    file(STRINGS ${CMAKE_CURRENT_SOURCE_DIR}/programs/${name}.out fills_stack REGEX StackOverflow)
    list(FIND programs ${name} index)
    math(EXPR turn "${index} % ${stress_share}")
    set(only CONFIGURATIONS Exhaustive)
    if(turn EQUAL 0 AND NOT fills_stack AND name MATCHES "^(methods|rules|syntax|tasks)/")
        set(only "")
    elseif(turn EQUAL 0)
        switchyard_expect(stress/often/${name} ${file} COMMAND ${command} run --gc-stress=997)
    endif()
    switchyard_expect(stress/always/${name} ${file} COMMAND ${command} run --gc-stress ${only})
endforeach()

# manual/: each julia block that an output block follows prints that output.

foreach(page IN LISTS pages)
    file(STRINGS ${PROJECT_SOURCE_DIR}/${page} outputs REGEX "^```output$")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${page})
    if(outputs)
        switchyard_expect(manual/${page} ${PROJECT_SOURCE_DIR}/${page} COMMAND ${command} run)
    endif()
endforeach()

# The host that runs the programs of jit/generate.py.

add_executable(run-generated jit/host/run_generated.c)
target_link_libraries(run-generated PRIVATE switchyard-objects)

# script/: each test_*.py is a unittest module. It finds the build through its environment.

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
if(SWITCHYARD_SANITIZE)
    # A library built with sanitizers cannot be linked into a program built without.
    list(FILTER scripts EXCLUDE REGEX "^(consumer|bench)/")
endif()
foreach(script IN LISTS scripts)
    string(REGEX REPLACE "test_(.*)\\.py$" "\\1" name ${script})
    add_test(NAME script/${name} COMMAND ${SWITCHYARD_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script})
    set_tests_properties(script/${name} PROPERTIES
        ENVIRONMENT "SWITCHYARD=${command};SWITCHYARD_BUILD=${PROJECT_BINARY_DIR}")
endforeach()

add_subdirectory(fuzz)
