//! One pass over the tokens that finds the shape of a text, which must be known before a call can be told from a product.
//!
//! `brackets` matches brackets and reads the keys of records. `lines` joins lines into statements. `keywords` finds the
//! words that are keywords only in their place. `assignments` finds what is assigned and defined. `cells` has the
//! spellings that come from spreadsheets.

mod assignments;
mod brackets;
pub mod cells;
mod keywords;
mod lines;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::definitions::Definitions;
use super::names::Name;
use super::reading::Reading;
use super::script::Script;
use super::token::{Kind, Shape, Token};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::operation::{Binary, Unary};

#[derive(Default)]
pub struct Layout {
    /// The deepest nesting of brackets, blocks and `? :`.
    pub depth: u32,
    pub has_statements: bool,
    pub has_square_brackets: bool,
    /// Whether it starts with `=`, as a spreadsheet's cell does.
    pub is_cell: bool,
    /// What a script binds. A formula has none of it.
    pub scopes: Option<Box<Scopes>>,
}

#[derive(Default)]
pub struct Scopes {
    pub functions: HashMap<Name, u32>,
    /// Parameters and assigned names, by function. `None` is the top level.
    pub bound: HashSet<(Option<u32>, Name)>,
    pub parameters: HashSet<(Option<u32>, Name)>,
}

/// The statement being read.
#[derive(Clone, Copy, Default)]
struct Statement {
    /// The index of its first token.
    start: usize,
    /// False while it is a bare expression.
    acts: bool,
    /// How far in the latest line of its block starts.
    indent: Option<usize>,
    /// The keyword whose block is due.
    heading: Option<Kind>,
}

struct Pass<'a> {
    source: &'a str,
    /// Rewritten in place: `..kept` is done, and `next..` is as the lexer left it.
    tokens: &'a mut Vec<Token>,
    kept: usize,
    next: usize,
    script: &'a mut Script,
    definitions: &'a Definitions,
    layout: Layout,
    /// The index of each bracket and block that is open.
    brackets: SmallVec<[u32; 16]>,
    outer_statements: Vec<Statement>,
    statement: Statement,
    function: Option<u32>,
    line_start: u32,
    is_full: bool,
}

pub fn arrange(
    source: &str,
    tokens: &mut Vec<Token>,
    script: &mut Script,
    definitions: &Definitions,
) -> Result<Layout> {
    let mut pass = Pass {
        source,
        tokens,
        kept: 0,
        next: 0,
        is_full: script.reading == Reading::Full,
        script,
        definitions,
        layout: Layout::default(),
        brackets: SmallVec::new(),
        outer_statements: Vec::new(),
        statement: Statement::default(),
        function: None,
        line_start: 0,
    };
    while let Some(&token) = pass.tokens.get(pass.next) {
        // Inside a plain statement, and while nothing has been dropped, most tokens stay as and where they are.
        let is_settled = pass.next == pass.kept && pass.next != pass.statement.start && !pass.is_full;
        pass.next += 1;
        match token.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Infix(_) if is_settled => {}
            Kind::Open { shape: Shape::Round, .. } if is_settled => pass.open(token.span)?,
            Kind::Close if is_settled => pass.close(token.span)?,
            _ => {
                pass.token(token)?;
                continue;
            }
        }
        pass.kept += 1;
    }
    pass.finish()
}

