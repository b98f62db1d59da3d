//! A tree being rewritten. Its nodes may be shared, so it stays small even when its text would not.

use compact_str::{CompactString, format_compact};
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::print::{Brackets, Printer};
use crate::error::{Error, Result, Span, quoted};
use crate::limits;
use crate::operation::{Binary, Unary};
use crate::syntax::builtin::{Form, Primitives};
use crate::syntax::definitions::{Callable, Definitions};
use crate::syntax::names::Name;
use crate::syntax::script::{Resolved, Script, UserFunction};
use crate::syntax::tree::{Callee, NodeId, Op, Tree};

/// Three times what the longest source has.
const MOST_NODES: usize = 3 * limits::SOURCE_BYTES;
/// Functions are written out by recursion, this deep at most.
const DEEPEST_CALL: usize = 32;

#[derive(Clone, Copy)]
pub enum Copying<'a> {
    /// Put these nodes in place of these variables.
    Replace(&'a HashMap<CompactString, NodeId>),
    /// Spell out in primitive operations whatever depends on this variable.
    Expose(&'a str),
}

impl Copying<'_> {
    fn concerns(self, variable: &str) -> bool {
        match self {
            Self::Replace(replacements) => replacements.contains_key(variable),
            Self::Expose(exposed) => exposed == variable,
        }
    }
}

/// A call whose function is being written out.
struct Inlined<'a> {
    function: &'a Callable,
    arguments: HashMap<Name, NodeId>,
    /// Its counters get new names, as its arguments may mention the caller's.
    counters: HashMap<Name, Name>,
    span: Span,
    callers: SmallVec<[usize; 4]>,
}

#[derive(Default)]
pub struct Draft {
    pub tree: Tree,
    /// By node: whether it depends on an exposed variable.
    pub depends: Vec<bool>,
    /// By node: whether it draws a random number or makes a call, which must happen just as often.
    has_effect: Vec<bool>,
    /// The span of nodes made through [`Primitives`].
    pub span: Span,
    imports: Vec<Callable>,
    import_indices: HashMap<usize, u32>,
    /// Variables that came from another formula or a function, and that no counter may capture.
    incoming: HashSet<Name>,
    /// Those of an imported formula, until it is first put in.
    imported: Vec<Name>,
    /// By function: whether it reads a variable that the copying concerns.
    reads: HashMap<usize, bool>,
    fresh_names: u32,
    /// The weight of the nodes that have been read, some of which leave no copy.
    visited: usize,
}

impl Draft {
    pub fn push(&mut self, op: Op, children: &[NodeId], span: Span) -> NodeId {
        self.depends.push(children.iter().any(|&child| self.depends[child as usize]));
        let has_effect = |&child: &NodeId| self.has_effect[child as usize];
        self.has_effect.push(matches!(op, Op::Random | Op::Call(_)) || children.iter().any(has_effect));
        self.tree.push(op, children.iter().copied(), span)
    }

    pub fn check_size(&self) -> Result<()> {
        if self.tree.nodes.len().max(self.visited) > MOST_NODES { Err(too_long()) } else { Ok(()) }
    }

