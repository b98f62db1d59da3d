//! Each limit just under and just over, on a 256 KiB stack with memory capped, and linear growth below the limits.
//!
//! Growth is tested in bytes allocated, which unlike time is the same on every run. `examples/scaling.rs` times the
//! same texts.

#[path = "../common/mod.rs"]
mod common;
mod numbers;
mod values;

use std::alloc::System;

use cap::Cap;
use jeval::ErrorKind;

#[global_allocator]
static MEMORY: Cap<System> = Cap::new(System, 2 << 30);

/// One at a time, so that each has the allocator's counts to itself.
fn on_small_stack(test: fn()) {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn assert_limit<T>(outcome: jeval::Result<T>, name: &str) {
    let error = outcome.err().expect(name);
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(name), "{error}");
}
