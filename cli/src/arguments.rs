//! The commands and flags.

use std::ffi::OsString;
use std::net::IpAddr;
use std::path::PathBuf;

use clap::{Arg, ArgAction, Command, value_parser};

use crate::locale;
use crate::plot::Range;

const EXAMPLES: &str = "\
With no formula, opens a REPL on a terminal, or evaluates each line of a pipe.
Files that end in .jev or .vm are run, as by `jeval run`.

Examples:
  jeval '-16+5^(8-5)'
  jeval 'a x^2' a=2 x=3
  jeval --data order.json 'sum(i in items, i.price * i.qty)'
  jeval shapes.jev main.jev -n
  jeval --prefix '- (* 10 10) (+ 1 1 1)'
  jeval plot 'sin(r)/r' -o ripple.svg";

pub fn command() -> Command {
    Command::new("jeval")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Evaluates, inspects and plots formulas")
        .after_help(EXAMPLES)
        .args_conflicts_with_subcommands(true)
        .args([formula().required(false), values(), prefix()])
        .args(running())
        .subcommands([
            Command::new("run").about("Runs scripts or machine code, and prints the last value").defer(run),
            Command::new("code").about("Prints the machine code").args([formula(), prefix(), decimal()]),
            Command::new("tree").about("Draws the syntax tree").args([formula(), prefix(), decimal()]),
            Command::new("simplify").about("Fills in values and folds constants").args([
                formula_only(),
                values(),
                decimal(),
            ]),
            Command::new("diff").about("Prints the derivative").args([
                formula_only(),
                Arg::new("VARIABLE").default_value("x").help("The variable to differentiate by"),
                decimal(),
            ]),
            Command::new("check").about("Reports mistakes, and runs nothing").args([
                formula(),
                option("vars", "NAMES", "The variables that will have values, as in x,y")
                    .value_delimiter(',')
                    .action(ArgAction::Append),
                decimal(),
            ]),
            Command::new("plot").about("Plots curves over x, or a surface over x, y and r").defer(plot),
            Command::new("serve").about("Serves the plotter page").args([
                option("port", "N", "The port, or 0 for any free one")
                    .value_parser(value_parser!(u16))
                    .default_value("8000"),
                option("host", "ADDRESS", "The address to listen on")
                    .value_parser(value_parser!(IpAddr))
                    .default_value("127.0.0.1"),
            ]),
        ])
}

fn run(command: Command) -> Command {
    let files = Arg::new("FILE")
        .required(true)
        .num_args(1..)
        .value_parser(value_parser!(OsString))
        .help("Files to run in order, - for standard input, or NAME=VALUE to set a variable first");
    let no_repl = switch("no-repl", "Does not open the REPL afterwards").short('n').visible_alias("not-run-cl");
    // Without a file, `-l` is a formula.
    command.args([files, no_repl]).args(running()).mut_arg("locale", |locale| locale.short('l'))
}

/// The flags of all that runs scripts.
fn running() -> [Arg; 9] {
    [
        decimal(),
        file("data", "Takes the variables from a JSON object"),
        switch("json", "Prints results as JSON"),
        option("locale", "NAME", "Prints numbers with the decimal sign of a locale, such as de_DE")
            .value_parser(locale::decimal_sign),
        file("stdin", "The file that input() reads"),
        file("stdout", "The file that print() writes"),
        file("stderr", "The file for the reports of errors in scripts"),
        steps(),
        seed(),
    ]
}

pub fn plot(command: Command) -> Command {
    let range = |name, help| option(name, "FROM..TO", help).allow_hyphen_values(true).value_parser(Range::parse);
    command.args([
        formula(),
        values().value_name("EXPR|NAME=VALUE").help("More curves, and values for other variables"),
        file("output", "Writes SVG to this file, or with - to standard output").short('o'),
        range("x", "The range of x [default: -10..10, or -15..15 for a surface]"),
        range("y", "The range of y [default: fits the curves, or -15..15 for a surface]"),
        range("z", "The heights of a surface [default: fits the surface]"),
        steps().help("The step limit of the whole plot [default: 100000000]"),
    ])
}

fn formula() -> Arg {
    Arg::new("EXPR").required(true).allow_hyphen_values(true).help("A formula or script, in quotes")
}

fn formula_only() -> Arg {
    formula().help("A formula, in quotes")
}

fn values() -> Arg {
    Arg::new("NAME=VALUE").num_args(1..).action(ArgAction::Append).help("Values for its variables")
}

fn prefix() -> Arg {
    switch("prefix", "Reads prefix notation, as in '+ 5 6'")
}

fn decimal() -> Arg {
    switch("decimal", "Computes in decimals of 34 digits, as for money")
}

fn steps() -> Arg {
    option("steps", "N", "The step limit of a run [default: 100000000]").value_parser(value_parser!(i64).range(0..))
}

fn seed() -> Arg {
    option("seed", "N", "Makes random() repeatable").allow_negative_numbers(true).value_parser(value_parser!(i64))
}

fn file(name: &'static str, help: &'static str) -> Arg {
    option(name, "FILE", help).value_parser(value_parser!(PathBuf))
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}
