//! Tokens. The lexer makes the first group of kinds; `layout` and `resolve` replace some of them with the second.

use super::names::Name;
use super::tree::{Aggregate, Op};
use crate::error::{ErrorKind, Span};
use crate::operation::{Binary, Unary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Name(Name),
    Text(Name),
    /// `.name` or `->name`.
    Field(Name),
    Dollar,
    Infix(Binary),
    And,
    Or,
    /// `||` in the full reading, where it may join.
    Bars,
    /// `??`.
    Coalesce,
    Not,
    Prefix(Unary),
    Postfix(Unary),
    Superscript(f64),
    /// `!`, before `layout` has seen which side its operand is on.
    Bang,
    Question,
    Colon,
    /// `layout` fills in the index of the closing token, and how many values are between the two.
    Open {
        close: u32,
        arguments: u32,
        shape: Shape,
    },
    Close,
    OpenBlock,
    CloseBlock,
    Comma,
    Range,
    /// `=`, or `+=` and the like.
    Equals(Option<Binary>),
    Separator,
    LineEnd,
    If,
    Elif,
    Else,
    While,
    For,
    In,
    Def,
    Return,
    Break,
    Continue,

    /// A prefix `+`.
    Plus,
    Leaf(Op),
    /// A function's name and its opening bracket, or the opening bracket of a list or a record.
    Call(Op),
    /// `.f(` after the value that is its first argument.
    Method(Op),
    /// The `[` of an index or a slice.
    Index,
    SliceColon,
    /// A function's name straight after a literal, or a field.
    Suffix(Op),
    /// `sum(k in`.
    Series(Aggregate, Name),
    /// `in` or `not in` as an operator.
    Member {
        is_negated: bool,
    },
    /// A comma outside all brackets, which makes a list.
    BareComma,
    /// A `=` that compares.
    LoneEquals,
    /// `for i in`.
    Count(Name),
    /// `x =`, or `x +=` and the like.
    Assign(Name, Option<Binary>),
    /// The `=` or `+=` after a part or a `$` variable.
    AssignTo(Option<Binary>),
    /// `f(x) =`, with the index of the function.
    DefineFormula(u32),
    /// `def f(x)`.
    DefineBlock(u32),
    /// A `do` that starts a statement.
    Do,
    /// A `do` after a block.
    Step,
    DoWhile,
    As(Name),
    With,
    Try,
    /// `except kind as name`.
    Except(Option<ErrorKind>, Option<Name>),
    Finally,
}

/// Which brackets an [`Kind::Open`] starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Round,
    Square,
    /// The braces of a record.
    Curly,
}

impl Kind {
    pub const fn open(shape: Shape) -> Self {
        Kind::Open { close: 0, arguments: 0, shape }
    }

    pub fn opens(self, wanted: Shape) -> bool {
        matches!(self, Kind::Open { shape, .. } if shape == wanted)
    }

    #[inline]
    pub fn ends_value(self) -> bool {
        use Kind::{Close, Field, Leaf, Name, Number, Postfix, Suffix, Superscript, Text};
        matches!(
            self,
            Number(_) | Name(_) | Text(_) | Field(_) | Leaf(_) | Postfix(_) | Superscript(_) | Suffix(_) | Close
        )
    }

    pub fn is_infix(self) -> bool {
        use Kind::{And, Bars, Coalesce, Colon, Infix, LoneEquals, Member, Or, Question, Range};
        matches!(self, Infix(_) | And | Or | Bars | Coalesce | Question | Colon | Range | Member { .. } | LoneEquals)
    }

    /// Whether a value must follow, even if on the next line.
    pub fn needs_value(self) -> bool {
        use Kind::{Assign, AssignTo, Comma, Count, DefineFormula, In, Not, Plus, Prefix};
        self.is_infix()
            || matches!(self, Not | Plus | Prefix(_) | Comma | In | Count(_))
            || matches!(self, Assign(..) | AssignTo(_) | DefineFormula(_))
    }
}
