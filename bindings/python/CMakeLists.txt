# The package as it is imported from the build folder, for the tests and the benchmarks: build/python.
# pip does not come here, but to build_backend.py.

find_program(SWITCHYARD_PYTHON NAMES python3 HINTS /usr/bin)
set(Python_EXECUTABLE ${SWITCHYARD_PYTHON})
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module NumPy)
if(NOT Python_FOUND OR SWITCHYARD_SANITIZE)
    message(STATUS "Leaving out the Python package, which needs Python's headers, NumPy and no sanitizer")
    return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/switchyard)
file(GLOB native_sources CONFIGURE_DEPENDS native/*.c)
Python_add_library(switchyard-python MODULE WITH_SOABI ${native_sources})
set_target_properties(switchyard-python PROPERTIES
    OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package} C_VISIBILITY_PRESET hidden)
target_link_libraries(switchyard-python PRIVATE switchyard Python::NumPy)

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/switchyard switchyard/*.*)
file(MAKE_DIRECTORY ${package})
foreach(file IN LISTS files)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/switchyard/${file} ${package}/${file} SYMBOLIC)
endforeach()
