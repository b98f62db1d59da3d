//! Infers which kinds of value each node of a tree may have, and finds the operations that can take none of them.
//!
//! The operators and functions are not described a second time: each is tried on one sample of each kind.

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::error::{Error, ErrorKind, quoted};
use crate::operation::Binary;
use crate::syntax::builtin::Form;
use crate::syntax::notation;
use crate::syntax::reading::Reading;
use crate::syntax::script::Script;
use crate::syntax::tree::{Aggregate, NodeId, Op, Tree};
use crate::value::{Meter, Operation, Value, operators};

/// A set of kinds, with one bit for each of [`samples`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct KindSet(u8);

impl KindSet {
    const NONE: Self = Self(0);
    pub const NUMBER: Self = Self(1);
    const NULL: Self = Self(2);
    const TEXT: Self = Self(4);
    const LIST: Self = Self(8);
    const RECORD: Self = Self(16);
    pub const ANY: Self = Self(31);

    fn of(value: &Value) -> Self {
        match value {
            Value::Number(_) | Value::Decimal(_) => Self::NUMBER,
            Value::Null => Self::NULL,
            Value::Text(_) => Self::TEXT,
            Value::List(_) => Self::LIST,
            Value::Record(_) => Self::RECORD,
        }
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether arithmetic takes any of them.
    pub fn may_be_arithmetic(self) -> bool {
        self.meets(Self::NUMBER.or(Self::NULL))
    }

    pub fn may_be_list(self) -> bool {
        self.meets(Self::LIST)
    }

    fn samples(self) -> impl Iterator<Item = Value> {
        samples().into_iter().filter(move |sample| self.meets(Self::of(sample)))
    }

    fn describe(self) -> String {
        self.samples().map(|sample| sample.kind_name()).collect::<Vec<_>>().join(" or ")
    }
}

/// The list and the record are empty, so that a `type` error is never about what they hold.
fn samples() -> [Value; 5] {
    let list = Value::list(Vec::new()).expect("it is small");
    let record = Value::record::<&str>([]).expect("it is small");
    [Value::Number(1.0), Value::Null, "1".into(), list, record]
}

/// The operation that gives a node's value from those of its children, unless it takes only numbers or skips a child.
pub fn operation_of(op: Op) -> Option<&'static Operation> {
    match op {
        Op::Binary(op) => operators::behind(op),
        Op::Builtin(builtin) => match builtin.form {
            Form::Values(operation) => Some(operation),
            form => form.spread(),
        },
        Op::Index => Some(&operators::INDEX),
        Op::Slice => Some(&operators::SLICE),
        Op::Concat => Some(&operators::CONCAT),
        Op::In { is_bracketed: false } => Some(&operators::IN),
        _ => None,
    }
}

type Operands = SmallVec<[KindSet; 4]>;

/// The kinds of the nodes of one tree, which may still grow.
pub struct Inference {
    variables: KindSet,
    kinds: Vec<KindSet>,
    /// What each operation gives, or its error if it takes none of these operands.
    tried: HashMap<(&'static Operation, Operands), Result<KindSet, Error>>,
    /// The `type` errors that no data can avoid, with their nodes.
    mistakes: Vec<(NodeId, Error)>,
}

impl Inference {
    /// `variables` is what a variable, or a part of one, may hold.
    pub fn new(variables: KindSet) -> Self {
        Self { variables, kinds: Vec::new(), tried: HashMap::default(), mistakes: Vec::new() }
    }

    pub fn of(tree: &Tree, variables: KindSet) -> Self {
        let mut inference = Self::new(variables);
        inference.catch_up(tree);
        inference
    }

    /// Takes in the nodes that have been added to `tree`.
    pub fn catch_up(&mut self, tree: &Tree) {
        for id in self.kinds.len() as NodeId..tree.nodes.len() as NodeId {
            let kinds = self.infer(tree, id);
            self.kinds.push(kinds);
        }
    }

    pub fn kinds(&self, id: NodeId) -> KindSet {
        self.kinds[id as usize]
    }

    pub fn is_number(&self, id: NodeId) -> bool {
        self.kinds(id) == KindSet::NUMBER
    }

    fn infer(&mut self, tree: &Tree, id: NodeId) -> KindSet {
        let (op, children) = (tree.op(id), tree.children(id));
        if let Some(operation) = operation_of(op) {
            let kinds = self.operation(tree, id, operation);
            // The samples are empty, and say nothing of elements.
            return if op == Op::Index { self.variables } else { kinds };
        }
        match op {
            Op::Null => KindSet::NULL,
            Op::Text(_) => KindSet::TEXT,
            Op::List | Op::Lone | Op::Over(Aggregate::Map | Aggregate::Filter | Aggregate::Sort, _) => KindSet::LIST,
            Op::Record => KindSet::RECORD,
            Op::Field(_) => self.field(tree, id),
            Op::Variable(_) | Op::Counter(_) | Op::Call(_) | Op::Dollar => self.variables,
            Op::Bars { .. } if self.is_number(children[0]) => KindSet::NUMBER,
            Op::Bars { .. } => self.kinds(children[0]).or(KindSet::NUMBER),
            Op::BadJoin => {
                let error = operators::BAD_JOIN.apply(&[], &mut Meter::default()).expect_err("it always fails");
                self.mistakes.push((id, error));
                KindSet::ANY
            }
            Op::If => {
                self.need_numbers(&children[..1]);
                self.either(&children[1..])
            }
            Op::Coalesce => self.either(children),
            Op::Link(_) => self.kinds(children[0]),
            Op::Builtin(builtin) if matches!(builtin.form, Form::Ifs | Form::Switch | Form::Print | Form::Input) => {
                self.either(children).or(KindSet::NULL).or(self.variables)
            }
            Op::Number(_) | Op::Decimal(_) | Op::Chain | Op::In { .. } | Op::InRange | Op::Over(..) => KindSet::NUMBER,
            Op::Unary(_) | Op::Binary(_) | Op::Builtin(_) | Op::And | Op::Or | Op::Positive => {
                self.need_numbers(children)
            }
            Op::Random | Op::Series(..) => self.need_numbers(children),
            _ => KindSet::ANY,
        }
    }

