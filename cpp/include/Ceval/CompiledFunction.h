// A formula that is called like a function.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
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
        return call(arguments.data(), arguments.size());
    }

    /// For parameters whose count is known only when the program runs.
    double operator()(const std::vector<double>& arguments) const { return call(arguments.data(), arguments.size()); }

private:
    friend class Compiler;

    struct Shared {
        CevalInternal::Owned<JevalFunction> handle;
        std::size_t arity = 0;
        /// Null until the function is hot.
        std::atomic<double (*)(const double*)> native{nullptr};
    };

    CompiledFunction(CevalInternal::Owned<JevalFunction> handle, std::size_t arity)
        : shared_(std::make_shared<Shared>()) {
        shared_->handle = std::move(handle);
        shared_->arity = arity;
    }

    double call(const double* arguments, std::size_t count) const {
        if (shared_ && count == shared_->arity) {
            if (const auto native = shared_->native.load(std::memory_order_acquire)) {
                return native(arguments);
            }
        }
        return callLibrary(arguments, count);
    }

    double callLibrary(const double* arguments, std::size_t count) const {
        const JevalFunction* handle = shared_ ? shared_->handle.get() : nullptr;
        if (const auto native = jeval_function_native(handle, count)) {
            shared_->native.store(native, std::memory_order_release);
        }
        return CevalInternal::get<double>(jeval_function_call, handle, arguments, count);
    }

    std::shared_ptr<Shared> shared_;
};

}  // namespace Ceval
