//! Runs the `jeval` binary as users do. The tests in `page` and `terminal` run with `--ignored`.

mod api;
mod browser;
mod calculator;
mod cases;
mod files;
mod manual;
mod page;
mod plots;
mod server;
mod streams;
mod support;
mod syntax;
mod terminal;
mod values;
