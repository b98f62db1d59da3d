//! Writes `Jeval/KernelMath`: the hot functions as JVM methods, with the bits that the Rust ones give.

use ristretto_classfile::attributes::{ArrayType, Instruction};
use ristretto_classfile::{FieldAccessFlags, MethodAccessFlags};

use super::class_writer::{ClassWriter, Code, Label, Local, Member, Type};
use super::math_graph::{Action, Graph, Node, Value};
use super::members::{DECIMAL_BINARY, KERNEL_MATH as CLASS, NATIVE_BINARY, NATIVE_UNARY};
use crate::math::generic::{self, LARGEST_SHORT_EXPONENT};
use crate::math::real::Guarded;
use crate::operation::{Binary, Unary};
use crate::value::decimal::guarded;

const UNARY: &str = "(D)D";
const BINARY: &str = "(DD)D";
const POSITIVE_POWER: &str = "positivePower";
const SIGNED_POWER: &str = "signedPower";
const SQUARE_ROOT: &str = "squareRoot";

/// The class file. Its static methods are `sin cos tan exp ln log10 log2` and `pow`, and four for decimals.
pub fn math_class(package: &str) -> Vec<u8> {
    let mut class = MathClass { writer: ClassWriter::new(package, CLASS, "java/lang/Object", &[]), tables: Vec::new() };
    class.unary("sin", Unary::Sin, |x| generic::sin(x));
    class.unary("cos", Unary::Cos, |x| generic::cos(x));
    class.unary("tan", Unary::Tan, |x| generic::tan(x));
    class.unary("exp", Unary::Exp, |x| generic::exp(x));
    class.unary("ln", Unary::Ln, |x| generic::ln(x));
    class.unary("log10", Unary::Log10, |x| generic::log10(x));
    class.unary("log2", Unary::Log2, |x| generic::log2(x));
    class.power(POSITIVE_POWER, |x, y| generic::pow(x, y));
    class.power(SIGNED_POWER, |x, y| generic::signed_pow(x, y));
    class.power(SQUARE_ROOT, |x, _| generic::square_root(x));
    for n in compensated_exponents() {
        class.power(&whole_power_name(n), |x, _| generic::whole_power(x, n));
    }
    class.pow_dispatcher();
    class.decimal(Binary::Add, |a, b| guarded::sum(a, b));
    class.decimal(Binary::Sub, |a, b| guarded::sum(a, -b));
    class.decimal(Binary::Mul, |a, b| guarded::product(a, b));
    class.decimal(Binary::Div, |a, b| guarded::quotient(a, b));
    class.table_initialiser();
    class.writer.finish().expect("the math functions have few constants")
}

/// The name of the method for an operation on decimals, if the class has one.
pub fn decimal_method(op: Binary) -> Option<String> {
    matches!(op, Binary::Add | Binary::Sub | Binary::Mul | Binary::Div).then(|| format!("{}Decimals", op.name()))
}

fn compensated_exponents() -> impl Iterator<Item = i32> {
    (3..=LARGEST_SHORT_EXPONENT).chain(-LARGEST_SHORT_EXPONENT..=-2)
}

fn whole_power_name(n: i32) -> String {
    format!("{}{}", if n < 0 { "inversePower" } else { "power" }, n.abs())
}

fn table_name(position: usize) -> String {
    format!("TABLE_{position}")
}

