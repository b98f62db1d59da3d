// Text in, Codes out.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "Codes.h"
#include "CompiledFunction.h"
#include "internal/Bridge.h"

namespace Ceval {

/// Compiles formulas and scripts, and keeps the functions that they define. Threads may share one.
class Compiler {
public:
    Compiler() : handle_(CevalInternal::make<JevalCompiler>(jeval_compiler_new)) {}

    /// A compiler whose numbers are decimals of 34 digits.
    static Compiler decimal() { return Compiler(CevalInternal::make<JevalCompiler>(jeval_compiler_new_decimal)); }

    /// Starts with the other's functions, and never changes it.
    Compiler(const Compiler& other)
        : handle_(CevalInternal::make<JevalCompiler>(jeval_compiler_clone, other.handle_.get())) {}
    Compiler& operator=(const Compiler& other) { return *this = Compiler(other); }
    Compiler(Compiler&&) noexcept = default;
    Compiler& operator=(Compiler&&) noexcept = default;

    /// Compiles a formula or a script. The result does not depend on this compiler's lifetime.
    Codes compiler(CevalInternal::Text source) {
        return Codes(
            CevalInternal::make<JevalProgram>(jeval_compiler_compile, handle_.get(), source.data, source.size));
    }

    /// Compiles a formula as a function of `parameters`. It may read no other variable but `pi` and `e`.
    CompiledFunction function(CevalInternal::Text source, const std::vector<std::string>& parameters) const {
        std::vector<JevalName> names;
        for (const std::string& name : parameters) {
            names.push_back({name.data(), name.size()});
        }
        return CompiledFunction(CevalInternal::make<JevalFunction>(jeval_compiler_function, handle_.get(), source.data,
                                                                   source.size, names.data(), names.size()),
                                names.size());
    }

private:
    explicit Compiler(CevalInternal::Owned<JevalCompiler> handle) : handle_(std::move(handle)) {}

    CevalInternal::Owned<JevalCompiler> handle_;
};

}  // namespace Ceval

namespace CevalGlobal {
using Ceval::Compiler;
}  // namespace CevalGlobal
