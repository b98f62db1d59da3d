//! `jeval run`.

use std::fs;

use crate::support::{Folder, Run, jeval, piped};

const SCRIPT: &str = "# größe\ngröße = 3\ngröße × 14\n";
const MACHINE_CODE: &str = ".const 6.0 -> r0\n.time 7.0 -> r0\n.return r0\n";

fn run(files: &[&[u8]]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let mut arguments = vec!["run".to_owned()];
    for (index, bytes) in files.iter().enumerate() {
        let path = folder.path().join(format!("file{index}.jev"));
        fs::write(&path, bytes).unwrap();
        arguments.push(path.display().to_string());
    }
    jeval(&arguments.iter().map(String::as_str).collect::<Vec<_>>())
}

fn encodings(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    [text.into(), marked.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_value() {
    for ending in ["\n", "\r\n", "\r"] {
        for bytes in encodings(&SCRIPT.replace('\n', ending)) {
            assert_eq!(run(&[&bytes]).success(), "42");
            assert_eq!(piped(&[], &bytes).success(), "3\n42");
        }
        for bytes in encodings(&MACHINE_CODE.replace('\n', ending)) {
            assert_eq!(run(&[&bytes]).success(), "42");
        }
    }
}

#[test]
fn other_encodings_are_named() {
    run(&[b"x = 1\r\n# gr\xF6\xDFe\r\nx"]).assert_fails(1, "0xF6 on line 2 is not UTF-8");
    run(&[b"1\0+\x002\0"]).assert_fails(1, "UTF-16 with no byte-order mark");
    run(&[b"\xFF\xFE\0\x001\0\0\0"]).assert_fails(1, "UTF-32");
    run(&[b"\xFF\xFE1\0+"]).assert_fails(1, "cut short");
}

#[test]
fn files_share_functions_variables_and_ans() {
    assert_eq!(run(&[b"f(x) = 2x; n = 1", MACHINE_CODE.as_bytes(), b"f(ans) + n"]).success(), "85");
    assert_eq!(piped(&["run", "-", "x=5"], b".initVar x -> r0\n.return r0").success(), "5");
}

#[test]
fn reports_name_the_file_and_line() {
    run(&[b"1", b"x = 1\r\n\r\nx + nope"]).assert_fails(1, "file1.jev:3:5");
    run(&[b".const 1 -> r0\n.retrun r0"]).assert_fails(1, "file0.jev:2:1");
    jeval(&["run", "no-such-file.jev"]).assert_fails(2, "cannot read no-such-file.jev");
    jeval(&["run", "x=1"]).assert_fails(2, "name a file");
}

#[test]
fn scripts_run_without_the_word_run() {
    let folder = Folder::with(&[("a.vm", MACHINE_CODE), ("b.jev", "ans + x"), ("c.txt", "1")]);
    assert_eq!(folder.jeval(&["a.vm", "b.jev", "x=0.5", "-n", "-l", "de"]).success(), "42,5");
    assert_eq!(folder.jeval(&["--steps", "9", "--not-run-cl", "--json", "a.vm"]).success(), "42");
    folder.jeval(&["a.vm", "lost.jev"]).assert_fails(2, "cannot read lost.jev");
    folder.jeval(&["lost.jev"]).assert_fails(1, "there is no file lost.jev");
    folder.jeval(&["-n", "a.vm"]).assert_fails(2, "write a.vm first");
    folder.jeval(&["c.txt"]).assert_fails(1, "name error");
    assert_eq!(folder.jeval(&["--", "a.vm", "a={vm: 7}"]).success(), "7");
    assert_eq!(folder.jeval(&["-n", "n=2"]).success(), "-2");
    assert_eq!(folder.jeval(&["-l", "l=3"]).success(), "-3");
}
