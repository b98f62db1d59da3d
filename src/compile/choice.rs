//! Chooses the reading for a run, from the kinds of its variables.
//!
//! The plain reading runs if every variable that it needs holds a number. Otherwise the full one does, and where the
//! variables and the text allow, in a compilation for numbers alone, which is as fast as a plain one.

use compact_str::CompactString;

use super::readings::variant;
use crate::error::{Error, Result, Span, quoted};
use crate::program::readings::Variant;
use crate::program::{Program, Variable};
use crate::syntax::reading;

/// What a variable holds when a run starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    /// There is no such variable, or it has no value.
    Nothing,
    /// A number.
    Number,
    /// A text, a list, a record or null.
    Other,
}

/// The variables that a run would start with. Names are normalized.
pub trait Kinds {
    /// What a variable holds.
    fn kind(&mut self, name: &str) -> Result<Held>;

    /// The names to suggest for one that has no value.
    fn names(&mut self) -> Vec<String>;

    /// Whether only runs in the full reading have set a variable, which then hides no function.
    fn is_from_full_runs(&mut self, _name: &str) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub struct Choice<'a> {
    /// The program itself, or one of its other readings.
    pub program: &'a Program,
    /// Whether cells must hold values. If not, every input of `program` is a number under its whole name.
    pub needs_values: bool,
}

/// The variable that holds the value of an input, or the value whose fields lead to it.
pub struct Root {
    pub name: CompactString,
    /// How many fields of a chain are part of `name`.
    pub fields: usize,
    pub held: Held,
}

/// Fails if a variable that the run needs has no value.
pub fn choose<'a>(program: &'a Program, kinds: &mut dyn Kinds) -> Result<Choice<'a>> {
    let mut missing_in_plain = None;
    let (full, shadows) = match program.plain() {
        None => full_reading(program, kinds)?,
        Some(plain) => {
            let Some(obstacle) = obstacle(program, plain, kinds)? else {
                return Ok(Choice { program: plain, needs_values: plain.has_values });
            };
            let has_one_reading = program.readings.origin.is_none() && !program.readings.is_full;
            match obstacle {
                Obstacle::Missing(variable) => missing_in_plain = Some(variable),
                Obstacle::Indexed(name) if has_one_reading => {
                    return Err(not_a_number(plain, &Variable::new(name, false)));
                }
                _ => {}
            }
            full_reading(program, kinds).map_err(|error| explain(program, plain, obstacle, error, kinds))?
        }
    };
    let are_numbers = check_inputs(full, missing_in_plain, kinds)?;
    if are_numbers
        && !full.is_decimal
        && let Some(origin) = &program.readings.origin
        && let Ok(on_numbers) = variant(program, origin, &Variant { shadows, assumes_numbers: true })
        && (!on_numbers.has_values || on_numbers.stays_on_numbers())
    {
        return Ok(Choice { program: on_numbers, needs_values: on_numbers.has_values });
    }
    Ok(Choice { program: full, needs_values: full.has_values || !are_numbers })
}

