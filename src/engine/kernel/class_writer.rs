//! A thin layer over `ristretto_classfile` that adds labels, typed locals and stack-map frames.
//!
//! The operand stack must be empty at every label but a handler's, and a label's frame holds the locals that
//! existed when the label was made. That keeps frames trivial: no type inference is needed.

use std::io::Cursor;

use foldhash::HashMap;
use ristretto_classfile::attributes::{Attribute, ExceptionTableEntry, Instruction, StackFrame, VerificationType};
use ristretto_classfile::{
    ClassAccessFlags, ClassFile, ConstantPool, Field, FieldAccessFlags, FieldType, JAVA_17, Method, MethodAccessFlags,
};

/// Callers bound the size of their methods, and the constant pool is checked, so the format's limits are never met.
const FITS: &str = "the class fits the class-file format";
/// The format allows 65,535 entries, and one constant may add several.
const MOST_POOL_ENTRIES: usize = 65_000;

/// How the names and descriptors that callers give start a class of Jeval's own.
const PACKAGE: &str = "Jeval/";

/// The type of a local variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Long,
    Double,
    /// A reference, by the name of its class (`Jeval/VM`) or the descriptor of its array type (`[D`).
    Object(&'static str),
}

impl Type {
    fn slots(self) -> u16 {
        if matches!(self, Type::Long | Type::Double) { 2 } else { 1 }
    }
}

/// A local variable or parameter of a method.
#[derive(Clone, Copy)]
pub struct Local {
    slot: u16,
    kind: Type,
}

/// A place in a method to jump to.
#[derive(Clone, Copy)]
pub struct Label(usize);

/// A field or method: its class, its name and its descriptor.
pub type Member<'a> = (&'a str, &'a str, &'a str);

#[derive(PartialEq, Eq, Hash)]
enum PoolKey {
    Class(String),
    Text(String),
    Member([String; 3]),
    Int(i32),
    Long(i64),
    Double(u64),
}

/// A package-private final class being written.
pub struct ClassWriter {
    file: ClassFile<'static>,
    pooled: HashMap<PoolKey, u16>,
    /// What stands for [`PACKAGE`] in the class file, with its last slash.
    package: String,
}

impl ClassWriter {
    /// `package` is where Jeval's classes are, with slashes. It differs from [`PACKAGE`] in a relocated jar.
    pub fn new(package: &str, name: &str, parent: &str, interfaces: &[&str]) -> Self {
        let file = ClassFile {
            version: JAVA_17,
            access_flags: ClassAccessFlags::FINAL | ClassAccessFlags::SUPER,
            ..Default::default()
        };
        let mut writer = Self {
            file,
            pooled: HashMap::default(),
            package: if package.is_empty() { String::new() } else { format!("{package}/") },
        };
        writer.file.this_class = writer.class(name);
        writer.file.super_class = writer.class(parent);
        writer.file.interfaces = interfaces.iter().map(|interface| writer.class(interface)).collect();
        writer
    }

    pub fn field(&mut self, access_flags: FieldAccessFlags, name: &str, descriptor: &str) {
        let (name_index, descriptor_index) = (self.text(name), self.text(descriptor));
        let field_type = FieldType::parse(descriptor).expect("a valid descriptor");
        self.file.fields.push(Field { access_flags, name_index, descriptor_index, field_type, attributes: Vec::new() });
    }

