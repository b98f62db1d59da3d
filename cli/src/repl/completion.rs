//! Completes the names of functions, variables, fields and directives.

use std::borrow::Cow;
use std::io;

use jeval::Value;
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::directives::DIRECTIVES;
use super::words::{continues_name, last_word, spelled};
use crate::failure::Outcome;
use crate::session::Session;
use crate::terminal;

const CONSTANTS: [&str; 3] = ["true", "false", "null"];

pub struct Names {
    /// Each ends with its opening bracket.
    functions: Vec<String>,
    variables: Vec<(String, Value)>,
}

impl Names {
    pub fn of(session: &Session) -> Outcome<Self> {
        let functions = session.compiler().function_names().into_iter().map(|name| name + "(").collect();
        Ok(Self { functions, variables: session.vm().variables()? })
    }

    /// Where the last word of `text` starts, and what may replace it, sorted.
    fn candidates(&self, text: &str) -> (usize, Vec<String>) {
        let word = last_word(text);
        let start = text.len() - word.len();
        let is_match = |name: &&str| name.starts_with(word);
        let functions = self.functions.iter().map(String::as_str).filter(is_match).map(String::from);
        let mut found: Vec<String> = match text[..start].strip_suffix('.').filter(|owner| !owner.ends_with('.')) {
            Some(owner) => {
                let record = self.value_at_end_of(owner).and_then(Value::as_record);
                let fields = record.into_iter().flat_map(|record| record.iter()).map(|(name, _)| name.as_str());
                let fields: Vec<String> = fields.filter(is_match).map(spelled).collect();
                if fields.is_empty() && !word.is_empty() { functions.collect() } else { fields }
            }
            None => {
                let variables = self.variables.iter().map(|(name, _)| name.as_str()).filter(is_match).map(spelled);
                let words = CONSTANTS.into_iter().chain(DIRECTIVES.map(|row| row.0)).filter(is_match).map(String::from);
                functions.chain(variables).chain(words).collect()
            }
        };
        found.sort_unstable();
        found.dedup();
        (start, found)
    }

    /// The value of the variable, or the chain of fields, that `text` ends with.
    fn value_at_end_of(&self, text: &str) -> Option<&Value> {
        let before = text.trim_end_matches(|c| c == '.' || continues_name(c));
        let mut names = text[before.len()..].trim_start_matches(char::is_numeric).split('.');
        let root = names.next()?;
        let (_, value) = self.variables.iter().find(|(name, _)| name == root)?;
        names.try_fold(value, |value, field| value.as_record()?.get(field))
    }
}

impl Completer for Names {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, names) = self.candidates(&line[..cursor]);
        let pair = |name: String| Pair { display: name.trim_end_matches('(').into(), replacement: name };
        Ok((start, names.into_iter().map(pair).collect()))
    }
}

impl Highlighter for Names {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        terminal::paint(prompt, terminal::CYAN, terminal::has_color(&io::stdout())).into()
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Validator for Names {}

impl Helper for Names {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{Notation, Numbers};

    #[test]
    fn fields_constants_and_quoted_names_are_completed() {
        let mut session = Session::new(Notation::Infix, Numbers::Doubles);
        let script = r#"order = {total: 1, to: {city: "Ulm", "zip code": 2}}; `Unit Price` = 3"#;
        assert!(session.evaluate(script, None).is_ok());
        let Ok(names) = Names::of(&session) else { panic!() };
        for (text, start, expected) in [
            ("2order.", 7, &["to", "total"][..]),
            ("1 + order.to.c", 13, &["city"]),
            ("order.to.z", 9, &["`zip code`"]),
            ("order.to.city.upp", 14, &["upper("]),
            ("1..ord", 3, &["order"]),
            ("Uni", 0, &["`Unit Price`"]),
            ("x ?? nul", 5, &["null"]),
            (":fu", 0, &[":functions"]),
            ("nope.", 5, &[]),
        ] {
            let (found_start, found) = names.candidates(text);
            assert_eq!((found_start, found.join(" ")), (start, expected.join(" ")), "{text}");
        }
    }
}