impl Pass<'_> {
    fn token(&mut self, mut token: Token) -> Result<()> {
        match token.kind {
            Kind::LineEnd => {
                self.line_end(token.span);
                return Ok(());
            }
            Kind::Separator if !self.in_brackets() => {
                self.separate(token.span);
                return Ok(());
            }
            Kind::Equals(None) if self.kept == 0 && !self.layout.is_cell => {
                self.layout.is_cell = true;
                return Ok(());
            }
            Kind::Equals(None) if self.equals_compares() => token.kind = Kind::LoneEquals,
            Kind::Equals(op) => return self.assignment(op, token.span),
            _ if self.at_statement_start() => self.start_statement(token)?,
            _ => {}
        }
        if self.is_full {
            match token.kind {
                Kind::Name(_) => token = self.keyword_or_name(token)?,
                Kind::OpenBlock if self.expects_value() => return self.open_record(token.span),
                Kind::Comma if self.innermost_shape() == Some(Shape::Curly) => return self.next_field(token),
                Kind::CloseBlock if self.innermost_shape() == Some(Shape::Curly) => token.kind = Kind::Close,
                Kind::Close => self.check_closing(token.span)?,
                Kind::Infix(Binary::Rem) if self.take_percent(token.span) => return Ok(()),
                _ => {}
            }
        }
        self.note(&mut token)?;
        self.keep(token);
        Ok(())
    }

    /// Notes what a token that stays means for the brackets and the statement.
    fn note(&mut self, token: &mut Token) -> Result<()> {
        match token.kind {
            Kind::Open { shape, .. } => {
                self.layout.has_square_brackets |= shape == Shape::Square;
                self.open(token.span)?;
            }
            Kind::Close => self.close(token.span)?,
            Kind::Comma => self.count_argument(),
            Kind::Bang if self.last().is_some_and(Kind::ends_value) => token.kind = Kind::Postfix(Unary::Factorial),
            Kind::Bang => token.kind = Kind::Prefix(Unary::Not),
            // The parser recurses between `?` and `:`. `resolve` refuses more of that than the limit allows.
            Kind::Question => self.layout.depth = (self.layout.depth + 1).min(2 * limits::NESTING),
            // A call or a statement: `resolve` tells, and the grammar of statements takes both.
            Kind::If if self.at_statement_start() || matches!(self.last(), Some(Kind::Else | Kind::CloseBlock)) => {
                self.layout.has_statements = true;
                self.statement.heading = Some(Kind::If);
            }
            Kind::OpenBlock => self.open_block(token.span)?,
            Kind::CloseBlock => self.close_block(token.span)?,
            Kind::Return | Kind::Break | Kind::Continue => self.acts(),
            Kind::Elif | Kind::Else => self.statement.heading = Some(token.kind),
            Kind::While | Kind::For | Kind::Def | Kind::Do | Kind::Step | Kind::DoWhile => self.head(token.kind),
            Kind::With | Kind::Try | Kind::Except(..) | Kind::Finally => self.head(token.kind),
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Layout> {
        self.check_all_closed()?;
        if self.last() == Some(Kind::Separator) {
            self.kept -= 1;
        }
        if self.kept == 0 {
            return Err(Error::syntax("the formula is empty", Span::default()).with_help("write one, such as `1 + 2`"));
        }
        self.tokens.truncate(self.kept);
        Ok(self.layout)
    }

    #[inline(always)]
    fn keep(&mut self, token: Token) {
        self.tokens[self.kept] = token;
        self.kept += 1;
    }

    fn last(&self) -> Option<Kind> {
        self.tokens[..self.kept].last().map(|token| token.kind)
    }

    /// The index of the first token from `index` on that is not a line end.
    fn skip_line_ends(&self, index: usize) -> usize {
        index + self.tokens.iter().skip(index).take_while(|token| token.kind == Kind::LineEnd).count()
    }

    /// The kind of a token that has not been read yet. The end of the text is like the end of a statement.
    fn kind_at(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::Separator, |token| token.kind)
    }

    fn at_statement_start(&self) -> bool {
        self.kept == self.statement.start
    }

    fn acts(&mut self) {
        self.statement.acts = true;
        self.layout.has_statements = true;
    }

    fn head(&mut self, keyword: Kind) {
        self.acts();
        self.statement.heading = Some(keyword);
    }

    /// Whether a `{` here would open a record.
    fn expects_value(&self) -> bool {
        use Kind::{DoWhile, Elif, If, Open, Return, While, With};
        let wants_one = |last: Kind| {
            last.needs_value() || matches!(last, Open { .. } | Return | If | Elif | While | DoWhile | With)
        };
        self.at_statement_start() || self.last().is_some_and(wants_one)
    }

    fn equals_compares(&self) -> bool {
        let in_test = matches!(self.statement.heading, Some(Kind::If | Kind::Elif | Kind::While | Kind::DoWhile));
        let after_value = self.last().is_some_and(Kind::ends_value);
        self.is_full && after_value && (self.layout.is_cell || in_test || self.in_brackets())
    }
}
