//! Runs the `console` blocks of the manual in a shell, and compares what they print.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;
use std::{env, iter};

use crate::support::JEVAL;

#[test]
fn the_examples_print_what_the_manual_says() {
    let folder = tempfile::tempdir().unwrap();
    let inherited = env::var_os("PATH").unwrap();
    let path =
        env::join_paths(iter::once(Path::new(JEVAL).parent().unwrap().into()).chain(env::split_paths(&inherited)));
    let blocks = include_str!("../../../docs/cli.md").split("```console").skip(1);
    let examples: Vec<&str> =
        blocks.flat_map(|block| block.split("```").next().unwrap().split("\n$ ").skip(1)).collect();
    assert!(examples.len() > 10);
    for example in examples {
        // A line that starts with `> ` continues the command.
        let mut ends = example.match_indices('\n').map(|(at, _)| at);
        let end = ends.find(|&at| !example[at..].starts_with("\n> ")).unwrap_or(example.len());
        let (command, expected) = (example[..end].replace("\n> ", "\n"), example.get(end + 1..).unwrap_or_default());
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(&folder).env("PATH", path.as_ref().unwrap());
        let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
        assert_eq!(printed.trim_end(), expected.trim_end(), "{command}");
    }
}
