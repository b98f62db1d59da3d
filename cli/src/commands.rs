//! What each command does with its arguments.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::ArgMatches;
use jeval::{Compiler, Expression, NoHost};

use crate::failure::{Failure, Outcome};
use crate::output::{print, print_value};
use crate::plot::{self, Plot};
use crate::session::{Notation, Session};
use crate::terminal;
use crate::{input, inspect, repl, serve};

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
    let mut session = session(arguments)?;
    if !arguments.contains_id("EXPR") {
        return if io::stdin().is_terminal() { repl::interact(session) } else { repl::pipe(session) };
    }
    let formula = formula(arguments)?;
    let mut values = arguments.get_many::<String>("NAME=VALUE").into_iter().flatten();
    if values.any(|value| !value.contains('=')) && crate::arguments::command().find_subcommand(formula).is_some() {
        return Err(Failure::Usage(format!("write `{formula}` first, and its flags after it")));
    }
    assign_values(&session, arguments)?;
    print_value(session.evaluate(formula, &mut NoHost)?)
}

fn run(arguments: &ArgMatches) -> Outcome {
    let mut session = session(arguments)?;
    let mut files = Vec::new();
    for argument in arguments.get_many::<OsString>("FILE").into_iter().flatten() {
        match argument.to_str().filter(|text| is_assignment(text)) {
            Some(assignment) => _ = session.assign(assignment)?,
            None => files.push(Path::new(argument)),
        }
    }
    let mut last = None;
    for path in files {
        let text = input::read_file(path)?;
        last = Some(session.evaluate_file(&text).map_err(|error| Failure::in_file(error, &input::name_of(path)))?);
    }
    print_value(last.ok_or_else(|| Failure::Usage("name a file to run".into()))?)?;
    let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
    if is_interactive && !arguments.get_flag("no-repl") { repl::interact(session) } else { Ok(()) }
}

fn is_assignment(argument: &str) -> bool {
    argument.split_once('=').is_some_and(|(name, _)| !name.contains(['/', '\\', '.'])) && !Path::new(argument).exists()
}

fn simplify(arguments: &ArgMatches) -> Outcome {
    let formula = formula(arguments)?;
    let values = assign_values(&session(arguments)?, arguments)?;
    print(&format!("{}\n", Expression::parse(formula)?.simplify(&values)?))
}

fn differentiate(arguments: &ArgMatches) -> Outcome {
    let (formula, variable) = (formula(arguments)?, required::<String>(arguments, "VARIABLE"));
    check_name(&variable)?;
    print(&format!("{}\n", Expression::parse(formula)?.derivative(&variable)?))
}

fn check(arguments: &ArgMatches) -> Outcome {
    let names = arguments.get_many::<String>("vars").into_iter().flatten();
    let known: Vec<&str> = names.map(|name| name.trim()).filter(|name| !name.is_empty()).collect();
    known.iter().try_for_each(|name| check_name(name))?;
    let errors = Compiler::new().check(formula(arguments)?, &known);
    if errors.is_empty() { print("ok\n") } else { Err(Failure::Formula(errors, None)) }
}

fn check_name(name: &str) -> Outcome {
    jeval::Vm::new().set_var(name, 0.0).map_err(|error| Failure::Usage(error.to_string()))
}

fn draw(arguments: &ArgMatches) -> Outcome {
    let options = plot::Options {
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
    let plot = Plot::compute(formula(arguments)?, &options)?;
    match output {
        None => print(&plot.text(terminal::has_color(&io::stdout()))),
        Some(path) if path == Path::new("-") => print(&plot.svg()),
        Some(path) => fs::write(path, plot.svg())
            .map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display()))),
    }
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
    let session =
        Session::new(if optional(arguments, "prefix") == Some(true) { Notation::Prefix } else { Notation::Infix });
    if let Some(steps) = optional(arguments, "steps") {
        session.vm().set_step_limit(steps)?;
    }
    if let Some(seed) = optional(arguments, "seed") {
        session.vm().set_seed(seed)?;
    }
    Ok(session)
}

fn assign_values<'a>(session: &Session, arguments: &'a ArgMatches) -> Outcome<Vec<(&'a str, f64)>> {
    arguments.get_many::<String>("NAME=VALUE").into_iter().flatten().map(|value| session.assign(value)).collect()
}

/// A formula may start with a minus, so a mistyped flag arrives as one.
fn formula(arguments: &ArgMatches) -> Outcome<&str> {
    let formula = arguments.get_one::<String>("EXPR").map_or("", String::as_str);
    let is_word = |name: &str| name.len() > 1 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_flag = formula.strip_prefix("--").and_then(|rest| rest.split(['=', '-']).next()).is_some_and(is_word);
    if is_flag && env::args_os().all(|argument| argument != "--") {
        return Err(Failure::Usage(format!("there is no flag `{}`; try `--help`", formula.escape_debug())));
    }
    Ok(formula)
}

/// `None` too if the command has no such argument.
fn optional<T: Clone + Send + Sync + 'static>(arguments: &ArgMatches, name: &str) -> Option<T> {
    arguments.try_get_one(name).ok().flatten().cloned()
}

fn required<T: Clone + Send + Sync + 'static>(arguments: &ArgMatches, name: &str) -> T {
    optional(arguments, name).expect("the argument has a default")
}
