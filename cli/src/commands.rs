//! What each command does with its arguments.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::ArgMatches;
use jeval::{Compiler, Value};

use crate::failure::{Failure, Outcome};
use crate::files::Redirections;
use crate::output::{Format, print};
use crate::plot::{self, Plot};
use crate::session::{Notation, Numbers, Session};
use crate::{data, input, inspect, names, operands, repl, serve, terminal};

pub fn dispatch(arguments: &ArgMatches) -> Outcome {
    let Some((name, arguments)) = arguments.subcommand() else { return calculate(arguments) };
    match name {
        "run" => run(arguments),
        "code" => print(&session(arguments)?.compile(formula(arguments)?)?.encode()),
        "tree" => print(&inspect::tree(&session(arguments)?.outline(formula(arguments)?)?)),
        "simplify" => simplify(arguments),
        "diff" => differentiate(arguments),
        "check" => check(arguments),
        "plot" => draw(arguments),
        "serve" => serve::serve(SocketAddr::new(required(arguments, "host"), required(arguments, "port"))),
        _ => unreachable!("`{name}` is declared in `arguments` and missing here"),
    }
}

fn calculate(arguments: &ArgMatches) -> Outcome {
    if !arguments.contains_id("EXPR") {
        let session = running_session(arguments, &[])?;
        return if io::stdin().is_terminal() { repl::interact(session) } else { repl::pipe(session) };
    }
    let formula = formula(arguments)?;
    if let Some(stray) = later_operands(arguments).find(|value| !value.contains('=')) {
        if crate::arguments::command().find_subcommand(formula).is_some() {
            return Err(Failure::Usage(format!("write `{formula}` first, and its flags after it")));
        }
        if operands::is_script(stray.as_ref()) {
            return Err(Failure::Usage(format!("write {stray} first, and its values and flags after it")));
        }
    }
    let mut session = running_session(arguments, &[])?;
    assign_values(&mut session, later_operands(arguments))?;
    match session.evaluate(formula, None) {
        Ok(value) => session.print(&value),
        Err(failure) => Err(session.streams.report(note_missing_file(failure, formula))),
    }
}

/// A mistyped name of a script is read as a formula.
fn note_missing_file(failure: Failure, formula: &str) -> Failure {
    match failure.error() {
        Some(error) if operands::has_script_name(formula.as_ref()) && !Path::new(formula).exists() => {
            let note = format!("there is no file {}, so this was read as a formula", formula.escape_debug());
            Failure::Noted(error.clone(), note)
        }
        _ => failure,
    }
}

fn run(arguments: &ArgMatches) -> Outcome {
    let (mut assignments, mut paths) = (Vec::new(), Vec::new());
    for argument in arguments.get_many::<OsString>("FILE").into_iter().flatten() {
        match argument.to_str().filter(|text| is_assignment(text)) {
            Some(assignment) => assignments.push(assignment),
            None => paths.push(Path::new(argument)),
        }
    }
    if paths.is_empty() {
        return Err(Failure::Usage("name a file to run".into()));
    }
    // All are read first, so that a mistyped name runs nothing and empties no output file.
    let texts = paths.iter().map(|path| input::read_file(path)).collect::<Outcome<Vec<_>>>()?;
    let mut session = running_session(arguments, &paths)?;
    assign_values(&mut session, assignments)?;
    let mut last = Value::Null;
    for (path, text) in paths.iter().zip(texts) {
        let outcome = session.evaluate_file(&text);
        last = outcome.map_err(|failure| session.streams.report(failure.in_file(&input::name_of(path), 0)))?;
    }
    session.print(&last)?;
    let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
    if is_interactive && !arguments.get_flag("no-repl") { repl::interact(session) } else { Ok(()) }
}

fn is_assignment(argument: &str) -> bool {
    argument.split_once('=').is_some_and(|(name, _)| !name.contains(['/', '\\'])) && !Path::new(argument).exists()
}

fn simplify(arguments: &ArgMatches) -> Outcome {
    let formula = formula(arguments)?;
    let mut session = session(arguments)?;
    let values = assign_values(&mut session, later_operands(arguments))?;
    print(&format!("{}\n", session.compiler().parse(formula)?.simplify_values(&values)?))
}

fn differentiate(arguments: &ArgMatches) -> Outcome {
    let (formula, variable) = (formula(arguments)?, required::<String>(arguments, "VARIABLE"));
    let variable = names::read(&variable)?;
    let compiler = if arguments.get_flag("decimal") { Compiler::decimal() } else { Compiler::new() };
    print(&format!("{}\n", compiler.parse(formula)?.derivative(variable)?))
}

fn check(arguments: &ArgMatches) -> Outcome {
    let given = arguments.get_many::<String>("vars").into_iter().flatten().filter(|name| !name.trim().is_empty());
    let known = given.map(|name| names::read(name)).collect::<Outcome<Vec<_>>>()?;
    let errors = session(arguments)?.compiler().check(formula(arguments)?, &known);
    if errors.is_empty() { print("ok\n") } else { Err(Failure::Formula(errors, None)) }
}

