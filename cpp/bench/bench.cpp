// Times Ceval beside hand-written C++, ExprTk and muParser, and prints a Markdown table.
#include <Ceval/Ceval2.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <limits>
#include <regex>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "peers.h"

namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;
/// Does the work once, and gives a number by which the entrants are compared.
using Pass = std::function<double()>;

constexpr double absent = std::numeric_limits<double>::quiet_NaN();
// Volatile, so that the compiler cannot work out a hand-written sum ahead of time.
volatile int loopRows = 10'000;
volatile int gridSide = 32;
constexpr std::size_t columnRows = 1'000'000;

/// The best time of each pass in ns for a row. They take turns, so that noise falls on all alike, and must give the
/// first one's number to within `tolerance` of it. An empty pass is absent.
std::vector<double> race(const std::vector<Pass>& passes, double rows, double tolerance = 0,
                         Clock::duration time = 3s) {
    std::vector<double> best(passes.size(), absent);
    const double wanted = passes[0]();
    for (const auto deadline = Clock::now() + time; Clock::now() < deadline;) {
        for (std::size_t index = 0; index < passes.size(); ++index) {
            if (!passes[index]) {
                continue;
            }
            const auto start = Clock::now();
            const double result = passes[index]();
            const std::chrono::duration<double, std::nano> taken = Clock::now() - start;
            best[index] = std::fmin(best[index], taken.count() / rows);
            if (!(std::abs(result - wanted) <= tolerance * std::abs(wanted))) {
                throw std::logic_error("entrant " + std::to_string(index) + " disagrees with the first");
            }
        }
    }
    return best;
}

Pass ifExprTk(Pass pass) { return ExprTk::isPresent ? std::move(pass) : Pass(); }

struct Times {
    double ceval, byHand, exprTk, muParser;
};

/// The target is that Ceval takes at most `most` times the time of `peer`.
void printRow(const char* work, const Times& times, const char* peer, double peerTime, double most) {
    std::printf("| %s |", work);
    for (const double time : {times.ceval, times.byHand, times.exprTk, times.muParser}) {
        std::isnan(time) ? std::printf(" |") : std::printf(" %.2f |", time);
    }
    const double ratio = times.ceval / peerTime;
    if (std::isnan(ratio)) {
        std::printf(" | at most %.2g | not measured |\n", most);
    } else {
        std::printf(" %.2f times %s | at most %.2g | %s |\n", ratio, peer, most, ratio <= most ? "met" : "missed");
    }
}

// Each loop is a function of its own, so that no entrant's registers depend on another's.
template <typename Formula>
[[gnu::noinline]] double sumOver(Formula formula) {
    double sum = 0;
    for (int x = 1, rows = loopRows; x <= rows; ++x) {
        sum += formula(x);
    }
    return sum;
}

/// Prints the main loop's rows, and gives its sum.
double mainLoop() {
    const Codes codes = Compiler().compiler("sqrt((x+1)(x+2))");
    const auto function = Compiler().function("sqrt((x+1)(x+2))", {"x"});
    VM vm;
    double peerX = 0;
    const ExprTk exprTk("sqrt((x+1)*(x+2))", {{"x", &peerX}});
    const MuParser muParser("sqrt((x+1)*(x+2))", {{"x", &peerX}});

    const auto byHand = [](double x) { return std::sqrt((x + 1) * (x + 2)); };
    double (*volatile const pointer)(double) = byHand;
    const auto withFunction = [&](double x) { return function(x); };
    const auto withVm = [&](double x) {
        vm.setVar("x", x);
        return vm.run(codes);
    };
    const auto withPeer = [&](const auto& peer) {
        return sumOver([&](double x) {
            peerX = x;
            return peer();
        });
    };
    const auto times = race({[&] { return sumOver(byHand); }, ifExprTk([&] { return withPeer(exprTk); }),
                             [&] { return withPeer(muParser); }, [&] { return sumOver(withFunction); },
                             [&] { return sumOver(withVm); }, [&] { return sumOver(pointer); }},
                            loopRows);
    const Times called{times[3], times[0], times[1], times[2]}, run{times[4], times[0], times[1], times[2]};
    printRow("The main loop, `Compiler::function`", called, "ExprTk", called.exprTk, 1);
    printRow("The main loop, `Compiler::function`", called, "hand-written", called.byHand, 1.5);
    // Around any call that it cannot inline, the loop keeps its sum in memory.
    std::printf("| The main loop, by hand behind a function pointer | | %.2f | | | %.2f times hand-written | | |\n",
                times[5], times[5] / times[0]);
    printRow("The main loop, `setVar` and `run`", run, "muParser", run.muParser, 0.7);
    return sumOver(withVm);
}

