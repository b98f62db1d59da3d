//! The templates for Java.

use crate::class::{Class, Kind, Operand, comment, join};

pub fn classes(classes: &[Class]) -> String {
    let cases = join(classes.iter().enumerate(), "\n", |(number, class)| {
        format!("            case {number} -> new {}(origin, index);", class.name)
    });
    let classes = join(classes, "\n", class);
    format!(
        r#"
    /**
     * Makes the command at {{@code index}} of a program. The classes are numbered as {{@code CommandClass}} is in Rust.
     * Were this declared to give a {{@code Command}}, the verifier would load them all.
     */
    static Object compiled(int classNumber, Program origin, int index) {{
        return switch (classNumber) {{
{cases}
            default -> throw new IllegalStateException("there is no command class " + classNumber);
        }};
    }}

{classes}
"#
    )
}

fn class(class: &Class) -> String {
    let Class { name, usage, .. } = class;
    let parameters = class.parameters_with_varargs();
    let summary = comment("     * ", &javadoc(class.summary));
    let tags = join(&parameters, "", |each| format!("\n         * @param {} {}", each.name, meaning(each)));
    let tags = if tags.is_empty() { tags } else { format!("\n         *{tags}") };
    let declared = join(&parameters, ", ", |each| format!("{} {}", type_of(each), each.name));
    let (string, number) = (class.string().unwrap_or("\"\""), class.number().unwrap_or("0"));
    let integers = join(parameters.iter().filter(|each| each.is_integer()), "", |each| format!(", {}", each.name));
    format!(
        "    /**
{summary}
     */
    public static final class {name} extends Command {{
        /**
         * Makes {{@code {usage}}}.{tags}
         */
        public {name}({declared}) {{
            super({string}, {number}{integers});
        }}

        private {name}(Program origin, int index) {{
            super(origin, index);
        }}
    }}
"
    )
}

fn type_of(operand: &Operand) -> &'static str {
    match operand.kind {
        Kind::Name | Kind::Text => "String",
        Kind::Number => "double",
        Kind::Count | Kind::Register => "int",
        Kind::Registers => "int...",
    }
}

fn meaning(operand: &Operand) -> &'static str {
    match operand.kind {
        Kind::Name => "a name",
        Kind::Text => "any text, without quotes or escapes",
        Kind::Number => "a number",
        Kind::Count => "a count",
        Kind::Register => "a register",
        Kind::Registers => "all the registers, in the order of the text",
    }
}

/// Turns Markdown's code spans into Javadoc's, and escapes the rest as HTML.
fn javadoc(markdown: &str) -> String {
    join(markdown.split('`').enumerate(), "", |(index, part)| {
        if index % 2 == 1 {
            format!("{{@code {part}}}")
        } else {
            part.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
        }
    })
}

pub fn constructor_entry(class: &Class) -> String {
    let types = join(&class.parameters_with_varargs(), ",", |each| type_of(each).replace("String", "java.lang.String"));
    format!("public Jeval.Command${}({types})", class.name)
}

pub fn class_entry(class: &Class) -> String {
    format!("public static final class Jeval.Command${} extends Jeval.Command", class.name)
}
