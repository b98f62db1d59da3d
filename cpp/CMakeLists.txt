# Builds the Rust library with Cargo, and offers it with its headers as the target Ceval::Ceval.
cmake_minimum_required(VERSION 3.22)

get_filename_component(jeval_root "${CMAKE_CURRENT_SOURCE_DIR}" DIRECTORY)
file(STRINGS "${jeval_root}/Cargo.toml" version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" jeval_version "${version_line}")
project(Ceval VERSION ${jeval_version} LANGUAGES C CXX)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(cmake/CevalTarget.cmake)

option(CEVAL_DEVELOP "Build Ceval's tests and benchmark, which need GoogleTest, nlohmann/json and muParser" OFF)
set(CEVAL_CARGO_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds the library")
set(CEVAL_LIBRARY "" CACHE FILEPATH "A library that Cargo has already built with the features c and native, to use as it is")

if(CEVAL_LIBRARY)
    get_filename_component(built "${CEVAL_LIBRARY}" DIRECTORY)
else()
    set(built "${CEVAL_CARGO_TARGET_DIR}/release")
endif()
if(WIN32)
    set(library_name jeval.dll)
    set(library_folder "${CMAKE_INSTALL_BINDIR}")
    if(MSVC)
        set(import_name jeval.dll.lib)
    else()
        set(import_name libjeval.dll.a)
    endif()
    set(built_import "${built}/${import_name}")
    set(rustc_options "")
else()
    set(import_name "")
    set(built_import "")
    set(library_name "libjeval${CMAKE_SHARED_LIBRARY_SUFFIX}")
    set(library_folder "${CMAKE_INSTALL_LIBDIR}")
    # Without a name of its own, the library would be remembered by the path that it was built at.
    if(APPLE)
        set(rustc_options -- "-Clink-arg=-Wl,-install_name,@rpath/${library_name}")
    else()
        set(rustc_options -- "-Clink-arg=-Wl,-soname,${library_name}")
    endif()
endif()

ceval_add_target("${CMAKE_CURRENT_SOURCE_DIR}/include" "${built}/${library_name}" "${built_import}" GLOBAL)
if(CEVAL_LIBRARY)
    # Plain Cargo gives a library no name of its own, so it must be linked by its file's name and not by its path.
    set(lacks_soname TRUE)
    set_target_properties(Ceval::Ceval PROPERTIES IMPORTED_NO_SONAME TRUE)
else()
    set(lacks_soname FALSE)
    find_program(CEVAL_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
    if(NOT CEVAL_CARGO)
        message(FATAL_ERROR "Ceval needs cargo on the PATH. Install Rust: https://rustup.rs")
    endif()
    # Cargo knows best what is out of date, so it always runs. It skips LTO unless the crate is only a cdylib.
    add_custom_target(ceval_library ALL
        COMMAND "${CEVAL_CARGO}" rustc --release --lib --crate-type cdylib --features c,native
            --target-dir "${CEVAL_CARGO_TARGET_DIR}" ${rustc_options}
        WORKING_DIRECTORY "${jeval_root}"
        BYPRODUCTS "${built}/${library_name}" ${built_import}
        USES_TERMINAL VERBATIM)
    add_dependencies(Ceval::Ceval ceval_library)
endif()

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/Ceval")
configure_package_config_file(cmake/CevalConfig.cmake.in CevalConfig.cmake INSTALL_DESTINATION "${package_folder}"
    PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR library_folder NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(CevalConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(PROGRAMS "${built}/${library_name}" DESTINATION "${library_folder}")
install(FILES ${built_import} DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(FILES cmake/CevalTarget.cmake "${CMAKE_CURRENT_BINARY_DIR}/CevalConfig.cmake"
    "${CMAKE_CURRENT_BINARY_DIR}/CevalConfigVersion.cmake" DESTINATION "${package_folder}")

if(CEVAL_DEVELOP)
    set(CMAKE_C_STANDARD 99)
    set(CMAKE_C_EXTENSIONS OFF)
    set(CMAKE_CXX_STANDARD 17)
    set(CMAKE_CXX_EXTENSIONS OFF)
    # Otherwise Ceval's headers would count as a system's, and hide their warnings.
    set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
    add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
        "$<$<COMPILE_LANGUAGE:CXX>:-Wold-style-cast;-Wnon-virtual-dtor>")
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(bench)
endif()
