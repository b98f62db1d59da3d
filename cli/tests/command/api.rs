//! Holds the command to the listing in `api.txt`.

use std::collections::BTreeSet;

use crate::support::{Server, jeval, piped};

fn listed() -> impl Iterator<Item = &'static str> {
    include_str!("../api.txt").lines().filter(|line| !line.starts_with('#'))
}

/// The flags in a command's help, as the listing spells them.
fn flags(command: &[&str]) -> Vec<String> {
    let help = jeval(&[command, &["--help"]].concat());
    let rows = help.success().lines().map(str::trim).filter(|row| row.starts_with('-'));
    let names = rows.flat_map(|row| {
        let aliases = row.split_once("[alias").into_iter().flat_map(|(_, rest)| rest.split_whitespace().skip(1));
        row.split_whitespace().take_while(|word| word.starts_with('-')).chain(aliases)
    });
    names.map(|name| [&["flag"], command, &[name.trim_end_matches([',', ']'])]].concat().join(" ")).collect()
}

#[test]
fn commands_flags_and_directives_match_the_listing() {
    let mut offered = BTreeSet::from_iter(flags(&[]));
    let help = jeval(&["--help"]);
    let rows = help.success().lines().skip_while(|&row| row != "Commands:").skip(1);
    for command in rows.map_while(|row| row.split_whitespace().next()) {
        offered.insert(format!("command {command}"));
        if command != "help" {
            offered.extend(
                flags(&[command]).into_iter().filter(|flag| !flag.ends_with("-h") && !flag.ends_with("--help")),
            );
        }
    }
    for directive in piped(&[], b":help").success().split_whitespace().filter(|word| word.starts_with(':')) {
        piped(&[], format!("{directive} 1").as_bytes()).success();
        offered.insert(format!("repl {directive}"));
    }
    assert_eq!(offered, listed().filter(|entry| !entry.starts_with("route")).map(String::from).collect());
}

#[test]
fn listed_routes_answer() {
    let server = Server::start();
    for route in listed().filter_map(|entry| entry.strip_prefix("route ")) {
        assert_eq!(server.get(&format!("{route}?expr=x")).status, 200, "{route}");
    }
}
