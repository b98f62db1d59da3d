//! Numbers the variables, functions and host functions that commands name, and checks their calls.

use foldhash::HashMap;

use super::Linker;
use crate::error::{Error, ErrorKind, Result, Span, quoted};
use crate::program::Variable;
use crate::program::command::Access;
use crate::program::inputs::{Event, Use};
use crate::program::instruction::Target;
use crate::syntax::host::HostFunction;

impl<'a> Linker<'a> {
    fn variable(&mut self, name: &'a str, is_chain: bool) -> u32 {
        *self.variables.entry((name, is_chain)).or_insert_with(|| {
            self.program.variables.push(Variable::new(name, is_chain));
            self.program.variables.len() as u32 - 1
        })
    }

    pub fn read_variable(&mut self, access: Access, name: &'a str) -> u32 {
        let variable = self.variable(name, access.is_chain);
        self.event(Event::Read(Use { variable, span: self.span, is_optional: access.is_optional }));
        variable
    }

    pub fn read_number(&mut self, name: &'a str) -> u32 {
        let variable = self.read_variable(Access::VARIABLE, name);
        self.program.variables[variable as usize].needs_number = true;
        variable
    }

    pub fn assigned(&mut self, name: &'a str) -> Result<u32> {
        if self.current.index != 0 {
            return Err(Error::syntax("a function or a series cannot set a variable", self.span));
        }
        let variable = self.variable(name, false);
        self.program.variables[variable as usize].is_assigned = true;
        self.event(Event::Assign(variable));
        Ok(variable)
    }

    pub fn host(&mut self, name: &'a str, arguments: usize) -> Result<u32> {
        if !self.hosts.contains_key(name) {
            let host = (self.find_host)(name).ok_or_else(|| {
                Error::name(format!("there is no host function {}", quoted(name)), self.span)
                    .with_help("decode this with the compiler that defines it")
            })?;
            self.program.has_values |= host.takes_values;
            let index = self.place_of(HostFunction { name: name.into(), ..host });
            self.hosts.insert(name, index as u32);
        }
        let index = self.hosts[name];
        let host = &self.program.hosts[index as usize];
        if host.arities().contains(&arguments) {
            Ok(index)
        } else {
            Err(wrong_arity(name, host.arity, arguments, self.span))
        }
    }

    /// All the readings of one text number their host functions alike, as the host knows only one list of them.
    fn place_of(&mut self, host: HostFunction) -> usize {
        let is_same =
            |known: &HostFunction| known.key == host.key && known.name.split('.').next() == host.name.split('.').next();
        self.program.hosts[..self.inherited_hosts].iter().position(is_same).unwrap_or_else(|| {
            self.program.hosts.push(host);
            self.program.hosts.len() - 1
        })
    }

    /// The routine of a function, and whether it has been defined yet.
    pub fn function(&mut self, name: &'a str) -> (u32, bool) {
        if !self.functions.contains_key(name) {
            let routine = self.new_routine();
            self.functions.insert(name, (routine, false));
        }
        self.functions[name]
    }

    pub fn check_calls(&self) -> Result<()> {
        let by_routine: HashMap<u32, (&str, bool)> =
            self.functions.iter().map(|(&name, &(routine, is_defined))| (routine, (name, is_defined))).collect();
        for call in &self.program.calls {
            let Target::Function(routine) = call.target else { continue };
            let ((name, is_defined), span) = (by_routine[&routine], self.program.sites[call.site as usize]);
            if !is_defined {
                return Err(Error::syntax(format!("no `.function` defines {}", quoted(name)), span));
            }
            let parameters = self.program.routines[routine as usize].parameters as usize;
            if parameters != call.arguments.len() {
                return Err(wrong_arity(name, parameters, call.arguments.len(), span));
            }
        }
        Ok(())
    }
}

fn wrong_arity(name: &str, wanted: usize, given: usize, span: Span) -> Error {
    Error::new(ErrorKind::Arity, format!("{} takes {wanted} registers, not {given}", quoted(name)), span)
}