    pub fn callee(&self, callee: Callee) -> Resolved<'_> {
        let (Callee::Imported(index) | Callee::Own(index)) = callee;
        self.imports[index as usize].resolve()
    }

    /// A name like `like` that nothing here uses.
    pub fn fresh_name(&mut self, like: &str) -> Name {
        loop {
            self.fresh_names += 1;
            let name = format_compact!("{like}{}", self.fresh_names);
            if self.tree.names.find(&name).is_none() {
                return self.tree.names.intern(&name);
            }
        }
    }

    /// Copies another formula, to be put inside the one that is copied next.
    pub fn import(&mut self, script: &Script) -> Result<NodeId> {
        let root = self.copy(script, Copying::Replace(&HashMap::default()))?;
        self.imported.extend(self.tree.nodes.iter().filter_map(|node| node.op.variable()));
        self.reads.clear();
        Ok(root)
    }

    pub fn copy(&mut self, script: &Script, copying: Copying<'_>) -> Result<NodeId> {
        for name in 0..script.tree.names.len() as Name {
            self.tree.names.intern(&script.tree.names[name]);
        }
        self.copy_subtree(script, script.root, copying, None)
    }

    fn copy_subtree(
        &mut self,
        script: &Script,
        root: NodeId,
        copying: Copying<'_>,
        mut inlined: Option<&mut Inlined<'_>>,
    ) -> Result<NodeId> {
        let nodes = script.tree.subtree(root);
        let first = root + 1 - nodes.len() as NodeId;
        let mut copies: Vec<NodeId> = Vec::with_capacity(nodes.len());
        for (id, node) in (first..).zip(nodes) {
            let children: SmallVec<[NodeId; 4]> =
                script.tree.children(id).iter().map(|&child| copies[(child - first) as usize]).collect();
            let span = inlined.as_ref().map_or(node.span, |inlined| inlined.span);
            let mut counter = |name: Name| match &mut inlined {
                Some(inlined) => {
                    *inlined.counters.entry(name).or_insert_with(|| self.fresh_name(&script.tree.names[name]))
                }
                None => self.tree.names.intern(&script.tree.names[name]),
            };
            copies.push(match node.op {
                Op::Counter(name) => {
                    let op = Op::Counter(counter(name));
                    self.push(op, &[], span)
                }
                Op::Series(series, name) => {
                    let op = Op::Series(series, counter(name));
                    self.push(op, &children, span)
                }
                Op::Variable(name) => match inlined.as_ref().and_then(|inlined| inlined.arguments.get(&name)) {
                    Some(&argument) => argument,
                    None => self.variable(&script.tree.names[name], copying, span, inlined.is_some()),
                },
                // Spelled out, `hypot` would have corners where a part of its arguments is zero.
                Op::Builtin(builtin) if builtin.form != Form::Hypot && self.is_exposed(copying, &children) => {
                    self.span = span;
                    builtin.form.expand(self, &children)
                }
                Op::Call(callee) => {
                    let callable = match (callee, inlined.as_ref().map(|inlined| inlined.function)) {
                        (Callee::Own(index), Some(Callable::User(library, _))) => {
                            Callable::User(library.clone(), index)
                        }
                        (Callee::Imported(index) | Callee::Own(index), _) => script.imports[index as usize].clone(),
                    };
                    let callers = inlined.as_ref().map_or(&[][..], |inlined| &inlined.callers);
                    self.call(callable, &children, copying, span, callers)?
                }
                op => self.push(op, &children, span),
            });
            self.visited += script.weight(node.op);
            self.check_size()?;
        }
        Ok(copies[copies.len() - 1])
    }

    fn is_exposed(&self, copying: Copying<'_>, arguments: &[NodeId]) -> bool {
        matches!(copying, Copying::Expose(_)) && arguments.iter().any(|&argument| self.depends[argument as usize])
    }

    fn variable(&mut self, text: &str, copying: Copying<'_>, span: Span, is_incoming: bool) -> NodeId {
        if let Copying::Replace(replacements) = copying
            && let Some(&replacement) = replacements.get(text)
        {
            self.incoming.extend(self.imported.drain(..));
            return replacement;
        }
        let name = self.tree.names.intern(text);
        self.incoming.extend(is_incoming.then_some(name));
        let id = self.push(Op::Variable(name), &[], span);
        self.depends[id as usize] = copying.concerns(text);
        id
    }

    /// Writes a function out if the change reaches into it, and otherwise keeps the call.
    fn call(
        &mut self,
        callable: Callable,
        arguments: &[NodeId],
        copying: Copying<'_>,
        span: Span,
        callers: &[usize],
    ) -> Result<NodeId> {
        let (resolved, mut reads) = (callable.resolve(), false);
        let address = resolved.address();
        if let Resolved::User(user) = resolved {
            reads = self.reads(user, copying)?;
            let keeps_effects = matches!(copying, Copying::Expose(_))
                || !arguments.iter().any(|&argument| self.has_effect[argument as usize]);
            let body =
                user.formula().filter(|_| keeps_effects && callers.len() < DEEPEST_CALL && !callers.contains(&address));
            if let Some(body) = body.filter(|_| reads || self.is_exposed(copying, arguments)) {
                let arguments = user.function.parameters.iter().copied().zip(arguments.iter().copied()).collect();
                let callers = callers.iter().copied().chain([address]).collect();
                let mut inlined =
                    Inlined { function: &callable, arguments, counters: HashMap::default(), span, callers };
                return self.copy_subtree(user.script, body, copying, Some(&mut inlined));
            }
            if reads && matches!(copying, Copying::Replace(_)) {
                let message =
                    format!("{} reads this variable itself, and cannot be written out here", quoted(user.name()));
                return Err(Error::name(message, span).with_help("pass the variable to it as an argument"));
            }
        }
        let index = *self.import_indices.entry(address).or_insert_with(|| {
            self.imports.push(callable.clone());
            self.imports.len() as u32 - 1
        });
        let id = self.push(Op::Call(Callee::Imported(index)), arguments, span);
        self.depends[id as usize] |= reads;
        Ok(id)
    }

    /// Whether a function, or one that it reaches, may read a variable of the VM that the copying concerns.
    fn reads(&mut self, user: UserFunction<'_>, copying: Copying<'_>) -> Result<bool> {
        let address = |user| Resolved::User(user).address();
        let (mut waiting, mut seen) = (vec![user], HashSet::default());
        while let Some(next @ UserFunction { script, function }) = waiting.pop() {
            let mut reads = self.reads.get(&address(next)).copied();
            if reads.is_none() && seen.insert(address(next)) {
                let own: HashSet<&Name> = function.parameters.iter().chain(&function.locals).collect();
                for node in script.tree.subtree(function.body) {
                    self.visited += script.weight(node.op);
                    match node.op {
                        Op::Variable(name) if !own.contains(&name) && copying.concerns(&script.tree.names[name]) => {
                            reads = Some(true);
                        }
                        Op::Call(callee) if let Resolved::User(inner) = script.resolve(callee) => waiting.push(inner),
                        _ => {}
                    }
                }
                self.check_size()?;
            }
            if reads == Some(true) {
                self.reads.insert(address(user), true);
                return Ok(true);
            }
        }
        self.reads.extend(seen.into_iter().map(|address| (address, false)));
        Ok(false)
    }

    /// The text of `root`, and `definitions` with the functions that it calls.
    pub fn finish(mut self, root: NodeId, mut definitions: Definitions) -> Result<(String, Definitions)> {
        let mut renamed: HashMap<Name, Name> = HashMap::default();
        for index in 0..self.tree.nodes.len() {
            let op = self.tree.nodes[index].op;
            if let Op::Counter(name) | Op::Series(_, name) = op
                && self.incoming.contains(&name)
            {
                let like = CompactString::from(&self.tree.names[name]);
                let name = *renamed.entry(name).or_insert_with(|| self.fresh_name(&like));
                self.tree.nodes[index].op =
                    if let Op::Series(series, _) = op { Op::Series(series, name) } else { Op::Counter(name) };
            }
        }
        let mut called = HashSet::default();
        for import in &self.imports {
            let function = import.resolve();
            if !called.insert(function.name()) {
                let message =
                    format!("the result would call two different functions named {}", quoted(function.name()));
                return Err(Error::name(message, Span::default()));
            }
            if definitions.get(function.name()).is_none_or(|known| known.resolve().address() != function.address()) {
                definitions.insert(import.clone());
            }
        }
        let printer = Printer { tree: &self.tree, imports: &self.imports, definitions: &definitions };
        let text = printer.print(root, Brackets::Needed, limits::SOURCE_BYTES).ok_or_else(too_long)?;
        Ok((text, definitions))
    }
}

fn too_long() -> Error {
    Error::limit("with its functions written out, the result would pass the source limit of 4 MiB", Span::default())
}

impl Primitives for Draft {
    type Value = NodeId;

    fn number(&mut self, value: f64) -> NodeId {
        self.push(Op::Number(value), &[], self.span)
    }

    fn unary(&mut self, op: Unary, a: NodeId) -> NodeId {
        self.push(Op::Unary(op), &[a], self.span)
    }

    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        self.push(Op::Binary(op), &[a, b], self.span)
    }
}
