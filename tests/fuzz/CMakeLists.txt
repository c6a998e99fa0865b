# sweep-calls tries the prelude's functions on awkward arguments. The tests run a few of its seeds.

add_executable(sweep-calls calls.c)
target_compile_definitions(sweep-calls PRIVATE SY_FUZZ_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(sweep-calls PRIVATE switchyard-objects)
add_test(NAME sweep/interpreted COMMAND sweep-calls 0 4000)
add_test(NAME sweep/compiled COMMAND sweep-calls 4000 300 compare)

# sweep-expr feeds the target in expr.c with random bytes, so it needs no libFuzzer.

add_executable(sweep-expr expr.c random_inputs.c ../syntax/verify.c)
target_link_libraries(sweep-expr PRIVATE switchyard-objects)
add_test(NAME sweep/expr COMMAND sweep-expr 0 10000)

# The libFuzzer targets, fuzz-<name>. The whole build is instrumented for them: see Flags.cmake.

if(SWITCHYARD_FUZZ)
    add_executable(fuzz-types types.c ../typesys/reader.c)
    add_executable(fuzz-syntax syntax.c ../syntax/verify.c)
    add_executable(fuzz-expr expr.c ../syntax/verify.c)
    foreach(target fuzz-types fuzz-syntax fuzz-expr)
        target_link_libraries(${target} PRIVATE switchyard-objects)
        target_link_options(${target} PRIVATE -fsanitize=fuzzer)
    endforeach()
endif()
