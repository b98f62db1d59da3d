// Calls into jeval.h: owns what it hands out, and throws where it fails. Not for users.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "../../jeval.h"
#include "../Error.h"

// Not nested in Ceval, so that `using namespace Ceval` does not bring it in.
namespace CevalInternal {

struct Free {
    void operator()(JevalCompiler* compiler) const noexcept { jeval_compiler_free(compiler); }
    void operator()(JevalError* error) const noexcept { jeval_error_free(error); }
    void operator()(JevalFunction* function) const noexcept { jeval_function_free(function); }
    void operator()(JevalProgram* program) const noexcept { jeval_program_free(program); }
    void operator()(JevalValue* value) const noexcept { jeval_value_free(value); }
    void operator()(JevalVm* vm) const noexcept { jeval_vm_free(vm); }
    void operator()(char* string) const noexcept { jeval_string_free(string); }
};

template <typename T>
using Owned = std::unique_ptr<T, Free>;

/// A parameter that takes any string. Unlike std::string_view, it survives a null pointer to report it.
struct Text {
    Text(const char* text) : data(text), size(text ? std::char_traits<char>::length(text) : JEVAL_NUL_TERMINATED) {}
    Text(const std::string& text) : data(text.data()), size(text.size()) {}
    Text(std::string_view text) : data(text.data()), size(text.size()) {}

    const char* data;
    std::size_t size;
};

[[noreturn]] inline void fail(JevalStatus status, JevalError* error) {
    const Owned<JevalError> owner(error);
    throw Ceval::CevalError(static_cast<Ceval::CevalError::Kind>(status), jeval_error_report(error),
                            jeval_error_start(error), jeval_error_end(error));
}

/// Calls a function whose last parameter is the place for an error.
template <typename Function, typename... Arguments>
inline void call(Function function, Arguments... arguments) {
    JevalError* error = nullptr;
    const JevalStatus status = function(arguments..., &error);
    if (status != JEVAL_STATUS_OK) {
        fail(status, error);
    }
}

/// Calls a function whose last parameters are the places for a result and an error.
template <typename Result, typename Function, typename... Arguments>
inline Result get(Function function, Arguments... arguments) {
    Result result{};
    CevalInternal::call(function, arguments..., &result);
    return result;
}

/// As `get`, for a result that has to be freed.
template <typename T, typename Function, typename... Arguments>
inline Owned<T> make(Function function, Arguments... arguments) {
    return Owned<T>(CevalInternal::get<T*>(function, arguments...));
}

}  // namespace CevalInternal
