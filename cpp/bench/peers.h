// The evaluators that Ceval is timed beside. Each reads its variables from where the caller keeps them.
#pragma once

#include <muParser.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#ifdef HAS_EXPRTK
// Leaving out what the benchmark does not use shortens the build.
#define exprtk_disable_string_capabilities
#define exprtk_disable_rtl_io_file
#define exprtk_disable_rtl_vecops
#include <exprtk.hpp>
#endif

using Variables = std::vector<std::pair<std::string, double*>>;

class MuParser {
public:
    MuParser(const std::string& source, const Variables& variables) {
        parser_.DefineConst("pi", std::acos(-1.0));
        parser_.DefineConst("e", std::exp(1.0));
        for (const auto& [name, place] : variables) {
            parser_.DefineVar(name, place);
        }
        parser_.SetExpr(source);
    }

    double operator()() const { return parser_.Eval(); }

private:
    mu::Parser parser_;
};

#ifdef HAS_EXPRTK
class ExprTk {
public:
    static constexpr bool isPresent = true;

    ExprTk(const std::string& source, const Variables& variables);

    double operator()() const { return expression_.value(); }

private:
    exprtk::expression<double> expression_;
};
#else
/// Stands in where the header is missing. Its times are not printed.
struct ExprTk {
    static constexpr bool isPresent = false;

    ExprTk(const std::string&, const Variables&) {}

    double operator()() const { return 0; }
};
#endif
