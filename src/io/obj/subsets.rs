//! The object, group and material that are in force, and the subsets that they come to.
//!
//! A subset has one name. An object gives its own, unless groups divide it. Each part then has its group's name, after
//! the object's if the file has other objects: `left/lid`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::scene::Subset;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    object: Option<String>,
    group: Option<String>,
    material: Option<usize>,
}

#[derive(Default)]
pub(super) struct Subsets {
    state: State,
    /// That of the state, once something has used it.
    number: Option<u32>,
    is_group_used: bool,
    used: Vec<State>,
    numbers: FxHashMap<State, u32>,
}

impl Subsets {
    /// This ends the last object's group, but not one that was named just before.
    pub fn set_object(&mut self, name: String) {
        if self.is_group_used {
            self.state.group = None;
        }
        self.state.object = Some(name).filter(|name| !name.is_empty());
        self.number = None;
    }

    pub fn set_group(&mut self, name: String) {
        self.state.group = Some(name).filter(|name| !name.is_empty());
        self.is_group_used = false;
        self.number = None;
    }

    pub fn set_material(&mut self, material: Option<usize>) {
        self.state.material = material;
        self.number = None;
    }

    /// The number of the subset that is in force.
    pub fn current(&mut self) -> u32 {
        self.is_group_used = true;
        *self.number.get_or_insert_with(|| {
            *self.numbers.entry(self.state.clone()).or_insert_with(|| {
                self.used.push(self.state.clone());
                self.used.len() as u32 - 1
            })
        })
    }

    pub fn finish(self) -> Vec<Subset> {
        let mut groups: FxHashMap<&String, FxHashSet<&Option<String>>> = FxHashMap::default();
        for state in &self.used {
            if let Some(object) = &state.object {
                groups.entry(object).or_default().insert(&state.group);
            }
        }
        let name = |state: &State| match (&state.object, &state.group) {
            (Some(object), Some(group)) if groups[object].len() > 1 => {
                Some(if groups.len() > 1 { format!("{object}/{group}") } else { group.clone() })
            }
            (object, group) => object.as_ref().or(group.as_ref()).cloned(),
        };
        self.used.iter().map(|state| Subset { group: name(state), material: state.material }).collect()
    }
}
