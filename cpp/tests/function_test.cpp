// Compiler::function.
#include <cmath>
#include <thread>
#include <vector>

#include "support.h"

namespace {

TEST(Function, TakesItsArgumentsInTheOrderOfItsParameters) {
    Compiler compiler;
    compiler.compiler("twice(a) = 2a");
    const auto function = compiler.function("twice(x) - y + floor(pi)", {"y", "x"});
    compiler = Compiler();
    EXPECT_EQ(function(1, 10.0), 22);
    EXPECT_EQ(function(std::vector<double>{10, 1}), -5);
    EXPECT_EQ(std::function<double(double, double)>(function)(0, 0), 3);
    EXPECT_EQ(compiler.function("len('abc')", {})(), 3);
    EXPECT_EQ(compiler.function("cot(x + 1)", {"cot", "x"})(2, 3), 8);
}

TEST(Function, RefusesWhatItCannotRun) {
    const Compiler compiler;
    EXPECT_ERROR(Name, "`A`", compiler.function("x + A", {"x"}));
    EXPECT_ERROR(Argument, "twice", compiler.function("x", {"x", "x"}));
    EXPECT_ERROR(Syntax, "one formula", compiler.function("y = x; y", {"x"}));
    EXPECT_ERROR(Argument, "takes 1", compiler.function("x", {"x"})(1, 2));
    EXPECT_ERROR(Argument, "null", Ceval::CompiledFunction()(1));
    EXPECT_ERROR(Type, "text", compiler.function("'a' + x", {"x"})(1));
    EXPECT_ERROR(Value, "index", compiler.function("[1, 2][x]", {"x"})(2));
    EXPECT_ERROR(Limit, "step limit", compiler.function("sum(k in 1..x, k)", {"x"})(1e12));
}

TEST(Function, IsSharedByThreads) {
    const auto plain = Compiler().function("sqrt((x+1)(x+2))", {"x"});
    const auto onValues = Compiler().function("num(str(x) + '0')", {"x"});
    std::vector<std::thread> threads;
    for (int start = 0; start < 4; ++start) {
        threads.emplace_back([&, start] {
            for (double x = start; x < 8000; x += 4) {
                ASSERT_EQ(plain(x), std::sqrt((x + 1) * (x + 2)));
                ASSERT_EQ(onValues(x), 10 * x);
            }
        });
    }
    for (std::thread& thread : threads) {
        thread.join();
    }
}

}  // namespace
