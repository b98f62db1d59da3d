//! The classes, fields and methods that kernels use. The Java side must match.

use super::class_writer::Member;

/// The JVM gives each hidden class a name of its own, starting with this.
pub const THIS: &str = "Jeval/Formula";
pub const KERNEL: &str = "Jeval/Kernel";
pub const FORMULA_FUNCTION: &str = "Jeval/FormulaFunction";
pub const KERNEL_MATH: &str = "Jeval/KernelMath";
pub const VM: &str = "Jeval/VM";
pub const RUN: &str = "Jeval/Run";
pub const MATH: &str = "java/lang/Math";
pub const UNARY_OPERATOR: &str = "java/util/function/DoubleUnaryOperator";
pub const BINARY_OPERATOR: &str = "java/util/function/DoubleBinaryOperator";
pub const ARRAY_FUNCTION: &str = "java/util/function/ToDoubleFunction";

pub const LOOKUP: Member = ("java/lang/invoke/MethodHandles", "lookup", "()Ljava/lang/invoke/MethodHandles$Lookup;");
pub const RAW_BITS: Member = ("java/lang/Double", "doubleToRawLongBits", "(D)J");
pub const COPY_OF: Member = ("java/util/Arrays", "copyOf", "([DI)[D");
pub const NATIVE_UNARY: Member = ("Jeval/Native", "unary", "(ID)D");
pub const NATIVE_BINARY: Member = ("Jeval/Native", "binary", "(IDD)D");
pub const DECIMAL_UNARY: Member = ("Jeval/Native", "decimalUnary", "(ID)D");
pub const DECIMAL_BINARY: Member = ("Jeval/Native", "decimalBinary", "(IDD)D");

pub const PROGRAM: Member = (THIS, "program", "LJeval/Program;");
pub const PROGRAM_OF: Member = (KERNEL, "programOf", "(Ljava/lang/invoke/MethodHandles$Lookup;)LJeval/Program;");
pub const COMMANDS: Member = ("Jeval/Program", "commands", "[LJeval/Command;");
pub const HOSTS: Member = ("Jeval/Program", "hosts", "[Ljava/lang/Object;");
pub const MATCHES: Member = ("Jeval/Program", "matches", "([LJeval/Command;)Z");
pub const VALUES_OF: Member = (FORMULA_FUNCTION, "values", "(Ljava/lang/Object;I)[D");

pub const KERNEL_RUN: Member = (KERNEL, "run", "(LJeval/VM;[LJeval/Command;)D");
pub const SLOTS: Member = (KERNEL, "slots", "[I");
pub const STORE_CHANGED: Member = (KERNEL, "storeChanged", "(LJeval/VM;[D[D)V");
pub const NUMBERS: Member = (VM, "numbers", "[D");
pub const RUN_WITHOUT_KERNEL: Member = (VM, "runWithoutKernel", "([LJeval/Command;)D");
pub const START_IN_VM: Member = (VM, "startRun", "(LJeval/Program;JZJ)LJeval/Run;");

pub const START_ALONE: Member = (RUN, "alone", "(LJeval/Program;JZJJ)LJeval/Run;");
pub const VARIABLES: Member = (RUN, "variables", "[D");
pub const CHARGE: Member = (RUN, "charge", "(II)V");
pub const CATCH: Member = (RUN, "handle", "(Ljava/lang/Exception;II)V");
pub const RANDOM: Member = (RUN, "random", "(D)D");
pub const INTERPRET_ROUTINE: Member = (RUN, "interpretRoutine", "(I[DJ)D");
pub const INTERPRET_CALL: Member = (RUN, "interpretCall", "(I[DJ)D");

/// The method through which a host function, or a kernel that is a function, of this arity is called.
pub fn functional(arity: usize) -> Member<'static> {
    match arity {
        1 => (UNARY_OPERATOR, "applyAsDouble", "(D)D"),
        2 => (BINARY_OPERATOR, "applyAsDouble", "(DD)D"),
        _ => (ARRAY_FUNCTION, "applyAsDouble", "(Ljava/lang/Object;)D"),
    }
}

/// The name of the field that holds a variable's slot.
pub fn slot_field(variable: usize) -> String {
    format!("slot{variable}")
}

/// The name and descriptor of the constant that holds a command.
pub fn command_field(index: usize) -> (String, String) {
    (format!("command{index}"), "LJeval/Command;".to_owned())
}

/// The name and descriptor of the constant that holds a host function.
pub fn host_field(index: usize, arity: usize) -> (String, String) {
    (format!("host{index}"), format!("L{};", functional(arity).0))
}

/// The name and descriptor of a routine's method. It takes the run, what is live, and its arguments.
pub fn routine_method(index: usize, parameters: u32) -> (String, String) {
    (format!("routine{index}"), format!("(L{RUN};J{})D", "D".repeat(parameters as usize)))
}