/// The times of Ceval, ExprTk and muParser on a line of the corpus. Each call has a new value in the first variable.
std::vector<double> raceOnFormula(const std::string& line) {
    std::istringstream fields(line);
    std::string expected, assignments, source;
    std::getline(std::getline(std::getline(fields, expected, '\t'), assignments, '\t'), source);
    std::vector<std::string> names;
    std::vector<double> values;
    std::istringstream words(assignments);
    for (std::string name, value; std::getline(words, name, '=') && std::getline(words, value, ' ');) {
        if (names.empty() || std::regex_search(source, std::regex("\\b" + name + "\\b"))) {
            names.push_back(name);
            values.push_back(std::stod(value));
        }
    }
    Variables variables;
    for (std::size_t index = 0; index < names.size(); ++index) {
        variables.emplace_back(names[index], &values[index]);
    }
    // The peers' `log` is the natural one.
    const std::string forPeers = std::regex_replace(source, std::regex("log\\("), "log10(");
    const ExprTk exprTk(forPeers, variables);
    const MuParser muParser(forPeers, variables);
    const auto function = Compiler().function(source, names);
    const auto sum = [&, first = values[0]](const auto& formula) {
        return sumOver([&](double row) {
            values[0] = first + row * 1e-6;
            return formula();
        });
    };
    return race({[&] { return sum([&] { return function(values); }); }, ifExprTk([&] { return sum(exprTk); }),
                 [&] { return sum(muParser); }},
                loopRows, 1e-9, 100ms);
}

/// Gives whether the corpus is there.
bool corpus() {
    std::ifstream file(CORPUS);
    double logarithms[3] = {}, formulas = 0;
    for (std::string line; std::getline(file, line);) {
        if (!line.empty() && line.rfind("##", 0) != 0) {
            const auto times = raceOnFormula(line);
            std::transform(times.begin(), times.end(), logarithms, logarithms,
                           [](double time, double sum) { return sum + std::log(time); });
            ++formulas;
        }
    }
    const auto mean = [&](int entrant) { return std::exp(logarithms[entrant] / formulas); };
    printRow("The corpus, `Compiler::function`, geometric mean", {mean(0), absent, mean(1), mean(2)}, "ExprTk", mean(1),
             1);
    return formulas > 0;
}

double escape(double cr, double ci) {
    double x = 0, y = 0, n = 0;
    while (n < 200 && x * x + y * y <= 4) {
        const double t = x * x - y * y + cr;
        y = 2 * x * y + ci;
        x = t;
        n += 1;
    }
    return n;
}

template <typename Escape>
[[gnu::noinline]] double sumOverGrid(Escape rounds) {
    double sum = 0;
    for (int row = 0, side = gridSide; row < side; ++row) {
        for (int column = 0; column < side; ++column) {
            sum += rounds(-2 + 2.5 * column / side, -1.25 + 2.5 * row / side);
        }
    }
    return sum;
}

