#include <Ceval/Ceval2.h>

double nextAfterAns();

// Only the names of version 0.1.0 are global, so no other can clash with the program's own.
struct Value {};
struct CompiledFunction {};
struct Try {};
static_assert(sizeof(Value) + sizeof(CompiledFunction) + sizeof(Try) > 0);

int main() {
    VM vm = VM();
    vm.setVar("x", 20);
    const bool runs = vm.run(Compiler().compiler("2x + 2")) == 42;
    const bool sharesAnsBetweenFiles = ceval("1 + 2") == 3 && nextAfterAns() == 4;
    return runs && sharesAnsBetweenFiles ? 0 : 1;
}
