// Text in, a number out. This header brings all the others.
#pragma once

#include "Compiler.h"
#include "Runtime.h"
#include "internal/Bridge.h"

namespace Ceval {

/// Interprets a formula or a script. Each thread remembers `ans`, assignments and definitions, unless it throws.
/// `print` writes to `stdout`.
inline double ceval(CevalInternal::Text source) {
    return CevalInternal::get<double>(jeval_eval, source.data, source.size);
}

/// Compiles a formula or a script and runs it, with a compiler and a VM that each thread has for this function alone.
inline double ceval2(CevalInternal::Text source) {
    return CevalInternal::get<double>(jeval_compile_and_run, source.data, source.size);
}

}  // namespace Ceval

namespace CevalGlobal {
using Ceval::ceval;
using Ceval::ceval2;
}  // namespace CevalGlobal
