//! Arrow's columns of text, searched where they lie.
//!
//! A search compares one integer for each row, its key, which is made of the text's length and first bytes. That takes
//! no branch, and for a short text it decides. Only a longer text with the right key is compared in full.

use foldhash::HashSet;
use jeval::{Entries, Entry, Error};

use super::ffi::Array;

/// A search for more texts than this uses a hash set.
const MOST_COMPARED_TEXTS: usize = 12;
/// The bytes of a text that a view holds itself.
const INLINE_BYTES: usize = 12;
/// The bytes of a text in a 64-bit key. Its other byte is the length.
const KEY_BYTES: usize = 7;

#[derive(Clone, Copy)]
pub enum Layout {
    Offsets32,
    Offsets64,
    Views,
}

/// Evaluates `$work` with `$rows` as the [`Rows`] of an array.
macro_rules! with_rows {
    ($layout:expr, $array:expr, |$rows:ident| $work:expr) => {
        match $layout {
            Layout::Offsets32 => {
                let $rows = Offsets::<4>::of($array);
                $work
            }
            Layout::Offsets64 => {
                let $rows = Offsets::<8>::of($array);
                $work
            }
            Layout::Views => {
                let $rows = Views::of($array);
                $work
            }
        }
    };
}

impl Layout {
    pub fn of(format: &[u8]) -> Option<Self> {
        match format {
            b"u" => Some(Self::Offsets32),
            b"U" => Some(Self::Offsets64),
            b"vu" => Some(Self::Views),
            _ => None,
        }
    }

    /// `array` has this layout.
    pub fn entry(self, array: &Array, row: usize) -> jeval::Result<Entry<'_>> {
        if array.validity().is_some_and(|validity| !validity.get(row)) {
            return Ok(Entry::Null);
        }
        let text = with_rows!(self, array, |rows| rows.bytes(row)).and_then(|bytes| str::from_utf8(bytes).ok());
        text.map(Entry::Text).ok_or_else(|| Error::argument("an Arrow column holds a text that is not UTF-8"))
    }
}

/// The texts of one array, gaps aside.
trait Rows<'a> {
    type Key: Copy + Eq;
    /// Up to this length, texts with equal keys are equal.
    const EXACT_LENGTH: usize;

    fn key_of(text: &[u8]) -> Self::Key;
    /// Sets the flags of the rows from `start` on, by their keys.
    fn mark(&self, start: usize, flags: &mut [f64], is_sought: impl Fn(Self::Key) -> bool);
    fn bytes(&self, row: usize) -> Option<&'a [u8]>;
}

/// Texts end to end, and where each starts, as integers of `N` bytes.
struct Offsets<'a, const N: usize> {
    offsets: &'a [[u8; N]],
    data: &'a [u8],
}

#[inline(always)]
fn integer<const N: usize>(bytes: [u8; N]) -> usize {
    match (bytes.first_chunk(), bytes.first_chunk()) {
        (Some(&wide), _) => u64::from_ne_bytes(wide) as usize,
        (_, Some(&narrow)) => u32::from_ne_bytes(narrow) as usize,
        _ => 0,
    }
}

impl<'a, const N: usize> Offsets<'a, N> {
    fn of(array: &'a Array) -> Self {
        // SAFETY: this layout has an offset for each row and one for the end, and then the bytes up to that.
        unsafe {
            let offsets = array.elements(1);
            Self { offsets, data: array.bytes(2, offsets.last().map_or(0, |&end| integer(end))) }
        }
    }
}

/// `word` holds the first bytes of a text of this length, and perhaps what follows it.
#[inline(always)]
fn key(word: [u8; 8], length: usize) -> u64 {
    /// By length, the bits of the word that belong to the text.
    static MASKS: [u64; 256] = {
        let (mut masks, mut length) = ([(1 << (8 * KEY_BYTES)) - 1; 256], 0);
        while length < KEY_BYTES {
            masks[length] = (1 << (8 * length)) - 1;
            length += 1;
        }
        masks
    };
    let length = length.min(u8::MAX.into());
    (u64::from_le_bytes(word) & MASKS[length]) << 8 | length as u64
}

/// The first `N` bytes, with zeros for those that are missing.
#[cold]
#[inline(never)]
fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0))
}

impl<'a, const N: usize> Rows<'a> for Offsets<'a, N> {
    type Key = u64;
    const EXACT_LENGTH: usize = KEY_BYTES;

    fn key_of(text: &[u8]) -> u64 {
        key(padded(text), text.len())
    }

    #[inline(always)]
    fn mark(&self, start: usize, flags: &mut [f64], is_sought: impl Fn(u64) -> bool) {
        let (data, mut begin) = (self.data, integer(self.offsets[start]));
        for (flag, &end) in flags.iter_mut().zip(&self.offsets[start + 1..]) {
            let word = match data.get(begin..begin.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
                Some(&word) => word,
                None => padded(data.get(begin..).unwrap_or_default()),
            };
            let end = integer(end);
            *flag = flag_of(is_sought(key(word, end.wrapping_sub(begin))));
            begin = end;
        }
    }

    fn bytes(&self, row: usize) -> Option<&'a [u8]> {
        self.data.get(integer(*self.offsets.get(row)?)..integer(*self.offsets.get(row + 1)?))
    }
}

/// Sixteen bytes for each row: the length, then the text and zeros, or its first four bytes, its buffer and its offset.
struct Views<'a> {
    views: &'a [[u8; 16]],
    array: &'a Array,
}

