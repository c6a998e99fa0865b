# The examples use only the public header and the shared library. Each prints its NAME.out.

function(switchyard_example name)
    add_executable(example-${name} ${name}.c)
    target_link_libraries(example-${name} PRIVATE Switchyard::switchyard ${ARGN})
    switchyard_expect(example/${name} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.out
        COMMAND $<TARGET_FILE:example-${name}>)
endfunction()

switchyard_example(embed)
switchyard_example(collisions)
switchyard_expect(example/tour ${CMAKE_CURRENT_SOURCE_DIR}/tour.jl
    COMMAND $<TARGET_FILE:switchyard-command> run)

pkg_check_modules(gsl IMPORTED_TARGET gsl)
if(gsl_FOUND)
    switchyard_example(integrate PkgConfig::gsl)
    switchyard_example(oscillator PkgConfig::gsl)
endif()

find_package(OpenMP COMPONENTS C)
if(OpenMP_C_FOUND)
    switchyard_example(particles OpenMP::OpenMP_C)
endif()

# Python cannot load a library that was built with sanitizers.
if(NOT SWITCHYARD_SANITIZE)
    switchyard_expect(example/numpy_arrays ${CMAKE_CURRENT_SOURCE_DIR}/numpy_arrays.out
        COMMAND ${SWITCHYARD_PYTHON} numpy_arrays.py $<TARGET_FILE:switchyard>)
endif()
