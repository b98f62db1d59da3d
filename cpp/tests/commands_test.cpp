// Hand-written commands, the commands of compiled code, and their text.
#include <memory>
#include <typeinfo>

#include "support.h"

namespace {

/// Deletes the commands, which shows that the VM has not.
struct Listing {
    Listing(std::initializer_list<Command*> given) : commands(given), owners(given.begin(), given.end()) {}

    std::vector<Command*> commands;
    std::vector<std::unique_ptr<Command>> owners;
};

/// A program with every class but Host, each beside its text.
std::vector<std::pair<Command*, const char*>> everyClass() {
    return {
        {new InitRegister(32), ".initReg 32"},
        {new InitVar("pi", 0), ".initVar pi -> r0"},
        {new Const(1e7, 1), ".const 1.0E7 -> r1"},
        {new Add(0, 1, 2), ".add r0 r1 -> r2"},
        {new Min(0, 1, 2), ".min r0 r1 -> r2"},
        {new Mul(0, 1, 2), ".mul r0 r1 -> r2"},
        {new Div(0, 1, 2), ".div r0 r1 -> r2"},
        {new Accumulate(2, 3), ".acc 2.0 -> r3"},
        {new Time(-0.5, 3), ".time -0.5 -> r3"},
        {new Sin(0, 31), ".sin r0 -> r31"},
        {new Cos(0, 1), ".cos r0 -> r1"},
        {new Tan(0, 1), ".tan r0 -> r1"},
        {new Log(0, 1), ".log r0 -> r1"},
        {new Ln(0, 1), ".ln r0 -> r1"},
        {new Sqrt(0, 1), ".sqrt r0 -> r1"},
        {new Apply("pow", {0, 1}, 2), ".apply pow r0 r1 -> r2"},
        {new Move(0, 1), ".move r0 -> r1"},
        {new SetVar(1, "y"), ".setVar r1 -> y"},
        {new Random(0, 1), ".random r0 -> r1"},
        {new Loop(), ".loop"},
        {new While(0), ".while r0"},
        {new If(1), ".if r1"},
        {new Break(), ".break"},
        {new Else(), ".else"},
        {new Continue(), ".continue"},
        {new End(), ".end"},
        {new End(), ".end"},
        {new For(0, 1, 2), ".for r0 r1 -> r2"},
        {new End(), ".end"},
        {new Series("sum", {0, 1}, 2), ".series sum r0 r1 -> r2"},
        {new Return(0), ".return r0"},
        {new End(), ".end"},
        {new Call("f", {}, 2), ".call f -> r2"},
        {new Exit(), ".exit"},
        {new Function("f", 0), ".function f 0"},
        {new ReturnNumber(3), ".retNum 3.0"},
        {new End(), ".end"},
    };
}

TEST(Commands, KeepTheirClassAndTextThroughDecoding) {
    std::vector<std::unique_ptr<Command>> owners;
    std::vector<Command*> commands;
    for (const auto& [command, text] : everyClass()) {
        owners.emplace_back(command);
        commands.push_back(command);
        EXPECT_EQ(command->toCode(), text);
    }
    const Codes codes = decode(encode(commands));
    ASSERT_EQ(codes.size(), commands.size());
    for (std::size_t index = 0; index < codes.size(); ++index) {
        const Command &decoded = *codes[index], &written = *commands[index];
        EXPECT_STREQ(typeid(decoded).name(), typeid(written).name());
        EXPECT_EQ(decoded.toCode(), written.toCode());
    }
}

TEST(Commands, AHostCallCanBeWrittenThoughNotDecoded) { EXPECT_EQ(Host("f", {1}, 0).toCode(), ".host f r1 -> r0"); }

TEST(Commands, RunAndStayWithTheCaller) {
    const Listing listing{new InitVar("A", 0), new Accumulate(5, 0), new Return(0)};
    VM vm;
    vm.setVar("A", 1.25);
    EXPECT_EQ(vm.run(listing.commands), 6.25);
    double rows[] = {1, 2};
    vm.runAll(listing.commands, {{"A", rows}}, rows, 2);
    EXPECT_EQ(rows[1], 7);
}

TEST(Commands, OfCompiledCodeCanBeEdited) {
    const Codes codes = compile("5sin(0.5pi)");
    EXPECT_EQ(encode(codes), ".initVar pi -> r0\n.time 0.5 -> r0\n.sin r0 -> r0\n.time 5.0 -> r0\n.return r0\n");
    std::vector<Command*> edited(codes.begin(), codes.end());
    Time seven(7, 0);
    edited[3] = &seven;
    EXPECT_EQ(VM().run(edited), 7);
    EXPECT_EQ(VM().run(codes), 5);
}

TEST(Commands, LiveAsLongAsAnyCopyOfTheirCodes) {
    Codes copy;
    const Command* first = nullptr;
    {
        const Codes codes = compile("1+2");
        first = codes[0];
        copy = codes;
    }
    EXPECT_EQ(first->toCode(), ".retNum 3.0");
    EXPECT_ERROR(Argument, "no command 1", copy[1]);
}

TEST(Commands, AreChecked) {
    EXPECT_ERROR(Syntax, "not a name", InitVar("x -> r0\n.retNum 1", 0));
    EXPECT_ERROR(Syntax, "r16", VM().run(Listing{new Return(16)}.commands));
    EXPECT_ERROR(Syntax, "r-1", VM().run(Listing{new Return(-1)}.commands));
    EXPECT_ERROR(Syntax, "empty", VM().run(std::vector<Command*>{}));
    EXPECT_ERROR(Argument, "command 1 is null", VM().run(Listing{new Return(0), nullptr}.commands));
    EXPECT_ERROR(Name, "host function", VM().run(Listing{new Host("net", {0}, 1)}.commands));
}

TEST(MachineCode, OfOlderToolsIsRead) {
    EXPECT_EQ(VM().run(decode("# old\r\n.const 2.5 -> 0\r\n.opposite -> r0\n.toInt r0 -> r1\n.pass\n.return r1")), -3);
}

}  // namespace
