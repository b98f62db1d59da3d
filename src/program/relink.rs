//! Links an edited sequence of commands again, with the host functions that its commands brought along.

use foldhash::HashMap;

use super::command::Command;
use super::{Program, text};
use crate::error::{Error, Result, Span, quoted};
use crate::syntax::host::HostFunction;

impl Program {
    /// Reads and checks the machine code of commands that may come from several programs, whose host functions are
    /// `hosts`. A call of a name that means two different functions there is refused.
    pub fn relink<'a>(code: &str, hosts: impl IntoIterator<Item = &'a HostFunction>) -> Result<Self> {
        // `None` marks a name that means two functions.
        let mut by_name: HashMap<&str, Option<&HostFunction>> = HashMap::default();
        for host in hosts {
            let meaning = by_name.entry(&host.name).or_insert(Some(host));
            if *meaning != Some(host) {
                *meaning = None;
            }
        }
        let (commands, spans) = text::read(code).map_err(|error| error.within(code))?;
        for (command, &span) in commands.iter().zip(&spans) {
            if let Command::Host(name, ..) = command
                && by_name.get(name.as_str()) == Some(&None)
            {
                return Err(ambiguous(name, span).within(code));
            }
        }
        Self::link_machine_code(commands, &spans, code.into(), &|name| by_name.get(name)?.cloned())
    }

    /// For each command, the index in [`Self::hosts`] of the function that it calls, if it calls one.
    pub fn hosts_of_commands(&self) -> Vec<Option<usize>> {
        let indexes: HashMap<&str, usize> = self.hosts.iter().map(|host| host.name.as_str()).zip(0..).collect();
        let host_of = |command: &Command| {
            if let Command::Host(name, ..) = command { indexes.get(name.as_str()).copied() } else { None }
        };
        self.commands.iter().map(host_of).collect()
    }
}

impl HostFunction {
    /// The function that a `.host` command calls, for a binding whose commands remember only their text and a `key`.
    pub fn called_by(line: &str, key: u64) -> Result<Self> {
        let (commands, spans) = text::read(line).map_err(|error| error.within(line))?;
        if let [Command::Host(name, arguments, _)] = &commands[..] {
            Ok(Self { name: name.to_string(), arity: arguments.len(), key, takes_values: false })
        } else {
            Err(Error::syntax("this is not a call of a host function", spans[0]).within(line))
        }
    }
}

fn ambiguous(name: &str, span: Span) -> Error {
    Error::name(format!("these commands come with two different host functions named {}", quoted(name)), span)
        .with_help("define the two under different names")
}
