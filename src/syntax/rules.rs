//! The rules for scripts that a grammar cannot state: where statements may stand, and when a local has a value.

use super::builtin::Form;
use super::clauses::{Piece, Test};
use super::habits;
use super::names::Name;
use super::script::{Function, Script};
use super::tree::{NodeId, Op, Tree};
use crate::assigned::{Assigned, Flow};
use crate::error::{Error, Result, Span, quoted};
use crate::operation::Binary;

pub fn check(script: &Script) -> Result<()> {
    let names = script.tree.names.len();
    let mut checker = Checker {
        script,
        tree: &script.tree,
        is_local: vec![false; names],
        fixed: vec![0; names],
        assigned: Assigned::default(),
        in_function: false,
        jumps: Jumps::NoLoop,
        in_finally: false,
    };
    checker.check_is_no_equation()?;
    checker.statement(script.root)
}

/// Whether `break` and `continue` may stand here, or else why not.
#[derive(Clone, Copy)]
enum Jumps {
    Allowed,
    NoLoop,
    InStep,
    InFinally,
}

struct Checker<'a> {
    script: &'a Script,
    tree: &'a Tree,
    /// By name: whether the current function assigns it, and it is no parameter.
    is_local: Vec<bool>,
    /// By name: how many enclosing statements bind it as a counter or with `as`.
    fixed: Vec<u32>,
    assigned: Assigned,
    in_function: bool,
    jumps: Jumps,
    in_finally: bool,
}

