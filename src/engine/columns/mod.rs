//! The columns engine: code without loops, over blocks of rows, with SIMD.
//!
//! `graph` follows the code once, with the values that are the same for all rows filled in, and turns branches into
//! selections. `plan` orders the graph's nodes and gives them buffers. `block` holds the loops that do the work.

mod block;
mod graph;
mod node;
mod plan;
mod series;

pub use plan::{Column, Plan, Scratch};
pub use series::SeriesPlan;
