//! The values of fields and attributes. USD's many types come down to a few, since precision and shape do not matter.

use std::hash::Hash;

use openusd::sdf::LayerOffset;
use rustc_hash::FxHashSet;

/// A scalar is a list of one, and the components of vectors and matrices lie end to end.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::io::usd) enum Value {
    /// `None`, which hides weaker opinions.
    Blocked,
    Bool(bool),
    Integers(Vec<i64>),
    Reals(Vec<f64>),
    /// Quaternions, each with its real part last.
    Rotations(Vec<f64>),
    /// Tokens, strings, paths and the names of files.
    Words(Vec<String>),
    Targets(Vec<Target>),
    Dictionary(Fields),
    /// Of a type that lissom has no use for.
    Unread,
}

/// What a reference, a payload or a sublayer brings in.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::io::usd) struct Target {
    /// Empty for the same layer.
    pub asset: String,
    /// Empty for the default prim.
    pub path: String,
    pub offset: LayerOffset,
}

impl Value {
    pub fn words(&self) -> &[String] {
        if let Self::Words(words) = self { words } else { &[] }
    }

    pub fn word(&self) -> Option<&str> {
        self.words().first().map(String::as_str)
    }

    pub fn targets(&self) -> &[Target] {
        if let Self::Targets(targets) = self { targets } else { &[] }
    }

    /// None if it is not made of numbers. An empty list has no type, so it is.
    pub fn into_reals(self) -> Option<Vec<f64>> {
        match self {
            Self::Bool(is_true) => Some(vec![f64::from(u8::from(is_true))]),
            Self::Integers(integers) => Some(integers.into_iter().map(|integer| integer as f64).collect()),
            Self::Reals(reals) | Self::Rotations(reals) => Some(reals),
            Self::Words(words) if words.is_empty() => Some(Vec::new()),
            _ => None,
        }
    }

    pub fn number(&self) -> Option<f64> {
        self.clone().into_reals()?.first().copied()
    }

    pub fn integers(&self) -> Vec<i64> {
        match self {
            Self::Integers(integers) => integers.clone(),
            _ => self.clone().into_reals().into_iter().flatten().map(|real| real as i64).collect(),
        }
    }
}

/// How a layer changes the list that weaker ones have made, in the order that the changes apply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::io::usd) enum Edit {
    Set,
    Delete,
    Add,
    Prepend,
    Append,
    Reorder,
}

impl Edit {
    pub const ALL: [Self; 6] = [Self::Set, Self::Delete, Self::Add, Self::Prepend, Self::Append, Self::Reorder];

    /// In a text layer.
    pub fn keyword(self) -> &'static str {
        ["", "delete", "add", "prepend", "append", "reorder"][self as usize]
    }

    pub fn apply<T: Clone + Eq + Hash>(self, list: &mut Vec<T>, items: Vec<T>) {
        let named: FxHashSet<T> = items.iter().cloned().collect();
        match self {
            Self::Set => *list = items,
            Self::Delete => list.retain(|item| !named.contains(item)),
            Self::Add => {
                let known: FxHashSet<T> = list.iter().cloned().collect();
                list.extend(items.into_iter().filter(|item| !known.contains(item)));
            }
            Self::Prepend => {
                Self::Delete.apply(list, items.clone());
                list.splice(..0, items);
            }
            Self::Append => {
                Self::Delete.apply(list, items.clone());
                list.extend(items);
            }
            Self::Reorder => openusd::sdf::apply_ordering(list, &items),
        }
    }
}

/// Metadata, or the entries of a dictionary. A list may come several times, with different edits.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::io::usd) struct Fields(pub(super) Vec<(String, Edit, Value)>);

impl Fields {
    pub(super) fn add(&mut self, name: &str, edit: Edit, value: Value) {
        self.0.push((name.to_owned(), edit, value));
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|field| field.0 == name)
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.edited(name, Edit::Set)
    }

    fn edited(&self, name: &str, edit: Edit) -> Option<&Value> {
        self.0.iter().rfind(|field| field.0 == name && field.1 == edit).map(|field| &field.2)
    }

    pub fn edits(&self, name: &str) -> impl Iterator<Item = (Edit, &Value)> {
        Edit::ALL.into_iter().filter_map(move |edit| Some((edit, self.edited(name, edit)?)))
    }

    /// The entries of a field that is a dictionary.
    pub fn entries(&self, name: &str) -> impl Iterator<Item = (&str, &Value)> {
        let entries = if let Some(Value::Dictionary(entries)) = self.get(name) { &entries.0[..] } else { &[] };
        entries.iter().map(|(key, _, value)| (&**key, value))
    }
}
