# Each folder of C files is one Criterion program, test-<folder>.

pkg_check_modules(criterion REQUIRED IMPORTED_TARGET criterion)

file(GLOB suite_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
list(TRANSFORM suite_sources REPLACE "/.*" "" OUTPUT_VARIABLE suites)
list(REMOVE_DUPLICATES suites)
list(REMOVE_ITEM suites fuzz)

foreach(suite IN LISTS suites)
    set(sources ${suite_sources})
    list(FILTER sources INCLUDE REGEX "^${suite}/")
    add_executable(test-${suite} ${sources})
    target_compile_definitions(test-${suite} PRIVATE SY_TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
    target_link_libraries(test-${suite} PRIVATE PkgConfig::criterion)
    # Criterion finds the tests in sections that nothing else refers to.
    target_link_options(test-${suite} PRIVATE LINKER:-u,__start_cr_tst,-u,__start_cr_sts)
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

if(SWITCHYARD_FUZZ)
    add_subdirectory(fuzz)
endif()
