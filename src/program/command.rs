//! The commands of machine code, and the classes by which bindings know them.

use compact_str::CompactString;

use crate::operation::{Binary, Series, Unary};

pub type Register = u32;

/// Operands are in the order of the text: sources, then the destination.
#[derive(Clone, Debug)]
pub enum Command {
    InitVar(CompactString, Register),
    SetVar(Register, CompactString),
    Const(f64, Register),
    Move(Register, Register),
    Unary(Unary, Register, Register),
    Binary(Binary, Register, Register, Register),
    Accumulate(f64, Register),
    Time(f64, Register),
    Random(Register, Register),
    Return(Register),
    ReturnNumber(f64),
    InitRegister(u32),
    If(Register),
    Else,
    Loop,
    While(Register),
    For(Register, Register, Register),
    Break,
    Continue,
    Exit,
    End,
    /// From, to, and the values that the body gets after its counter.
    Series(Series, Vec<Register>, Register),
    Function(CompactString, u32),
    Call(CompactString, Vec<Register>, Register),
    Host(CompactString, Vec<Register>, Register),
}

macro_rules! classes {
    ($($(#[doc = $summary:literal])+ $class:ident($($parameter:ident),*) $template:literal,)+) => {
        /// A class of command, as the bindings name it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum CommandClass {
            $($(#[doc = $summary])+ $class),+
        }

        impl CommandClass {
            /// Every class, in the order of the discriminants. New ones are added at the end.
            pub const ALL: &[Self] = &[$(Self::$class),+];

            /// The name of the class in every binding.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$class => stringify!($class)),+
                }
            }

            /// Its text, with a word for each operand: `NAME`, `TEXT` for a quoted text, `NUMBER`, `COUNT`, `R` for a
            /// register, and `R...` for any number of registers. It has at most one `NAME` or `TEXT`, and one `NUMBER`.
            pub fn template(self) -> &'static str {
                match self {
                    $(Self::$class => $template),+
                }
            }

            /// What the bindings' constructors call each operand of the template.
            pub fn parameters(self) -> &'static [&'static str] {
                match self {
                    $(Self::$class => &[$(stringify!($parameter)),*]),+
                }
            }

            /// What it does, for the bindings' documentation.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$class => concat!($($summary),+).trim_start()),+
                }
            }
        }
    };
}

// The classes of Java, Python and C++ are generated from these rows: see `tests/generated`. The names of the parameters
// are public, as Python takes them as keywords.
classes! {
    /// Reads a variable.
    InitVar(name, target) ".initVar NAME -> R",
    /// Loads a number.
    Const(number, target) ".const NUMBER -> R",
    /// Adds.
    Add(left, right, target) ".add R R -> R",
    /// Subtracts `right` from `left`.
    Min(left, right, target) ".min R R -> R",
    /// Multiplies.
    Mul(left, right, target) ".mul R R -> R",
    /// Divides `left` by `right`.
    Div(left, right, target) ".div R R -> R",
    /// Adds a number to a register.
    Accumulate(number, target) ".acc NUMBER -> R",
    /// Multiplies a register by a number.
    Time(number, target) ".time NUMBER -> R",
    /// Takes the sine.
    Sin(source, target) ".sin R -> R",
    /// Takes the cosine.
    Cos(source, target) ".cos R -> R",
    /// Takes the tangent.
    Tan(source, target) ".tan R -> R",
    /// Takes the logarithm to base 10.
    Log(source, target) ".log R -> R",
    /// Takes the natural logarithm.
    Ln(source, target) ".ln R -> R",
    /// Takes the square root.
    Sqrt(source, target) ".sqrt R -> R",
    /// Copies a register to the result. The run goes on.
    Return(register) ".return R",
    /// Sets the result to a number. The run goes on.
    ReturnNumber(number) ".retNum NUMBER",
    /// Sets how many registers there are, never fewer than 16.
    InitRegister(count) ".initReg COUNT",
    /// Applies the built-in operation of that name, such as `pow`.
    Apply(name, arguments, target) ".apply NAME R... -> R",
    /// Copies a register.
    Move(source, target) ".move R -> R",
    /// Sets a variable.
    SetVar(source, name) ".setVar R -> NAME",
    /// Draws a random number from 0 up to `source`.
    Random(source, target) ".random R -> R",
    /// Opens a block that runs if the register is true.
    If(register) ".if R",
    /// Starts the other branch of an `If`.
    Else() ".else",
    /// Opens a block that repeats.
    Loop() ".loop",
    /// Leaves the `Loop` unless the register is true.
    While(register) ".while R",
    /// Opens a block that repeats while `counter` goes from `first` to `last`.
    For(first, last, counter) ".for R R -> R",
    /// Leaves the loop.
    Break() ".break",
    /// Starts the loop's next round.
    Continue() ".continue",
    /// Leaves the function, or ends the run.
    Exit() ".exit",
    /// Closes the innermost block.
    End() ".end",
    /// Opens the body of a `sum` or `prod`. The arguments are its two bounds, then the values that the body reads.
    Series(name, arguments, target) ".series NAME R... -> R",
    /// Opens the body of a function of `arity` arguments.
    Function(name, arity) ".function NAME COUNT",
    /// Calls a `Function` that the code defines.
    Call(name, arguments, target) ".call NAME R... -> R",
    /// Calls a host function. Only a compiler that defines that name can decode it.
    Host(name, arguments, target) ".host NAME R... -> R",
}

