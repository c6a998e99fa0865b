cmake_minimum_required(VERSION 3.20)
project(Switchyard VERSION 0.1.0 LANGUAGES C CXX)

option(SWITCHYARD_STATIC_LLVM "Link LLVM's components statically" ON)
option(SWITCHYARD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-Wall -Wextra -Wshadow -Werror)
add_compile_definitions(_GNU_SOURCE)
include_directories(${PROJECT_SOURCE_DIR} /usr/lib/llvm-19/include)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS typesys/*.c engine/*.c jit/*.c)
add_library(switchyard-objects OBJECT ${sources})
