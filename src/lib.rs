//! Jeval's core: math as people write it, compiled once and run fast.
//!
//! ```
//! use jeval::{Compiler, Vm};
//!
//! let program = Compiler::new().compile("sqrt((x+1)(x+2))")?;
//! let vm = Vm::new();
//! vm.set_var("x", 2.0)?;
//! assert_eq!(vm.run(&program)?, 12f64.sqrt());
//! # Ok::<(), jeval::Error>(())
//! ```
//!
//! Modules are listed in the order that data flows, and each imports only from those above it.

// What every stage shares.
mod assigned;
mod error;
#[cfg(feature = "native")]
mod executable;
mod footprint;
mod limits;
mod math;
mod memo;
mod operation;
mod stack;

// Texts, lists and records.
mod value;

// Text to tree.
mod syntax;

// Commands to a checked program.
mod program;

// Tree to commands.
mod compile;

// Programs to numbers.
mod engine;

// Variables and settings.
mod vm;

// Formulas as values.
mod algebra;

// Hosts.
#[cfg(any(feature = "c", feature = "jvm"))]
mod ffi;

pub use algebra::{Expression, Function};
pub use compile::choice::{Held, Kinds};
pub use compile::{Compiler, Trial};
pub use engine::columns::Column;
#[cfg(feature = "native")]
pub use engine::native::Tier;
pub use engine::table::{Entries, Entry, TableColumn};
pub use engine::{Host, NoHost};
pub use error::{Error, ErrorKind, ReportStyle, Result};
pub use limits::DEFAULT_MEMORY;
pub use program::command::CommandClass;
pub use program::{Program, is_machine_code};
pub use syntax::builtin::BuiltinHelp;
pub use syntax::called_names;
pub use syntax::characters::normalize as normalize_name;
pub use syntax::continuation::Continuation;
pub use syntax::host::{Console, HostFunction};
pub use syntax::number::shortest as format_number;
pub use syntax::outline::OutlineNode;
pub use value::{Decimal, Importer, List, LongDecimal, Record, Text, Value};
pub use vm::{Calculator, Objects, Part, Results, Table, Vm, Wanted};
