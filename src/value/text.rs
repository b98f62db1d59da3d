//! Texts: shared UTF-8 that knows its count of code points and remembers its hash.

use std::hash::{BuildHasher, Hash, Hasher, RandomState};
use std::ops::{Deref, Range};
use std::sync::atomic::{AtomicU64, Ordering};

use compact_str::CompactString;
use once_cell::race::OnceBox;
use triomphe::Arc;

use super::Meter;
use crate::error::Result;

/// What a text costs beside its bytes.
const TEXT_BYTES: usize = 32;
const NOT_HASHED: u64 = 0;

/// The content of a [`Value::Text`](super::Value::Text). It dereferences to `str`.
#[derive(Clone)]
pub struct Text(Arc<Content>);

struct Content {
    string: CompactString,
    code_points: usize,
    hash: AtomicU64,
}

impl Text {
    #[inline]
    pub(super) fn new(string: CompactString) -> Self {
        let code_points = count_code_points(&string);
        Self(Arc::new(Content { string, code_points, hash: AtomicU64::new(NOT_HASHED) }))
    }

    /// The text of one code point. ASCII ones are shared, so that a loop over a text allocates nothing for them.
    pub(super) fn of_char(c: char) -> Self {
        static ASCII: OnceBox<Vec<Text>> = OnceBox::new();
        let single = |c: char| Self::from(&*c.encode_utf8(&mut [0; 4]));
        let ascii = ASCII.get_or_init(|| Box::new(('\0'..='\x7f').map(single).collect()));
        ascii.get(c as usize).cloned().unwrap_or_else(|| single(c))
    }

    /// The content.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.0.string
    }

    /// The length as the language counts it.
    #[inline]
    pub fn code_points(&self) -> usize {
        self.0.code_points
    }

    /// Whether every code point is ASCII. This takes constant time.
    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.code_points() == self.len()
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        TEXT_BYTES + self.len()
    }

    /// The size of a text of `length` bytes.
    #[inline]
    pub(super) fn size_for(length: usize) -> usize {
        length.saturating_add(TEXT_BYTES)
    }

    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The code points in `range`, which lies inside the text. Other than in ASCII, they are found from the nearer end.
    #[inline]
    pub(super) fn piece(&self, range: Range<usize>, meter: &mut Meter) -> Result<&str> {
        if self.is_ascii() {
            return Ok(&self.as_str()[range]);
        }
        Ok(&self.as_str()[self.offset(range.start, meter)?..self.offset(range.end, meter)?])
    }

    fn offset(&self, place: usize, meter: &mut Meter) -> Result<usize> {
        let from_end = self.code_points() - place;
        meter.work(place.min(from_end))?;
        let mut chars = self.chars();
        if place < from_end {
            if place > 0 {
                chars.nth(place - 1);
            }
            return Ok(self.len() - chars.as_str().len());
        }
        if from_end > 0 {
            chars.nth_back(from_end - 1);
        }
        Ok(chars.as_str().len())
    }

    /// Adds `pieces` at the end. `outside` is the size of the rest of the value that this text is a part of.
    pub(super) fn append(&mut self, pieces: &[impl AsRef<str>], outside: usize, meter: &mut Meter) -> Result<()> {
        let added = pieces.iter().fold(0, |total: usize, piece| total.saturating_add(piece.as_ref().len()));
        let size = self.size().saturating_add(added);
        meter.check_size(size.saturating_add(outside))?;
        if let Some(content) = Arc::get_mut(&mut self.0) {
            meter.allocate(added)?;
            for piece in pieces {
                content.string.push_str(piece.as_ref());
                content.code_points += count_code_points(piece.as_ref());
            }
            *content.hash.get_mut() = NOT_HASHED;
            return Ok(());
        }
        meter.allocate(size)?;
        let mut string = CompactString::with_capacity(self.len() + added);
        string.push_str(self);
        pieces.iter().for_each(|piece| string.push_str(piece.as_ref()));
        *self = Self::new(string);
        Ok(())
    }
}

#[inline]
fn count_code_points(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

/// SipHash with a secret key, so that no script can choose names that collide.
pub(super) fn keyed_hash(text: &str) -> u64 {
    static KEY: OnceBox<RandomState> = OnceBox::new();
    let mut hasher = KEY.get_or_init(Box::default).build_hasher();
    hasher.write(text.as_bytes());
    hasher.finish()
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut hash = self.0.hash.load(Ordering::Relaxed);
        if hash == NOT_HASHED {
            hash = keyed_hash(self);
            self.0.hash.store(hash, Ordering::Relaxed);
        }
        state.write_u64(hash);
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.as_str() == other.as_str()
    }
}

impl Eq for Text {}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Self {
        Self::new(text.into())
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self::new(text.into())
    }
}