/// Why the plain reading does not apply.
#[derive(Clone, Copy)]
enum Obstacle<'a> {
    Missing(&'a Variable),
    Kind(&'a Variable),
    /// A name that it calls with square brackets holds a value with parts.
    Indexed(&'a str),
}

/// The error for a run that neither reading can take. It is that of the full reading, unless that would mislead.
fn explain(program: &Program, plain: &Program, obstacle: Obstacle<'_>, of_full: Error, kinds: &mut dyn Kinds) -> Error {
    let readings = &program.readings;
    match obstacle {
        // Only the plain reading has spellings such as `f[x] = 2x`.
        Obstacle::Missing(variable) if !readings.is_full && !readings.lacks_full => unknown(plain, variable, kinds),
        Obstacle::Kind(variable) if readings.origin.is_none() => not_a_number(plain, variable),
        _ => of_full,
    }
}

fn obstacle<'a>(program: &'a Program, plain: &'a Program, kinds: &mut dyn Kinds) -> Result<Option<Obstacle<'a>>> {
    let mut found = None;
    for variable in plain.variables.iter().filter(|variable| variable.needed_at.is_some()) {
        match kinds.kind(&variable.name)? {
            Held::Nothing => return Ok(Some(Obstacle::Missing(variable))),
            Held::Number if !(program.readings.is_full && kinds.is_from_full_runs(&variable.name)) => {}
            Held::Number | Held::Other => found = Some(Obstacle::Kind(variable)),
        }
    }
    for name in &program.readings.indexed {
        if kinds.kind(name)? == Held::Other {
            found = Some(Obstacle::Indexed(name));
        }
    }
    Ok(found)
}

/// The full reading for any kinds of value, and the built-ins that variables hide in it.
fn full_reading<'a>(program: &'a Program, kinds: &mut dyn Kinds) -> Result<(&'a Program, Vec<CompactString>)> {
    let origin = program.readings.origin.as_ref();
    if origin.is_none() && program.readings.lacks_full {
        let message = "the text of this machine code has a mistake, unless each of its names is a variable";
        let error = Error::syntax(message, Span::default()).with_help("compile the text anew to see the mistake");
        return Err(program.locate(error));
    }
    let full = origin.map_or(Ok(program), |origin| variant(program, origin, &Variant::default()))?;
    let mut shadows = Vec::new();
    for (name, span) in &full.readings.built_ins {
        let hides = match kinds.kind(name)? {
            Held::Nothing => false,
            _ if reading::constant(name).is_some() => true,
            held => held == Held::Number && !kinds.is_from_full_runs(name),
        };
        if hides && origin.is_none() {
            let message = format!("the variable {} hides a built-in that this machine code uses", quoted(name));
            return Err(
                full.locate(Error::name(message, *span).with_help("rename the variable, or compile the text anew"))
            );
        }
        if hides {
            shadows.push(name.clone());
        }
    }
    shadows.sort_unstable();
    match origin {
        Some(origin) if !shadows.is_empty() => {
            Ok((variant(program, origin, &Variant { shadows: shadows.clone(), assumes_numbers: false })?, shadows))
        }
        _ => Ok((full, shadows)),
    }
}

/// Whether every input is there and is a number. Of several that are missing, the error is for `suspect` if it is one.
fn check_inputs(program: &Program, suspect: Option<&Variable>, kinds: &mut dyn Kinds) -> Result<bool> {
    let (mut are_numbers, mut missing, mut mistyped) = (true, None, None);
    for variable in program.variables.iter().filter(|variable| variable.input_at.is_some()) {
        let held = find_root(variable, kinds)?.map_or(Held::Nothing, |root| root.held);
        are_numbers &= held == Held::Number;
        let is_suspect = suspect.is_some_and(|suspect| suspect.name == variable.name);
        if held == Held::Nothing && variable.needed_at.is_some() && (missing.is_none() || is_suspect) {
            missing = Some(variable);
        } else if held == Held::Other && variable.needs_number {
            mistyped.get_or_insert(variable);
        }
    }
    if let Some(variable) = missing {
        return Err(unknown(program, variable, kinds));
    }
    mistyped.map_or(Ok(are_numbers), |variable| Err(not_a_number(program, variable)))
}

fn not_a_number(program: &Program, variable: &Variable) -> Error {
    let error = Error::type_error(format!("this code is for numbers, and {} is not one", quoted(&variable.name)))
        .with_help("machine code and prefix notation take only numbers; compile the formula's text instead");
    program.locate(error.at(variable.input_at.unwrap_or_default()))
}

/// `a.b` is a field of `a`, unless that is missing or a number; then it is the variable of the whole name.
#[inline]
pub fn find_root(variable: &Variable, kinds: &mut dyn Kinds) -> Result<Option<Root>> {
    let roots = variable.roots();
    for (fields, name) in roots.iter().enumerate() {
        let held = kinds.kind(name)?;
        if held == Held::Other || (held == Held::Number && fields + 1 == roots.len()) {
            return Ok(Some(Root { name: name.clone(), fields, held }));
        }
    }
    Ok(None)
}

/// As [`find_root`], but `None` for a variable whose first value no run sees.
#[inline]
pub fn find_input(variable: &Variable, kinds: &mut dyn Kinds) -> Result<Option<Root>> {
    if variable.input_at.is_some() { find_root(variable, kinds) } else { Ok(None) }
}

fn unknown(program: &Program, variable: &Variable, kinds: &mut dyn Kinds) -> Error {
    program.unknown(variable, kinds.names().iter().map(String::as_str))
}
