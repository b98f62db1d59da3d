//! A small table that only grows, so that its values can be borrowed while others are added.
//!
//! It takes no lock, which a `fork` could leave locked. Threads that race may each compute a value; one is kept.

use once_cell::race::OnceBox;

pub struct Memo<K, V>(OnceBox<Entry<K, V>>);

struct Entry<K, V> {
    key: K,
    value: V,
    rest: Memo<K, V>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(OnceBox::new())
    }
}

impl<K: Clone + PartialEq, V> Memo<K, V> {
    pub fn get_or_insert_with(&self, key: &K, compute: impl Fn() -> V) -> &V {
        let mut memo = self;
        loop {
            let entry =
                memo.0.get_or_init(|| Box::new(Entry { key: key.clone(), value: compute(), rest: Self::default() }));
            if entry.key == *key {
                return &entry.value;
            }
            memo = &entry.rest;
        }
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        std::iter::successors(self.0.get(), |entry| entry.rest.0.get()).map(|entry| &entry.value)
    }
}
