//! Runs the examples in the pages on the language and on machine code.

#[path = "../common/mod.rs"]
mod common;
mod manual;
mod suites;

use common::{compile, eval};
use jeval::{CommandClass, Compiler, Console, ErrorKind, Expression, Host, NoHost, Program, Result, Value, Vm};
use manual::{blocks, page};

const PAGES: [&str; 6] = ["language", "values", "functions", "scripts", "decimals", "other-tools"];

fn shown(outcome: Result<String>) -> String {
    outcome.unwrap_or_else(|error| format!("{} error", error.kind().name()))
}

/// An example ends at a comment `# → value`, or `# → kind error`.
fn check_examples(blocks: Vec<String>, run: impl Fn(&str) -> Result<String>) {
    assert!(!blocks.is_empty());
    let (mut source, mut failures) = (String::new(), Vec::new());
    for line in blocks.iter().flat_map(|block| block.lines()) {
        let Some((code, expected)) = line.split_once("# → ") else {
            source += &format!("{line}\n");
            continue;
        };
        let outcome = shown(run(&(std::mem::take(&mut source) + code)));
        if outcome != expected {
            failures.push(format!("{line} gives {outcome}"));
        }
    }
    assert_eq!(source, "", "an example has no result");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn run(program: Result<Program>, host: &mut dyn Host) -> Result<String> {
    Vm::new().run_value(&program?, host).map(|value: Value| value.to_source())
}

#[test]
fn the_language_examples_give_what_they_say() {
    for name in PAGES {
        check_examples(blocks(&format!("docs/{name}.md"), "jeval"), |source| {
            run(Compiler::new().compile(source), &mut NoHost)
        });
    }
    check_examples(blocks("docs/decimals.md", "jeval-decimal"), |source| {
        run(Compiler::decimal().compile(source), &mut NoHost)
    });
}

#[test]
fn the_expression_examples_give_what_they_say() {
    check_examples(blocks("docs/expressions.md", "expression"), |line| {
        let (operation, source) = line.split_once(' ').unwrap();
        let expression = Expression::parse(source.trim())?;
        Ok(match operation {
            "print" => expression.to_string(),
            "simplify" => expression.simplify(&[])?.to_string(),
            "derivative" => expression.derivative("x")?.to_string(),
            _ => panic!("{line}"),
        })
    });
}

/// Takes what is printed, and is at the end of its input.
struct Silent;

impl Host for Silent {
    fn print(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn input(&mut self, _: usize) -> Result<Option<String>> {
        Ok(None)
    }
}

#[test]
fn every_function_gives_the_result_of_its_example() {
    let compiler = Compiler::new();
    compiler.set_console(Console::PrintAndInput);
    for function in compiler.builtins() {
        assert_eq!(
            shown(run(compiler.compile(function.example), &mut Silent)),
            function.result,
            "{}",
            function.example
        );
    }
}

#[test]
fn the_upgrade_note_lists_exactly_the_functions_that_the_plain_reading_lacks() {
    let compiler = Compiler::new();
    compiler.set_console(Console::PrintAndInput);
    let is_unknown =
        |name: &&str| compiler.compile_plain(&format!("{name}()")).is_err_and(|error| error.kind() == ErrorKind::Name);
    let mut lacking: Vec<&str> = compiler.builtins().iter().map(|function| function.name).filter(is_unknown).collect();
    let text = page("docs/language.md");
    let rows =
        text.lines().filter(|line| line.starts_with("| Functions of numbers") || line.starts_with("| Other functions"));
    let mut listed: Vec<&str> = rows.flat_map(|row| row.split('`').nth(1).unwrap().split(' ')).collect();
    lacking.sort_unstable();
    listed.sort_unstable();
    assert_eq!(listed, lacking);
}

#[test]
fn the_reports_are_as_shown() {
    for block in [blocks("docs/language.md", "report"), blocks("README.md", "report")].concat() {
        let source = block.lines().find_map(|line| line.strip_prefix(" 1 │ ")).unwrap();
        assert_eq!(format!("{}\n", eval(source).unwrap_err()), block);
    }
}

#[test]
fn the_machine_code_examples_give_what_they_say() {
    let examples = blocks("docs/machine-code.md", "machine");
    for block in &examples {
        if let Some(source) = block.lines().next().and_then(|line| line.strip_prefix("# compiled from: ")) {
            assert_eq!(Program::decode(block).unwrap().encode(), compile(source).encode());
        }
    }
    check_examples(examples, |code| run(Program::decode(code), &mut NoHost));
}

#[test]
fn every_class_of_command_is_described() {
    let text = page("docs/machine-code.md");
    for class in CommandClass::ALL {
        assert!(text.contains(&format!("`{}`", class.name())), "{}", class.name());
    }
}
