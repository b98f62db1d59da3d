// Text in, Codes out.
#pragma once

#include "Codes.h"
#include "internal/Bridge.h"

namespace Ceval {

/// Compiles formulas and scripts, and keeps the functions that they define. Threads may share one.
class Compiler {
public:
    Compiler() : handle_(CevalInternal::make<JevalCompiler>(jeval_compiler_new)) {}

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

private:
    CevalInternal::Owned<JevalCompiler> handle_;
};

}  // namespace Ceval

namespace CevalGlobal {
using Ceval::Compiler;
}  // namespace CevalGlobal
