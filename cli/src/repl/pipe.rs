//! Evaluates each complete line of standard input as soon as it arrives. An error does not stop the lines after it.

use std::mem;

use super::directives::{self, Next};
use super::entry::Entry;
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::session::Session;

/// The language's limit on a source. Input that never ends a line or a bracket must not fill the memory.
const LONGEST_ENTRY: usize = 4 << 20;

pub fn pipe(mut session: Session) -> Outcome {
    let (mut entry, mut lines_before, mut outcome) = (Entry::default(), 0, Ok(()));
    let (mut has_ended, mut is_readable) = (false, true);
    while !has_ended {
        let lines = &mut session.streams.standard_input;
        if entry.is_blank() {
            lines_before = lines.count();
            is_readable = true;
        }
        let room = LONGEST_ENTRY.saturating_sub(entry.text().len());
        match lines.read(room)? {
            Some(bytes) if bytes.len() > room => {
                return Err(Failure::Input(format!("at line {}, a script passes the limit of 4 MiB", lines.count())));
            }
            Some(bytes) => match input::decode(&bytes, lines.name(), lines.count()) {
                Ok(line) => entry.push(&line),
                Err(failure) => {
                    outcome = Err(report(&mut session, failure)?);
                    // Its brackets still say where its script ends, so that no part of that script runs.
                    entry.push(&String::from_utf8_lossy(&bytes));
                    is_readable = false;
                }
            },
            None => has_ended = true,
        }
        if entry.is_complete() || has_ended && !entry.is_blank() {
            let complete = mem::take(&mut entry);
            if !is_readable {
                continue;
            }
            match directives::execute(&mut session, complete.text(), None) {
                Ok(Next::Continue) => {}
                Ok(Next::Quit) => break,
                Err(failure) => outcome = Err(report(&mut session, failure.in_file("input", lines_before))?),
            }
        }
    }
    outcome
}

/// Gives what the command is to end with, and fails if it cannot go on.
fn report(session: &mut Session, failure: Failure) -> Outcome<Failure> {
    match session.streams.report(failure) {
        Failure::Reported => Ok(Failure::Reported),
        fatal => Err(fatal),
    }
}
