find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
include(GoogleTest)

# AddressSanitizer brings LeakSanitizer, and both also see what the Rust library allocates.
add_library(ceval_checked INTERFACE)
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
target_compile_options(ceval_checked INTERFACE ${sanitizers} -g1 -fno-omit-frame-pointer)
target_link_options(ceval_checked INTERFACE ${sanitizers})
target_link_libraries(ceval_checked INTERFACE Ceval::Ceval Threads::Threads)

add_executable(ceval_tests cases_test.cpp commands_test.cpp errors_test.cpp function_test.cpp value_test.cpp
    vm_test.cpp)
target_compile_definitions(ceval_tests PRIVATE "JEVAL_ROOT=\"${jeval_root}\"")
target_link_libraries(ceval_tests PRIVATE ceval_checked GTest::gtest_main nlohmann_json::nlohmann_json)
gtest_discover_tests(ceval_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

add_executable(ceval_c_test c_test.c)
target_link_libraries(ceval_c_test PRIVATE ceval_checked)
add_test(NAME C.TheInterfaceWorksWithoutCpp COMMAND ceval_c_test)

add_executable(ceval_leak leak.c)
target_link_libraries(ceval_leak PRIVATE ceval_checked)
add_test(NAME Sanitizers.SeeALeakedHandle COMMAND ceval_leak)
set_tests_properties(Sanitizers.SeeALeakedHandle PROPERTIES PASS_REGULAR_EXPRESSION "LeakSanitizer: detected memory leaks")

function(add_script_test name script)
    add_test(NAME ${name} COMMAND "${CMAKE_COMMAND}" "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/${name}" ${ARGN}
        -P "${CMAKE_CURRENT_SOURCE_DIR}/${script}")
endfunction()

add_script_test(Api.NoEntryHasDisappeared check_api.cmake "-DCOMPILER=${CMAKE_CXX_COMPILER}")

set(consumer_options "-DCEVAL_SOURCE=${PROJECT_SOURCE_DIR}" "-DCEVAL_BUILD=${PROJECT_BINARY_DIR}"
    "-DCEVAL_LIBRARY=${CEVAL_LIBRARY}"
    "-DCEVAL_CARGO=${CEVAL_CARGO}" "-DCEVAL_CARGO_TARGET_DIR=${CEVAL_CARGO_TARGET_DIR}" "-DGENERATOR=${CMAKE_GENERATOR}")
add_script_test(Consumer.AddSubdirectory check_consumer.cmake -DINSTALLED=OFF ${consumer_options})
add_script_test(Consumer.FindPackage check_consumer.cmake -DINSTALLED=ON ${consumer_options})
# It may run Cargo, which would replace the library under the other tests if a source had changed.
set_tests_properties(Consumer.AddSubdirectory PROPERTIES RUN_SERIAL ON)

include(manual.cmake)
