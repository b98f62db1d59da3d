//! Writes the JVM class that runs a rule on the host's own objects, with nothing copied to Rust.
//!
//! Each cell has three locals, one for each [`Form`], and an instruction fills those that later code reads. So a field
//! that is only multiplied is never boxed, and a test is never made a double. `known` finds what is sure about each
//! operand, `steps` chooses the code for each instruction, and `writer` writes it, with `data` for the reads and
//! `budget` for the steps of loops.
//!
//! In a decimal rule too a number is a double: the one that spells it. `RuleDecimals` sees to it that there is one.
//!
//! The class reports no error. Where it meets anything unusual it throws a `Surprise`, and Java has the interpreter run
//! the rule from its start. So a rule that has an effect, such as a call of a host function, gets no class.

mod budget;
mod data;
mod known;
mod steps;
mod writer;

use compact_str::CompactString;
use ristretto_classfile::attributes::Instruction as J;
use ristretto_classfile::{FieldAccessFlags as Field, MethodAccessFlags as Method};

use super::class_writer::{ClassWriter, Type};
use super::members::{self as m, THIS};
use crate::program::Program;
use crate::program::flow::Demand;
use crate::value::Value;

const RULE_KERNEL: &str = "Jeval/RuleKernel";
const LINKER: &str = "Jeval/RuleLinker";
const OBJECT: &str = "Ljava/lang/Object;";
const HANDLE: &str = "Ljava/lang/invoke/MethodHandle;";

// Beyond these a method is too long for HotSpot to compile.
const MOST_INSTRUCTIONS: usize = 1_000;
const MOST_CELLS: usize = 200;

/// How a value is held in a local.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// An `int`: whether it holds as a condition.
    Flag = 1,
    /// A `double`, which is NaN for null.
    Number = 2,
    /// A reference.
    Object = 4,
}

impl Form {
    const ALL: [Self; 3] = [Self::Flag, Self::Number, Self::Object];

    fn is_in(self, demand: Demand) -> bool {
        demand & self as Demand != 0
    }
}

/// A name in the data.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub name: CompactString,
    /// What stands for it if the data lacks it. `None` makes that a surprise.
    pub fallback: Option<Value>,
}

/// A reading, and what must be true of the data for that to be the one that runs.
pub struct Assumptions<'a> {
    pub reading: &'a Program,
    /// For each variable that the run starts with: where it is, and how many fields of its chain are part of that name.
    pub inputs: Vec<Option<(Entry, usize)>>,
    /// The names that the data must lack.
    pub absent: Vec<CompactString>,
    /// The names whose kinds matter, each with whether it holds a number.
    pub kinds: Vec<(Entry, bool)>,
}

/// What a class holds in static final fields, which HotSpot treats as constants.
#[derive(Default)]
struct Constants {
    /// Java gets these beside the class file.
    values: Vec<Value>,
    sites: Vec<Site>,
}

/// A method handle that adapts itself to the classes that it meets. Its numbers are indexes of constant values.
#[derive(Clone, Copy, PartialEq)]
enum Site {
    /// Reads a field, as an object or as a double.
    Field { name: usize, fallback: Option<usize>, is_number: bool },
    /// Checks that the data has all of one list of names, and none of another.
    Shape { present: usize, absent: usize },
}

impl Constants {
    /// Equal numbers may differ in their bits, so only texts are shared.
    fn value(&mut self, value: Value) -> usize {
        let known = self.values.iter().position(|known| known.as_text().is_some() && *known == value);
        known.unwrap_or_else(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}

/// The class file and its constant values, or `None` if the rule stays in the interpreter. The class extends
/// `RuleKernel`, and takes either maps or other objects.
pub fn rule_class(package: &str, assumptions: &Assumptions<'_>, takes_maps: bool) -> Option<(Vec<u8>, Vec<Value>)> {
    let program = assumptions.reading;
    let main = &program.routines[0];
    let is_small = main.code.len() <= MOST_INSTRUCTIONS && main.cells as usize + program.variables.len() <= MOST_CELLS;
    if !is_small || !main.handlers.is_empty() {
        return None;
    }
    let (mut class, mut constants) = (ClassWriter::new(package, THIS, RULE_KERNEL, &[]), Constants::default());
    for (name, result) in [("test", Form::Flag), ("number", Form::Number), ("value", Form::Object)] {
        let steps = steps::choose(assumptions, result)?;
        writer::write(&mut class, &mut constants, assumptions, &steps, name, takes_maps)?;
    }
    write_constants(&mut class, &constants);
    let mut code = class.method(Method::empty(), "<init>", "()V");
    let this = code.local(Type::Object(THIS));
    code.load(this);
    code.member(J::Invokespecial, (RULE_KERNEL, "<init>", "()V"));
    code.op(J::Return);
    code.finish(1);
    Some((class.finish()?, constants.values))
}

fn value_field(index: usize) -> String {
    format!("value{index}")
}

fn site_field(index: usize) -> String {
    format!("site{index}")
}

/// The class's `RuleLinker` gives each constant as the class is initialized.
fn write_constants(class: &mut ClassWriter, constants: &Constants) {
    let flags = Field::PRIVATE | Field::STATIC | Field::FINAL;
    (0..constants.values.len()).for_each(|index| class.field(flags, &value_field(index), OBJECT));
    (0..constants.sites.len()).for_each(|index| class.field(flags, &site_field(index), HANDLE));

    let mut code = class.method(Method::STATIC, "<clinit>", "()V");
    code.member(J::Invokestatic, m::LOOKUP);
    code.member(J::Invokestatic, (LINKER, "of", "(Ljava/lang/invoke/MethodHandles$Lookup;)LJeval/RuleLinker;"));
    let linker = code.keep(Type::Object(LINKER));
    for index in 0..constants.values.len() {
        code.load(linker);
        code.int(index as i32);
        code.member(J::Invokevirtual, (LINKER, "value", &format!("(I){OBJECT}")));
        code.member(J::Putstatic, (THIS, &value_field(index), OBJECT));
    }
    for (index, &site) in constants.sites.iter().enumerate() {
        code.load(linker);
        match site {
            Site::Field { name, fallback, is_number } => {
                code.int(name as i32);
                code.int(fallback.map_or(-1, |fallback| fallback as i32));
                code.int(is_number.into());
                code.member(J::Invokevirtual, (LINKER, "field", &format!("(IIZ){HANDLE}")));
            }
            Site::Shape { present, absent } => {
                code.int(present as i32);
                code.int(absent as i32);
                code.member(J::Invokevirtual, (LINKER, "shape", &format!("(II){HANDLE}")));
            }
        }
        code.member(J::Putstatic, (THIS, &site_field(index), HANDLE));
    }
    code.op(J::Return);
    code.finish(4);
}
