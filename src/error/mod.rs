//! Errors: a kind, a span, one sentence and some help. `report` renders them; `suggest` finds near names.

mod position;
mod report;
pub(crate) mod suggest;

use std::any::Any;
use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use position::Position;
pub use report::ReportStyle;

/// The result of anything in Jeval that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The text is not a formula, a script or machine code.
    Syntax,
    /// A function is unknown, or a variable has no value.
    Name,
    /// A function got the wrong number of arguments.
    Arity,
    /// A limit was passed, or the run was interrupted.
    Limit,
    /// The caller passed a bad argument, such as columns of unequal length.
    Argument,
    /// Another thread is using the VM.
    Busy,
    /// A host function failed. The binding holds the host's own exception.
    Host,
    /// An operator or a function met a kind of value that it does not take.
    Type,
    /// A value is of the right kind but cannot be used, such as an index outside its list.
    Value,
}

impl ErrorKind {
    /// The kinds that a script's `except` can catch.
    pub(crate) const CATCHABLE: [Self; 3] = [Self::Type, Self::Value, Self::Host];

    /// The kind in lower case, as reports spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Name => "name",
            Self::Arity => "arity",
            Self::Limit => "limit",
            Self::Argument => "argument",
            Self::Busy => "busy",
            Self::Host => "host",
            Self::Type => "type",
            Self::Value => "value",
        }
    }
}

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: narrow(start), end: narrow(end) }
    }

    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// An error. `Display` gives the rendered report, without colour.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    span: Span,
    message: String,
    help: Option<String>,
    source: Option<Arc<str>>,
    /// A known place at or before the span, from which to count lines and characters.
    landmark: Position,
    exception: Option<Arc<dyn Any + Send + Sync>>,
    is_step_limit: bool,
}

// An error only carries a host's exception, and never looks inside it.
impl UnwindSafe for Details {}
impl RefUnwindSafe for Details {}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>, span: Span) -> Self {
        Self(Box::new(Details {
            kind,
            span,
            message: message.into(),
            help: None,
            source: None,
            landmark: Position::default(),
            exception: None,
            is_step_limit: false,
        }))
    }

    pub(crate) fn syntax(message: impl Into<String>, span: Span) -> Self {
        Self::new(ErrorKind::Syntax, message, span)
    }

    pub(crate) fn name(message: impl Into<String>, span: Span) -> Self {
        Self::new(ErrorKind::Name, message, span)
    }

    pub(crate) fn limit(message: impl Into<String>, span: Span) -> Self {
        Self::new(ErrorKind::Limit, message, span)
    }

    pub(crate) fn step_limit(message: impl Into<String>, span: Span) -> Self {
        let mut error = Self::limit(message, span).with_help("check that this ends, or raise the VM's step limit");
        error.0.is_step_limit = true;
        error
    }

    /// An error of kind [`ErrorKind::Argument`].
    pub fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Argument, message, Span::default())
    }

    /// What a [`Host`](crate::Host) returns when its function fails.
    pub fn host() -> Self {
        Self::new(ErrorKind::Host, "a host function failed", Span::default())
    }

    /// As [`Error::host`], with the host's own exception, which is dropped with the error if a script catches it.
    pub fn host_exception(message: impl Into<String>, exception: Arc<dyn Any + Send + Sync>) -> Self {
        let mut error = Self::new(ErrorKind::Host, message, Span::default());
        error.0.exception = Some(exception);
        error
    }

    /// What was given to [`Error::host_exception`].
    pub fn exception(&self) -> Option<&Arc<dyn Any + Send + Sync>> {
        self.0.exception.as_ref()
    }

    /// An error of kind [`ErrorKind::Type`].
    pub fn type_error(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Type, message, Span::default())
    }

    /// An error of kind [`ErrorKind::Value`].
    pub fn value_error(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Value, message, Span::default())
    }

    /// Gives the error a place, unless it has one.
    pub(crate) fn at(mut self, span: Span) -> Self {
        if self.0.span == Span::default() && self.0.source.is_none() {
            self.0.span = span;
        }
        self
    }

    /// For an error in a piece of a text that starts at `offset`.
    pub(crate) fn moved_by(mut self, offset: usize) -> Self {
        let span = self.0.span.range();
        self.0.span = Span::new(span.start + offset, span.end + offset);
        self
    }

    /// Whether a script's `except` may catch it. A host that gives no exception wants the run to end.
    pub(crate) fn is_catchable(&self) -> bool {
        matches!(self.kind(), ErrorKind::Type | ErrorKind::Value) || self.0.exception.is_some()
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        self.with_any_help(Some(help.into()))
    }

    pub(crate) fn with_any_help(mut self, help: Option<String>) -> Self {
        self.0.help = help;
        self
    }

    /// Says which text the span refers to, unless that is known already.
    pub(crate) fn within(mut self, source: impl Into<Arc<str>>) -> Self {
        self.0.source.get_or_insert_with(|| source.into());
        self
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether a run passed the step limit, and not another limit.
    pub fn is_step_limit(&self) -> bool {
        self.0.is_step_limit
    }

    /// One plain sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to try instead.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The cause's place in the text, in bytes.
    pub fn span(&self) -> Range<usize> {
        let Span { start, end } = self.0.span;
        self.text().floor_char_boundary(start as usize)..self.text().ceil_char_boundary(end as usize)
    }

    /// The cause's place in code points, as Python indexes a string.
    pub fn char_span(&self) -> Range<usize> {
        let start = self.position().chars;
        start..start + self.text()[self.span()].chars().count()
    }

    /// The cause's place in UTF-16 units, as Java indexes a string.
    pub fn utf16_span(&self) -> Range<usize> {
        let start = self.position().utf16;
        start..start + self.text()[self.span()].encode_utf16().count()
    }

    /// The source line, a marker, the message and the help. An error with no source gives its message and help.
    pub fn report(&self, style: ReportStyle<'_>) -> String {
        match (&self.0.source, self.help()) {
            (Some(_), _) => report::render(self, style),
            (None, Some(help)) => format!("{}; {help}", self.message()),
            (None, None) => self.message().to_owned(),
        }
    }

    fn text(&self) -> &str {
        self.0.source.as_deref().unwrap_or_default()
    }

    fn position(&self) -> Position {
        self.0.landmark.advance(self.text(), self.span().start)
    }

    /// Lets errors in one text, in order, be rendered in time linear in the text however many there are.
    pub(crate) fn share_positions(errors: &mut [Self]) {
        let mut landmark = Position::default();
        for error in errors {
            error.0.landmark = landmark;
            landmark = error.position();
            error.0.landmark = landmark;
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report(ReportStyle::default()))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// Text from the user, in backticks and cut short, for use in a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(60)];
    let visible: String = shown.chars().map(report::printable).collect();
    format!("`{visible}{}`", if shown.len() < text.len() { "…" } else { "" })
}

/// Whether `c` ends a line. `\r\n` is two such characters and one ending.
pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}
