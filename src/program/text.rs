//! Machine-code text: writes commands and reads them back, both from the classes' templates.

use std::fmt::Write;

use compact_str::CompactString;
use smallvec::SmallVec;

use super::command::{Command, CommandClass};
use super::literal;
use crate::error::suggest::did_you_mean;
use crate::error::{Error, Result, Span, is_line_end, quoted};
use crate::limits;
use crate::syntax::{self, characters, number};

impl CommandClass {
    /// The text of a hand-written command. `name` is its `NAME` or its `TEXT`, and `integers` are its registers or its
    /// count, in the order of the text.
    ///
    /// Only a name or a text is checked here, so that it cannot smuggle in another line. `decode` checks the rest.
    pub fn line(self, name: &str, number: f64, integers: &[i64]) -> Result<String> {
        let mut name = CompactString::from(name);
        if self.template().contains("NAME") {
            name = self.normalize(&name);
            if !syntax::is_quotable(&name) {
                return Err(not_a_name(&name, Span::new(0, name.len())).within(name.as_str()));
            }
        } else if self.template().contains("TEXT") {
            let value = literal::read(&name)
                .ok_or_else(|| not_a_literal(&name, Span::new(0, name.len())).within(name.as_str()))?;
            name = value.to_source().into();
        }
        let mut line = String::new();
        fill_in(&mut line, self.template(), &name, number, integers);
        Ok(line)
    }

    /// The names of fields are compared exactly, and those of variables and functions after normalizing.
    fn normalize(self, name: &str) -> CompactString {
        if matches!(self, Self::InitField | Self::FindField) { name.into() } else { characters::normalize(name) }
    }

    fn mnemonic(self) -> &'static str {
        self.template().split(' ').next().unwrap_or_default()
    }
}

/// Writes `template` with these operands in place of its words.
fn fill_in(text: &mut String, template: &str, name: &str, number: f64, integers: &[i64]) {
    let mut integers = integers.iter();
    let mut words = template.split(' ');
    text.extend(words.next());
    while let Some(word) = words.next() {
        match word {
            "NAME" if !is_bare(name) => write!(text, " `{name}`"),
            "NAME" | "TEXT" => write!(text, " {name}"),
            "NUMBER" => write!(text, " {}", number::java_style(number)),
            "COUNT" => integers.by_ref().take(1).try_for_each(|count| write!(text, " {count}")),
            "R" => integers.by_ref().take(1).try_for_each(|register| write!(text, " r{register}")),
            "R..." => {
                let needed_later = words.clone().filter(|&later| later == "R").count();
                let count = integers.len().saturating_sub(needed_later);
                integers.by_ref().take(count).try_for_each(|register| write!(text, " r{register}"))
            }
            _ => write!(text, " {word}"),
        }
        .expect("writing to a string succeeds");
    }
}

pub fn write(text: &mut String, command: &Command) {
    let mut integers: SmallVec<[i64; 4]> = SmallVec::new();
    match command {
        Command::InitRegister(count) | Command::Function(_, count) => integers.push(i64::from(*count)),
        _ => command.clone().visit_registers(|register| integers.push(i64::from(*register))),
    }
    fill_in(text, command.class().template(), &command.name(), command.number(), &integers);
}

/// Whether a name needs no back quotes. Points may part it from its fields, or from a number that tells two
/// definitions apart.
fn is_bare(name: &str) -> bool {
    let mut parts = name.split('.');
    parts.next().is_some_and(characters::is_identifier)
        && parts.all(|part| characters::is_identifier(part) || part.parse::<u32>().is_ok())
}

fn not_a_literal(word: &str, span: Span) -> Error {
    Error::syntax(format!("{} is not a literal value", quoted(word)), span)
        .with_help("write it as `str` does inside a list, such as `\"a\"`, `null` or `[1, 2]`")
}

fn not_a_name(word: &str, span: Span) -> Error {
    Error::syntax(format!("{} is not a name", quoted(word)), span)
}

/// The words of each line that has any.
fn lines(text: &str) -> impl Iterator<Item = SmallVec<[&str; 8]>> {
    text.split(is_line_end).map(words).filter(|words| !words.is_empty())
}

/// The words before any comment. A literal value or a name in back quotes is one word, whatever it holds.
fn words(line: &str) -> SmallVec<[&str; 8]> {
    let is_space = |c| characters::plain(c).is_whitespace();
    let mut words = SmallVec::new();
    let mut rest = line.trim_start_matches(is_space);
    while !rest.is_empty() && !rest.starts_with('#') {
        let length = if rest.starts_with(['"', '[', '{']) {
            literal::length(rest).unwrap_or(rest.len())
        } else if let Some(name) = rest.strip_prefix('`') {
            name.find('`').map_or(rest.len(), |length| length + 2)
        } else {
            rest.find(|c| c == '#' || is_space(c)).unwrap_or(rest.len())
        };
        words.push(&rest[..length]);
        rest = rest[length..].trim_start_matches(is_space);
    }
    words
}

