//! Copies a formula into a draft, replacing or exposing variables on the way, in the functions that it calls too.

use compact_str::CompactString;
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::draft::{Draft, counter_of, with_counter};
use super::literal::kept_spelling;
use crate::error::{Error, Result, Span, quoted};
use crate::operation::Binary;
use crate::syntax::builtin::{Builtin, Form};
use crate::syntax::characters::plain;
use crate::syntax::names::Name;
use crate::syntax::reading::{Reading, Shadows};
use crate::syntax::script::{Callable, Resolved, Script, UserFunction};
use crate::syntax::tree::{Aggregate, Callee, NodeId, Op};
use crate::value::{self, Meter};

/// Functions are written out by recursion, this deep at most.
const DEEPEST_CALL: usize = 32;

type Children = SmallVec<[NodeId; 4]>;

/// What happens to variables. A name may be a chain of fields, as in `order.total`.
#[derive(Clone, Copy)]
pub enum Copying<'a> {
    /// Put these nodes in place of these variables.
    Replace(&'a HashMap<CompactString, NodeId>),
    /// Spell out in primitive operations whatever depends on this variable.
    Expose(&'a str),
}

/// One reading of a text.
#[derive(Clone, Copy)]
pub struct Formula<'a> {
    pub script: &'a Script,
    pub source: &'a str,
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

pub struct Copier<'a> {
    draft: &'a mut Draft,
    copying: Copying<'a>,
    shadows: &'a Shadows,
    /// The names that the variables concerned start with, up to any point.
    roots: HashSet<&'a str>,
    /// The variables of the replacements, until one is first put in.
    arriving: Vec<Name>,
    /// By function: whether it reads a variable that the copying concerns.
    reads: HashMap<usize, bool>,
}

