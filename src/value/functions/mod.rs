//! The built-in functions on values. Each is a plain Rust function, and a `function!` beside it that gives its name,
//! its manual and an example. To add one, write both and list it in [`ALL`].

/// Declares the [`Operation`](super::Operation) for a Rust function, which takes the named parameters and then a meter.
/// A parameter after `;` may be left out.
macro_rules! function {
    (
        $operation:ident = $name:literal, $function:ident($($parameter:ident),+ $(; $optional:ident)?) -> $output:ty,
        $summary:literal,
        $source:literal => $result:literal $(,)?
    ) => {
        pub static $operation: $crate::value::Operation = $crate::value::Operation {
            name: $name,
            arity: [$(stringify!($parameter)),+].len()..=[$(stringify!($parameter)),+ $(, stringify!($optional))?].len(),
            gives_number: <$output as $crate::value::functions::convert::Output>::IS_NUMBER,
            call: |arguments, meter| {
                let mut reader = $crate::value::functions::convert::Reader::new($name, arguments);
                $(let $parameter = reader.next(stringify!($parameter))?;)+
                $(let $optional = reader.next_if_given(stringify!($optional))?;)?
                let result: $output = $function($($parameter,)+ $($optional,)? meter)?;
                Ok(result.into())
            },
            in_place: None,
            manual: Some($crate::value::Manual {
                usage: concat!($name, "(", stringify!($($parameter),+), $("[, ", stringify!($optional), "]",)? ")"),
                summary: $summary,
                example: $crate::value::Example { source: $source, result: $result },
            }),
        };
    };
}

mod collections;
mod convert;
mod general;
mod pattern;
mod spreading;
mod texts;

pub use collections::{CONTAINS, INDEX_OF, KEYS, LEN, REVERSE, SORT, VALUES};
pub use general::{FAIL, FIXED, NUM, STR};
pub use pattern::MATCHES;
pub use spreading::{AVG, MAX, MEDIAN, MIN, PROD, STDEV, SUM};
pub use texts::{ENDS_WITH, JOIN, LOWER, REPLACE, SPLIT, STARTS_WITH, SUBSTRING, TRIM, UPPER};

use super::Operation;

pub static ALL: &[&Operation] = &[
    &LEN,
    &STR,
    &NUM,
    &FIXED,
    &UPPER,
    &LOWER,
    &TRIM,
    &CONTAINS,
    &STARTS_WITH,
    &ENDS_WITH,
    &INDEX_OF,
    &SUBSTRING,
    &REPLACE,
    &SPLIT,
    &JOIN,
    &MATCHES,
    &SORT,
    &REVERSE,
    &KEYS,
    &VALUES,
    &FAIL,
];

/// What the functions of one or more numbers become when an argument may be a list.
pub static SPREADING: &[&Operation] = &[&SUM, &PROD, &MIN, &MAX, &AVG, &MEDIAN, &STDEV];
