// The cases that every binding runs, through every way that C++ has to run them.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <thread>

#include "case_files.h"
#include "support.h"

namespace {

const std::filesystem::path root = JEVAL_ROOT;

using Ceval::Value;

/// All NaNs count as the same bits.
std::uint64_t bitsOf(double value) {
    const double canonical = std::isnan(value) ? std::numeric_limits<double>::quiet_NaN() : value;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &canonical, sizeof bits);
    return bits;
}

double valueOf(std::uint64_t bits) {
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

/// What must agree between the ways: a value as source text, or the kind of an error as the case files spell it.
using Outcome = std::string;

Outcome spelled(const Value& value) { return Value::list({value}).str(); }

Outcome outcomeOf(const std::function<Value()>& run) {
    try {
        return spelled(run());
    } catch (const CevalError& error) {
        const std::pair<Kind, const char*> names[] = {{Kind::Syntax, "!syntax"}, {Kind::Name, "!name"},
                                                      {Kind::Arity, "!arity"},   {Kind::Limit, "!limit"},
                                                      {Kind::Type, "!type"},     {Kind::Value, "!value"}};
        for (const auto& [kind, name] : names) {
            if (kind == error.kind()) {
                return name;
            }
        }
        return error.what();
    }
}

/// `result` is empty after an error.
bool holds(const Case& given, const Outcome& outcome, const std::optional<Value>& result) {
    const std::string& expected = given.expected;
    if (expected[0] == '!' || !result) {
        return outcome == expected;
    }
    if (expected == "null" || expected.find_first_of("\"[{") == 0) {
        return outcome == spelled(parseJson(expected));
    }
    if (result->kind() != Value::Kind::Number) {
        return false;
    }
    if (given.isDecimal) {
        return result->str() == expected;
    }
    const std::uint64_t bits = bitsOf(result->number());
    if (expected[0] == '~') {
        const std::uint64_t near = bitsOf(number(expected.substr(1)));
        return std::max(bits, near) - std::min(bits, near) <= 2;
    }
    const std::string plusMinus = "±";
    if (const std::size_t at = expected.find(plusMinus); at != std::string::npos) {
        const double distance = number(expected.substr(at + plusMinus.size()));
        return std::abs(valueOf(bits) - number(expected.substr(0, at))) <= distance;
    }
    return bits == bitsOf(number(expected));
}

Codes codesFor(const Case& given) {
    return (given.isDecimal ? Compiler::decimal() : Compiler()).compiler(given.source);
}

VM vmFor(const Case& given) {
    VM vm;
    for (const auto& [name, value] : given.variables) {
        vm.setValue(name, value);
    }
    return vm;
}

Value throughCommands(const Case& given) {
    const Codes codes = codesFor(given);
    return vmFor(given).runValue(std::vector<Command*>(codes.begin(), codes.end()));
}

/// With the numbers as columns, and the other variables in the VM.
double throughColumns(const Case& given) {
    VM vm;
    std::vector<double> numbers;
    numbers.reserve(given.variables.size());
    std::vector<VM::Column> columns;
    for (const auto& [name, value] : given.variables) {
        if (value.kind() == Value::Kind::Number) {
            columns.emplace_back(name, &numbers.emplace_back(value.number()));
        } else {
            vm.setValue(name, value);
        }
    }
    double output = 0;
    vm.runAll(codesFor(given), columns, &output, 1);
    return output;
}

/// A new thread has new variables.
Outcome onNewThread(double (*evaluate)(CevalInternal::Text), const Case& given) {
    Outcome outcome;
    std::thread([&] {
        outcome = outcomeOf([&] {
            for (const auto& [name, value] : given.variables) {
                const bool isNumber = value.kind() == Value::Kind::Number;
                const std::string rest = " = " + (isNumber ? value.str() : spelled(value) + "[0]") + "; ans";
                // A plain text is tried first, as only that sets a function's name the way a host does.
                if (name.find('.') != std::string::npos || errorOf([&, &word = name] { evaluate(word + rest); })) {
                    evaluate("`" + name + "`" + rest);
                }
            }
            return evaluate(given.source);
        });
    }).join();
    return outcome;
}

/// The machine code of a text such as `a + b` is for numbers, and must refuse other kinds.
bool isBeyondMachineCode(const Case& given) {
    const auto isOther = [](const auto& variable) { return variable.second.kind() != Value::Kind::Number; };
    return std::any_of(given.variables.begin(), given.variables.end(), isOther) &&
           fails(Kind::Type, "this code is for numbers", [&] { throughCommands(given); });
}

/// Checks that all ways agree, and gives what they agree on.
std::pair<Outcome, std::optional<Value>> runEveryWay(const Case& given) {
    std::optional<Value> result;
    const Outcome outcome = outcomeOf([&] { return result.emplace(vmFor(given).runValue(codesFor(given))); });
    if (!isBeyondMachineCode(given)) {
        EXPECT_EQ(outcomeOf([&] { return vmFor(given).runValue(decode(encode(codesFor(given)))); }), outcome);
        EXPECT_EQ(outcomeOf([&] { return throughCommands(given); }), outcome);
    }
    const Outcome asNumber = result ? outcomeOf([&] { return result->number(); }) : outcome;
    EXPECT_EQ(outcomeOf([&] { return vmFor(given).run(codesFor(given)); }), asNumber);
    EXPECT_EQ(outcomeOf([&] { return throughColumns(given); }), asNumber);
    if (!given.isDecimal) {
        EXPECT_EQ(onNewThread(ceval, given), asNumber);
        EXPECT_EQ(onNewThread(ceval2, given), asNumber);
    }
    return {outcome, result};
}

void checkFolder(const std::filesystem::path& folder) {
    std::size_t count = 0;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        if (entry.path().extension() != ".tsv") {
            continue;
        }
        for (const Case& given : readCases(entry.path())) {
            SCOPED_TRACE(given.place);
            const auto [outcome, result] = runEveryWay(given);
            EXPECT_TRUE(holds(given, outcome, result)) << outcome << " is not " << given.expected;
            ++count;
        }
    }
    EXPECT_GT(count, 0U);
}

TEST(Cases, OfTheLanguageHold) { checkFolder(root / "tests/cases"); }

TEST(Cases, OfTheCorpusHoldWherePresent) {
    const auto corpus = root / "../shared/corpus";
    if (!std::filesystem::is_directory(corpus)) {
        GTEST_SKIP() << "no corpus at " << corpus;
    }
    checkFolder(corpus);
}

TEST(Cases, GiveTheSameBitsAndMachineCodeAsOtherBindings) {
    const auto cases = readCases(root / "tests/data/golden.tsv");
    ASSERT_FALSE(cases.empty());
    for (const Case& given : cases) {
        SCOPED_TRACE(given.place);
        const Outcome expected = spelled(valueOf(std::stoull(given.expected, nullptr, 16)));
        EXPECT_EQ(runEveryWay(given).first, expected);
        EXPECT_EQ(outcomeOf([&] { return vmFor(given).run(decode(given.machineCode)); }), expected);
        EXPECT_EQ(encode(compile(given.source)), given.machineCode);
    }
}

}  // namespace
