//! `print`, `input`, and the files that stand in for the standard streams.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};

use crate::support::{Folder, Run, jeval, piped, start};

const READ_ALL: &str = "xs = []; while input() as line { xs += [line] }; xs";

#[test]
fn input_gives_each_line_and_then_null() {
    assert_eq!(piped(&[READ_ALL], b"\xEF\xBB\xBFa\r\n\r\nb\rc").success(), r#"["a", "", "b", "c"]"#);
    assert_eq!(piped(&[READ_ALL], b"\xFF\xFEa\0\n\0").success(), r#"["a",]"#);
    assert_eq!(jeval(&["input() ?? input() ?? 'none'"]).success(), "none");
    piped(&[READ_ALL], b"a\n\xF6").assert_fails(1, "0xF6 on line 2");
    assert_eq!(piped(&["try { input() } except value { input() }"], b"\xF6\nnext").success(), "next");
    piped(&["input()"], &vec![b'a'; 65 << 20]).assert_fails(1, "memory limit");
}

#[test]
fn a_pipe_of_scripts_shares_its_lines_with_input() {
    let run = piped(&[], b"upper(input())\nabc\nprint(ans, 1)\nnope");
    assert_eq!(run.output, "ABC\nABC 1\n");
    run.assert_fails(1, "input:4:");
}

#[test]
fn what_is_printed_arrives_before_a_wait_and_during_a_long_run() {
    let script = "print('Name?'); print('Hello', input()); while 1 {}";
    let mut child = start(&[script, "--steps", "1000000000000000"]);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "Name?");
    child.stdin.take().unwrap().write_all(b"Ada\n").unwrap();
    let greeting = lines.next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(greeting.unwrap().unwrap(), "Hello Ada");
}

#[test]
fn a_closed_pipe_ends_a_script_quietly_and_cannot_be_caught() {
    let mut child = start(&["while 1 { try { print('y') } except {} }", "--steps", "1000000000000000"]);
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    Run::of(child.wait_with_output().unwrap()).success();
}

#[test]
fn the_streams_go_to_files_and_the_result_does_not() {
    let folder = Folder::with(&[("a.jev", "print(input()); num(input())"), ("good", "a\n2"), ("bad", "b\nx")]);
    let run = |input, reports| folder.jeval(&["a.jev", "--stdin", input, "--stdout", "out", "--stderr", reports]);
    assert_eq!(run("good", "log").success(), "2");
    assert_eq!([folder.read("out"), folder.read("log")], ["a\n", ""]);
    let failed = run("bad", "log");
    assert_eq!((failed.status, failed.output + &failed.errors), (Some(1), String::new()));
    assert!(folder.read("out") == "b\n" && folder.read("log").contains("a.jev:1:"));
    run("bad", "./out");
    assert!(folder.read("out").starts_with("b\nvalue error"));
    run("lost", "log").assert_fails(2, "cannot read lost");
    assert!(folder.read("out").starts_with("b\n"));
    run("good", "lost/log").assert_fails(2, "cannot write lost/log");
}

#[test]
fn a_file_that_is_read_is_never_emptied() {
    let files = [("a.jev", "print(1)"), ("in", "line"), ("data", "{}")];
    let folder = Folder::with(&files);
    let path = |name| folder.0.path().join(name);
    fs::hard_link(path("in"), path("link")).unwrap();
    for flag in ["--stdout", "--stderr"] {
        for name in ["a.jev", "./in", "link", "data"] {
            folder.jeval(&["a.jev", "--stdin", "in", "--data", "data", flag, name]).assert_fails(2, "also read");
        }
        let redirected = folder.command(&["1", flag, "in"]).stdin(File::open(path("in")).unwrap()).output();
        Run::of(redirected.unwrap()).assert_fails(2, "also read");
    }
    for (name, text) in files {
        assert_eq!(folder.read(name), text);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    jeval(&["print(1)", "--stdout", "/dev/full"]).assert_fails(2, "cannot write the output");
}