/// Operations with a command of their own. The rest go through `.apply`.
const UNARY: [(CommandClass, Unary); 6] = [
    (CommandClass::Sin, Unary::Sin),
    (CommandClass::Cos, Unary::Cos),
    (CommandClass::Tan, Unary::Tan),
    (CommandClass::Log, Unary::Log10),
    (CommandClass::Ln, Unary::Ln),
    (CommandClass::Sqrt, Unary::Sqrt),
];
const BINARY: [(CommandClass, Binary); 4] = [
    (CommandClass::Add, Binary::Add),
    (CommandClass::Min, Binary::Sub),
    (CommandClass::Mul, Binary::Mul),
    (CommandClass::Div, Binary::Div),
];

impl Command {
    /// Builds a command from operands that fit the class's template. `None` if there is no such operation or series.
    pub fn from_operands(class: CommandClass, name: &str, number: f64, integers: &[u32]) -> Option<Self> {
        use CommandClass as C;
        Some(match (class, integers) {
            (C::InitVar, &[to]) => Self::InitVar(name.into(), to),
            (C::SetVar, &[from]) => Self::SetVar(from, name.into()),
            (C::Const, &[to]) => Self::Const(number, to),
            (C::Accumulate, &[register]) => Self::Accumulate(number, register),
            (C::Time, &[register]) => Self::Time(number, register),
            (C::Move, &[from, to]) => Self::Move(from, to),
            (C::Random, &[bound, to]) => Self::Random(bound, to),
            (C::Return, &[from]) => Self::Return(from),
            (C::ReturnNumber, _) => Self::ReturnNumber(number),
            (C::InitRegister, &[count]) => Self::InitRegister(count),
            (C::If, &[condition]) => Self::If(condition),
            (C::While, &[condition]) => Self::While(condition),
            (C::For, &[from, to, counter]) => Self::For(from, to, counter),
            (C::Else, _) => Self::Else,
            (C::Loop, _) => Self::Loop,
            (C::Break, _) => Self::Break,
            (C::Continue, _) => Self::Continue,
            (C::Exit, _) => Self::Exit,
            (C::End, _) => Self::End,
            (C::Function, &[arity]) => Self::Function(name.into(), arity),
            (C::Call, &[ref arguments @ .., to]) => Self::Call(name.into(), arguments.into(), to),
            (C::Host, &[ref arguments @ .., to]) => Self::Host(name.into(), arguments.into(), to),
            (C::Series, &[ref arguments @ .., to]) if arguments.len() >= 2 => {
                let series = [Series::Sum, Series::Product].into_iter().find(|series| series.name() == name)?;
                Self::Series(series, arguments.into(), to)
            }
            (C::Apply, &[a, to]) => Self::Unary(Unary::named(name)?, a, to),
            (C::Apply, &[a, b, to]) => Self::Binary(Binary::named(name)?, a, b, to),
            (_, &[a, to]) => Self::Unary(UNARY.iter().find(|row| row.0 == class)?.1, a, to),
            (_, &[a, b, to]) => Self::Binary(BINARY.iter().find(|row| row.0 == class)?.1, a, b, to),
            _ => return None,
        })
    }

