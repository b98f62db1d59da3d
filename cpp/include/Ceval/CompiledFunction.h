// A formula that is called like a function.
#pragma once

#include <array>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "internal/Bridge.h"

namespace Ceval {

/// What `Compiler::function` gives. It has no state, copies share it, and threads may too.
class CompiledFunction {
public:
    /// No function, to be assigned later.
    CompiledFunction() = default;

    /// Takes one number for each parameter.
    template <typename... Numbers, std::enable_if_t<(std::is_arithmetic_v<Numbers> && ...), int> = 0>
    double operator()(Numbers... numbers) const {
        const std::array<double, sizeof...(Numbers)> arguments{static_cast<double>(numbers)...};
        return CevalInternal::get<double>(jeval_function_call, handle_.get(), arguments.data(), arguments.size());
    }

    /// For parameters whose count is known only when the program runs.
    double operator()(const std::vector<double>& arguments) const {
        return CevalInternal::get<double>(jeval_function_call, handle_.get(), arguments.data(), arguments.size());
    }

private:
    friend class Compiler;

    explicit CompiledFunction(CevalInternal::Owned<JevalFunction> handle) : handle_(std::move(handle)) {}

    std::shared_ptr<const JevalFunction> handle_;
};

}  // namespace Ceval
