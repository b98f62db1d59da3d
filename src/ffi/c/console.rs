//! Serves `print` through C's `stdout`, so that its lines keep their order among those of `printf` and `std::cout`.

use std::ffi::{CString, c_char, c_int};

use crate::engine::Host;
use crate::error::{Error, Result};

/// `stdout` itself is a macro, which differs between C libraries. These two reach it on all of them.
///
/// cbindgen:ignore
mod stdio {
    use super::{c_char, c_int};

    unsafe extern "C" {
        pub fn puts(line: *const c_char) -> c_int;
        pub safe fn putchar(byte: c_int) -> c_int;
    }
}

pub struct StandardOutput;

impl Host for StandardOutput {
    fn print(&mut self, line: &str) -> Result<()> {
        let is_written = match CString::new(line.strip_suffix('\n').unwrap_or(line)) {
            // SAFETY: the line ends at a NUL.
            Ok(line) => (unsafe { stdio::puts(line.as_ptr()) }) >= 0,
            Err(_) => line.bytes().all(|byte| stdio::putchar(byte.into()) >= 0),
        };
        if is_written { Ok(()) } else { Err(Error::argument("`print` cannot write to standard output")) }
    }
}