/// Whether `text` starts as machine code does, which no formula can.
pub fn is_machine_code(text: &str) -> bool {
    let starts_command = |word: &str| word.strip_prefix('.').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    lines(text).next().is_some_and(|words| starts_command(words[0]))
}

/// The commands in `text`, and the span of each.
pub fn read(text: &str) -> Result<(Vec<Command>, Vec<Span>)> {
    let (mut commands, mut spans) = (Vec::new(), Vec::new());
    for words in lines(text) {
        let line = Line { text, words: &words };
        if commands.len() == limits::COMMANDS {
            return Err(limits::too_many_commands(line.span()));
        }
        commands.push(line.command()?);
        spans.push(line.span());
    }
    if commands.is_empty() {
        return Err(Error::syntax("the machine code is empty", Span::default()));
    }
    Ok((commands, spans))
}

struct Line<'a> {
    text: &'a str,
    words: &'a [&'a str],
}

impl Line<'_> {
    fn span_of(&self, word: &str) -> Span {
        let start = word.as_ptr().addr() - self.text.as_ptr().addr();
        Span::new(start, start + word.len())
    }

    fn span(&self) -> Span {
        self.span_of(self.words[0]).to(self.span_of(self.words[self.words.len() - 1]))
    }

    fn command(&self) -> Result<Command> {
        use CommandClass::{Apply, Move};
        let mnemonic = self.words[0];
        let (class, template, name) = match CommandClass::ALL.iter().find(|class| class.mnemonic() == mnemonic) {
            Some(&class) => (class, class.template(), ""),
            // Forms that older tools wrote.
            None if mnemonic == ".abs" => (Apply, ".abs R -> R", "abs"),
            None if mnemonic == ".toInt" => (Apply, ".toInt R -> R", "floor"),
            None if mnemonic == ".opposite" => (Apply, ".opposite -> R", "neg"),
            None if mnemonic == ".pass" => (Move, ".pass", ""),
            None => {
                let help = did_you_mean(mnemonic, CommandClass::ALL.iter().map(|class| class.mnemonic()));
                let message = format!("there is no command {}", quoted(mnemonic));
                return Err(Error::syntax(message, self.span_of(mnemonic)).with_any_help(help));
            }
        };
        let (name, number, mut integers) = self.operands(class, template, name.into())?;
        if matches!(mnemonic, ".opposite" | ".pass") {
            integers.resize(2, integers.first().copied().unwrap_or(0));
        }
        Command::from_operands(class, &name, number, &integers).ok_or_else(|| {
            if class == CommandClass::Literal {
                return not_a_literal(&name, self.span_of(self.words[1]));
            }
            let (name, count) = (quoted(&name), integers.len().saturating_sub(1));
            Error::syntax(format!("`{mnemonic}` knows no {name} of {count} registers"), self.span())
        })
    }

    fn operands(
        &self,
        class: CommandClass,
        template: &str,
        mut name: CompactString,
    ) -> Result<(CompactString, f64, Vec<u32>)> {
        let misshapen = || Error::syntax(format!("this command is written `{template}`"), self.span());
        let (mut number, mut integers) = (0.0, Vec::new());
        let mut words = self.words[1..].iter().copied().peekable();
        for wanted in template.split(' ').skip(1) {
            if wanted == "R..." {
                while let Some(word) = words.next_if(|&word| word != "->") {
                    integers.push(self.register(word)?);
                }
                continue;
            }
            let word = words.next().filter(|&word| (word == "->") == (wanted == "->")).ok_or_else(misshapen)?;
            let not_a = |what| Error::syntax(format!("{} is not a {what}", quoted(word)), self.span_of(word));
            match wanted {
                "NAME" => name = self.name(class, word)?,
                "TEXT" => name = word.into(),
                "NUMBER" => number = number::parse(word).ok_or_else(|| not_a("number"))?,
                "COUNT" => {
                    let count = number::parse(word).filter(|count| *count >= 0.0 && count.floor() == *count);
                    integers.push(count.ok_or_else(|| not_a("count"))? as u32);
                }
                "R" => integers.push(self.register(word)?),
                _ => {}
            }
        }
        if words.next().is_some() { Err(misshapen()) } else { Ok((name, number, integers)) }
    }

    fn name(&self, class: CommandClass, word: &str) -> Result<CompactString> {
        let quoted = word.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
        let name = class.normalize(quoted.unwrap_or(word));
        let is_valid = if quoted.is_some() { syntax::is_quotable(&name) } else { is_bare(&name) };
        if is_valid { Ok(name) } else { Err(not_a_name(word, self.span_of(word))) }
    }

    fn register(&self, word: &str) -> Result<u32> {
        word.strip_prefix('r').unwrap_or(word).parse().map_err(|_| {
            Error::syntax(format!("{} is not a register", quoted(word)), self.span_of(word))
                .with_help("registers are `r0` to `r15`, or more after `.initReg`")
        })
    }
}
