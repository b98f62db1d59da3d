//! Tells operands from flags where clap cannot: script files in place of a formula, and curves that start with a minus.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::{Arg, Command};

use crate::arguments;

/// The words of the command line, as clap is to read them.
pub fn arrange(command: &Command, mut words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_some_and(|word| word == "plot") {
        let rest = words.split_off(2);
        words.extend(flags_first(&arguments::plot(Command::new("plot")), &rest));
    } else if words.get(1..).and_then(|rest| first_operand(command, rest)).is_some_and(is_script) {
        words.insert(1, "run".into());
    }
    words
}

pub fn has_script_name(word: &OsStr) -> bool {
    Path::new(word).extension().is_some_and(|end| end.eq_ignore_ascii_case("jev") || end.eq_ignore_ascii_case("vm"))
}

pub fn is_script(word: &OsStr) -> bool {
    has_script_name(word) && Path::new(word).is_file()
}

fn first_operand<'a>(command: &Command, mut words: &'a [OsString]) -> Option<&'a OsStr> {
    loop {
        let word = words.first()?;
        // Only `run` has this flag, and it cannot be a formula.
        let length = if word == "--not-run-cl" || word == "--no-repl" { Some(1) } else { flag_length(command, word) };
        let Some(length) = length else { return Some(word) };
        words = words.get(length..)?;
    }
}

/// The flags, then `--` and the operands. Once clap takes several operands that may start with a minus, it sees no flag.
fn flags_first(command: &Command, mut words: &[OsString]) -> Vec<OsString> {
    let (mut flags, mut operands) = (Vec::new(), Vec::new());
    while let Some((word, rest)) = words.split_first() {
        if word == "--" {
            operands.extend_from_slice(rest);
            break;
        }
        // After a formula, `-oFILE` is the flag. In front of one, clap would take it for the formula.
        if let Some(file) = word.to_str().and_then(|text| text.strip_prefix("-o"))
            && !file.is_empty()
            && !operands.is_empty()
        {
            flags.push(format!("--output={}", file.strip_prefix('=').unwrap_or(file)).into());
            words = rest;
            continue;
        }
        let is_help = word == "-h" || word == "--help";
        let length = flag_length(command, word).or(is_help.then_some(1));
        let Some((taken, rest)) = words.split_at_checked(length.unwrap_or(1)) else {
            // A last flag lacks its value, which clap reports.
            return words.to_vec();
        };
        if length.is_some() { &mut flags } else { &mut operands }.extend_from_slice(taken);
        words = rest;
    }
    [flags, vec!["--".into()], operands].concat()
}

/// How many words a flag of `command` takes up, if `word` starts one.
fn flag_length(command: &Command, word: &OsStr) -> Option<usize> {
    let text = word.to_string_lossy();
    let (name, has_value) = text.split_once('=').map_or((&*text, false), |(name, _)| (name, true));
    let is_named = |flag: &&Arg| match name.strip_prefix("--") {
        Some(long) => flag.get_long() == Some(long),
        None => !has_value && flag.get_short().is_some_and(|short| name.chars().eq(['-', short])),
    };
    let flag = command.get_arguments().find(is_named)?;
    Some(if flag.get_action().takes_values() && !has_value { 2 } else { 1 })
}
