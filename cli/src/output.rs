//! Standard output, and how a result is written to it.

use std::io::{self, Write};

use jeval::Value;

use crate::failure::{Failure, Outcome};

/// Unlike `print!`, this does not panic on a closed pipe.
pub fn print(text: &str) -> Outcome {
    let mut output = io::stdout().lock();
    output.write_all(text.as_bytes()).and_then(|()| output.flush()).map_err(Failure::Output)
}

#[derive(Clone, Copy)]
pub enum Format {
    /// As `print` writes a value, but nothing for null.
    Text {
        decimal_sign: &'static str,
    },
    Json,
}

pub fn print_value(value: &Value, format: Format) -> Outcome {
    match format {
        Format::Json => print(&(value.to_json() + "\n")),
        Format::Text { .. } if value.is_null() => Ok(()),
        Format::Text { decimal_sign } => print(&(value.to_text_with(decimal_sign) + "\n")),
    }
}