    fn either(&self, ids: &[NodeId]) -> KindSet {
        ids.iter().fold(KindSet::NONE, |kinds, &id| kinds.or(self.kinds(id)))
    }

    fn need_numbers(&mut self, operands: &[NodeId]) -> KindSet {
        for &operand in operands {
            let kinds = self.kinds(operand);
            if !kinds.may_be_arithmetic()
                && let Some(sample) = kinds.samples().next()
            {
                let help = operators::expect_number(&sample).err().and_then(|error| error.help().map(String::from));
                let error = Error::type_error(format!("a number is needed, not {}", kinds.describe()));
                self.mistakes.push((operand, error.with_any_help(help)));
            }
        }
        KindSet::NUMBER
    }

    fn field(&mut self, tree: &Tree, id: NodeId) -> KindSet {
        let whole = tree.children(id)[0];
        let kinds = self.kinds(whole);
        // `a.b` may be the name of one variable.
        let is_name = matches!(tree.op(whole), Op::Variable(_) | Op::Field(_));
        if !is_name && !kinds.meets(KindSet::RECORD.or(KindSet::NULL)) {
            self.mistakes.push((id, Error::type_error(format!("{} has no fields", kinds.describe()))));
        }
        self.variables
    }

    fn operation(&mut self, tree: &Tree, id: NodeId, operation: &'static Operation) -> KindSet {
        let (op, children) = (tree.op(id), tree.children(id));
        // Beside `+` or a comparison, `[e]` may be `e`.
        let operand = |&child: &NodeId| match (op, tree.op(child)) {
            (Op::Binary(op), Op::Lone) if op == Binary::Add || op.is_comparison() => KindSet::ANY,
            _ => self.kinds(child),
        };
        let operands: Operands = children.iter().map(operand).collect();
        // An operation with any number of operands treats them all alike, so each is tried alone.
        let group_size = if *operation.arity.end() == usize::MAX { 1 } else { operands.len() };
        let mut result = KindSet::NONE;
        for group in operands.chunks(group_size) {
            match self.tried.entry((operation, group.into())).or_insert_with(|| try_samples(operation, group)) {
                Ok(kinds) => result = result.or(*kinds),
                Err(error) => {
                    let described: Vec<String> = group.iter().map(|kinds| kinds.describe()).collect();
                    let message = format!("{} cannot take {}", spelling(op), described.join(", with "));
                    let help = error.help().map(String::from);
                    self.mistakes.push((id, Error::type_error(message).with_any_help(help)));
                    return KindSet::ANY;
                }
            }
        }
        result
    }
}

/// What an operation gives on every choice of samples, or the first error if all are `type` errors.
fn try_samples(operation: &Operation, operands: &[KindSet]) -> Result<KindSet, Error> {
    let mut choices: Vec<Vec<Value>> = vec![Vec::new()];
    for kinds in operands {
        let extended = |choice: Vec<Value>| kinds.samples().map(move |sample| [&choice[..], &[sample]].concat());
        choices = choices.into_iter().flat_map(extended).collect();
    }
    let (mut result, mut first_error) = (KindSet::NONE, None);
    for choice in choices {
        match operation.apply(&choice, &mut Meter::default()) {
            Ok(value) => result = result.or(KindSet::of(&value)),
            Err(error) if error.kind() == ErrorKind::Type => _ = first_error.get_or_insert(error),
            // Other values of these kinds may do.
            Err(_) if operation.gives_number => result = result.or(KindSet::NUMBER),
            Err(_) => result = KindSet::ANY,
        }
    }
    match first_error {
        Some(error) if result == KindSet::NONE => Err(error),
        _ => Ok(result),
    }
}

fn spelling(op: Op) -> String {
    match (op, notation::operator(op)) {
        (_, Some((symbol, _))) => quoted(symbol.trim()),
        (Op::Builtin(builtin), _) => quoted(builtin.name),
        (Op::Concat, _) => "a join".into(),
        (Op::Slice, _) => "a slice".into(),
        _ => "an index".into(),
    }
}

/// The `type` errors that a run has wherever it reaches them, whatever the data. Those in a `try` may be meant.
pub fn mistakes(script: &Script) -> Vec<Error> {
    if script.reading == Reading::Plain {
        return Vec::new();
    }
    let tree = &script.tree;
    let mut is_tried = vec![false; tree.nodes.len()];
    for id in (0..tree.nodes.len() as NodeId).rev() {
        for (position, &child) in tree.children(id).iter().enumerate() {
            is_tried[child as usize] = is_tried[id as usize] || (tree.op(id) == Op::Try && position == 0);
        }
    }
    let found = Inference::of(tree, KindSet::ANY).mistakes.into_iter();
    found.filter(|&(id, _)| !is_tried[id as usize]).map(|(id, error)| error.at(tree.span(id))).collect()
}
