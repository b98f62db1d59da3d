//! A tree being rewritten. Its nodes may be shared, so it stays small even when its text would not.

use compact_str::{CompactString, format_compact};
use foldhash::{HashMap, HashSet};

use super::literal::Spellings;
use super::print::{Brackets, Groups, Printer};
use crate::compile::kinds::{Inference, KindSet};
use crate::error::{Error, Result, Span, quoted};
use crate::limits;
use crate::operation::{Binary, Unary};
use crate::syntax::builtin::{Form, Primitives};
use crate::syntax::definitions::Definitions;
use crate::syntax::names::Name;
use crate::syntax::reading::Reading;
use crate::syntax::script::{Callable, Resolved};
use crate::syntax::tree::{Callee, Node, NodeId, Op, Tree};
use crate::value::{Decimal, Value};

/// Three times what the longest source has.
const MOST_NODES: usize = 3 * limits::SOURCE_BYTES;

pub struct Draft {
    pub tree: Tree,
    /// The reading of the texts that are copied into it.
    pub reading: Reading,
    pub is_decimal: bool,
    pub kinds: Inference,
    pub spellings: Spellings,
    /// The functions that were typed as in `x.deg()`, which unlike `deg(x)` no variable can turn into a product.
    pub methods: Vec<&'static str>,
    /// By node: whether it depends on an exposed variable.
    pub depends: Vec<bool>,
    /// By node: whether it draws a random number, fails or makes a call, which must happen just as often.
    pub has_effect: Vec<bool>,
    /// The span of nodes made through [`Primitives`].
    pub span: Span,
    /// Variables that came from another formula or a function, and that no counter may capture.
    pub incoming: HashSet<Name>,
    /// The weight of the nodes that have been read, some of which leave no copy.
    pub visited: usize,
    /// The values of the texts, and of the lists and records whose parts are all constants.
    values: HashMap<NodeId, Value>,
    imports: Vec<Callable>,
    import_indices: HashMap<usize, u32>,
    fresh_names: u32,
}

impl Draft {
    /// `variables` is what the rewrites may assume that a variable holds.
    pub fn new(reading: Reading, is_decimal: bool, variables: KindSet) -> Self {
        Self {
            tree: Tree::default(),
            reading,
            is_decimal,
            kinds: Inference::new(variables),
            spellings: Spellings::default(),
            methods: Vec::new(),
            depends: Vec::new(),
            has_effect: Vec::new(),
            span: Span::default(),
            incoming: HashSet::default(),
            visited: 0,
            values: HashMap::default(),
            imports: Vec::new(),
            import_indices: HashMap::default(),
            fresh_names: 0,
        }
    }

    pub fn push(&mut self, op: Op, children: &[NodeId], span: Span) -> NodeId {
        self.depends.push(children.iter().any(|&child| self.depends[child as usize]));
        let acts = match op {
            Op::Builtin(builtin) => op.is_fail() || matches!(builtin.form, Form::Print | Form::Input),
            _ => matches!(op, Op::Random | Op::Call(_) | Op::Dollar),
        };
        self.has_effect.push(acts || children.iter().any(|&child| self.has_effect[child as usize]));
        let id = self.tree.push(op, children.iter().copied(), span);
        self.kinds.catch_up(&self.tree);
        if matches!(op, Op::List | Op::Record)
            && let Some(value) = self.collection(op, children)
        {
            self.values.insert(id, value);
        }
        id
    }

    fn collection(&self, op: Op, children: &[NodeId]) -> Option<Value> {
        let values = self.constants(children)?;
        if op == Op::List {
            return Value::list(values).ok();
        }
        let fields = values.as_chunks().0.iter().filter_map(|[name, value]| Some((name.as_text()?, value.clone())));
        Value::record(fields).ok()
    }

    /// The number that a node is in every run.
    pub fn known_number(&self, id: NodeId) -> Option<f64> {
        match self.tree.op(id) {
            Op::Number(value) if !self.spellings.contains_key(&id) => Some(value),
            _ => None,
        }
    }

    /// The value that a node is in every run.
    pub fn constant(&self, id: NodeId) -> Option<Value> {
        match self.tree.op(id) {
            Op::Null if !self.spellings.contains_key(&id) => Some(Value::Null),
            Op::Decimal(spelling) => Decimal::parse(&self.tree.names[spelling]).ok().map(Value::from),
            Op::Text(_) | Op::List | Op::Record => self.values.get(&id).cloned(),
            _ => self.known_number(id).map(Value::Number),
        }
    }

