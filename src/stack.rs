//! Stack for the two recursive passes, parsing and compiling.
//!
//! Growing on demand is not safe in a JVM, whose guard pages lie inside what the system reports as free stack. So the
//! depth is found first, and deep work gets a stack of its own before it starts.

/// Levels that run on the caller's stack. A JVM leaves native code only its shadow zone: 80 KiB, but 28 KiB on Windows.
/// An optimised build takes about 7 KiB and 2 KiB a level, and an unoptimised one far more.
const SHALLOW: u32 = match (cfg!(windows), cfg!(debug_assertions)) {
    (false, _) => 32,
    (true, false) => 6,
    (true, true) => 1,
};
/// Room on a new stack for the frames that do not recurse.
const SPARE_LEVELS: u32 = 32;
/// Enough for an unoptimised build. Pages that are never touched cost nothing.
const BYTES_PER_LEVEL: usize = 16 << 10;

/// Runs `work`, which recurses `depth` levels, where there is room for that.
pub fn with_depth<T>(depth: u32, work: impl FnOnce() -> T) -> T {
    if depth <= SHALLOW { work() } else { stacker::grow((depth + SPARE_LEVELS) as usize * BYTES_PER_LEVEL, work) }
}
