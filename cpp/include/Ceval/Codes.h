// Compiled code, and its text.
#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "Commands.h"
#include "internal/Bridge.h"
#include "internal/CompiledCommands.h"

namespace Ceval {

class Codes;
inline Codes decode(CevalInternal::Text code);
inline std::string encode(const Codes& codes);

/// Compiled code. It never changes, copies share it, and threads may too. Its commands live as long as any copy.
class Codes {
public:
    /// No code, to be assigned later.
    Codes() = default;

    std::size_t size() const noexcept { return jeval_program_size(handle()); }

    Command* operator[](std::size_t index) const {
        if (index >= size()) {
            throw CevalError(CevalError::Kind::Argument, "there is no command " + std::to_string(index) +
                                                             " in a program of " + std::to_string(size()));
        }
        return begin()[index];
    }

    Command* const* begin() const { return shared_ ? shared_->commands().data() : nullptr; }
    Command* const* end() const { return begin() + size(); }

private:
    friend class Compiler;
    friend class VM;
    friend Codes decode(CevalInternal::Text code);
    friend std::string encode(const Codes& codes);

    struct Shared {
        // Made on first use, as most programs are only run.
        const std::vector<Command*>& commands() {
            const std::lock_guard<std::mutex> lock(mutex);
            while (pointers.size() < jeval_program_size(program.get())) {
                owners.push_back(CevalInternal::commandAt(program.get(), pointers.size()));
                pointers.push_back(owners.back().get());
            }
            return pointers;
        }

        CevalInternal::Owned<JevalProgram> program;
        std::mutex mutex;
        std::vector<std::unique_ptr<Command>> owners;
        std::vector<Command*> pointers;
    };

    explicit Codes(CevalInternal::Owned<JevalProgram> program) : shared_(std::make_shared<Shared>()) {
        shared_->program = std::move(program);
    }

    const JevalProgram* handle() const noexcept { return shared_ ? shared_->program.get() : nullptr; }

    std::shared_ptr<Shared> shared_;
};

/// Reads and checks machine code.
inline Codes decode(CevalInternal::Text code) {
    return Codes(CevalInternal::make<JevalProgram>(jeval_program_decode, code.data, code.size));
}

/// The machine code, with a newline after each command.
inline std::string encode(const Codes& codes) {
    return CevalInternal::make<char>(jeval_program_encode, codes.handle()).get();
}

/// The machine code of these commands, which are not checked.
inline std::string encode(const std::vector<Command*>& commands) {
    std::string code;
    for (std::size_t index = 0; index < commands.size(); ++index) {
        if (commands[index] == nullptr) {
            throw CevalError(CevalError::Kind::Argument, "command " + std::to_string(index) + " is null");
        }
        code.append(commands[index]->toCode()).push_back('\n');
    }
    return code;
}

}  // namespace Ceval

namespace CevalGlobal {
using Ceval::Codes;
using Ceval::decode;
using Ceval::encode;
}  // namespace CevalGlobal
