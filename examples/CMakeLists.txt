# The examples use only the public header and the shared library. Each prints its NAME.out.

function(switchyard_example name)
    file(GLOB source ${name}.c ${name}.cpp)
    add_executable(example-${name} ${source})
    target_link_libraries(example-${name} PRIVATE Switchyard::switchyard ${ARGN})
    switchyard_expect(example/${name} ${CMAKE_CURRENT_SOURCE_DIR}/${name}.out
        COMMAND ${launcher} $<TARGET_FILE:example-${name}>)
endfunction()

switchyard_example(embed)
switchyard_example(collisions)
switchyard_example(formula)
switchyard_example(host)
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

# MPI's own leaks would fail a build with sanitizers.
find_package(MPI QUIET COMPONENTS C)
if(MPI_C_FOUND AND MPIEXEC_EXECUTABLE AND NOT SWITCHYARD_SANITIZE)
    set(launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2)
    switchyard_example(ranks MPI::MPI_C)
    unset(launcher)
endif()

if(TARGET switchyard-python)
    switchyard_expect(example/spectrum ${CMAKE_CURRENT_SOURCE_DIR}/spectrum.out
        COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_BINARY_DIR}/python
            ${SWITCHYARD_PYTHON} -B spectrum.py)
endif()
