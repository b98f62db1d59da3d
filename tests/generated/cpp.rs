//! The templates for C++.

use crate::class::{Class, Kind, Operand, comment, join};

pub fn classes(classes: &[Class]) -> String {
    format!("\n{}\n", join(classes, "\n", class))
}

fn class(class: &Class) -> String {
    let Class { name, usage, operands, .. } = class;
    let summary = comment("/// ", &format!("`{usage}`: {}", class.summary));
    let explicit = if operands.len() == 1 { "explicit " } else { "" };
    let declared = join(operands, ", ", |each| format!("{} {}", type_of(each), spelling(each)));
    let (string, number) = (class.string().unwrap_or("\"\""), class.number().unwrap_or("0"));
    let groups = join(operands.iter().filter(|each| each.is_integer()), ", ", |each| {
        if each.kind == Kind::Registers { spelling(each) } else { format!("{{{}}}", spelling(each)) }
    });
    format!(
        r#"{summary}
struct {name} final : Command {{
    using Command::Command;
    {explicit}{name}({declared})
        : Command(CevalInternal::line("{name}", {string}, {number}, {{{groups}}})) {{}}
}};
"#
    )
}

/// The rows of the table that finds a class by its name.
pub fn makers(classes: &[Class]) -> String {
    join(classes, "", |Class { name, .. }| format!("        {{\"{name}\", construct<Ceval::{name}>}},\n"))
}

fn spelling(operand: &Operand) -> String {
    // `register` is a keyword.
    if operand.name == "register" { "register_".into() } else { operand.name.into() }
}

fn type_of(operand: &Operand) -> &'static str {
    match operand.kind {
        Kind::Name | Kind::Text => "CevalInternal::Text",
        Kind::Number => "double",
        Kind::Count | Kind::Register => "int",
        Kind::Registers => "const std::vector<int>&",
    }
}

pub fn entry(class: &Class) -> String {
    let sample = |operand: &Operand| match operand.kind {
        Kind::Name | Kind::Text => "text",
        Kind::Number => "0.5",
        Kind::Count | Kind::Register => "0",
        Kind::Registers => "{0, 1}",
    };
    let (name, arguments) = (class.name, join(&class.operands, ", ", |each| sample(each).into()));
    format!("new Ceval::{name}({arguments}) => Ceval::{name}*")
}
