//! The deep size and the depth of a list or a record, kept exact in constant time as parts come and go.

use smallvec::SmallVec;

use super::Value;

/// What a list or a record needs to know of one part.
#[derive(Clone, Copy, PartialEq)]
pub struct Extent {
    size: usize,
    depth: usize,
}

impl Extent {
    #[inline]
    pub fn of(value: &Value) -> Self {
        Self { size: value.size(), depth: value.depth() }
    }
}

/// The totals over all parts.
#[derive(Clone, Default)]
pub struct Shape {
    size: usize,
    /// How many parts have depth 1, depth 2 and so on. The last count is never 0. With only the greatest depth at hand,
    /// replacing the deepest part would need a search for the next.
    by_depth: SmallVec<[usize; 2]>,
}

impl Shape {
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// That of the list or record itself.
    #[inline]
    pub fn depth(&self) -> usize {
        self.by_depth.len() + 1
    }

    #[inline]
    pub fn add(&mut self, part: Extent) {
        self.size = self.size.saturating_add(part.size);
        if part.depth > 0 {
            if self.by_depth.len() < part.depth {
                self.by_depth.resize(part.depth, 0);
            }
            self.by_depth[part.depth - 1] += 1;
        }
    }

    #[inline]
    pub fn remove(&mut self, part: Extent) {
        self.size -= part.size;
        if part.depth > 0 {
            self.by_depth[part.depth - 1] -= 1;
            while self.by_depth.last() == Some(&0) {
                self.by_depth.pop();
            }
        }
    }

    /// Lets `change` alter `part`, and follows what it did.
    #[inline]
    pub fn track<R>(&mut self, part: &mut Value, change: impl FnOnce(&mut Value) -> R) -> R {
        let before = Extent::of(part);
        let result = change(part);
        let after = Extent::of(part);
        if after != before {
            self.add(after);
            self.remove(before);
        }
        result
    }
}
