//! The `jeval` command: a calculator, a REPL, an inspector and a plotter, on the core's public interface.

mod arguments;
mod commands;
mod data;
mod failure;
mod files;
mod input;
mod inspect;
mod lines;
mod locale;
mod names;
mod operands;
mod output;
mod plot;
mod repl;
mod serve;
mod session;
mod streams;
mod terminal;

use std::env;
use std::process::ExitCode;

fn main() -> ExitCode {
    let command = arguments::command();
    let words = operands::arrange(&command, env::args_os().collect());
    match commands::dispatch(&command.get_matches_from(words)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.print();
            failure.exit_code()
        }
    }
}
