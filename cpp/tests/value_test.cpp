// Values, decimals, and `print`.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <utility>

#include "support.h"

namespace {

using Ceval::Value;
using namespace std::string_literals;

TEST(Value, KeepsItsKindAndContentThroughAVm) {
    const Value given =
        Value::record({{"z", Value::list({1, true, nullptr})}, {"a b", "é\0😀"s}, {"z", Value::list({"x"})}});
    VM vm;
    vm.setValue("r", given);
    vm.run(compile("r.z += [2]; 0"));
    const Value got = VM(vm).getValue("r");
    EXPECT_EQ(got.keys(), (std::vector<std::string>{"z", "a b"}));
    EXPECT_EQ(got["a b"].text(), "é\0😀"s);
    EXPECT_EQ(got["a b"].str(), "é\0😀"s);
    EXPECT_TRUE(got["z"] == Value::list({"x", 2}) && got != given && Value("1") != 1);
    EXPECT_EQ(given["z"].str(), "[\"x\",]");
    EXPECT_EQ(Value::list({"a", "b"}).size(), 2U);
    EXPECT_EQ(Value::record({{"a", "b"}}).str(), "{a: \"b\"}");
    EXPECT_EQ(Value("").text(), "");
    EXPECT_TRUE(Value().kind() == Value::Kind::Null && std::isnan(Value().number()));
}

TEST(Value, RefusesToBeReadAsWhatItIsNot) {
    EXPECT_ERROR(Type, "the text `\"1\"`", Value("1").number());
    EXPECT_ERROR(Type, "a text is wanted", Value(1).text());
    EXPECT_ERROR(Type, "a list or a record", Value("ab").size());
    EXPECT_ERROR(Type, "a record is wanted", Value::list({})["a"]);
    EXPECT_ERROR(Type, "a list is wanted", Value::record({})[0]);
    EXPECT_ERROR(Value, "no element 1", Value::list({1})[1]);
    EXPECT_ERROR(Value, "no element -1 in", Value::list({1})[-1]);
    EXPECT_ERROR(Value, "no field `b`", Value::record({{"a", 1}})["b"]);
    EXPECT_ERROR(Syntax, "UTF-8", Value("\xED\xA0\x80"));
    EXPECT_ERROR(Argument, "null", Value(static_cast<const char*>(nullptr)));
    Value moved = 1;
    const Value taken = std::move(moved);
    EXPECT_ERROR(Argument, "null", VM().setValue("x", moved));
    EXPECT_TRUE(moved.kind() == Value::Kind::Null && moved == Value() && moved != taken);
}

TEST(Value, ComparesNumbersHoweverTheyWereMade) {
    const Value whole = INT64_C(10'000'000'000'000'000), next = INT64_C(10'000'000'000'000'001);
    EXPECT_TRUE(whole == 1e16 && Value(1e16) == whole && next != 1e16 && next != whole);
    EXPECT_TRUE(Value(INT64_C(1) << 62) == 0x1p62 && Value::decimal("1e23") == 1e23);
    EXPECT_TRUE(whole != INFINITY && whole != NAN && Value(NAN) != NAN && Value(NAN) != Value());
    EXPECT_TRUE(Value::list({Value::record({{"a", whole}})}) == Value::list({Value::record({{"a", 1e16}})}));
    EXPECT_TRUE(Value::list({whole}) != Value::list({whole, 1}));
    EXPECT_TRUE(Value::record({{"a", 1}, {"b", 1}}) != Value::record({{"b", 1}, {"a", 1}}));
}

TEST(Value, CallsForNumbersRefuseOtherKindsAndChangeNothing) {
    VM vm;
    vm.setValue("t", "a");
    vm.setValue("gap", nullptr);
    EXPECT_ERROR(Type, "runValue", vm.run(compile("t += 'b'; t")));
    EXPECT_ERROR(Type, "getValue", vm.getVar("t"));
    EXPECT_EQ(vm.getValue("t").text(), "a");
    EXPECT_TRUE(std::isnan(vm.getVar("gap")) && std::isnan(vm.run(compile("gap"))));
}

TEST(Value, KeepsToTheLimits) {
    Value deep = 1, shared = 1;
    for (int depth = 0; depth < 64; ++depth) {
        deep = Value::list({deep});
    }
    EXPECT_ERROR(Limit, "64", Value::list({deep}));
    EXPECT_ERROR(Limit, "1 GiB", for (;;) shared = Value::list({shared, shared}));
    VM vm;
    EXPECT_ERROR(Limit, "64 MiB", vm.setValue("x", shared));
    EXPECT_ERROR(Name, "`x`", vm.getValue("x"));
    vm.setMemoryLimit(1000);
    EXPECT_ERROR(Limit, "1000 bytes", vm.runValue(compile("s = 'a'; while 1 { s += s }")));
    EXPECT_ERROR(Argument, "negative", vm.setMemoryLimit(-1));
}

TEST(Value, ClearLeavesOnlyTheConstants) {
    VM vm;
    const Codes preset = compile("B");
    vm.run(compile("pi = 3; t = 'a'; $1 = 2"));
    EXPECT_EQ(vm.run(preset), 1);
    vm.clear();
    EXPECT_ERROR(Name, "`B`", vm.run(preset));
    EXPECT_ERROR(Name, "`t`", vm.getValue("t"));
    EXPECT_EQ(vm.run(compile("pi * $1")), std::acos(-1.0));
}

TEST(Decimal, NumbersPassThroughNoDouble) {
    Compiler money = Compiler::decimal();
    VM vm;
    vm.setValue("id", UINT64_MAX);
    vm.setValue("rates", Value::list({Value::decimal("0.100000000000000000001")}));
    vm.run(decode(encode(Compiler(money).compiler("total = id + rates[0] * 1e7"))));
    EXPECT_EQ(vm.getValue("total").str(), "18446744073710551615.00000000000001");
    EXPECT_EQ(vm.getValue("id").str(), "18446744073709551615");
    EXPECT_EQ(vm.run(compile("rates[0]")), 0.1);
    EXPECT_TRUE(Value::decimal("1.10") == 1.1);
    EXPECT_EQ(Value::decimal("0." + std::string(1'000'000, '9')).str(), "1");
    EXPECT_ERROR(Value, "too large", Value::decimal("1e999999999"));
    EXPECT_ERROR(Value, "1,5", Value::decimal("1,5"));
}

TEST(Print, KeepsItsOrderAmongTheProgramsOwnOutput) {
    testing::internal::CaptureStdout();
    std::printf("a ");
    const double result = ceval("print('b', [1, 2], '%s')");
    std::cout << "c ";
    ceval("print('d\\u0000e')");
    EXPECT_EQ(testing::internal::GetCapturedStdout(), "a b [1, 2] %s\nc d\0e\n"s);
    EXPECT_TRUE(std::isnan(result));
    EXPECT_ERROR(Name, "print", compile("print(1, 2)"));
    EXPECT_ERROR(Name, "input", ceval("input()"));
}

}  // namespace
