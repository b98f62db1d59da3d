//! Memory that the processor may run. It is never writable and executable at once.

use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use memmap2::{Mmap, MmapMut};

/// Linux gives a process about 65,000 mappings, and the host needs most of them.
const MOST_MAPPINGS: usize = 16_384;

static MAPPINGS: AtomicUsize = AtomicUsize::new(0);
static IS_REFUSED: AtomicBool = AtomicBool::new(false);

/// Pages of native code, which are unmapped when it is dropped.
pub struct Executable(Mmap);

impl Executable {
    /// Whether it is worth making code for [`Self::new`].
    pub fn is_available() -> bool {
        !IS_REFUSED.load(Ordering::Relaxed) && MAPPINGS.load(Ordering::Relaxed) < MOST_MAPPINGS
    }

    /// `None` if the system has no such memory to give, or forbids it.
    pub fn new(code: &[u8]) -> Option<Self> {
        match map(code) {
            Ok(pages) => {
                MAPPINGS.fetch_add(1, Ordering::Relaxed);
                Some(Self(pages))
            }
            Err(error) => {
                IS_REFUSED.fetch_or(error.kind() == ErrorKind::PermissionDenied, Ordering::Relaxed);
                None
            }
        }
    }

    /// The address of the byte of its code at `offset`.
    pub fn address(&self, offset: usize) -> usize {
        self.0[offset..].as_ptr().expose_provenance()
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        MAPPINGS.fetch_sub(1, Ordering::Relaxed);
    }
}

fn map(code: &[u8]) -> io::Result<Mmap> {
    let mut pages = MmapMut::map_anon(code.len())?;
    pages.copy_from_slice(code);
    #[expect(unsafe_code, reason = "some processors do not fetch new code until they are told of it")]
    // SAFETY: the range is mapped, and no thread runs it yet.
    unsafe { icache::clear_cache(pages.as_ptr().cast(), pages.len()) }.map_err(|_| ErrorKind::Unsupported)?;
    let pages = pages.make_exec()?;
    icache::pipeline_flush_mt().map_err(|_| ErrorKind::Unsupported)?;
    Ok(pages)
}
