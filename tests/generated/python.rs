//! The templates for Python.

use crate::class::{Class, Kind, Operand, comment, join};

pub fn classes(classes: &[Class]) -> String {
    let names = join(classes, "\n", |class| format!("    \"{}\",", class.name));
    let classes = join(classes, "\n\n", class);
    format!(
        r#"
__all__ = [
    "VM",
    "Command",
{names}
]


{classes}

"#
    )
}

fn class(class: &Class) -> String {
    let Class { name, usage, .. } = class;
    let summary = comment("    ", class.summary);
    let (summary, constructor) = (summary.trim_start(), constructor(class));
    format!(
        r#"class {name}(Command):
    """{summary}

    `{usage}`
    """

    __slots__ = ()
{constructor}"#
    )
}

fn constructor(class: &Class) -> String {
    let parameters = class.parameters_with_varargs();
    if parameters.is_empty() {
        return String::new();
    }
    let declared = join(&parameters, ", ", |each| format!("{}: {}", spelling(each), type_of(each)));
    let mut passed: Vec<String> = parameters.iter().filter(|each| each.is_integer()).map(spelling).collect();
    passed.extend(class.string().map(|string| format!("name={string}")));
    passed.extend(class.number().map(|number| format!("number={number}")));
    let passed = passed.join(", ");
    let required = class.operands.iter().filter(|each| matches!(each.kind, Kind::Register | Kind::Count)).count();
    let check = if class.is_variadic() { format!("\n        self._require({required}, registers)") } else { "".into() };
    format!(
        "
    def __init__(self, {declared}) -> None:{check}
        self._write({passed})
"
    )
}

fn spelling(operand: &Operand) -> String {
    if operand.kind == Kind::Registers { format!("*{}", operand.name) } else { operand.name.to_owned() }
}

fn type_of(operand: &Operand) -> &'static str {
    match operand.kind {
        Kind::Name | Kind::Text => "str",
        Kind::Number => "float",
        Kind::Count | Kind::Register | Kind::Registers => "int",
    }
}

pub fn entry(class: &Class) -> String {
    format!("Peval.runtime.{}({})", class.name, join(&class.parameters_with_varargs(), ", ", spelling))
}
