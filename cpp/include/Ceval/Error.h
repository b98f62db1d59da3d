// The exception that everything in Ceval throws.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

#include "../jeval.h"
#include "internal/Namespace.h"

namespace Ceval {

/// Bad input or misuse. `what()` is the report: the source line, a marker, the message and any help.
class CevalError : public std::runtime_error {
public:
    /// What sort of thing went wrong. `JevalStatus` describes each.
    enum class Kind {
        Syntax = JEVAL_STATUS_SYNTAX,
        Name = JEVAL_STATUS_NAME,
        Arity = JEVAL_STATUS_ARITY,
        Limit = JEVAL_STATUS_LIMIT,
        Argument = JEVAL_STATUS_ARGUMENT,
        Busy = JEVAL_STATUS_BUSY,
        Internal = JEVAL_STATUS_INTERNAL,
        Type = JEVAL_STATUS_TYPE,
        Value = JEVAL_STATUS_VALUE,
    };

    CevalError(Kind kind, const std::string& report, std::size_t start = 0, std::size_t end = 0)
        : std::runtime_error(report), kind_(kind), start_(start), end_(end) {}

    Kind kind() const noexcept { return kind_; }

    /// The offset of the cause's first byte in the text, or 0 if it has no place.
    std::size_t start() const noexcept { return start_; }

    /// The offset just past the cause's last byte, or 0 if it has no place.
    std::size_t end() const noexcept { return end_; }

private:
    Kind kind_;
    std::size_t start_;
    std::size_t end_;
};

}  // namespace Ceval

namespace CevalGlobal {
using Ceval::CevalError;
}  // namespace CevalGlobal