impl Checker<'_> {
    /// A whole text such as `100 = x` was surely meant as a comparison.
    fn check_is_no_equation(&self) -> Result<()> {
        if let (Op::AssignTo(None), &[target, value]) =
            (self.tree.op(self.script.root), self.tree.children(self.script.root))
            && matches!(self.tree.op(target), Op::Number(_) | Op::Text(_))
            && self.tree.subtree(value).iter().any(|node| node.op.variable().is_some())
        {
            let between = Span { start: self.tree.span(target).end, end: self.tree.span(value).start };
            return Err(Error::syntax("a literal cannot be assigned a variable's value", between)
                .with_help("write `==` to compare"));
        }
        Ok(())
    }

    fn statement(&mut self, id: NodeId) -> Result<()> {
        let (children, span) = (self.tree.children(id), self.tree.span(id));
        match self.tree.op(id) {
            Op::Block => {
                for (index, &child) in children.iter().enumerate() {
                    if index + 1 < children.len() {
                        self.check_has_effect(child)?;
                    }
                    self.statement(child)?;
                }
            }
            Op::Do => children.iter().try_for_each(|&child| self.statement(child))?,
            Op::Assign(name) => {
                self.check_is_not_fixed(name, span)?;
                self.expression(children[0])?;
                if self.is_local[name as usize] {
                    self.assigned.assign(name);
                }
            }
            Op::AssignTo(op) => {
                self.check_target(children[0], op)?;
                self.expression(id)?;
            }
            Op::Branch => self.branch(id)?,
            Op::While | Op::DoWhile => self.repeat(id, None)?,
            Op::For(counter) => self.repeat(id, Some(counter))?,
            Op::With => self.with(children)?,
            Op::Try if self.tree.try_clauses(id).handlers.is_empty() => {
                return Err(Error::syntax("a `try` needs an `except` or a `finally`", span)
                    .with_help("write `try { … } except { … }`"));
            }
            Op::Try => self.attempt(id)?,
            Op::Finally => self.finally(children[0], children[1])?,
            Op::Break => self.jump(Flow::Break, span)?,
            Op::Continue => self.jump(Flow::Continue, span)?,
            Op::Return if !self.in_function => {
                return Err(Error::syntax("`return` belongs in a function", span)
                    .with_help("a script has the value of its last statement"));
            }
            Op::Return if self.in_finally => return Err(leaves_finally(span)),
            Op::Return => {
                self.expression(children[0])?;
                self.assigned.follow(Flow::Exit)?;
            }
            Op::Define(index) => self.function(&self.script.functions[index as usize])?,
            op => {
                self.expression(id)?;
                if op.is_fail() {
                    self.assigned.follow(Flow::Exit)?;
                }
            }
        }
        Ok(())
    }

    fn check_has_effect(&self, id: NodeId) -> Result<()> {
        let has_effect = |op: Op| match op {
            Op::Builtin(builtin) => op.is_fail() || matches!(builtin.form, Form::Print | Form::Input),
            _ => matches!(op, Op::Call(_)),
        };
        if self.tree.op(id).is_statement() || self.tree.subtree(id).iter().any(|node| has_effect(node.op)) {
            return Ok(());
        }
        let help =
            self.meant_as_change(id).unwrap_or("an operator may be missing between it and the next statement".into());
        Err(Error::syntax("this value is never used", self.tree.span(id)).with_help(help))
    }

    /// Help for `xs.sort()` and `xs.push(x)`, which change a list in other languages.
    fn meant_as_change(&self, id: NodeId) -> Option<String> {
        let (tree, &first) = (self.tree, self.tree.children(id).first()?);
        match (tree.op(id), tree.op(first)) {
            (Op::Builtin(builtin), Op::Variable(name)) if matches!(builtin.form, Form::Values(_)) => {
                let assignment = format!("{} = {}(…)", &tree.names[name], builtin.name);
                Some(format!("values never change; keep the result, as in {}", quoted(&assignment)))
            }
            // An unknown method with one argument is read as a field times that argument.
            (Op::Binary(Binary::Mul), Op::Field(name)) => habits::not_a_function(&tree.names[name]),
            _ => None,
        }
    }

    fn check_is_not_fixed(&self, name: Name, span: Span) -> Result<()> {
        if self.fixed[name as usize] > 0 {
            let message =
                format!("{} is given its value by this block, and cannot be assigned", quoted(&self.tree.names[name]));
            return Err(Error::syntax(message, span).with_help("assign a variable with another name"));
        }
        Ok(())
    }

    /// A slice can only be the last part of a target, and takes only `=`.
    fn check_target(&self, target: NodeId, op: Option<Binary>) -> Result<()> {
        let whole = self.tree.whole(target);
        let mut part = target;
        while part != whole {
            if self.tree.op(part) == Op::Slice && (part != target || op.is_some()) {
                return Err(Error::syntax("a slice can only be assigned whole, with `=`", self.tree.span(part))
                    .with_help("write `a[i:j] = list`"));
            }
            part = self.tree.children(part)[0];
        }
        let Op::Variable(name) = self.tree.op(whole) else { return Ok(()) };
        if self.is_local[name as usize] && self.fixed[name as usize] == 0 && !self.assigned.contains(name) {
            let message = format!("a function cannot change a part of {}", quoted(&self.tree.names[name]));
            return Err(Error::name(message, self.tree.span(whole))
                .with_help("pass it as an argument and return the changed copy, or assign it in the function first"));
        }
        self.check_is_not_fixed(name, self.tree.span(target))
    }

    fn jump(&mut self, flow: Flow, span: Span) -> Result<()> {
        match self.jumps {
            Jumps::Allowed => self.assigned.follow(flow),
            Jumps::NoLoop => Err(Error::syntax("this belongs in a loop", span)),
            Jumps::InStep => Err(Error::syntax("this cannot stand in the `do` that ends a loop's round", span)
                .with_help("move it into the loop's own block")),
            Jumps::InFinally => Err(leaves_finally(span)),
        }
    }

    fn function(&mut self, function: &Function) -> Result<()> {
        let outside = std::mem::take(&mut self.assigned);
        self.enter(function, true);
        self.statement(function.body)?;
        self.enter(function, false);
        self.assigned = outside;
        Ok(())
    }

    fn enter(&mut self, function: &Function, inside: bool) {
        self.in_function = inside;
        for &local in &function.locals {
            self.is_local[local as usize] = inside;
        }
    }

    /// Checks a block in which `name` is bound, and in which `jumps` holds.
    fn block(&mut self, block: NodeId, name: Option<Name>, jumps: Jumps) -> Result<()> {
        let outer_jumps = std::mem::replace(&mut self.jumps, jumps);
        if let Some(name) = name {
            self.fixed[name as usize] += 1;
        }
        self.statement(block)?;
        if let Some(name) = name {
            self.fixed[name as usize] -= 1;
        }
        self.jumps = outer_jumps;
        Ok(())
    }

    /// Checks a test and its block, and goes on to the arm where the test has failed.
    fn arm(&mut self, test: Test, block: NodeId) -> Result<()> {
        self.expression(test.value)?;
        self.assigned.follow(Flow::Branch)?;
        self.block(block, test.name, self.jumps)?;
        self.assigned.follow(Flow::Arm)
    }

    fn branch(&mut self, id: NodeId) -> Result<()> {
        let mut arms = 0;
        for piece in self.tree.branch_pieces(id) {
            match piece {
                Piece::Arm(test, block) => {
                    self.arm(test, block)?;
                    arms += 1;
                }
                Piece::Step(block) | Piece::Otherwise(block) => self.statement(block)?,
            }
        }
        (0..arms).try_for_each(|_| self.assigned.follow(Flow::End))
    }

    fn with(&mut self, children: &[NodeId]) -> Result<()> {
        self.arm(self.tree.test(children[0]), children[1])?;
        children[2..].iter().try_for_each(|&otherwise| self.statement(otherwise))?;
        self.assigned.follow(Flow::End)
    }

    fn repeat(&mut self, id: NodeId, counter: Option<Name>) -> Result<()> {
        let clauses = self.tree.loop_clauses(id);
        clauses.heading.iter().try_for_each(|&value| self.expression(value))?;
        let name = counter.or(self.tree.test(clauses.heading[0]).name);
        self.assigned.follow(Flow::Loop { has_step: clauses.step.is_some(), has_else: clauses.otherwise.is_some() })?;
        self.block(clauses.block, name, Jumps::Allowed)?;
        if let Some(step) = clauses.step {
            self.assigned.follow(Flow::Step)?;
            self.block(step, name, Jumps::InStep)?;
        }
        if let Some(otherwise) = clauses.otherwise {
            self.assigned.follow(Flow::LoopElse)?;
            self.statement(otherwise)?;
        }
        self.assigned.follow(Flow::End)
    }

    fn attempt(&mut self, id: NodeId) -> Result<()> {
        let clauses = self.tree.try_clauses(id);
        self.assigned.follow(Flow::Branch)?;
        self.statement(clauses.block)?;
        clauses.otherwise.map_or(Ok(()), |otherwise| self.statement(otherwise))?;
        for &handler in clauses.handlers {
            let Op::Except(_, name) = self.tree.op(handler) else { unreachable!("a handler is an `except`") };
            self.assigned.follow(Flow::Arm)?;
            self.block(self.tree.children(handler)[0], name, self.jumps)?;
        }
        self.assigned.follow(Flow::End)
    }

    fn finally(&mut self, statement: NodeId, cleanup: NodeId) -> Result<()> {
        self.assigned.follow(Flow::Protect)?;
        if self.tree.op(statement) == Op::Try {
            self.attempt(statement)?
        } else {
            self.statement(statement)?
        }
        self.assigned.follow(Flow::Cleanup)?;
        let was_in_finally = std::mem::replace(&mut self.in_finally, true);
        self.block(cleanup, None, Jumps::InFinally)?;
        self.in_finally = was_in_finally;
        self.assigned.follow(Flow::End)
    }

    fn expression(&self, id: NodeId) -> Result<()> {
        if !self.in_function {
            return Ok(());
        }
        for node in self.tree.subtree(id) {
            if let Op::Variable(name) = node.op
                && self.is_local[name as usize]
                && self.fixed[name as usize] == 0
                && !self.assigned.contains(name)
            {
                let message = format!("the local {} may have no value here", quoted(&self.tree.names[name]));
                return Err(Error::name(message, node.span)
                    .with_help("a name that a function assigns is local to it; assign it on every path first"));
            }
        }
        Ok(())
    }
}

fn leaves_finally(span: Span) -> Error {
    Error::syntax("this would leave a `finally` block", span).with_help("move it after the statement")
}
