//! The names and literal texts of one source, each stored once.

use compact_str::CompactString;
use indexmap::IndexSet;
use smallvec::SmallVec;

/// An index into [`Names`].
pub type Name = u32;

/// Most formulas have a few names, and those need no hash table.
#[derive(Clone, Default)]
pub struct Names {
    few: SmallVec<[CompactString; Names::FEW]>,
    more: Option<IndexSet<CompactString, foldhash::fast::RandomState>>,
}

impl Names {
    const FEW: usize = 8;

    #[inline]
    pub fn find(&self, text: &str) -> Option<Name> {
        let among_more = || Some(self.more.as_ref()?.get_index_of(text)? + Self::FEW);
        self.few
            .iter()
            .position(|name| name.len() == text.len() && name.bytes().eq(text.bytes()))
            .or_else(among_more)
            .map(|index| index as Name)
    }

    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            if self.few.len() < Self::FEW {
                self.few.push(text.into());
            } else {
                self.more.get_or_insert_default().insert(text.into());
            }
            self.len() as Name - 1
        })
    }

    pub fn len(&self) -> usize {
        self.few.len() + self.more.as_ref().map_or(0, IndexSet::len)
    }
}

impl std::ops::Index<Name> for Names {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        match (&self.more, (name as usize).checked_sub(Self::FEW)) {
            (Some(more), Some(index)) => &more[index],
            _ => &self.few[name as usize],
        }
    }
}