impl<'a> Views<'a> {
    fn of(array: &'a Array) -> Self {
        // SAFETY: this layout has a view for each row.
        Self { views: unsafe { array.elements(0) }, array }
    }

    fn data(&self, buffer: usize) -> Option<&'a [u8]> {
        // The buffers of text lie between the views and the last buffer, which holds their sizes.
        let count = self.array.buffer_count().checked_sub(3)?;
        // SAFETY: that is this layout.
        unsafe {
            let sizes: &[[u8; 8]] = self.array.bytes(count + 2, count * 8).as_chunks().0;
            Some(self.array.bytes(buffer + 2, integer(*sizes.get(buffer)?)))
        }
    }
}

#[inline(always)]
fn key_of_view(view: &[u8; 16]) -> u128 {
    let (fields, halves) = (view.as_chunks::<4>().0, view.as_chunks().0);
    let is_inline = integer(fields[0]) <= INLINE_BYTES;
    let rest = std::hint::select_unpredictable(is_inline, u64::from_ne_bytes(halves[1]), 0);
    u128::from(u64::from_ne_bytes(halves[0])) | u128::from(rest) << 64
}

impl<'a> Rows<'a> for Views<'a> {
    type Key = u128;
    const EXACT_LENGTH: usize = INLINE_BYTES;

    fn key_of(text: &[u8]) -> u128 {
        let mut view = [0; 16];
        view[..4].copy_from_slice(&u32::try_from(text.len()).unwrap_or(u32::MAX).to_ne_bytes());
        view[4..].copy_from_slice(&padded::<INLINE_BYTES>(text));
        key_of_view(&view)
    }

    #[inline(always)]
    fn mark(&self, start: usize, flags: &mut [f64], is_sought: impl Fn(u128) -> bool) {
        for (flag, view) in flags.iter_mut().zip(&self.views[start..]) {
            *flag = flag_of(is_sought(key_of_view(view)));
        }
    }

    fn bytes(&self, row: usize) -> Option<&'a [u8]> {
        let view = self.views.get(row)?;
        let [length, _, buffer, offset] = std::array::from_fn(|field| integer(view.as_chunks::<4>().0[field]));
        if length <= INLINE_BYTES { view.get(4..4 + length) } else { self.data(buffer)?.get(offset..)?.get(..length) }
    }
}

/// Sets each flag to 1 if its row holds one of `texts`, and else to 0.
fn find<'a, R: Rows<'a>>(rows: &R, texts: &[&str], start: usize, flags: &mut [f64]) {
    if texts.len() > MOST_COMPARED_TEXTS {
        let texts: HashSet<&[u8]> = texts.iter().map(|text| text.as_bytes()).collect();
        for (row, flag) in (start..).zip(flags) {
            *flag = rows.bytes(row).is_some_and(|bytes| texts.contains(bytes)).into();
        }
        return;
    }
    let keys: Vec<R::Key> = texts.iter().map(|text| R::key_of(text.as_bytes())).collect();
    match keys[..] {
        [only] => rows.mark(start, flags, |key| key == only),
        [first, second] => rows.mark(start, flags, |key| (key == first) | (key == second)),
        _ => rows.mark(start, flags, |key| keys.iter().fold(false, |found, &sought| found | (key == sought))),
    }
    if texts.iter().any(|text| text.len() > R::EXACT_LENGTH) {
        for (row, flag) in (start..).zip(flags).filter(|(_, flag)| **flag != 0.0) {
            *flag = rows.bytes(row).is_some_and(|bytes| texts.iter().any(|text| text.as_bytes() == bytes)).into();
        }
    }
}

/// 1 or 0, by a look-up. The compiler may turn a conversion into a branch, which mixed rows mispredict.
#[inline(always)]
fn flag_of(is_set: bool) -> f64 {
    static FLAGS: [f64; 2] = [0.0, 1.0];
    FLAGS[usize::from(is_set)]
}

/// A column in chunks.
pub struct Texts {
    layout: Layout,
    chunks: Vec<Array>,
    /// The row after the last of each chunk.
    ends: Vec<usize>,
}

impl Texts {
    pub fn new(layout: Layout, chunks: Vec<Array>) -> Self {
        let ends = chunks.iter().scan(0, |end, chunk| {
            *end += chunk.len();
            Some(*end)
        });
        Self { layout, ends: ends.collect(), chunks }
    }

    /// The chunk that holds a row, and the row's place in it.
    fn locate(&self, row: usize) -> (&Array, usize) {
        let index = self.ends.partition_point(|&end| end <= row);
        (&self.chunks[index], row - (self.ends[index] - self.chunks[index].len()))
    }
}

impl Entries for Texts {
    fn rows(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    fn is_numeric(&self) -> bool {
        false
    }

    fn entry(&self, row: usize) -> jeval::Result<Entry<'_>> {
        let (chunk, row) = self.locate(row);
        self.layout.entry(chunk, row)
    }

    fn find(&self, texts: &[&str], mut start: usize, mut flags: &mut [f64], _surprises: &mut Vec<usize>) {
        while !flags.is_empty() {
            let (chunk, first) = self.locate(start);
            let (part, rest) = flags.split_at_mut(flags.len().min(chunk.len() - first));
            with_rows!(self.layout, chunk, |rows| find(&rows, texts, first, part));
            if let Some(validity) = chunk.validity() {
                for (row, flag) in (first..).zip(&mut *part) {
                    *flag = flag_of((*flag != 0.0) & validity.get(row));
                }
            }
            (start, flags) = (start + part.len(), rest);
        }
    }
}
