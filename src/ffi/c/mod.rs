//! The C interface. cbindgen writes `cpp/include/jeval.h` from these files, so their doc comments are for C users.
//!
//! `pointers` checks what C passes in, and `status` turns errors and panics into a status. `console` serves `print`.
//! The rest are exports.
//!
//! # Safety
//! Single pointers arrive as `Option`s of references and boxes, which have their layout; arrays arrive raw.
//! Every export has one contract, which heads `jeval.h`: a pointer is null, or valid for its type and its length
//! until the call returns, and a handle came from this library and is not yet freed.

mod compiler;
mod console;
mod eval;
mod function;
mod pointers;
mod program;
mod status;
mod value;
mod vm;
