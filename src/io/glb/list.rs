//! A list in the JSON of a glTF file.

use serde_json::Value;

/// Its items are kept as text, which takes a tenth of the memory that trees would.
#[derive(Default)]
pub(super) struct List {
    pub text: Vec<u8>,
    pub length: usize,
}

impl List {
    /// Returns the item's index.
    pub fn add(&mut self, item: &Value) -> usize {
        self.text.push(if self.length == 0 { b'[' } else { b',' });
        // Neither a `Value` nor writing to memory can fail.
        _ = serde_json::to_writer(&mut self.text, item);
        self.length += 1;
        self.length - 1
    }
}
