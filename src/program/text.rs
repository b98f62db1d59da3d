//! Machine-code text: writes commands and reads them back, both from the classes' templates.

use std::fmt::Write;

use compact_str::CompactString;
use smallvec::SmallVec;

use super::command::{Command, CommandClass};
use super::quoted_text;
use crate::error::suggest::did_you_mean;
use crate::error::{Error, Result, Span, is_line_end, quoted};
use crate::limits;
use crate::syntax::{characters, number};

impl CommandClass {
    /// The text of a hand-written command. `name` is its `NAME` or its `TEXT`, and `integers` are its registers or its
    /// count, in the order of the text.
    ///
    /// Only a name is checked here, so that it cannot smuggle in another line. `decode` checks the rest.
    pub fn line(self, name: &str, number: f64, integers: &[i64]) -> Result<String> {
        let mut name = CompactString::from(name);
        if self.template().contains("NAME") {
            name = characters::normalize(&name);
            if !is_label(&name) {
                return Err(not_a_name(&name, Span::new(0, name.len())).within(name.as_str()));
            }
        }
        let mut line = String::new();
        fill_in(&mut line, self.template(), &name, number, integers);
        Ok(line)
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
            "NAME" => write!(text, " {name}"),
            "TEXT" => write!(text, " {}", quoted_text::quote(name)),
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
    fill_in(text, command.class().template(), command.name(), command.number(), &integers);
}

/// A name, perhaps with a number after a point that tells two definitions of it apart.
fn is_label(name: &str) -> bool {
    let (stem, version) = name.split_once('.').unwrap_or((name, "0"));
    characters::is_identifier(stem) && version.parse::<u32>().is_ok()
}

fn not_a_name(word: &str, span: Span) -> Error {
    Error::syntax(format!("{} is not a name", quoted(word)), span)
}

/// The words of each line that has any.
fn lines(text: &str) -> impl Iterator<Item = SmallVec<[&str; 8]>> {
    text.split(is_line_end).map(words).filter(|words| !words.is_empty())
}

/// The words before any comment. A quoted text is one word, whatever it holds.
fn words(line: &str) -> SmallVec<[&str; 8]> {
    let is_space = |c| characters::plain(c).is_whitespace();
    let mut words = SmallVec::new();
    let mut rest = line.trim_start_matches(is_space);
    while !rest.is_empty() && !rest.starts_with('#') {
        let length = if rest.starts_with('"') {
            quoted_text::length(rest)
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
        let (name, number, mut integers) = self.operands(template, name.into())?;
        if matches!(mnemonic, ".opposite" | ".pass") {
            integers.resize(2, integers.first().copied().unwrap_or(0));
        }
        Command::from_operands(class, &name, number, &integers).ok_or_else(|| {
            let (name, count) = (quoted(&name), integers.len().saturating_sub(1));
            Error::syntax(format!("`{mnemonic}` knows no {name} of {count} registers"), self.span())
        })
    }

    fn operands(&self, template: &str, mut name: CompactString) -> Result<(CompactString, f64, Vec<u32>)> {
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
                "NAME" => name = characters::normalize(word),
                "TEXT" => name = quoted_text::unquote(word).ok_or_else(|| not_a("quoted text"))?.into(),
                "NUMBER" => number = number::parse(word).ok_or_else(|| not_a("number"))?,
                "COUNT" => {
                    let count = number::parse(word).filter(|count| *count >= 0.0 && count.floor() == *count);
                    integers.push(count.ok_or_else(|| not_a("count"))? as u32);
                }
                "R" => integers.push(self.register(word)?),
                _ => {}
            }
            if wanted == "NAME" && !is_label(&name) {
                return Err(not_a_name(word, self.span_of(word)));
            }
        }
        if words.next().is_some() { Err(misshapen()) } else { Ok((name, number, integers)) }
    }

    fn register(&self, word: &str) -> Result<u32> {
        word.strip_prefix('r').unwrap_or(word).parse().map_err(|_| {
            Error::syntax(format!("{} is not a register", quoted(word)), self.span_of(word))
                .with_help("registers are `r0` to `r15`, or more after `.initReg`")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_operand_reads_back_unchanged() {
        let template = ".demo TEXT R... -> R";
        for operand in ["", "->", "a # b", "say \"hi\"", "C:\\", "one\r\ntwo\u{2028}\0", "１×e\u{301} 😀"] {
            let mut text = String::new();
            fill_in(&mut text, template, operand, 0.0, &[1, 2, 3]);
            text.push_str(" # a \"comment");
            let lines: Vec<_> = lines(&text).collect();
            assert_eq!(lines.len(), 1, "{text}");
            let read = Line { text: &text, words: &lines[0] }.operands(template, "".into()).unwrap();
            assert_eq!(read, (operand.into(), 0.0, vec![1, 2, 3]));
        }
    }

    #[test]
    fn a_damaged_text_operand_is_refused() {
        for word in ["bare", "\"", "\"open", r#""open\""#, r#""\q""#, r#""\u12""#, r#""\u+123""#, r#""\uD83D""#] {
            assert_eq!(quoted_text::unquote(word), None, "{word}");
        }
        assert_eq!(quoted_text::unquote(r#""\uD83D\uDE00""#).unwrap(), "😀");
    }
}
