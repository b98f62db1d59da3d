//! `matches`: regular expressions, in time linear in the text.

use regex_lite::{Regex, RegexBuilder};
use try_lock::TryLock;

use crate::error::{Error, Result, Span, quoted};
use crate::value::Meter;

const LONGEST_PATTERN: usize = 10_000;
/// Compiling recurses, and has to fit a small stack.
const DEEPEST_NESTING: u32 = 50;
/// Bounds on the size of a compiled pattern in bytes. The library does not tell the size, so these are tried in turn.
const SIZES: [usize; 6] = [1 << 9, 1 << 11, 1 << 13, 1 << 15, 1 << 17, 1 << 19];
/// A search keeps room for every group in every state, which takes about the size times the number of groups.
const MOST_SEARCH_BYTES: usize = 4 << 20;
/// Taking one byte of text through this many bytes of a compiled pattern costs a step.
const SIZE_PER_STEP: usize = 1 << 9;
const CACHED_PATTERNS: usize = 16;

/// The patterns used last, the latest at the end. Nothing waits for this lock, so a fork cannot leave anyone stuck. A
/// pattern is taken out while it is in use, so the lock inside a `Regex` is never contended either.
static CACHE: TryLock<Vec<Pattern>> = TryLock::new(Vec::new());

struct Pattern {
    source: String,
    regex: Regex,
    size: usize,
}

function! {
    MATCHES = "matches", matches(text, pattern) -> bool,
    "Whether a regular expression matches the whole text",
    r#"matches("AB-123", "[A-Z]{2}-\d+")"# => "1",
}
fn matches(text: &str, pattern: &str, meter: &mut Meter) -> Result<bool> {
    meter.work(pattern.len())?;
    let pattern = match take_cached(pattern) {
        Some(cached) => cached,
        None => compile(pattern, meter)?,
    };
    let steps = (text.len() as u64 + 1).saturating_mul((pattern.size / SIZE_PER_STEP) as u64);
    let result = meter.take_steps(steps).map(|()| pattern.regex.is_match(text));
    if let Some(mut cache) = CACHE.try_lock() {
        if cache.len() == CACHED_PATTERNS {
            cache.remove(0);
        }
        cache.push(pattern);
    }
    result
}

fn take_cached(source: &str) -> Option<Pattern> {
    let mut cache = CACHE.try_lock()?;
    let place = cache.iter().rposition(|pattern| pattern.source == source)?;
    Some(cache.remove(place))
}

fn compile(source: &str, meter: &mut Meter) -> Result<Pattern> {
    if source.len() > LONGEST_PATTERN {
        return Err(too_large());
    }
    let build = |source: &str, size| RegexBuilder::new(source).nest_limit(DEEPEST_NESTING).size_limit(size).build();
    for size in SIZES {
        meter.work(size + source.len() * 64)?;
        // Alone first, as `a)(b` would be valid between the anchors.
        match build(source, size).and_then(|_| build(&format!(r"\A(?:{source})\z"), size)) {
            Ok(regex) if regex.captures_len() * size > MOST_SEARCH_BYTES => break,
            Ok(regex) => return Ok(Pattern { source: source.into(), regex, size }),
            Err(error) if error.to_string().contains("size limit") => {}
            Err(error) => return Err(Error::value_error(format!("the pattern {} is bad: {error}", quoted(source)))),
        }
    }
    Err(too_large())
}

fn too_large() -> Error {
    Error::limit("the pattern is too large", Span::default())
        .with_help("shorten it, or lower its counts, such as the one in `{1000}`")
}
