// The VM, and with it the commands that it runs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "Codes.h"
#include "Commands.h"
#include "Value.h"
#include "internal/Bridge.h"

namespace Ceval {

/// Variables, and the settings for runs. It is for one thread at a time.
class VM {
public:
    /// The version of the machine code that it runs.
    static constexpr int verCode = 1;

    /// The values of one variable, one for each row. They are not copied.
    class Column {
    public:
        Column(CevalInternal::Text name, const double* values) : values_(values) {
            if (name.size == JEVAL_NUL_TERMINATED) {
                throw CevalError(CevalError::Kind::Argument, "the name of a column is null");
            }
            name_.assign(name.data, name.data + name.size);
        }

    private:
        friend class VM;
        std::string name_;
        const double* values_;
    };

    VM() : handle_(CevalInternal::make<JevalVm>(jeval_vm_new)) {}

    /// Starts with the other's variables and settings, and is independent from then on.
    VM(const VM& other) : handle_(CevalInternal::make<JevalVm>(jeval_vm_clone, other.handle_.get())) {}
    VM& operator=(const VM& other) { return *this = VM(other); }
    VM(VM&&) noexcept = default;
    VM& operator=(VM&&) noexcept = default;

    /// Sets a variable, creating it if it is new.
    void setVar(CevalInternal::Text name, double value) {
        CevalInternal::call(jeval_vm_set_var, handle_.get(), name.data, name.size, value);
    }

    /// Null is NaN, and a text, a list or a record throws.
    double getVar(CevalInternal::Text name) const {
        return CevalInternal::get<double>(jeval_vm_get_var, handle_.get(), name.data, name.size);
    }

    /// As `setVar`, for a value of any kind.
    void setValue(CevalInternal::Text name, const Value& value) {
        CevalInternal::call(jeval_vm_set_value, handle_.get(), name.data, name.size, value.handle_.get());
    }

    Value getValue(CevalInternal::Text name) const {
        return Value::made(jeval_vm_get_value, handle_.get(), name.data, name.size);
    }

    /// Forgets every variable, the presets too, and restores `pi` and `e`.
    void clear() { CevalInternal::call(jeval_vm_clear, handle_.get()); }

    /// Sets the greatest size of a value, and of all that a run or the variables hold.
    void setMemoryLimit(std::int64_t bytes) { CevalInternal::call(jeval_vm_set_memory_limit, handle_.get(), bytes); }

    /// Sets how many steps one run, or one row, may take.
    void setStepLimit(std::int64_t steps) { CevalInternal::call(jeval_vm_set_step_limit, handle_.get(), steps); }

    /// Makes `random` repeatable from here on.
    void setSeed(std::int64_t seed) { CevalInternal::call(jeval_vm_set_seed, handle_.get(), seed); }

    /// Sets the most threads that `runAll` uses. The default is one for each core.
    void setThreads(int threads) { CevalInternal::call(jeval_vm_set_threads, handle_.get(), threads); }

    /// Runs compiled code for a number, which is NaN for null. If that throws, no variable has changed.
    double run(const Codes& codes) { return CevalInternal::get<double>(jeval_vm_run, handle_.get(), codes.handle()); }

    /// Checks and runs hand-written code, which the caller still owns. In a loop, `decode(encode(commands))` once.
    double run(const std::vector<Command*>& commands) { return run(decode(encode(commands))); }

    /// As `run`, for a result of any kind.
    Value runValue(const Codes& codes) { return Value::made(jeval_vm_run_value, handle_.get(), codes.handle()); }
    Value runValue(const std::vector<Command*>& commands) { return runValue(decode(encode(commands))); }

    /// Runs the code once for each row. Variables that are not columns come from the VM, which does not change.
    /// `output` may be one of the columns, but may not overlap one otherwise.
    void runAll(const Codes& codes, const std::vector<Column>& columns, double* output, std::size_t rows) {
        std::vector<JevalColumn> raw;
        raw.reserve(columns.size());
        for (const Column& column : columns) {
            raw.push_back({column.name_.data(), column.name_.size(), column.values_});
        }
        CevalInternal::call(jeval_vm_run_all, handle_.get(), codes.handle(), raw.data(), raw.size(), output, rows);
    }

    void runAll(const std::vector<Command*>& commands, const std::vector<Column>& columns, double* output,
                std::size_t rows) {
        runAll(decode(encode(commands)), columns, output, rows);
    }

private:
    CevalInternal::Owned<JevalVm> handle_;
};

}  // namespace Ceval

namespace CevalGlobal {
using Ceval::VM;
}  // namespace CevalGlobal
