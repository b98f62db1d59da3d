//! The names of variables in arguments.

use crate::failure::{Failure, Outcome};

/// The name in an argument. One that has signs or starts with a digit is likely a slip, and so needs back quotes.
pub fn read(argument: &str) -> Outcome<&str> {
    let argument = argument.trim();
    let quoted = argument.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
    let name = quoted.unwrap_or(argument);
    let is_sign = |c: char| c.is_ascii_punctuation() && c != '_' && c != '.';
    let is_odd = name.contains(is_sign) || name.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if is_odd && quoted.is_none() {
        let shown = name.escape_debug();
        return Err(Failure::Usage(format!("`{shown}` can be the name of a variable only in back quotes")));
    }
    jeval::Vm::new().set_var(name, 0.0).map(|()| name).map_err(|error| Failure::Usage(error.to_string()))
}