/// Whether `chain` is `start`, or goes on from it with fields.
fn starts_with(chain: &str, start: &str) -> bool {
    chain.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl<'a> Copier<'a> {
    /// Whatever `draft` holds already belongs to the replacements.
    pub fn new(draft: &'a mut Draft, copying: Copying<'a>, shadows: &'a Shadows) -> Self {
        let names: Vec<&str> = match copying {
            Copying::Replace(replacements) => replacements.keys().map(CompactString::as_str).collect(),
            Copying::Expose(variable) => vec![variable],
        };
        let roots = names.iter().flat_map(|&name| [name, name.split('.').next().unwrap_or(name)]).collect();
        let arriving = draft.tree.nodes.iter().filter_map(|node| node.op.variable()).collect();
        Self { draft, copying, shadows, roots, arriving, reads: HashMap::default() }
    }

    pub fn copy(mut self, formula: Formula<'_>) -> Result<NodeId> {
        let names = &formula.script.tree.names;
        for name in 0..names.len() as Name {
            self.draft.tree.names.intern(&names[name]);
        }
        self.subtree(formula, formula.script.root, None)
    }

    fn subtree(&mut self, formula: Formula<'_>, root: NodeId, mut inlined: Option<&mut Inlined<'_>>) -> Result<NodeId> {
        let Formula { script, source } = formula;
        let (tree, first) = (&script.tree, script.tree.leftmost(root));
        let mut copies: Vec<NodeId> = Vec::with_capacity((root + 1 - first) as usize);
        for (id, node) in (first..).zip(tree.subtree(root)) {
            let mut children: Children =
                tree.children(id).iter().map(|&child| copies[(child - first) as usize]).collect();
            let span = inlined.as_ref().map_or(node.span, |inlined| inlined.span);
            self.keep_context(script, id, &mut children, span)?;
            let draft = &mut *self.draft;
            let copy = match node.op {
                op if let Some(name) = counter_of(op) => {
                    let name = match &mut inlined {
                        Some(inlined) => {
                            *inlined.counters.entry(name).or_insert_with(|| draft.fresh_name(&tree.names[name]))
                        }
                        None => draft.tree.names.intern(&tree.names[name]),
                    };
                    draft.push(with_counter(op, name), &children, span)
                }
                Op::Variable(name) => match inlined.as_ref().and_then(|inlined| inlined.arguments.get(&name)) {
                    Some(&argument) => argument,
                    None => self.variable(&tree.names[name], span, inlined.is_some()),
                },
                Op::Text(text) => draft.push_value(&tree.names[text].into(), span)?,
                Op::Decimal(spelling) => {
                    let spelling = draft.tree.names.intern(&tree.names[spelling]);
                    draft.push(Op::Decimal(spelling), &[], span)
                }
                Op::Field(name) => {
                    let is_of_name = tree.op(tree.children(id)[0]).variable();
                    let is_free = |name| inlined.as_ref().is_none_or(|inlined| !inlined.arguments.contains_key(name));
                    let owner = is_of_name.as_ref().filter(|&name| is_free(name)).map(|&name| &tree.names[name]);
                    self.field(children[0], owner, &tree.names[name], span)
                }
                // Only its parent can make it a group, and a rewrite may give it another parent.
                Op::Lone => draft.push(Op::List, &children, span),
                Op::Builtin(builtin) => {
                    if !builtin.is_released && is_lone_method(formula, id) && !draft.methods.contains(&builtin.name) {
                        draft.methods.push(builtin.name);
                    }
                    self.builtin(builtin, &children, span)
                }
                Op::Call(callee) => {
                    let callable = called(script, callee, inlined.as_deref());
                    let callers = inlined.as_ref().map_or(&[][..], |inlined| &inlined.callers);
                    self.call(&callable, &children, span, callers)?
                }
                op => {
                    let copy = draft.push(op, &children, span);
                    draft.spellings.extend(kept_spelling(script, source, id).map(|spelling| (copy, spelling)));
                    copy
                }
            };
            copies.push(copy);
            self.draft.visited += script.weight(node.op);
            self.draft.check_size()?;
        }
        Ok(copies[copies.len() - 1])
    }

    /// Mends the copies of the operands whose meaning depends on the node `id` that they stand under.
    fn keep_context(&mut self, script: &Script, id: NodeId, copies: &mut [NodeId], span: Span) -> Result<()> {
        let (tree, op) = (&script.tree, script.tree.op(id));
        let may_group = match op {
            Op::Binary(op) | Op::Link(op) => op == Binary::Add || op.is_comparison(),
            _ => op == Op::Chain,
        };
        let last = copies.len().saturating_sub(1);
        for (position, (&child, copy)) in tree.children(id).iter().zip(copies).enumerate() {
            if may_group && tree.op(child) == Op::Lone {
                let element = self.draft.tree.children(*copy)[0];
                *copy = self.draft.push(Op::Lone, &[element], span);
            } else if op == Op::Coalesce && position < last && tree.is_part_of_name(child) {
                *copy = self.optional(*copy, span)?;
            }
        }
        Ok(())
    }

    /// Before `??`, only the parts of a name may be missing. If the name has been replaced, its value gets a new one.
    fn optional(&mut self, part: NodeId, span: Span) -> Result<NodeId> {
        let draft = &mut *self.draft;
        let whole = draft.tree.whole(part);
        if whole == part || draft.tree.is_part_of_name(part) {
            return Ok(part);
        }
        let inner = |&step: &NodeId| Some(draft.tree.children(step)[0]).filter(|&inner| inner != whole);
        let mut steps: Vec<NodeId> = std::iter::successors(Some(part), inner).collect();
        steps.reverse();
        if let Some(value) = draft.constant(whole).and_then(|whole| constant_part(draft, whole, &steps)) {
            return draft.push_value(&value, span);
        }
        // `map(v in [whole,], v.part ?? null)[0]`
        let name = draft.fresh_name("v");
        let mut renamed = draft.push(Op::Counter(name), &[], span);
        for step in steps {
            let mut children: Children = draft.tree.children(step).into();
            children[0] = renamed;
            renamed = draft.push(draft.tree.op(step), &children, span);
        }
        let (null, zero) = (draft.push(Op::Null, &[], span), draft.push(Op::Number(0.0), &[], span));
        let (list, term) = (draft.push(Op::List, &[whole], span), draft.push(Op::Coalesce, &[renamed, null], span));
        let mapped = draft.push(Op::Over(Aggregate::Map, name), &[list, term], span);
        Ok(draft.push(Op::Index, &[mapped, zero], span))
    }

    fn builtin(&mut self, builtin: &'static Builtin, arguments: &[NodeId], span: Span) -> NodeId {
        let has_list = arguments.iter().any(|&argument| self.draft.kinds.kinds(argument).may_be_list());
        // Spelled out, `hypot` would have corners where a part of its arguments is zero.
        let can_expand = builtin.form != Form::Hypot && builtin.form.can_expand(arguments.len()) && !has_list;
        if can_expand && self.is_exposed(arguments) {
            self.draft.span = span;
            return builtin.form.expand(self.draft, arguments);
        }
        self.draft.push(Op::Builtin(builtin), arguments, span)
    }

    fn is_exposed(&self, arguments: &[NodeId]) -> bool {
        arguments.iter().any(|&argument| self.draft.depends[argument as usize])
    }

    fn variable(&mut self, text: &str, span: Span, is_incoming: bool) -> NodeId {
        let name = self.draft.tree.names.intern(text);
        let id = self.draft.push(Op::Variable(name), &[], span);
        let copy = self.settle(id, text);
        self.draft.incoming.extend((is_incoming && copy == id).then_some(name));
        copy
    }

    /// `owner` is the variable that the field is read of, if it is one.
    fn field(&mut self, mut whole: NodeId, owner: Option<&str>, field: &str, span: Span) -> NodeId {
        // Where `a` is a number, `a.b` is the name of another variable, and stays.
        if let Some(owner) = owner
            && matches!(self.copying, Copying::Replace(_))
            && self.draft.kinds.is_number(whole)
        {
            let owner = self.draft.tree.names.intern(owner);
            whole = self.draft.push(Op::Variable(owner), &[], span);
        }
        let name = self.draft.tree.names.intern(field);
        let id = self.draft.push(Op::Field(name), &[whole], span);
        let Some(chain) = self.draft.tree.chain(id) else { return id };
        self.draft.weigh(&chain);
        self.settle(id, &chain)
    }

    /// Replaces or exposes a node that reads the variable or the chain of fields `name`.
    fn settle(&mut self, id: NodeId, name: &str) -> NodeId {
        match self.copying {
            Copying::Replace(replacements) if let Some(&replacement) = replacements.get(name) => {
                self.draft.incoming.extend(self.arriving.drain(..));
                return replacement;
            }
            Copying::Replace(_) => {}
            Copying::Expose(exposed) => {
                self.draft.depends[id as usize] = starts_with(name, exposed) || starts_with(exposed, name);
            }
        }
        id
    }

    /// A function from an earlier text, in the reading of the draft.
    fn in_reading<'f>(&self, callable: &'f Callable) -> Option<(UserFunction<'f>, &'f str)> {
        let (Callable::User(library, index), Resolved::User(plain)) = (callable, callable.resolve()) else {
            return None;
        };
        let is_full = self.draft.reading == Reading::Full;
        Some((if is_full { library.function_in_full(*index, self.shadows) } else { plain }, &library.source))
    }

    /// Writes a function out if the change reaches into it, and otherwise keeps the call.
    fn call(&mut self, callable: &Callable, arguments: &[NodeId], span: Span, callers: &[usize]) -> Result<NodeId> {
        let Some((user, source)) = self.in_reading(callable) else {
            return Ok(self.draft.push_call(callable, arguments, span));
        };
        let (address, reads) = (callable.resolve().address(), self.reads(user)?);
        let is_replacing = matches!(self.copying, Copying::Replace(_));
        let repeats_effect = is_replacing && arguments.iter().any(|&id| self.draft.has_effect[id as usize]);
        let can_inline = !repeats_effect && callers.len() < DEEPEST_CALL && !callers.contains(&address);
        if let Some(body) = user.formula().filter(|_| can_inline && (reads || self.is_exposed(arguments))) {
            let arguments = user.function.parameters.iter().copied().zip(arguments.iter().copied()).collect();
            let callers = callers.iter().copied().chain([address]).collect();
            let mut inlined = Inlined { function: callable, arguments, counters: HashMap::default(), span, callers };
            return self.subtree(Formula { script: user.script, source }, body, Some(&mut inlined));
        }
        if reads && is_replacing {
            let message = format!("{} reads this variable itself, and cannot be written out here", quoted(user.name()));
            return Err(Error::name(message, span).with_help("pass the variable to it as an argument"));
        }
        let id = self.draft.push_call(callable, arguments, span);
        self.draft.depends[id as usize] |= reads;
        Ok(id)
    }

    /// Whether a function, or one that it reaches, may read a variable of the VM that the copying concerns.
    fn reads(&mut self, user: UserFunction<'_>) -> Result<bool> {
        let address = |user| Resolved::User(user).address();
        let (mut waiting, mut seen) = (vec![user], HashSet::default());
        while let Some(next @ UserFunction { script, function }) = waiting.pop() {
            let mut reads = self.reads.get(&address(next)).copied();
            if reads.is_none() && seen.insert(address(next)) {
                let own: HashSet<&Name> = function.parameters.iter().chain(&function.locals).collect();
                for node in script.tree.subtree(function.body) {
                    self.draft.visited += script.weight(node.op);
                    match node.op {
                        Op::Variable(name) if !own.contains(&name) && self.roots.contains(&script.tree.names[name]) => {
                            reads = Some(true);
                        }
                        Op::Call(callee) if let Resolved::User(inner) = self.resolve(script, callee) => {
                            waiting.push(inner);
                        }
                        _ => {}
                    }
                }
                self.draft.check_size()?;
            }
            if reads == Some(true) {
                self.reads.insert(address(user), true);
                return Ok(true);
            }
        }
        self.reads.extend(seen.into_iter().map(|address| (address, false)));
        Ok(false)
    }

    fn resolve<'s>(&self, script: &'s Script, callee: Callee) -> Resolved<'s> {
        match self.draft.reading {
            Reading::Full => script.resolve_in_full(callee, self.shadows),
            Reading::Plain => script.resolve(callee),
        }
    }
}