    /// Starts a method. Declare its parameters, `this` first, with [`Code::local`]. Its first instruction must not be
    /// jumped to: `ristretto_classfile` misplaces the frame after one at offset 0.
    pub fn method(&mut self, access_flags: MethodAccessFlags, name: &str, descriptor: &str) -> Code<'_> {
        let (name_index, descriptor_index) = (self.text(name), self.text(descriptor));
        Code {
            class: self,
            method: Method { access_flags, name_index, descriptor_index, attributes: Vec::new() },
            instructions: Vec::new(),
            locals: Vec::new(),
            labels: Vec::new(),
            jumps: Vec::new(),
            catches: Vec::new(),
            reachable: true,
        }
    }

    /// The class file, or `None` if it has too many constants.
    pub fn finish(self) -> Option<Vec<u8>> {
        if self.is_full() {
            return None;
        }
        let mut bytes = Vec::new();
        self.file.to_bytes(&mut bytes).expect(FITS);
        Some(bytes)
    }

    fn is_full(&self) -> bool {
        self.file.constant_pool.len() > MOST_POOL_ENTRIES
    }

    fn pooled(
        &mut self,
        key: PoolKey,
        add: impl FnOnce(&mut ConstantPool<'static>) -> ristretto_classfile::Result<u16>,
    ) -> u16 {
        if self.is_full() {
            // Any index will do, as the class is never finished.
            return 1;
        }
        *self.pooled.entry(key).or_insert_with(|| add(&mut self.file.constant_pool).expect(FITS))
    }

    fn relocate(&self, name: &str) -> String {
        name.replace(PACKAGE, &self.package)
    }

    fn class(&mut self, name: &str) -> u16 {
        let relocated = self.relocate(name);
        self.pooled(PoolKey::Class(name.into()), |pool| pool.add_class(relocated))
    }

    fn text(&mut self, text: &str) -> u16 {
        let relocated = self.relocate(text);
        self.pooled(PoolKey::Text(text.into()), |pool| pool.add_utf8(relocated))
    }

    fn member(&mut self, (owner, name, descriptor): Member<'_>, is_interface: bool) -> u16 {
        let (class, descriptor) = (self.class(owner), &*self.relocate(descriptor));
        self.pooled(PoolKey::Member([owner.into(), name.into(), descriptor.into()]), |pool| {
            if is_interface {
                pool.add_interface_method_ref(class, name, descriptor)
            } else if descriptor.starts_with('(') {
                pool.add_method_ref(class, name, descriptor)
            } else {
                pool.add_field_ref(class, name, descriptor)
            }
        })
    }
}

struct Target {
    instruction: Option<u16>,
    locals: usize,
    jumped_to: bool,
    /// For the start of a handler: the class of the exception on the stack, as an index into the constant pool.
    caught: Option<u16>,
}

type WithOperand = fn(u16) -> Instruction;

/// A method being written. Unreachable instructions are dropped, as the verifier would want frames for them.
pub struct Code<'a> {
    class: &'a mut ClassWriter,
    method: Method,
    instructions: Vec<Instruction>,
    locals: Vec<Type>,
    labels: Vec<Target>,
    jumps: Vec<(usize, WithOperand, Label)>,
    catches: Vec<ExceptionTableEntry>,
    reachable: bool,
}

