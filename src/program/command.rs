//! The commands of machine code, and the classes by which bindings know them.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use compact_str::CompactString;

use super::literal;
use crate::error::ErrorKind;
use crate::operation::{Binary, Series, Unary};
use crate::syntax::builtin::{self, Builtin};
use crate::value::{Operation, Value};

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
    Literal(Value, Register),
    Operate(Operator, Vec<Register>, Register),
    /// Reads a variable that may hold any kind of value.
    Read(Access, CompactString, Register),
    Try,
    Catch(Option<ErrorKind>, Register),
    Protect,
    Finally,
    Step,
    Readings,
    BuiltIn(CompactString),
    UseDecimals,
    Indexed(CompactString),
}

/// How a [`Command::Read`] finds its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    /// Whether the name is a variable and its fields, with points between them.
    pub is_chain: bool,
    /// Whether what is missing reads as null.
    pub is_optional: bool,
}

impl Access {
    /// A whole variable, which must have a value.
    pub const VARIABLE: Self = Self { is_chain: false, is_optional: false };
}

/// What an `.op` does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Pure(&'static Operation),
    Effect(Effect),
    /// A function such as `cot`, all of whose steps are in doubles, even in decimal code.
    Composite(&'static Builtin),
}

/// An operator that reaches beyond its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    GetDollar,
    SetDollar,
    Print,
    Input,
}

const EFFECTS: [(Effect, &str, RangeInclusive<usize>); 4] = [
    (Effect::GetDollar, "getDollar", 1..=1),
    (Effect::SetDollar, "setDollar", 2..=2),
    (Effect::Print, "print", 0..=usize::MAX),
    (Effect::Input, "input", 0..=0),
];

impl Operator {
    fn named(name: &str, operands: usize) -> Option<Self> {
        if let Some((effect, _, arity)) = EFFECTS.iter().find(|row| row.1 == name) {
            return arity.contains(&operands).then_some(Self::Effect(*effect));
        }
        if let Some(builtin) = builtin::find(name).filter(|builtin| builtin.form.is_composite()) {
            return builtin.form.arity().contains(&operands).then_some(Self::Composite(builtin));
        }
        Operation::named(name).filter(|operation| operation.arity.contains(&operands)).map(Self::Pure)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Pure(operation) => operation.name,
            Self::Composite(builtin) => builtin.name,
            Self::Effect(effect) => EFFECTS.iter().find(|row| row.0 == effect).expect("each has a row").1,
        }
    }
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

            /// Its text, with a word for each operand: `NAME`, `TEXT` for a literal value, `NUMBER`, `COUNT`, `R` for a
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
    /// Starts the other branch of an `If`, or what follows a loop or a `Try` that has reached its end.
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
    /// Loads a text, a list, a record or null, given as the source that `str` writes for it.
    Literal(source, target) ".value TEXT -> R",
    /// Applies the operator or function on values of that name, such as `index`.
    Operate(name, arguments, target) ".op NAME R... -> R",
    /// Reads a variable of any kind.
    InitValue(name, target) ".initValue NAME -> R",
    /// Reads a variable of any kind, or null if it has no value.
    FindValue(name, target) ".findValue NAME -> R",
    /// Reads a chain of fields, such as `order.total`.
    InitField(name, target) ".initField NAME -> R",
    /// Reads a chain of fields, or null if any of it is missing.
    FindField(name, target) ".findField NAME -> R",
    /// Opens a block whose errors may be caught.
    Try() ".try",
    /// Starts the part of a `Try` that runs after an error of the kind `type`, `value`, `host` or `any`.
    Catch(name, target) ".catch NAME -> R",
    /// Opens a block that has a `Finally`.
    Protect() ".protect",
    /// Starts the part of a `Protect` that runs however the rest is left.
    Finally() ".finally",
    /// Starts the part of a loop that ends each round.
    Step() ".step",
    /// Opens a block that has the plain reading of a text, and after its `Else` the full one.
    Readings() ".readings",
    /// Refuses a run in which a variable hides the built-in function or constant of that name.
    BuiltIn(name) ".builtIn NAME",
    /// Makes every number of the code a decimal.
    UseDecimals() ".useDecimals",
    /// Keeps the plain reading from a run in which the variable of that name holds no number.
    Indexed(name) ".indexed NAME",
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

