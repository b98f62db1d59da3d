//! Evaluates each complete line of standard input as soon as it arrives. An error does not stop the lines after it.

use std::io::{self, BufRead, Bytes};
use std::mem;

use jeval::NoHost;

use super::directives::{self, Next};
use super::entry::Entry;
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::session::Session;

const NAME: &str = "the input";
/// The language's limit on a source. Input that never ends a line or a bracket must not fill the memory.
const LONGEST_ENTRY: usize = 4 << 20;

pub fn pipe(session: Session) -> Outcome {
    let mut stdin = io::stdin().lock();
    let start = stdin.fill_buf().map_err(|error| input::unreadable(NAME, &error))?;
    if input::starts_utf16(start) {
        evaluate_lines(session, input::read(stdin, NAME)?.as_bytes())
    } else {
        evaluate_lines(session, stdin)
    }
}

fn evaluate_lines(mut session: Session, source: impl BufRead) -> Outcome {
    let mut lines = Lines { source: source.bytes(), count: 0, after_return: false };
    let (mut entry, mut first_line, mut outcome) = (Entry::default(), 0, Ok(()));
    let (mut has_ended, mut is_readable) = (false, true);
    while !has_ended {
        if entry.is_blank() {
            first_line = lines.count + 1;
            is_readable = true;
        }
        match lines.read(LONGEST_ENTRY.saturating_sub(entry.text().len()))? {
            Some(bytes) => match input::decode(&bytes, NAME, lines.count) {
                Ok(line) => entry.push(&line),
                Err(failure) => {
                    failure.print();
                    outcome = Err(Failure::Reported);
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
            match directives::execute(&mut session, complete.text(), &mut NoHost) {
                Ok(Next::Continue) => {}
                Ok(Next::Quit) => break,
                Err(failure @ Failure::Output(_)) => return Err(failure),
                Err(mut failure) => {
                    if let Failure::Formula(_, place) = &mut failure {
                        *place = Some(("input".into(), first_line - 1));
                    }
                    failure.print();
                    outcome = Err(Failure::Reported);
                }
            }
        }
    }
    outcome
}

/// Lines that end with LF, CR LF or CR.
struct Lines<R> {
    source: Bytes<R>,
    count: usize,
    after_return: bool,
}

impl<R: BufRead> Lines<R> {
    fn read(&mut self, room: usize) -> Outcome<Option<Vec<u8>>> {
        let mut line = Vec::new();
        self.count += 1;
        loop {
            match self.source.next().transpose().map_err(|error| input::unreadable(NAME, &error))? {
                Some(b'\n') if mem::take(&mut self.after_return) => {}
                None if line.is_empty() => return Ok(None),
                end @ (None | Some(b'\n' | b'\r')) => {
                    self.after_return = end == Some(b'\r');
                    return Ok(Some(line));
                }
                Some(byte) => {
                    self.after_return = false;
                    line.push(byte);
                }
            }
            if line.len() > room || room == 0 {
                return Err(Failure::Input(format!("at line {}, a script passes the limit of 4 MiB", self.count)));
            }
        }
    }
}
