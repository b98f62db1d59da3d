//! Java's strings, read and made.

use jni_sys::jsize;
use smallvec::SmallVec;

use super::env::{Jvm, call_jni};
use super::types::{Array, JavaString, Reference};
use crate::error::{Error, Result};
use crate::limits;

impl Jvm {
    pub fn new_string(&self, text: &str) -> Result<JavaString> {
        let units: Vec<u16> = text.encode_utf16().collect();
        let length = jsize::try_from(units.len()).map_err(|_| Error::argument("the text is too long for a string"))?;
        // SAFETY: `units` has that length.
        let string = unsafe { call_jni!(self, NewString, units.as_ptr(), length) };
        self.check().map(|()| Reference::new(string))
    }

    /// Lends the text of a string, cut off after `most` units. A lone surrogate becomes U+FFFD, so indices hold.
    #[inline]
    fn with_text<T>(&self, string: JavaString, most: usize, read: impl FnOnce(&str) -> T) -> T {
        // SAFETY: it is a string.
        let length = (unsafe { call_jni!(self, GetStringLength, string.0) } as usize).min(most);
        let mut units: SmallVec<[u16; 128]> = SmallVec::with_capacity(length);
        // SAFETY: the range is inside the string, and the call fills that much of the capacity.
        unsafe {
            call_jni!(self, GetStringRegion, string.0, 0, length as jsize, units.as_mut_ptr());
            units.set_len(length);
        }
        let mut bytes = [0u8; 128];
        if length <= bytes.len() && units.iter().fold(0, |all, unit| all | unit) < 0x80 {
            bytes.iter_mut().zip(&units).for_each(|(byte, &unit)| *byte = unit as u8);
            // SAFETY: every byte is ASCII.
            return read(unsafe { str::from_utf8_unchecked(&bytes[..length]) });
        }
        read(&String::from_utf16_lossy(&units))
    }

    /// Lends the text of a formula, with no more copied than shows that it is too long.
    #[inline]
    pub fn with_source<T>(&self, string: JavaString, read: impl FnOnce(&str) -> T) -> T {
        self.with_text(string, limits::SOURCE_BYTES + 1, read)
    }

    pub fn string(&self, string: JavaString) -> String {
        self.with_text(string, usize::MAX, str::to_owned)
    }

    pub fn strings(&self, array: Array<JavaString>) -> Result<Vec<String>> {
        (0..self.length(array)).map(|index| self.with_element(array, index, |string| self.string(string))).collect()
    }
}