impl Code<'_> {
    pub fn op(&mut self, instruction: Instruction) {
        use Instruction::{Areturn, Athrow, Dreturn, Goto, Ireturn, Lreturn, Return};
        if self.reachable {
            self.reachable = !matches!(instruction, Areturn | Athrow | Dreturn | Goto(_) | Ireturn | Lreturn | Return);
            self.instructions.push(instruction);
        }
    }

    /// Declares a local. It must be stored to before any label that is made after it is reached.
    pub fn local(&mut self, kind: Type) -> Local {
        let slot = self.slots();
        self.locals.push(kind);
        Local { slot, kind }
    }

    /// Moves the top of the stack into a new local.
    pub fn keep(&mut self, kind: Type) -> Local {
        let local = self.local(kind);
        self.store(local);
        local
    }

    /// A new local that holds 0.0.
    pub fn zero(&mut self) -> Local {
        self.double(0.0);
        self.keep(Type::Double)
    }

    pub fn load_all(&mut self, locals: &[Local]) {
        for &local in locals {
            self.load(local);
        }
    }

    pub fn load(&mut self, local: Local) {
        use Instruction as I;
        match local.kind {
            Type::Int => self.access(local, [I::Iload_0, I::Iload_1, I::Iload_2, I::Iload_3], I::Iload, I::Iload_w),
            Type::Long => self.access(local, [I::Lload_0, I::Lload_1, I::Lload_2, I::Lload_3], I::Lload, I::Lload_w),
            Type::Double => self.access(local, [I::Dload_0, I::Dload_1, I::Dload_2, I::Dload_3], I::Dload, I::Dload_w),
            Type::Object(_) => {
                self.access(local, [I::Aload_0, I::Aload_1, I::Aload_2, I::Aload_3], I::Aload, I::Aload_w);
            }
        }
    }

    pub fn store(&mut self, local: Local) {
        use Instruction as I;
        let (narrow, wide): (fn(u8) -> I, WithOperand) = match local.kind {
            Type::Int => (I::Istore, I::Istore_w),
            Type::Long => (I::Lstore, I::Lstore_w),
            Type::Double => (I::Dstore, I::Dstore_w),
            Type::Object(_) => (I::Astore, I::Astore_w),
        };
        self.op(u8::try_from(local.slot).map_or_else(|_| wide(local.slot), narrow));
    }

    pub fn int(&mut self, value: i32) {
        use Instruction as I;
        let instruction = if let Ok(small @ 0..=5) = usize::try_from(value) {
            [I::Iconst_0, I::Iconst_1, I::Iconst_2, I::Iconst_3, I::Iconst_4, I::Iconst_5][small].clone()
        } else if let Ok(byte) = i8::try_from(value) {
            I::Bipush(byte)
        } else if let Ok(short) = i16::try_from(value) {
            I::Sipush(short)
        } else {
            I::Ldc_w(self.class.pooled(PoolKey::Int(value), |pool| pool.add_integer(value)))
        };
        self.op(instruction);
    }

    pub fn long(&mut self, value: i64) {
        let index = self.class.pooled(PoolKey::Long(value), |pool| pool.add_long(value));
        self.op(Instruction::Ldc2_w(index));
    }

    pub fn double(&mut self, value: f64) {
        let instruction = match value.to_bits() {
            0 => Instruction::Dconst_0,
            _ if value == 1.0 => Instruction::Dconst_1,
            bits => Instruction::Ldc2_w(self.class.pooled(PoolKey::Double(bits), |pool| pool.add_double(value))),
        };
        self.op(instruction);
    }

    /// Writes an instruction that names a field or a method of a class, such as `Getfield` or `Invokestatic`.
    pub fn member(&mut self, instruction: fn(u16) -> Instruction, member: Member<'_>) {
        let index = self.class.member(member, false);
        self.op(instruction(index));
    }

    /// Calls a method of an interface, whose receiver and arguments take `slots` slots.
    pub fn invoke_interface(&mut self, member: Member<'_>, slots: u8) {
        let index = self.class.member(member, true);
        self.op(Instruction::Invokeinterface(index, slots));
    }

    /// Writes an instruction that names a class, such as `New` or `Checkcast`.
    pub fn class(&mut self, instruction: fn(u16) -> Instruction, name: &str) {
        let index = self.class.class(name);
        self.op(instruction(index));
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(Target { instruction: None, locals: self.locals.len(), jumped_to: false, caught: None });
        Label(self.labels.len() - 1)
    }

    pub fn jump(&mut self, instruction: WithOperand, label: Label) {
        if self.reachable {
            self.jumps.push((self.instructions.len(), instruction, label));
            self.labels[label.0].jumped_to = true;
            self.op(instruction(0));
        }
    }

    /// Puts `label` here. Locals that were declared after it was made hold nothing from here on.
    pub fn place(&mut self, label: Label) {
        let target = &mut self.labels[label.0];
        // Code too long for this fails `is_within`, and is never finished.
        target.instruction = u16::try_from(self.instructions.len()).ok();
        self.reachable |= target.jumped_to;
    }

    /// The index of the next instruction.
    pub fn position(&self) -> usize {
        self.instructions.len()
    }

    /// Jumps to `done`, and starts a handler for what the code since `start` throws. It has that on the stack.
    pub fn catch(&mut self, start: usize, class: &str, done: Label) {
        let end = self.position();
        self.jump(Instruction::Goto, done);
        if start == end {
            return;
        }
        let (handler, catch_type) = (self.label(), self.class.class(class));
        self.labels[handler.0].jumped_to = true;
        self.labels[handler.0].caught = Some(catch_type);
        self.place(handler);
        // Code too long for these fails `is_within`.
        let (range_pc, handler_pc) = (start as u16..end as u16, self.position() as u16);
        self.catches.push(ExceptionTableEntry { range_pc, handler_pc, catch_type });
    }

    /// Whether the code so far is at most `most` bytes long, where that is under 32 KiB.
    pub fn is_within(&self, most: usize) -> bool {
        let mut bytes = Cursor::new(Vec::new());
        let fits =
            |instruction: &Instruction| instruction.to_bytes(&mut bytes).is_ok() && bytes.get_ref().len() <= most;
        self.instructions.iter().all(fits)
    }

    /// Adds the method to its class. `max_stack` counts slots, and may be generous.
    pub fn finish(mut self, max_stack: u16) {
        for &(at, instruction, label) in &self.jumps {
            self.instructions[at] = instruction(self.labels[label.0].instruction.expect("every label is placed"));
        }
        let frames = self.frames();
        let mut attributes = Vec::new();
        if !frames.is_empty() {
            attributes.push(Attribute::StackMapTable { name_index: self.class.text("StackMapTable"), frames });
        }
        let max_locals = self.slots();
        self.method.attributes.push(Attribute::Code {
            name_index: self.class.text("Code"),
            max_stack,
            max_locals,
            code: self.instructions,
            exception_table: self.catches,
            attributes,
        });
        self.class.file.methods.push(self.method);
    }

    fn slots(&self) -> u16 {
        self.locals.iter().map(|kind| kind.slots()).sum()
    }

    fn access(&mut self, local: Local, first: [Instruction; 4], narrow: fn(u8) -> Instruction, wide: WithOperand) {
        self.op(match (first.get(usize::from(local.slot)), u8::try_from(local.slot)) {
            (Some(short), _) => short.clone(),
            (None, Ok(slot)) => narrow(slot),
            (None, Err(_)) => wide(local.slot),
        });
    }

    fn frames(&mut self) -> Vec<StackFrame> {
        let used = self.labels.iter().filter(|target| target.jumped_to);
        let mut targets: Vec<(u16, usize, Option<u16>)> =
            used.filter_map(|target| Some((target.instruction?, target.locals, target.caught))).collect();
        // Of several labels in one place, the one with the fewest locals holds for all.
        targets.sort_unstable();
        targets.dedup_by_key(|target| target.0);
        let mut previous: Option<(u16, usize)> = None;
        let mut frames = Vec::new();
        for (at, count, caught) in targets {
            let offset_delta = previous.map_or(at, |(before, _)| at - before - 1);
            frames.push(if caught.is_none() && previous.is_some_and(|(_, locals)| locals == count) {
                StackFrame::SameFrameExtended { frame_type: 251, offset_delta }
            } else {
                let locals = (0..count).map(|index| self.verification_type(self.locals[index])).collect();
                let stack = caught.into_iter().map(|cpool_index| VerificationType::Object { cpool_index }).collect();
                StackFrame::FullFrame { frame_type: 255, offset_delta, locals, stack }
            });
            previous = Some((at, count));
        }
        frames
    }

    fn verification_type(&mut self, kind: Type) -> VerificationType {
        match kind {
            Type::Int => VerificationType::Integer,
            Type::Long => VerificationType::Long,
            Type::Double => VerificationType::Double,
            Type::Object(name) => VerificationType::Object { cpool_index: self.class.class(name) },
        }
    }
}
