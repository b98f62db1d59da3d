#include <Ceval/Ceval2.h>

double nextAfterAns();

// A name that is added to namespace Ceval does not become global, so it cannot clash with the program's own.
namespace Ceval {
struct Added;
}
struct Added {};
static_assert(sizeof(Added) > 0);

int main() {
    VM vm = VM();
    vm.setVar("x", 20);
    const bool runs = vm.run(Compiler().compiler("2x + 2")) == 42;
    const bool sharesAnsBetweenFiles = ceval("1 + 2") == 3 && nextAfterAns() == 4;
    return runs && sharesAnsBetweenFiles ? 0 : 1;
}
