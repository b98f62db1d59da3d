// Times Ceval beside hand-written C++ and muParser, and prints a Markdown table.
#include <Ceval/Ceval2.h>
#include <muParser.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <functional>
#include <limits>
#include <stdexcept>
#include <thread>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;
using Pass = std::function<void()>;

constexpr auto timeForEachTable = std::chrono::seconds(4);
// Volatile, so that the compiler cannot work out a hand-written sum ahead of time.
volatile int loopRows = 10'000;
constexpr std::size_t columnRows = 1'000'000;

/// The best time of each pass in ns for a row. They take turns, so that noise falls on all alike.
std::vector<double> race(const std::vector<Pass>& passes, std::size_t rows) {
    std::vector<double> best(passes.size(), std::numeric_limits<double>::infinity());
    for (const auto deadline = Clock::now() + timeForEachTable; Clock::now() < deadline;) {
        for (std::size_t index = 0; index < passes.size(); ++index) {
            const auto start = Clock::now();
            passes[index]();
            const std::chrono::duration<double, std::nano> taken = Clock::now() - start;
            best[index] = std::min(best[index], taken.count() / static_cast<double>(rows));
        }
    }
    return best;
}

void printRow(const char* work, double ceval, double byHand, double muParser) {
    std::printf("| %s | %.2f | %.2f | %.2f | ", work, ceval, byHand, muParser);
}

const char* verdict(bool isMet) { return isMet ? "met" : "missed"; }

template <typename Formula>
double sumOver(Formula formula) {
    double sum = 0;
    for (int x = 1, rows = loopRows; x <= rows; ++x) {
        sum += formula(x);
    }
    return sum;
}

/// Prints the main loop's rows, and gives its sum.
double mainLoop() {
    constexpr double mostTimesSlower = 10;
    const Codes codes = Compiler().compiler("sqrt((x+1)(x+2))");
    VM vm;
    double parserX = 0;
    mu::Parser parser;
    parser.DefineVar("x", &parserX);
    parser.SetExpr("sqrt((x+1)*(x+2))");

    const auto withCeval = [&](double x) {
        vm.setVar("x", x);
        return vm.run(codes);
    };
    const auto byHand = [](double x) { return std::sqrt((x + 1) * (x + 2)); };
    const auto withMuParser = [&](double x) {
        parserX = x;
        return parser.Eval();
    };
    const auto function = Compiler().function("sqrt((x+1)(x+2))", {"x"});
    const auto withFunction = [&](double x) { return function(x); };
    double sums[4] = {};
    const auto times = race({[&] { sums[0] = sumOver(withCeval); }, [&] { sums[1] = sumOver(byHand); },
                             [&] { sums[2] = sumOver(withMuParser); }, [&] { sums[3] = sumOver(withFunction); }},
                            static_cast<std::size_t>(loopRows));
    if (sums[0] != sums[1] || sums[2] != sums[1] || sums[3] != sums[1]) {
        throw std::logic_error("the main loops disagree");
    }
    const auto print = [&](const char* work, double time) {
        const double ratio = time / times[1];
        printRow(work, time, times[1], times[2]);
        std::printf("%.1f times hand-written | at most %g | %s |\n", ratio, mostTimesSlower,
                    verdict(ratio <= mostTimesSlower));
    };
    print("The main loop, `setVar` and `run`", times[0]);
    print("The main loop, `Compiler::function`", times[3]);
    return sums[0];
}

void requireClose(const std::vector<double>& values, const std::vector<double>& wanted) {
    const auto isClose = [](double a, double b) { return std::abs(a - b) <= 1e-13; };
    if (!std::equal(values.begin(), values.end(), wanted.begin(), isClose)) {
        throw std::logic_error("the columns disagree");
    }
}

void columns() {
    constexpr double leastTimesFaster = 3;
    const char* const wave = "sin(x)*exp(-x/500)+ln(x)";
    // Beyond a few hundred thousand, exp underflows, and <cmath> would be timed on its slow path.
    std::vector<double> xs(columnRows);
    for (std::size_t row = 0; row < columnRows; ++row) {
        xs[row] = 1 + static_cast<double>(row) / 1000;
    }
    std::vector<double> single(columnRows), parallel(columnRows), byHand(columnRows), parsed(columnRows);
    const Codes codes = Compiler().compiler(wave);
    VM oneThread, everyCore;
    oneThread.setThreads(1);
    double parserX = 0;
    mu::Parser parser;
    parser.DefineVar("x", &parserX);
    parser.SetExpr(wave);

    const auto handFormula = [](double x) { return std::sin(x) * std::exp(-x / 500) + std::log(x); };
    const auto parserFormula = [&](double x) {
        parserX = x;
        return parser.Eval();
    };
    const auto times = race({[&] { oneThread.runAll(codes, {{"x", xs.data()}}, single.data(), columnRows); },
                             [&] { everyCore.runAll(codes, {{"x", xs.data()}}, parallel.data(), columnRows); },
                             [&] { std::transform(xs.begin(), xs.end(), byHand.begin(), handFormula); },
                             [&] { std::transform(xs.begin(), xs.end(), parsed.begin(), parserFormula); }},
                            columnRows);
    requireClose(single, byHand);
    requireClose(parallel, byHand);
    requireClose(parsed, byHand);
    const auto print = [&](const char* work, double time) {
        const double ratio = times[2] / time;
        printRow(work, time, times[2], times[3]);
        std::printf("%.1f times as fast | at least %g | %s |\n", ratio, leastTimesFaster,
                    verdict(ratio >= leastTimesFaster));
    };
    print("`runAll` on W, 1M rows, one thread", times[0]);
    print("`runAll` on W, 1M rows, every core (peers on one)", times[1]);
}

}  // namespace

int main() {
    std::printf("Best ns for a row, on %u logical cores. W is `sin(x)*exp(-x/500)+ln(x)`, for x from 1 to 1001.\n\n",
                std::thread::hardware_concurrency());
    std::printf("| Work | Ceval | Hand-written C++ | muParser | Ratio | Target | |\n|---|---|---|---|---|---|---|\n");
    const double sum = mainLoop();
    columns();
    std::printf("\nThe main loop's sum: %.16g\n", sum);
}
