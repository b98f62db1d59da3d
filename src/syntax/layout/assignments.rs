//! Finds what each `=` assigns or defines, and so which names each function binds.

use super::Pass;
use crate::error::{Error, Result, Span, quoted};
use crate::operation::Binary;
use crate::syntax::mistakes;
use crate::syntax::names::Name;
use crate::syntax::reading::{Role, Word};
use crate::syntax::script::{Callable, Function};
use crate::syntax::token::{Kind, Shape, Token};

impl Pass<'_> {
    /// Reads the `=`, or the `+=` and the like, at `span`.
    pub fn assignment(&mut self, op: Option<Binary>, span: Span) -> Result<()> {
        if self.layout.is_cell {
            return Err(
                Error::syntax("a formula that starts with `=` cannot assign", span).with_help("write `==` to compare")
            );
        }
        self.acts();
        let start = self.statement.start;
        if let [Token { kind: Kind::Name(name), .. }] = self.tokens[start..self.kept] {
            self.bind(name);
            self.replace_statement(Kind::Assign(name, op), span);
        } else if self.is_full && !self.in_brackets() && self.is_assignable(op) {
            if let Kind::Name(root) = self.tokens[start].kind {
                self.bind(root);
            }
            self.keep(Token { kind: Kind::AssignTo(op), span });
        } else if op.is_none()
            && let Some(index) = self.define(start)?
        {
            self.replace_statement(Kind::DefineFormula(index), span);
        } else {
            return Err(mistakes::bad_target(self.source, &self.tokens[start..self.kept], span));
        }
        Ok(())
    }

    /// Whether the statement so far is a part of a variable, a `$` variable, or a literal that names one.
    fn is_assignable(&self, op: Option<Binary>) -> bool {
        let start = self.statement.start;
        let mut index = match self.tokens[start..self.kept] {
            [Token { kind: Kind::Number(_) | Kind::Text(_), .. }] => return op.is_none(),
            [Token { kind: Kind::Name(_), .. }, ..] => start + 1,
            [Token { kind: Kind::Dollar, .. }, Token { kind: Kind::Open { close, .. }, .. }, ..] => close as usize + 1,
            [Token { kind: Kind::Dollar, .. }, _, ..] => start + 2,
            _ => return false,
        };
        while index < self.kept {
            index = match self.tokens[index].kind {
                Kind::Field(_) => index + 1,
                Kind::Open { close, shape: Shape::Square, .. } => close as usize + 1,
                _ => return false,
            };
        }
        true
    }

    fn bind(&mut self, name: Name) {
        if self.layout.scopes.get_or_insert_default().bound.insert((self.function, name))
            && let Some(function) = self.function
        {
            self.script.functions[function as usize].locals.push(name);
        }
    }

    /// Replaces what has been read of the statement with one token.
    pub fn replace_statement(&mut self, kind: Kind, last: Span) {
        let span = self.tokens[self.statement.start].span.to(self.tokens[self.kept - 1].span).to(last);
        self.kept = self.statement.start;
        self.keep(Token { kind, span });
    }

    /// Starts a function, if the tokens from `start` on are a name and its parameters in brackets.
    pub fn define(&mut self, start: usize) -> Result<Option<u32>> {
        let [Token { kind: Kind::Name(name), span }, open, ref list @ .., _] = self.tokens[start..self.kept] else {
            return Ok(None);
        };
        if !matches!(open.kind, Kind::Open { close, .. } if close as usize == self.kept - 1) {
            return Ok(None);
        }
        let text = &self.script.tree.names[name];
        if !self.brackets.is_empty() {
            return Err(Error::syntax("a function can be defined only at the top level", span));
        }
        if let Some(Callable::Host(_)) = self.definitions.get(text) {
            return Err(Error::name(format!("{} is a host function and cannot be replaced", quoted(text)), span));
        }
        let index = self.script.functions.len() as u32;
        let scopes = self.layout.scopes.get_or_insert_default();
        if scopes.functions.insert(name, index).is_some() {
            return Err(Error::syntax(format!("{} is defined twice", quoted(text)), span));
        }
        let mut parameters = Vec::new();
        for (position, token) in list.iter().enumerate() {
            match token.kind {
                Kind::Comma if position % 2 == 1 && position + 1 < list.len() => {}
                Kind::Name(parameter) if position % 2 == 0 => {
                    if !scopes.bound.insert((Some(index), parameter)) {
                        return Err(Error::syntax("this parameter is repeated", token.span));
                    }
                    scopes.parameters.insert((Some(index), parameter));
                    parameters.push(parameter);
                }
                _ => {
                    return Err(Error::syntax("parameters are names, with commas between them", token.span)
                        .with_help("write `f(x, y) = …` to define a function, or `==` to compare"));
                }
            }
        }
        if !self.is_full && open.kind.opens(Shape::Square) {
            self.script.words.push(Word { name, role: Role::Indexed, span });
        }
        self.script.functions.push(Function { name, parameters, locals: Vec::new(), body: 0 });
        self.function = Some(index);
        Ok(Some(index))
    }
}
