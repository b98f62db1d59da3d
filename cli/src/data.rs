//! Reads the JSON object of `--data` into variables.
//!
//! serde_json checks the whole text, then hands over the parts of each level as text. So a number is read from its
//! digits, and the core's limits on depth and size apply before anything large is built.

use std::fmt;
use std::path::Path;

use jeval::{Decimal, Error, ErrorKind, Importer, Result, Value, Vm};
use serde_core::de::{Deserializer as _, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use crate::failure::{Failure, Outcome};
use crate::input;
use crate::session::Numbers;

/// The fields and indexes that lead to a fault, innermost first, as in `[0]` and `.items`.
type Trail = Vec<String>;

/// A message shows only this many of them, as the fault may be the depth itself.
const LONGEST_TRAIL: usize = 8;

/// Leaves the VM with the fields of the object, `pi` and `e`.
pub fn load(path: &Path, vm: &Vm, numbers: Numbers) -> Outcome {
    let text = input::read_file(path)?;
    let unusable = |cause: &str| Failure::Input(format!("cannot use {} as data: {cause}", input::name_of(path)));
    let json: &RawValue = serde_json::from_str(&text).map_err(|error| unusable(&format!("it is not JSON: {error}")))?;
    if !json.get().starts_with('{') {
        return Err(unusable("it is not a JSON object; give the value a name, as in {\"items\": [1, 2]}"));
    }
    vm.clear()?;
    let set = |name: &str, json: &RawValue, trail: &mut Trail| {
        let mut importer = Importer::new(vm.memory_limit()?);
        import(json, &mut importer, numbers, trail)?;
        match vm.set_value(name, importer.finish()?) {
            // No formula can write this name, so none can miss it.
            Err(error) if error.kind() == ErrorKind::Argument => Ok(()),
            result => result,
        }
    };
    let mut trail = Trail::new();
    for_each_field(json, &mut trail, set).map_err(|error| unusable(&(place(&trail) + error.message())))
}

/// The start of a message about the end of `trail`.
fn place(trail: &[String]) -> String {
    let path: String = trail.iter().rev().take(LONGEST_TRAIL).map(String::as_str).collect();
    let more = if trail.len() > LONGEST_TRAIL { "…" } else { "" };
    path.strip_prefix('.').map(|path| format!("in `{path}{more}`: ")).unwrap_or_default()
}

fn import(json: &RawValue, importer: &mut Importer, numbers: Numbers, trail: &mut Trail) -> Result<()> {
    let text = json.get();
    match text.as_bytes()[0] {
        b'n' => importer.null(),
        b't' => importer.value(true.into()),
        b'f' => importer.value(false.into()),
        b'"' => importer.text(&serde_json::from_str::<String>(text).map_err(|_| lone_surrogate())?),
        b'[' => {
            importer.begin_list()?;
            let mut index = 0;
            for_each_part(json, &mut |_, element| {
                import(element, importer, numbers, trail).inspect_err(|_| trail.push(format!("[{index}]")))?;
                index += 1;
                Ok(())
            })?;
            importer.end_list()
        }
        b'{' => {
            importer.begin_record()?;
            for_each_field(json, trail, |name, value, trail| {
                importer.field(name)?;
                import(value, importer, numbers, trail)
            })?;
            importer.end_record()
        }
        _ => importer.value(number(text, numbers)?),
    }
}

fn number(digits: &str, numbers: Numbers) -> Result<Value> {
    let exact = Decimal::parse(digits);
    if numbers == Numbers::Decimals {
        return exact.map(Value::from);
    }
    // Machine code may still be decimal, so the digits are kept wherever they give the same double.
    let double: f64 = digits.parse().expect("Rust reads every number of JSON");
    Ok(exact.ok().filter(|exact| exact.to_double().to_bits() == double.to_bits()).map_or(double.into(), Value::from))
}

/// The one fault that the check of the whole text lets pass.
fn lone_surrogate() -> Error {
    Error::value_error("a text has a `\\u` escape that is half of a surrogate pair")
}

/// Is given each element of an array, or each value of an object with its name.
type Take<'a> = &'a mut dyn FnMut(Option<&str>, &RawValue) -> Result<()>;

fn for_each_part(json: &RawValue, take: Take<'_>) -> Result<()> {
    let mut outcome = Ok(());
    let read = Deserializer::from_str(json.get()).deserialize_any(Parts { take, outcome: &mut outcome });
    outcome.and(read.map_err(|_| lone_surrogate()))
}

fn for_each_field(
    json: &RawValue,
    trail: &mut Trail,
    mut take: impl FnMut(&str, &RawValue, &mut Trail) -> Result<()>,
) -> Result<()> {
    for_each_part(json, &mut |name, value| {
        let name = name.unwrap_or_default();
        take(name, value, trail).inspect_err(|_| trail.push(format!(".{}", name.replace(char::is_control, " "))))
    })
}

/// Stops at the first part that is refused, and leaves the reason in `outcome`.
struct Parts<'a, 'o> {
    take: Take<'a>,
    outcome: &'o mut Result<()>,
}

impl<'de> Visitor<'de> for Parts<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> std::result::Result<(), A::Error> {
        while self.outcome.is_ok()
            && let Some(element) = elements.next_element()?
        {
            *self.outcome = (self.take)(None, element);
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> std::result::Result<(), A::Error> {
        while self.outcome.is_ok()
            && let Some((name, value)) = fields.next_entry::<String, _>()?
        {
            *self.outcome = (self.take)(Some(&name), value);
        }
        Ok(())
    }
}