    pub fn constants(&self, ids: &[NodeId]) -> Option<Vec<Value>> {
        ids.iter().map(|&id| self.constant(id)).collect()
    }

    /// Writes a value out. The recursion is as deep as the value, which has a limit.
    pub fn push_value(&mut self, value: &Value, span: Span) -> Result<NodeId> {
        self.check_size()?;
        let mut children = Vec::new();
        let op = match value {
            Value::Null => Op::Null,
            Value::Number(number) if self.is_decimal && number.is_nan() => Op::Null,
            Value::Number(number) => Op::Number(*number),
            Value::Decimal(long) if self.is_decimal => Op::Decimal(self.tree.names.intern(&long.to_string())),
            Value::Decimal(long) => Op::Number(long.to_double()),
            Value::Text(text) => {
                self.weigh(text);
                self.values.insert(self.tree.nodes.len() as NodeId, value.clone());
                Op::Text(self.tree.names.intern(text))
            }
            Value::List(list) => {
                for element in list.iter() {
                    children.push(self.push_value(element, span)?);
                }
                Op::List
            }
            Value::Record(record) => {
                for (name, value) in record.iter() {
                    children.extend([self.push_value(&name.clone().into(), span)?, self.push_value(value, span)?]);
                }
                Op::Record
            }
        };
        Ok(self.push(op, &children, span))
    }

    pub fn push_call(&mut self, callable: &Callable, arguments: &[NodeId], span: Span) -> NodeId {
        let index = *self.import_indices.entry(callable.resolve().address()).or_insert_with(|| {
            self.imports.push(callable.clone());
            self.imports.len() as u32 - 1
        });
        self.push(Op::Call(Callee::Imported(index)), arguments, span)
    }

    /// Counts the work on a name or a text, which may be long and met many times.
    pub fn weigh(&mut self, text: &str) {
        self.visited += text.len() / size_of::<Node>();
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

    /// Makes it ready to print. Gives `definitions` with the functions that it calls.
    pub fn finish(&mut self, mut definitions: Definitions) -> Result<Definitions> {
        self.rename_capturing_counters();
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
        Ok(definitions)
    }

    fn rename_capturing_counters(&mut self) {
        let mut captured = self.words_that_counters_hide();
        captured.extend(&self.incoming);
        let mut renamed: HashMap<Name, Name> = HashMap::default();
        for index in 0..self.tree.nodes.len() {
            let op = self.tree.nodes[index].op;
            if let Some(name) = counter_of(op).filter(|name| captured.contains(name)) {
                let like = CompactString::from(&self.tree.names[name]);
                let name = *renamed.entry(name).or_insert_with(|| self.fresh_name(&like));
                self.tree.nodes[index].op = with_counter(op, name);
            }
        }
    }

    /// The names of the functions and constants in it that a counter of the same name would hide.
    fn words_that_counters_hide(&self) -> HashSet<Name> {
        let functions = self.tree.nodes.iter().filter_map(|node| match node.op {
            Op::Builtin(builtin) if builtin.is_of_numbers() => Some(builtin.name),
            _ => None,
        });
        let constants = self.spellings.values().map(CompactString::as_str);
        functions.chain(constants).filter_map(|word| self.tree.names.find(word)).collect()
    }

    pub fn print(&self, root: NodeId, definitions: &Definitions, brackets: Brackets, groups: Groups) -> Result<String> {
        let Self { tree, reading, spellings, methods, imports, .. } = self;
        // What the rewrites assumed of the variables does not hold for the text.
        let kinds = &super::text::kinds_to_print(tree, *reading);
        let printer = Printer { tree, reading: *reading, groups, spellings, methods, kinds, imports, definitions };
        printer.print(root, brackets, limits::SOURCE_BYTES).ok_or_else(too_long)
    }
}

/// The counter that a node binds or reads.
pub fn counter_of(op: Op) -> Option<Name> {
    if let Op::Counter(name) | Op::Series(_, name) | Op::Over(_, name) = op { Some(name) } else { None }
}

pub fn with_counter(op: Op, name: Name) -> Op {
    match op {
        Op::Series(series, _) => Op::Series(series, name),
        Op::Over(aggregate, _) => Op::Over(aggregate, name),
        _ => Op::Counter(name),
    }
}

fn too_long() -> Error {
    let message = "with its functions and values written out, the result would pass the source limit of 4 MiB";
    Error::limit(message, Span::default())
}

impl Primitives for Draft {
    type Value = NodeId;
    const GUARDS_RANGE: bool = false;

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
