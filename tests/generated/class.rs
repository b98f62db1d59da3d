//! A row of the table of commands, in the form that the templates need.

use jeval::CommandClass;

/// Leaves room for indentation and comment marks in a line of 120 characters.
const COMMENT_WIDTH: usize = 108;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    Text,
    Number,
    Count,
    Register,
    /// Any number of registers.
    Registers,
}

#[derive(Clone, Copy)]
pub struct Operand {
    pub name: &'static str,
    pub kind: Kind,
}

impl Operand {
    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Count | Kind::Register | Kind::Registers)
    }
}

pub struct Class {
    pub name: &'static str,
    pub summary: &'static str,
    /// Its text with the names of its operands, such as `.add left right -> target`.
    pub usage: String,
    pub operands: Vec<Operand>,
}

impl Class {
    pub fn all() -> Vec<Self> {
        CommandClass::ALL.iter().map(|&row| Self::of(row)).collect()
    }

    fn of(row: CommandClass) -> Self {
        let mut names = row.parameters().iter();
        let (mut usage, mut operands) = (Vec::new(), Vec::new());
        for word in row.template().split(' ') {
            let kind = match word {
                "NAME" => Kind::Name,
                "TEXT" => Kind::Text,
                "NUMBER" => Kind::Number,
                "COUNT" => Kind::Count,
                "R" => Kind::Register,
                "R..." => Kind::Registers,
                _ => {
                    assert!(word == "->" || word.starts_with('.'), "{row:?}: {word} is no kind of operand");
                    usage.push(word.to_owned());
                    continue;
                }
            };
            let name = *names.next().unwrap_or_else(|| panic!("{row:?} has an operand without a name"));
            usage.push(if kind == Kind::Registers { format!("{name}...") } else { name.to_owned() });
            operands.push(Operand { name, kind });
        }
        assert!(names.next().is_none(), "{row:?} has more names than operands");
        Self { name: row.name(), summary: row.summary(), usage: usage.join(" "), operands }
    }

    /// The name of the operand that the core takes as a string.
    pub fn string(&self) -> Option<&'static str> {
        self.only(&[Kind::Name, Kind::Text])
    }

    pub fn number(&self) -> Option<&'static str> {
        self.only(&[Kind::Number])
    }

    pub fn is_variadic(&self) -> bool {
        self.only(&[Kind::Registers]).is_some()
    }

    fn only(&self, kinds: &[Kind]) -> Option<&'static str> {
        let mut found = self.operands.iter().filter(|operand| kinds.contains(&operand.kind));
        let first = found.next()?;
        assert!(found.next().is_none(), "{} has two operands where `CommandClass::line` takes one", self.name);
        Some(first.name)
    }

    /// The parameters in Java and Python. Variable arguments come last there, so they take in all the integers.
    pub fn parameters_with_varargs(&self) -> Vec<Operand> {
        let mut parameters = self.operands.clone();
        if self.is_variadic() {
            parameters.retain(|operand| !operand.is_integer());
            parameters.push(Operand { name: "registers", kind: Kind::Registers });
        }
        parameters
    }
}

/// `text` broken into lines that each start with `prefix`.
pub fn comment(prefix: &str, text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < COMMENT_WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    join(&lines, "\n", |line| format!("{prefix}{line}"))
}

pub fn join<T>(items: impl IntoIterator<Item = T>, separator: &str, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(separator)
}