const READS: [(CommandClass, Access); 4] = [
    (CommandClass::InitValue, Access { is_chain: false, is_optional: false }),
    (CommandClass::FindValue, Access { is_chain: false, is_optional: true }),
    (CommandClass::InitField, Access { is_chain: true, is_optional: false }),
    (CommandClass::FindField, Access { is_chain: true, is_optional: true }),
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
            (C::Literal, &[to]) => Self::Literal(literal::read(name)?, to),
            (C::Operate, &[ref arguments @ .., to]) => {
                Self::Operate(Operator::named(name, arguments.len())?, arguments.into(), to)
            }
            (C::InitValue | C::FindValue | C::InitField | C::FindField, &[to]) => {
                Self::Read(READS.iter().find(|row| row.0 == class)?.1, name.into(), to)
            }
            (C::Try, _) => Self::Try,
            (C::Catch, &[to]) if name == "any" => Self::Catch(None, to),
            (C::Catch, &[to]) => {
                Self::Catch(Some(ErrorKind::CATCHABLE.into_iter().find(|kind| kind.name() == name)?), to)
            }
            (C::Protect, _) => Self::Protect,
            (C::Finally, _) => Self::Finally,
            (C::Step, _) => Self::Step,
            (C::Readings, _) => Self::Readings,
            (C::UseDecimals, _) => Self::UseDecimals,
            (C::BuiltIn, _) => Self::BuiltIn(name.into()),
            (C::Indexed, _) => Self::Indexed(name.into()),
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
            Self::Literal(..) => C::Literal,
            Self::Operate(..) => C::Operate,
            Self::Read(access, ..) => READS.iter().find(|row| row.1 == *access).expect("each has a row").0,
            Self::Try => C::Try,
            Self::Catch(..) => C::Catch,
            Self::Protect => C::Protect,
            Self::Finally => C::Finally,
            Self::Step => C::Step,
            Self::Readings => C::Readings,
            Self::BuiltIn(_) => C::BuiltIn,
            Self::UseDecimals => C::UseDecimals,
            Self::Indexed(_) => C::Indexed,
        }
    }

    /// Whether a later `.end` belongs to it.
    pub fn opens_block(&self) -> bool {
        use Command::{For, Function, If, Loop, Protect, Readings, Series, Try};
        matches!(self, If(_) | Loop | For(..) | Series(..) | Function(..) | Try | Protect | Readings)
    }

    /// Its `NAME` or `TEXT` operand, if it has one.
    pub fn name(&self) -> Cow<'_, str> {
        Cow::Borrowed(match self {
            Self::InitVar(name, _) | Self::SetVar(_, name) | Self::Function(name, _) => name,
            Self::Call(name, ..) | Self::Host(name, ..) | Self::Read(_, name, _) => name,
            Self::BuiltIn(name) | Self::Indexed(name) => name,
            Self::Unary(op, ..) => op.name(),
            Self::Binary(op, ..) => op.name(),
            Self::Series(series, ..) => series.name(),
            Self::Operate(operator, ..) => operator.name(),
            Self::Catch(kind, _) => kind.map_or("any", ErrorKind::name),
            Self::Literal(value, _) => return value.to_source().into(),
            _ => "",
        })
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
            Self::InitVar(_, to) | Self::Const(_, to) | Self::Literal(_, to) => visit(to),
            Self::Read(_, _, to) | Self::Catch(_, to) => visit(to),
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
            Self::Series(_, arguments, to)
            | Self::Call(_, arguments, to)
            | Self::Host(_, arguments, to)
            | Self::Operate(_, arguments, to) => {
                arguments.iter_mut().for_each(&mut visit);
                visit(to);
            }
            Self::ReturnNumber(_) | Self::InitRegister(_) | Self::Function(..) => {}
            Self::Else | Self::Loop | Self::Break | Self::Continue | Self::Exit | Self::End => {}
            Self::Try | Self::Protect | Self::Finally | Self::Step | Self::Readings => {}
            Self::BuiltIn(_) | Self::UseDecimals | Self::Indexed(_) => {}
        }
    }
}
