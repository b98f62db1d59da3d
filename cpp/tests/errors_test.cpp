// Bad input and misuse.
#include <utility>

#include "support.h"

namespace {

/// The part of the text that its error points at.
std::string blamed(const std::string& source, const std::function<void(const std::string&)>& use = ceval) {
    const CevalError error = errorOf([&] { use(source); }).value();
    return source.substr(error.start(), error.end() - error.start());
}

TEST(Errors, HaveAKindAndAReport) {
    EXPECT_ERROR(Syntax, "never closed", ceval("(1+2"));
    EXPECT_ERROR(Name, "did you mean `sqrt`?", ceval2("sqrr(1, 2)"));
    EXPECT_ERROR(Arity, "atan2(1)", compile("atan2(1)"));
    EXPECT_ERROR(Limit, "nest", compile(std::string(5000, '(') + "1" + std::string(5000, ')')));
    EXPECT_ERROR(Name, "missing", VM().getVar("missing"));
    EXPECT_ERROR(Syntax, ".jump", decode(".jump r0"));
}

TEST(Errors, PointAtBytes) {
    EXPECT_EQ(blamed("（１＋２）×π + größe"), "größe");
    EXPECT_EQ(blamed("𝑥 = 1; 𝑥 + nope"), "nope");
    EXPECT_EQ(blamed("# é\n.const 1 -> r0\n.jump r0", decode), ".jump");
}

TEST(Errors, PointAtInvalidUtf8) {
    EXPECT_ERROR(Syntax, "0xD7 is not valid UTF-8", ceval("2 \xD7 3"));
    EXPECT_EQ(blamed("π \xD7 3 \xFF"), "\xD7");
    EXPECT_EQ(blamed("1 + \xE2\x88"), "\xE2\x88");
    EXPECT_ERROR(Syntax, "UTF-8", decode(".initVar \xFF -> r0"));
    EXPECT_ERROR(Syntax, "UTF-8", VM().setVar("\xFF", 1));
}

TEST(Errors, ANulDoesNotEndAString) {
    const std::string source("1+2\0+tail", 9);
    EXPECT_EQ(blamed(source), std::string(1, '\0'));
    EXPECT_ERROR(Syntax, "tail", ceval(source));
    EXPECT_EQ(ceval(std::string_view("1+23").substr(0, 3)), 3);
}

TEST(Errors, NullStringsAreRefused) {
    const char* const null = nullptr;
    EXPECT_ERROR(Argument, "`source` is null", ceval(null));
    EXPECT_ERROR(Argument, "`source` is null", ceval2(null));
    EXPECT_ERROR(Argument, "`source` is null", Compiler().compiler(null));
    EXPECT_ERROR(Argument, "`code` is null", decode(null));
    EXPECT_ERROR(Argument, "`name` is null", VM().setVar(null, 1));
    EXPECT_ERROR(Argument, "`name` is null", InitVar(null, 0));
    EXPECT_ERROR(Argument, "is null", VM::Column(null, nullptr));
    EXPECT_ERROR(Syntax, "", ceval(std::string_view()));
}

TEST(Errors, BadSettingsAreRefused) {
    EXPECT_ERROR(Argument, "name of a variable", VM().setVar("a`b", 1));
    EXPECT_ERROR(Argument, "negative", VM().setStepLimit(-1));
    EXPECT_ERROR(Argument, "thread", VM().setThreads(0));
}

TEST(Errors, BadColumnsAreRefused) {
    const Codes codes = compile("x + 1");
    double rows[4] = {};
    EXPECT_ERROR(Argument, "overlaps", VM().runAll(codes, {{"x", rows}}, rows + 1, 3));
    EXPECT_ERROR(Argument, "`values` is null", VM().runAll(codes, {{"x", nullptr}}, rows, 4));
    EXPECT_ERROR(Argument, "`output` is null", VM().runAll(codes, {{"x", rows}}, nullptr, 4));
    EXPECT_ERROR(Argument, "negative", VM().runAll(codes, {{"x", rows}}, rows, static_cast<std::size_t>(-1)));
    EXPECT_ERROR(Name, "`x`", VM().runAll(codes, {{"y", rows}}, rows, 4));
}

TEST(Errors, MovedFromObjectsThrowUntilAssigned) {
    VM vm;
    Compiler compiler;
    Codes codes = compile("1");
    const VM newVm = std::move(vm);
    const Compiler newCompiler = std::move(compiler);
    const Codes newCodes = std::move(codes);
    EXPECT_ERROR(Argument, "`vm` is null", vm.run(newCodes));
    EXPECT_ERROR(Argument, "`compiler` is null", compiler.compiler("1"));
    EXPECT_ERROR(Argument, "`program` is null", VM().run(codes));
    EXPECT_EQ(codes.begin(), codes.end());
    vm = newVm;
    compiler = newCompiler;
    EXPECT_EQ(vm.run(compiler.compiler("2")), 2);
}

TEST(Errors, AFailedEvaluationChangesNothing) {
    for (const auto evaluate : {ceval, ceval2}) {
        evaluate("kept(x) = 1; held = 1");
        EXPECT_ERROR(Limit, "depth", evaluate("kept(x) = kept(x) + 1; added(x) = 2; held = 2; kept(0)"));
        EXPECT_EQ(evaluate("kept(0) + held"), 2);
        EXPECT_ERROR(Name, "added", evaluate("added(0)"));
    }
}

}  // namespace
