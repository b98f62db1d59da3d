//! The REPL in a real terminal: a tmux server of the test's own.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{JEVAL, wait_for};

struct Terminal(TempDir);

impl Terminal {
    /// Runs a shell script in which `$J` is the command.
    fn start(script: &str) -> Self {
        let terminal = Self(tempfile::tempdir().unwrap());
        fs::write(terminal.0.path().join("start.sh"), format!("trap : INT; {script}; echo ended $?; sleep 60"))
            .unwrap();
        terminal.tmux(&["new-session", "-d", "-x", "100", "-y", "100", "sh", "start.sh"]);
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-S"]).arg(self.0.path().join("socket")).args(arguments);
        tmux.current_dir(&self.0).env("J", JEVAL).env("JEVAL_HISTORY", self.0.path().join("state/history"));
        String::from_utf8(tmux.env_remove("NO_COLOR").output().expect("tmux is installed").stdout).unwrap()
    }

    /// Presses keys, then waits until the screen ends with `ending`. Gives the screen.
    #[track_caller]
    fn press(&self, keys: &[&str], ending: &str) -> String {
        self.tmux(&[&["send-keys"], keys].concat());
        wait_for(|| self.tmux(&["capture-pane", "-p"]), |screen| screen.trim_end().ends_with(ending))
    }

    fn has_color(&self) -> bool {
        self.tmux(&["capture-pane", "-p", "-e"]).contains("\x1b[3")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn it_edits_completes_continues_and_keeps_its_state() {
    let terminal = Terminal::start("\"$J\" --steps 1000000000000000");
    terminal.press(&[], ">");
    terminal.press(&["weight = 6", "Left", "1", "Enter"], "\n16\n>");
    terminal.press(&["2sq", "Tab", "wei", "Tab"], "> 2sqrt(weight");
    terminal.press(&["Enter"], "…");
    terminal.press(&[") + ans", "Enter"], "\n24\n>");
    assert!(terminal.press(&["weight = nope", "Enter"], "╯\n>").contains("`nope` has no value"));
    assert!(terminal.has_color());
    terminal.press(&["(1 +", "Enter"], "…");
    terminal.press(&["C-c"], "…\n>");
    terminal.press(&["while (1) { weight += 1 }", "Enter"], "}");
    // The terminal turns Ctrl-C into a signal only once the editor has let go of it.
    let interrupt = || terminal.tmux(&["send-keys", "C-c", ";", "capture-pane", "-p"]);
    wait_for(interrupt, |screen| screen.contains("the run was interrupted"));
    terminal.press(&["C-u"], ">");
    assert!(terminal.press(&[":va", "Tab", "Enter"], "weight = 16\n>").contains("ans = 24"));
    terminal.press(&["C-d"], "ended 0");
}

#[test]
#[ignore = "needs tmux"]
fn history_lasts_and_no_color_is_respected() {
    let terminal = Terminal::start("export NO_COLOR=1; \"$J\"; \"$J\"");
    terminal.press(&[], ">");
    terminal.press(&["6 * 7", "Enter"], "42\n>");
    terminal.press(&["C-d"], "leave.\n>");
    terminal.press(&["Up"], "leave.\n> 6 * 7");
    terminal.press(&[")", "Enter"], "╯\n>");
    assert!(!terminal.has_color());
}

#[test]
#[ignore = "needs tmux"]
fn run_opens_the_repl_unless_told_not_to() {
    let terminal = Terminal::start("echo 'f(x) = 3x; f(1)' > f.jev; \"$J\" run f.jev -n; \"$J\" run f.jev");
    assert!(terminal.press(&[], ">").starts_with("3\n3\nJeval"));
    terminal.press(&["f(ans)", "Enter", "ans + 1", "Enter"], "9\n> ans + 1\n10\n>");
    terminal.press(&[":quit", "Enter"], "ended 0");
}

#[test]
#[ignore = "needs tmux"]
fn it_completes_fields_and_serves_input() {
    let terminal = Terminal::start("\"$J\"");
    terminal.press(&[], ">");
    terminal.press(&["order = {items: [1, 2]}", "Enter"], "\n{items: [1, 2]}\n>");
    terminal.press(&["ord", "Tab", ".", "Tab", "Enter"], "order.items\n[1, 2]\n>");
    terminal.press(&["print('Name?'); upper(input())", "Enter"], "\nName?");
    terminal.press(&["ada", "Enter"], "\nada\nADA\n>");
    terminal.press(&["try { print('More?'); input() } except { 1 }", "Enter"], "\nMore?");
    terminal.press(&["a"], "\na");
    terminal.press(&["C-c"], "the run was interrupted\n>");
    terminal.press(&["exit", "Enter"], "ended 0");
}
