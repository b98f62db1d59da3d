// ExprTk's parser takes minutes to compile, so it has a file that seldom changes.
#include <stdexcept>

#include "peers.h"

ExprTk::ExprTk(const std::string& source, const Variables& variables) {
    exprtk::symbol_table<double> symbols;
    symbols.add_pi();
    symbols.add_constant("e", std::exp(1.0));
    for (const auto& [name, place] : variables) {
        symbols.add_variable(name, *place);
    }
    expression_.register_symbol_table(symbols);
    exprtk::parser<double> parser;
    if (!parser.compile(source, expression_)) {
        throw std::logic_error("ExprTk refuses " + source + ": " + parser.error());
    }
}
