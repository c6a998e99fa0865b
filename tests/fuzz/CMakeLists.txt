# The libFuzzer targets, fuzz-<name>. The whole build is instrumented for them: see Flags.cmake.

add_executable(fuzz-types types.c ../typesys/reader.c)
add_executable(fuzz-syntax syntax.c ../syntax/verify.c)

foreach(target fuzz-types fuzz-syntax)
    target_link_libraries(${target} PRIVATE switchyard-objects)
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
endforeach()