    pub fn class(&self) -> CommandClass {
        use CommandClass as C;
        match self {
            Self::InitVar(..) => C::InitVar,
            Self::SetVar(..) => C::SetVar,
            Self::Const(..) => C::Const,
            Self::Move(..) => C::Move,
            Self::Unary(op, ..) => UNARY.iter().find(|row| row.1 == *op).map_or(C::Apply, |row| row.0),
            Self::Binary(op, ..) => BINARY.iter().find(|row| row.1 == *op).map_or(C::Apply, |row| row.0),
            Self::Accumulate(..) => C::Accumulate,
            Self::Time(..) => C::Time,
            Self::Random(..) => C::Random,
            Self::Return(_) => C::Return,
            Self::ReturnNumber(_) => C::ReturnNumber,
            Self::InitRegister(_) => C::InitRegister,
            Self::If(_) => C::If,
            Self::Else => C::Else,
            Self::Loop => C::Loop,
            Self::While(_) => C::While,
            Self::For(..) => C::For,
            Self::Break => C::Break,
            Self::Continue => C::Continue,
            Self::Exit => C::Exit,
            Self::End => C::End,
            Self::Series(..) => C::Series,
            Self::Function(..) => C::Function,
            Self::Call(..) => C::Call,
            Self::Host(..) => C::Host,
        }
    }

    /// Its `NAME` operand, if it has one.
    pub fn name(&self) -> &str {
        match self {
            Self::InitVar(name, _) | Self::SetVar(_, name) | Self::Function(name, _) => name,
            Self::Call(name, ..) | Self::Host(name, ..) => name,
            Self::Unary(op, ..) => op.name(),
            Self::Binary(op, ..) => op.name(),
            Self::Series(series, ..) => series.name(),
            _ => "",
        }
    }

    /// Its `NUMBER` or `COUNT` operand, if it has one.
    pub fn number(&self) -> f64 {
        match *self {
            Self::Const(value, _) | Self::Accumulate(value, _) | Self::Time(value, _) | Self::ReturnNumber(value) => {
                value
            }
            Self::InitRegister(count) | Self::Function(_, count) => f64::from(count),
            _ => 0.0,
        }
    }

    /// Calls `visit` on each register in the order of the text, so sources before the destination.
    #[inline]
    pub fn visit_registers(&mut self, mut visit: impl FnMut(&mut Register)) {
        match self {
            Self::InitVar(_, to) | Self::Const(_, to) => visit(to),
            Self::SetVar(a, _) | Self::Accumulate(_, a) | Self::Time(_, a) => visit(a),
            Self::Return(a) | Self::If(a) | Self::While(a) => visit(a),
            Self::Move(a, to) | Self::Unary(_, a, to) | Self::Random(a, to) => {
                visit(a);
                visit(to);
            }
            Self::Binary(_, a, b, to) | Self::For(a, b, to) => {
                visit(a);
                visit(b);
                visit(to);
            }
            Self::Series(_, arguments, to) | Self::Call(_, arguments, to) | Self::Host(_, arguments, to) => {
                arguments.iter_mut().for_each(&mut visit);
                visit(to);
            }
            Self::ReturnNumber(_) | Self::InitRegister(_) | Self::Function(..) => {}
            Self::Else | Self::Loop | Self::Break | Self::Continue | Self::Exit | Self::End => {}
        }
    }
}
