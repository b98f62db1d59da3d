//! Evaluates entries one after another, from a terminal with a line editor, or from a `pipe`.

mod completion;
mod directives;
mod entry;
mod pipe;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{env, fs, io};

use jeval::Host;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::failure::{Failure, Outcome};
use crate::session::Session;
use crate::{output, terminal};
use completion::Names;
use directives::Next;
use entry::Entry;
pub use pipe::pipe;

const HISTORY_ENTRIES: usize = 1000;

type LineEditor = Editor<Names, FileHistory>;

/// Set by Ctrl-C while an entry runs. While one is typed, the editor reads Ctrl-C as a key.
struct Interrupt(Arc<AtomicBool>);

impl Host for Interrupt {
    fn is_interrupted(&mut self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub fn interact(mut session: Session) -> Outcome {
    let mut interrupt = Interrupt(Arc::default());
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_ENTRIES);
    let mut editor = LineEditor::with_config(config.map_err(unusable)?.build()).map_err(unusable)?;
    // Ours comes after the editor is made, since that installs a Ctrl-C handler of its own.
    let flag = interrupt.0.clone();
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
        interrupt.0.store(false, Ordering::Relaxed);
        let outcome = directives::execute(&mut session, entry.text(), &mut interrupt);
        if interrupt.is_interrupted() {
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
