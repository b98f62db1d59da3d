//! Java's strings, read and made.

use jni::sys::jsize;
use smallvec::SmallVec;

use super::env::{Jvm, call_jni};
use super::types::{Array, JavaString, Reference};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::syntax::lexer;
use crate::syntax::names::Names;
use crate::syntax::reading::Reading;

impl Jvm {
    pub fn new_string(&self, text: &str) -> Result<JavaString> {
        let units: Vec<u16> = text.encode_utf16().collect();
        let length = jsize::try_from(units.len()).map_err(|_| Error::argument("the text is too long for a string"))?;
        // SAFETY: `units` has that length.
        let string = unsafe { call_jni!(self, NewString, units.as_ptr(), length) };
        self.check().map(|()| Reference::new(string))
    }

    /// The first `most` units of a string.
    #[inline(always)]
    fn units(&self, string: JavaString, most: usize) -> SmallVec<[u16; 128]> {
        // SAFETY: it is a string.
        let length = (unsafe { call_jni!(self, GetStringLength, string.0) } as usize).min(most);
        let mut units = SmallVec::with_capacity(length);
        // SAFETY: the range is inside the string, and the call fills that much of the capacity.
        unsafe {
            call_jni!(self, GetStringRegion, string.0, 0, length as jsize, units.as_mut_ptr());
            units.set_len(length);
        }
        units
    }

    /// Lends the text of a string, cut off after `most` units. A lone surrogate becomes U+FFFD, so indices hold.
    #[inline]
    fn with_text<T>(&self, string: JavaString, most: usize, read: impl FnOnce(&str) -> T) -> T {
        let units = self.units(string, most);
        let length = units.len();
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
    pub fn with_source<T>(&self, string: JavaString, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        self.with_text(string, limits::SOURCE_BYTES + 1, |source| {
            if !source.is_ascii() && source.contains(char::REPLACEMENT_CHARACTER) {
                self.refuse_quoted_surrogate(string, source)?;
            }
            read(source)
        })
    }

    /// A lone surrogate does no harm in a comment, and the lexer refuses it anywhere else but between quotes.
    #[cold]
    fn refuse_quoted_surrogate(&self, string: JavaString, source: &str) -> Result<()> {
        let Ok(tokens) = lexer::tokens(source, &mut Names::default(), Reading::Full) else { return Ok(()) };
        let is_in_a_token = |&offset: &usize| {
            let next = tokens.partition_point(|token| token.span.range().end <= offset);
            tokens.get(next).is_some_and(|token| token.span.range().contains(&offset))
        };
        match self.lone_surrogates(string, limits::SOURCE_BYTES + 1).find(is_in_a_token) {
            None => Ok(()),
            Some(offset) => {
                let span = Span::new(offset, offset + char::REPLACEMENT_CHARACTER.len_utf8());
                Err(Error::value_error("this is half of a surrogate pair").at(span).within(source))
            }
        }
    }

    pub fn string(&self, string: JavaString) -> String {
        self.with_text(string, usize::MAX, str::to_owned)
    }

    /// The name of a variable. Two that differ only in a lone surrogate would otherwise become one.
    pub fn name(&self, string: JavaString) -> Result<String> {
        let name = self.string(string);
        if name.contains(char::REPLACEMENT_CHARACTER) && self.lone_surrogates(string, usize::MAX).next().is_some() {
            return Err(Error::argument("a name cannot have half of a surrogate pair"));
        }
        Ok(name)
    }

    /// Where the text of the first `most` units has U+FFFD for a lone surrogate, in bytes.
    #[cold]
    fn lone_surrogates(&self, string: JavaString, most: usize) -> impl Iterator<Item = usize> {
        let mut offset = 0;
        char::decode_utf16(self.units(string, most)).filter_map(move |decoded| {
            let start = offset;
            offset += decoded.as_ref().unwrap_or(&char::REPLACEMENT_CHARACTER).len_utf8();
            decoded.is_err().then_some(start)
        })
    }

    pub fn strings(&self, array: Array<JavaString>) -> Result<Vec<String>> {
        (0..self.length(array)).map(|index| self.with_element(array, index, |string| self.string(string))).collect()
    }
}
