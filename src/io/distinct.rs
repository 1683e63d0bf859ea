//! Numbers values as they come, giving equal ones the same number.

use std::hash::BuildHasher;

use bytemuck::{NoUninit, bytes_of};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// A list in which no two values have the same bytes. Its table holds only indices, and so takes a fraction of the
/// memory that a map from the values would.
#[derive(Default)]
pub(super) struct Distinct<T> {
    values: Vec<T>,
    indices: HashTable<u32>,
}

impl<T: NoUninit> Distinct<T> {
    /// Adds the value if it is new.
    pub fn index_of(&mut self, value: T) -> u32 {
        let hash = |value: &T| FxBuildHasher.hash_one(bytes_of(value));
        let is_equal = |&index: &u32| bytes_of(&self.values[index as usize]) == bytes_of(&value);
        match self.indices.entry(hash(&value), is_equal, |&index| hash(&self.values[index as usize])) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => {
                self.values.push(value);
                *slot.insert(self.values.len() as u32 - 1).get()
            }
        }
    }

    pub fn into_values(mut self) -> Vec<T> {
        self.values.shrink_to_fit();
        self.values
    }
}