/// The native method for what a fast path cannot do, and the number of the operation that it takes first.
type InRust = (Member<'static>, i32);

struct MathClass {
    writer: ClassWriter,
    tables: Vec<&'static [f64]>,
}

impl MathClass {
    fn unary(&mut self, name: &str, operation: Unary, fast_path: impl Fn(Value) -> Guarded<Value>) {
        let graph = Graph::default();
        let Guarded { value, valid } = fast_path(graph.parameter(0));
        let roots = [valid.node, value.node];
        self.guarded_method::<1>(name, &graph.into_nodes(), roots, (NATIVE_UNARY, operation as i32));
    }

    fn power(&mut self, name: &str, fast_path: impl for<'a> Fn(Value<'a>, Value<'a>) -> Guarded<Value<'a>>) {
        self.binary(name, (NATIVE_BINARY, Binary::Pow as i32), fast_path);
    }

    fn decimal(&mut self, op: Binary, fast_path: impl for<'a> Fn(Value<'a>, Value<'a>) -> Guarded<Value<'a>>) {
        self.binary(&decimal_method(op).expect("it has a method"), (DECIMAL_BINARY, op as i32), fast_path);
    }

    fn binary(
        &mut self,
        name: &str,
        in_rust: InRust,
        fast_path: impl for<'a> Fn(Value<'a>, Value<'a>) -> Guarded<Value<'a>>,
    ) {
        let graph = Graph::default();
        let Guarded { value, valid } = fast_path(graph.parameter(0), graph.parameter(1));
        let roots = [valid.node, value.node];
        self.guarded_method::<2>(name, &graph.into_nodes(), roots, in_rust);
    }

    /// Writes a method that runs the check and returns the value (the two `roots`), or asks Rust if the check fails.
    fn guarded_method<const ARITY: usize>(&mut self, name: &str, nodes: &[Node], roots: [usize; 2], in_rust: InRust) {
        let (descriptor, (native, operation)) = (if ARITY == 1 { UNARY } else { BINARY }, in_rust);
        let mut code = self.writer.method(MethodAccessFlags::STATIC, name, descriptor);
        let parameters = [(); ARITY].map(|()| code.local(Type::Double));
        let rare = code.label();
        let mut emitter = Emitter {
            code: &mut code,
            tables: &mut self.tables,
            nodes,
            parameters: &parameters,
            uses: count_uses(nodes, roots),
            saved: vec![None; nodes.len()],
            rare,
        };
        let stack = roots.into_iter().fold(0, |deepest, root| emitter.emit(root).max(deepest));
        code.op(Instruction::Dreturn);

        code.place(rare);
        code.int(operation);
        parameters.into_iter().for_each(|parameter| code.load(parameter));
        code.member(Instruction::Invokestatic, native);
        code.op(Instruction::Dreturn);
        code.finish(stack.max(5));
    }

    /// Writes `pow`, which only picks a path: once HotSpot inlines it, a constant exponent leaves just that path.
    fn pow_dispatcher(&mut self) {
        use Instruction as I;
        let mut code = self.writer.method(MethodAccessFlags::STATIC, "pow", BINARY);
        let (x, y) = (code.local(Type::Double), code.local(Type::Double));
        let [fractional, general, negative] = [(); 3].map(|()| code.label());
        let delegate = |code: &mut Code, name: &str| {
            code.load(x);
            code.load(y);
            code.member(I::Invokestatic, (CLASS, name, BINARY));
            code.op(I::Dreturn);
        };

        let whole = code.local(Type::Int);
        code.load(y);
        code.op(I::D2i);
        code.store(whole);
        code.load(whole);
        code.op(I::I2d);
        code.load(y);
        code.op(I::Dcmpl);
        code.jump(I::Ifne, fractional);
        for n in [2, -1, 1, 0].into_iter().chain(compensated_exponents()) {
            let next = code.label();
            code.load(whole);
            code.int(n);
            code.jump(I::If_icmpne, next);
            match n {
                2 => [I::Dload_0, I::Dload_0, I::Dmul, I::Dreturn].into_iter().for_each(|step| code.op(step)),
                -1 => [I::Dconst_1, I::Dload_0, I::Ddiv, I::Dreturn].into_iter().for_each(|step| code.op(step)),
                1 => [I::Dload_0, I::Dreturn].into_iter().for_each(|step| code.op(step)),
                0 => [I::Dconst_1, I::Dreturn].into_iter().for_each(|step| code.op(step)),
                _ => delegate(&mut code, &whole_power_name(n)),
            }
            code.place(next);
        }

        code.place(fractional);
        code.load(y);
        code.double(0.5);
        code.op(I::Dcmpl);
        code.jump(I::Ifne, general);
        delegate(&mut code, SQUARE_ROOT);
        code.place(general);
        code.load(x);
        code.double(0.0);
        code.op(I::Dcmpg);
        code.jump(I::Iflt, negative);
        delegate(&mut code, POSITIVE_POWER);
        code.place(negative);
        delegate(&mut code, SIGNED_POWER);
        code.finish(4);
    }

    fn table_initialiser(&mut self) {
        let access = FieldAccessFlags::PRIVATE | FieldAccessFlags::STATIC | FieldAccessFlags::FINAL;
        (0..self.tables.len()).for_each(|position| self.writer.field(access, &table_name(position), "[D"));
        let mut code = self.writer.method(MethodAccessFlags::STATIC, "<clinit>", "()V");
        for (position, table) in self.tables.iter().enumerate() {
            code.int(table.len() as i32);
            code.op(Instruction::Newarray(ArrayType::Double));
            for (index, &entry) in (0..).zip(*table).filter(|(_, entry)| entry.to_bits() != 0) {
                code.op(Instruction::Dup);
                code.int(index);
                code.double(entry);
                code.op(Instruction::Dastore);
            }
            code.member(Instruction::Putstatic, (CLASS, &table_name(position), "[D"));
        }
        code.op(Instruction::Return);
        code.finish(5);
    }
}

/// How often each node is needed, directly or not, by the roots.
fn count_uses(nodes: &[Node], roots: [usize; 2]) -> Vec<u32> {
    let mut uses = vec![0; nodes.len()];
    roots.into_iter().for_each(|root| uses[root] += 1);
    for (index, node) in nodes.iter().enumerate().rev() {
        if uses[index] > 0 {
            node.operands.iter().for_each(|&operand| uses[operand] += 1);
        }
    }
    uses
}

/// Turns a graph into stack code. Only values that are needed again get a local, which keeps a method short enough
/// for HotSpot to inline.
struct Emitter<'a, 'class> {
    code: &'a mut Code<'class>,
    tables: &'a mut Vec<&'static [f64]>,
    nodes: &'a [Node],
    parameters: &'a [Local],
    uses: Vec<u32>,
    saved: Vec<Option<Local>>,
    rare: Label,
}

impl Emitter<'_, '_> {
    /// Pushes a node's value, and returns a bound on the stack slots that this takes.
    fn emit(&mut self, index: usize) -> u16 {
        if let Some(local) = self.saved[index] {
            self.code.load(local);
            return 2;
        }
        let node = &self.nodes[index];
        let mut stack = 4;
        for (waiting, &operand) in (0..).zip(&node.operands) {
            stack = stack.max(2 * waiting + self.emit(operand));
        }
        self.act(&node.action);
        if let Some(kind) = node.kind
            && self.uses[index] > 1
            && !node.operands.is_empty()
        {
            let local = self.code.local(kind);
            self.code.op(if kind == Type::Int { Instruction::Dup } else { Instruction::Dup2 });
            self.code.store(local);
            self.saved[index] = Some(local);
        }
        stack
    }

    fn act(&mut self, action: &Action) {
        match *action {
            Action::Parameter(position) => self.code.load(self.parameters[position]),
            Action::Int(value) => self.code.int(value),
            Action::Long(value) => self.code.long(value),
            Action::Double(value) => self.code.double(value),
            Action::Table(table) => {
                let known = self.tables.iter().position(|&other| std::ptr::eq(other, table));
                let position = known.unwrap_or_else(|| {
                    self.tables.push(table);
                    self.tables.len() - 1
                });
                self.code.member(Instruction::Getstatic, (CLASS, &table_name(position), "[D"));
            }
            Action::Instruction(ref instruction) => self.code.op(instruction.clone()),
            Action::Call(method) => self.code.member(Instruction::Invokestatic, method),
            Action::Check(ref compare, leave) => {
                self.code.op(compare.clone());
                self.code.jump(leave, self.rare);
            }
            Action::All => {}
        }
    }
}
