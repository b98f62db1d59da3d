//! Printing, checking, substituting, simplifying and differentiating.

#[path = "../common/mod.rs"]
mod common;
mod numbers;
mod properties;
mod values;

fn parse(source: &str) -> jeval::Expression {
    jeval::Expression::parse(source).unwrap_or_else(|error| panic!("{error}"))
}