/// Whether the call `id` was typed as `x.name()`. Only then does a bracket open after its one argument.
fn is_lone_method(Formula { script, source }: Formula<'_>, id: NodeId) -> bool {
    let &[receiver] = script.tree.children(id) else { return false };
    let rest = source.get(script.tree.span(receiver).end as usize..script.tree.span(id).end as usize);
    rest.is_some_and(|rest| rest.chars().any(|c| plain(c) == '('))
}

/// What a call in `script` reaches. A function's own text may be in another reading than its library.
fn called(script: &Script, callee: Callee, inlined: Option<&Inlined<'_>>) -> Callable {
    match (callee, inlined.map(|inlined| inlined.function)) {
        (Callee::Own(index), Some(Callable::User(library, _))) => {
            let name = script.resolve(callee).name();
            let is_it = |&at: &u32| library.script.resolve(Callee::Own(at)).name() == name;
            Callable::User(library.clone(), (index..library.script.functions.len() as u32).find(is_it).unwrap_or(index))
        }
        (Callee::Imported(index) | Callee::Own(index), _) => script.imports[index as usize].clone(),
    }
}

/// The part of a constant that constant fields and indexes lead to. What is missing is null.
fn constant_part(draft: &Draft, whole: value::Value, steps: &[NodeId]) -> Option<value::Value> {
    steps.iter().try_fold(whole, |whole, &step| {
        let key = match (draft.tree.op(step), draft.tree.children(step)) {
            (Op::Field(name), _) => draft.tree.names[name].into(),
            (Op::Index, &[_, key]) => draft.constant(key)?,
            _ => return None,
        };
        value::index_or_null(&whole, &key, &mut Meter::default()).ok()
    })
}
