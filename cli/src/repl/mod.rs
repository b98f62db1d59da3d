//! Evaluates entries one after another, from a terminal with a line editor, or from a `pipe`.

mod completion;
mod directives;
mod entry;
mod pipe;
mod words;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs, io};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::failure::{Failure, Outcome};
use crate::session::Session;
use crate::streams::Keyboard;
use crate::{output, terminal};
use completion::Names;
use directives::Next;
use entry::Entry;
pub use pipe::pipe;

const HISTORY_ENTRIES: usize = 1000;

type LineEditor = Editor<Names, FileHistory>;

struct Keys<'a> {
    editor: &'a mut LineEditor,
    /// Set by Ctrl-C while an entry runs. While a line is typed, the editor reads Ctrl-C as a key.
    interrupt: &'a AtomicBool,
}

impl Keyboard for Keys<'_> {
    fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    fn read_line(&mut self) -> Outcome<Option<String>> {
        match self.editor.readline("") {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Eof) => Ok(None),
            Err(ReadlineError::Interrupted) => Err(Failure::Input("the run was interrupted".into())),
            Err(error) => Err(unusable(error)),
        }
    }
}

pub fn interact(mut session: Session) -> Outcome {
    let interrupt = Arc::new(AtomicBool::new(false));
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_ENTRIES);
    let mut editor = LineEditor::with_config(config.map_err(unusable)?.build()).map_err(unusable)?;
    // Ours comes after the editor is made, since that installs a Ctrl-C handler of its own.
    let flag = interrupt.clone();
    ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed)).map_err(unusable)?;
    // The REPL works without its history, so a file that cannot be read or written is no error.
    let history = history_file();
    if let Some(path) = &history {
        _ = path.parent().map(fs::create_dir_all);
        _ = editor.load_history(path);
    }
    let greeting = concat!("Jeval ", env!("CARGO_PKG_VERSION"), ". Type :help for help, Ctrl-D to leave.");
    output::print(&(terminal::paint(greeting, terminal::DIM, terminal::has_color(&io::stdout())) + "\n"))?;
    loop {
        editor.set_helper(Some(Names::of(&session)?));
        let Some(entry) = read_entry(&mut editor)? else { return Ok(()) };
        _ = editor.add_history_entry(entry.text());
        _ = history.as_ref().map(|path| editor.append_history(path));
        interrupt.store(false, Ordering::Relaxed);
        editor.set_helper(None);
        let mut keyboard = Keys { editor: &mut editor, interrupt: &interrupt };
        let outcome = directives::execute(&mut session, entry.text(), Some(&mut keyboard));
        if keyboard.is_interrupted() {
            // Ends the line on which the terminal echoed `^C`.
            output::print("\n")?;
        }
        match outcome {
            Ok(Next::Continue) => {}
            Ok(Next::Quit) => return Ok(()),
            Err(failure @ Failure::Output(_)) => return Err(failure),
            Err(failure) => failure.print(),
        }
    }
}

/// `None` when the user leaves.
fn read_entry(editor: &mut LineEditor) -> Outcome<Option<Entry>> {
    let mut entry = Entry::default();
    loop {
        match editor.readline(if entry.is_blank() { "> " } else { "… " }) {
            Ok(line) => entry.push(&line),
            Err(ReadlineError::Interrupted) => entry = Entry::default(),
            Err(ReadlineError::Eof) if entry.is_blank() => return Ok(None),
            Err(ReadlineError::Eof) => return Ok(Some(entry)),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Failure::Input("the terminal sent text that is not UTF-8".into()).print();
            }
            Err(error) => return Err(unusable(error)),
        }
        if entry.is_complete() {
            return Ok(Some(entry));
        }
    }
}

fn history_file() -> Option<PathBuf> {
    if let Some(chosen) = env::var_os("JEVAL_HISTORY") {
        return if chosen.is_empty() { None } else { Some(chosen.into()) };
    }
    let named = |variable| env::var_os(variable).filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let in_home = || Some(env::home_dir()?.join(".local/state"));
    Some(named("XDG_STATE_HOME").or_else(|| named("LOCALAPPDATA")).or_else(in_home)?.join("jeval/history"))
}

fn unusable(error: impl std::error::Error) -> Failure {
    Failure::Usage(format!("cannot use the terminal: {error}"))
}