void mandelbrot() {
    const std::string loop = R"(x = 0; y = 0; n = 0
        while (n < 200 and x*x + y*y <= 4) { t = x*x - y*y + cr; y = 2*x*y + ci; x = t; n += 1 }
    )";
    const Codes point = Compiler().compiler(loop + "n");
    const Codes grid = Compiler().compiler(R"(total = 0
        for row in 0..side-1 { for column in 0..side-1 {
            cr = -2 + 2.5*column/side; ci = -1.25 + 2.5*row/side
    )" + loop + "total += n } }; total");
    VM vm;
    vm.setVar("side", gridSide);
    double peerCr = 0, peerCi = 0;
    const ExprTk exprTk(R"(var x := 0; var y := 0; var n := 0; var t := 0;
        while (n < 200 and x*x + y*y <= 4) { t := x*x - y*y + cr; y := 2*x*y + ci; x := t; n += 1 }; n)",
                        {{"cr", &peerCr}, {"ci", &peerCi}});

    const auto byHand = [](double cr, double ci) { return escape(cr, ci); };
    const auto withVm = [&](double cr, double ci) {
        vm.setVar("cr", cr);
        vm.setVar("ci", ci);
        return vm.run(point);
    };
    const auto withExprTk = [&](double cr, double ci) {
        peerCr = cr;
        peerCi = ci;
        return exprTk();
    };
    const auto times = race({[&] { return sumOverGrid(byHand); }, ifExprTk([&] { return sumOverGrid(withExprTk); }),
                             [&] { return sumOverGrid(withVm); }, [&] { return vm.run(grid); }},
                            gridSide * gridSide);
    printRow("Mandelbrot, a run for each point", {times[2], times[0], times[1], absent}, "hand-written", times[0], 1.5);
    printRow("Mandelbrot, the grid in one run", {times[3], times[0], absent, absent}, "hand-written", times[0], 1.5);
}

void requireClose(const std::vector<double>& values, const std::vector<double>& wanted) {
    const auto isClose = [](double a, double b) { return std::abs(a - b) <= 1e-13; };
    if (!std::equal(values.begin(), values.end(), wanted.begin(), isClose)) {
        throw std::logic_error("the columns disagree");
    }
}

void columns() {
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
    double peerX = 0;
    const ExprTk exprTk("sin(x)*exp(-x/500)+log(x)", {{"x", &peerX}});
    const MuParser muParser(wave, {{"x", &peerX}});

    const auto withVm = [&](VM& vm, std::vector<double>& output) {
        vm.runAll(codes, {{"x", xs.data()}}, output.data(), columnRows);
        return output.back();
    };
    const auto withFormula = [&](const auto& formula, std::vector<double>& output) {
        std::transform(xs.begin(), xs.end(), output.begin(), formula);
        return output.back();
    };
    const auto withPeer = [&](const auto& peer) {
        const auto formula = [&](double x) {
            peerX = x;
            return peer();
        };
        return withFormula(formula, parsed);
    };
    const auto handFormula = [](double x) { return std::sin(x) * std::exp(-x / 500) + std::log(x); };
    const auto times = race({[&] { return withFormula(handFormula, byHand); },
                             ifExprTk([&] { return withPeer(exprTk); }), [&] { return withPeer(muParser); },
                             [&] { return withVm(oneThread, single); }, [&] { return withVm(everyCore, parallel); }},
                            columnRows, 1e-13);
    requireClose(single, byHand);
    requireClose(parallel, byHand);
    requireClose(parsed, byHand);
    const auto print = [&](const char* work, double time) {
        printRow(work, {time, times[0], times[1], times[2]}, "hand-written", times[0], 1.0 / 3);
    };
    print("`runAll` on W, 1M rows, one thread", times[3]);
    print("`runAll` on W, 1M rows, every core (peers on one)", times[4]);
}

}  // namespace

int main() {
    std::printf("Best ns for a row, on %u logical cores. W is `sin(x)*exp(-x/500)+ln(x)`, for x from 1 to 1001.\n\n",
                std::thread::hardware_concurrency());
    std::printf("| Work | Ceval | Hand-written C++ | ExprTk | muParser | Ratio | Target | |\n");
    std::printf("|---|--:|--:|--:|--:|---|---|---|\n");
    const double sum = mainLoop();
    const bool hasCorpus = corpus();
    mandelbrot();
    columns();
    std::printf("\nThe main loop's sum: %.16g\n", sum);
    if (!hasCorpus) {
        std::printf("There is no corpus at %s.\n", CORPUS);
    }
    if (!ExprTk::isPresent) {
        std::printf(
            "ExprTk is left out. It is one header, exprtk.hpp, from its author's site or conda-forge's `exprtk`.\n");
        std::printf("To time it too, set EXPRTK_DIR to the folder that has the header, and build again.\n");
    }
}
