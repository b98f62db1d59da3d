# Compiles each entry of api.txt as an assertion, and checks that the list has every C function.
set(headers "${CMAKE_CURRENT_LIST_DIR}/../include")
file(READ "${CMAKE_CURRENT_LIST_DIR}/api.txt" listing)

string(REGEX REPLACE "#[^\n]*" "" assertions "${listing}")
string(REGEX REPLACE "([^\n]+) => ([^\n]+)" "std::is_same_v<decltype(\\1), \\2>" assertions "${assertions}")
string(REGEX REPLACE "([^\n]+)" "static_assert(\\1);" assertions "${assertions}")
file(WRITE "${WORK}/api.cpp" "
#include <Ceval/Ceval2.h>
#include <Ceval/Compiler.h>
#include <Ceval/Runtime.h>
#include <jeval.h>
#include <cstddef>
#include <type_traits>
extern Ceval::VM vm;
extern Ceval::Compiler compiler;
extern const Ceval::Codes codes;
extern const Ceval::CevalError error;
extern const Ceval::Command& command;
extern const std::vector<Ceval::Command*> commands;
extern const Ceval::Value value;
extern const Ceval::CompiledFunction function;
extern const std::string text;
extern double values[];
#line 1 \"api.txt\"
${assertions}")
execute_process(COMMAND "${COMPILER}" -std=c++17 -fsyntax-only "-I${headers}" "${WORK}/api.cpp" COMMAND_ERROR_IS_FATAL ANY)

file(READ "${headers}/jeval.h" header)
string(REGEX MATCHALL "jeval_[a-z_]+" functions "${header}")
foreach(function IN LISTS functions)
    if(NOT listing MATCHES "\n${function} => ")
        message(SEND_ERROR "api.txt does not list ${function}.")
    endif()
endforeach()
