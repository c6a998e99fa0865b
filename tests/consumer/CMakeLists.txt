# A project of a user's, which gets Switchyard from an installation or from a git URL.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES C)

if(SWITCHYARD_URL)
    include(FetchContent)
    FetchContent_Declare(Switchyard GIT_REPOSITORY ${SWITCHYARD_URL} GIT_TAG main)
    FetchContent_MakeAvailable(Switchyard)
else()
    find_package(Switchyard 0.1 REQUIRED)
endif()

add_executable(with-shared ${PROGRAM})
target_link_libraries(with-shared PRIVATE Switchyard::switchyard)

add_executable(with-static ${PROGRAM})
target_link_libraries(with-static PRIVATE Switchyard::switchyard-static)
