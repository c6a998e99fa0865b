# How every target of the project is compiled and linked.

include(CheckLinkerFlag)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -ffunction-sections -fdata-sections)
# The interpreter must round exactly as compiled code does.
add_compile_options(-ffp-contract=off)
add_link_options(LINKER:--gc-sections LINKER:--as-needed)

# A project that fetches this one may have no build type, and should not get a slow engine for that.
separate_arguments(release_flags NATIVE_COMMAND "${CMAKE_C_FLAGS_RELEASE}")
add_compile_options("$<$<CONFIG:>:${release_flags}>")

if(SWITCHYARD_WERROR)
    add_compile_options(-Werror)
endif()

if(SWITCHYARD_SANITIZE)
    add_compile_options(
        -fsanitize=${SWITCHYARD_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${SWITCHYARD_SANITIZE})
    add_compile_definitions(SY_CHECKS_LEAKS=true)
endif()
if(SWITCHYARD_SANITIZE MATCHES address)
    # The collector looks for variables on the real stack, so they must not be moved off it.
    add_compile_options($<IF:$<C_COMPILER_ID:GNU>,--param=asan-use-after-return=0,-fsanitize-address-use-after-return=never>)
endif()

if(SWITCHYARD_SANITIZE MATCHES undefined AND CMAKE_C_COMPILER_ID STREQUAL Clang)
    # This check reads a tag in front of each function that is called. Compiled code has none.
    add_compile_options(-fno-sanitize=function)
endif()
if(SWITCHYARD_FUZZ)
    add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# lld links LLVM's archives several times faster than the default linker.
check_linker_flag(C -fuse-ld=lld SWITCHYARD_HAVE_LLD)
if(SWITCHYARD_HAVE_LLD)
    add_link_options(-fuse-ld=lld)
endif()