fn draw(arguments: &ArgMatches) -> Outcome {
    let (assignments, more): (Vec<_>, Vec<_>) = later_operands(arguments).partition(|text| sets_a_name(text));
    let formulas = [&[formula(arguments)?], &more[..]].concat();
    more.into_iter().try_for_each(check_not_a_flag)?;
    let options = plot::Options {
        values: assign_values(&mut session(arguments)?, assignments)?,
        x: optional(arguments, "x"),
        y: optional(arguments, "y"),
        z: optional(arguments, "z"),
        steps: optional(arguments, "steps"),
        deadline: None,
    };
    let output = arguments.get_one::<PathBuf>("output");
    if let Some(path) = output {
        check_svg_name(path)?;
    }
    let plot = Plot::compute(&formulas, &options)?;
    match output {
        None => print(&plot.text(terminal::has_color(&io::stdout()))),
        Some(path) if path == Path::new("-") => print(&plot.svg()),
        Some(path) => fs::write(path, plot.svg())
            .map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display()))),
    }
}

/// Tells `a=2` from formulas and scripts such as `x==2`, `x<=2` and `a = 2; a x`.
fn sets_a_name(operand: &str) -> bool {
    operand.split_once('=').is_some_and(|(name, value)| {
        let is_name =
            !name.is_empty() && name.trim().chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '`' | ' '));
        is_name && !value.starts_with('=') && !value.contains([';', '\n'])
    })
}

/// Refuses a name that promises another format. Other names pass, as a temporary file may end in anything.
fn check_svg_name(path: &Path) -> Outcome {
    const OTHER_FORMATS: &[&str] = &[
        "avif", "bmp", "emf", "eps", "gif", "heic", "ico", "jpeg", "jpg", "jxl", "pdf", "png", "ppm", "ps", "svgz",
        "tif", "tiff", "webp", "wmf",
    ];
    let extension = path.extension().unwrap_or_default();
    if OTHER_FORMATS.iter().any(|format| extension.eq_ignore_ascii_case(format)) {
        let (format, svg) = (extension.to_ascii_uppercase(), path.with_extension("svg"));
        let message = format!("a plot is written as SVG, not as {}; name the file {}", format.display(), svg.display());
        return Err(Failure::Usage(message));
    }
    Ok(())
}

fn session(arguments: &ArgMatches) -> Outcome<Session> {
    let is_set = |flag| optional(arguments, flag) == Some(true);
    let numbers = if is_set("decimal") { Numbers::Decimals } else { Numbers::Doubles };
    let session = Session::new(if is_set("prefix") { Notation::Prefix } else { Notation::Infix }, numbers);
    if let Some(steps) = optional(arguments, "steps") {
        session.vm().set_step_limit(steps)?;
    }
    if let Some(seed) = optional(arguments, "seed") {
        session.vm().set_seed(seed)?;
    }
    Ok(session)
}

/// A session with its data and its streams, for the `scripts` that have been read.
fn running_session(arguments: &ArgMatches, scripts: &[&Path]) -> Outcome<Session> {
    let path = |name| arguments.get_one::<PathBuf>(name).map(PathBuf::as_path);
    let mut session = session(arguments)?;
    if let Some(path) = path("data") {
        data::load(path, session.vm(), session.numbers)?;
    }
    let redirections = Redirections { stdin: path("stdin"), stdout: path("stdout"), stderr: path("stderr") };
    session.streams.redirect(redirections.open(&[scripts, path("data").as_slice()].concat())?);
    let decimal_sign = optional(arguments, "locale").unwrap_or(".");
    session.streams.decimal_sign = decimal_sign;
    session.format = if arguments.get_flag("json") { Format::Json } else { Format::Text { decimal_sign } };
    Ok(session)
}

/// What follows the formula.
fn later_operands(arguments: &ArgMatches) -> impl Iterator<Item = &str> {
    arguments.get_many::<String>("NAME=VALUE").into_iter().flatten().map(String::as_str)
}

fn assign_values<'a>(
    session: &mut Session,
    assignments: impl IntoIterator<Item = &'a str>,
) -> Outcome<Vec<(&'a str, Value)>> {
    assignments.into_iter().map(|assignment| session.assign(assignment)).collect()
}

fn formula(arguments: &ArgMatches) -> Outcome<&str> {
    let formula = arguments.get_one::<String>("EXPR").map_or("", String::as_str);
    check_not_a_flag(formula).map(|()| formula)
}

/// A formula may start with a minus, so a mistyped flag arrives as one.
fn check_not_a_flag(formula: &str) -> Outcome {
    let is_word = |name: &str| name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_flag = formula.strip_prefix("--").and_then(|rest| rest.split(['=', '-']).next()).is_some_and(is_word);
    if is_flag && env::args_os().all(|argument| argument != "--") {
        return Err(Failure::Usage(format!("there is no flag `{}`; try `--help`", formula.escape_debug())));
    }
    Ok(())
}

/// `None` too if the command has no such argument.
fn optional<T: Clone + Send + Sync + 'static>(arguments: &ArgMatches, name: &str) -> Option<T> {
    arguments.try_get_one(name).ok().flatten().cloned()
}

fn required<T: Clone + Send + Sync + 'static>(arguments: &ArgMatches, name: &str) -> T {
    optional(arguments, name).expect("the argument has a default")
}
