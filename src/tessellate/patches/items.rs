//! Draw items: the faces of one shape that look alike. A patch, and so each of its vertices, names its item.

use rustc_hash::FxHashMap;

use super::frames::Frames;
use crate::geometry::Cage;
use crate::geometry::free_form::FreeForm;
use crate::scene::Looks;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub shape: usize,
    pub subset: u32,
    pub has_uvs: bool,
    pub has_colours: bool,
    pub is_lines: bool,
}

impl Item {
    pub fn of_cage(shape: usize, cage: &Cage, subset: u32) -> Self {
        let (has_uvs, has_colours) = (!cage.data.corner_uvs.is_empty(), !cage.data.colours.is_empty());
        Self { shape, subset, has_uvs, has_colours, is_lines: false }
    }

    /// A texture gives a surface UVs if it had none.
    pub fn of_spline(shape: usize, form: &FreeForm, looks: &Looks) -> Self {
        let is_surface = form.is_surface();
        Self {
            shape,
            subset: form.subset,
            has_uvs: is_surface && (form.points[0].uv.is_some() || looks.is_textured(form.subset)),
            has_colours: is_surface && form.points[0].colour.is_some(),
            is_lines: !is_surface,
        }
    }
}

/// What items must have in common to share a draw call. Sorting by it brings them together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DrawKey {
    pub instances: usize,
    pub is_translucent: bool,
    /// The first material that has the same maps as the item's.
    pub texture: Option<usize>,
}

/// Items, numbered as they are first asked for.
#[derive(Default)]
pub(crate) struct Items {
    all: Vec<Item>,
    numbers: FxHashMap<Item, u32>,
    /// For each subset, the first material that has its maps, and whether its own is translucent.
    textures: Vec<Option<usize>>,
    translucent: Vec<bool>,
}

impl Items {
    pub fn new(looks: &Looks) -> Self {
        let mut first_users = FxHashMap::default();
        let mut texture_of = |subset| {
            let material = looks.material_of(subset).filter(|_| looks.is_textured(subset))?;
            let bound =
                looks.materials[material].maps.slots().map(|map| map.map(|map| (map.source(), map.placement())));
            Some(*first_users.entry(bound).or_insert(material))
        };
        let is_translucent = |subset| looks.material_of(subset).is_some_and(|it| looks.materials[it].is_translucent());
        let subsets = 0..looks.subsets.len() as u32;
        Self {
            textures: subsets.clone().map(&mut texture_of).collect(),
            translucent: subsets.map(is_translucent).collect(),
            ..Self::default()
        }
    }

    pub fn number(&mut self, item: Item) -> u32 {
        // Neighbouring faces mostly have one item, which spares the hash.
        if self.all.last() == Some(&item) {
            return self.all.len() as u32 - 1;
        }
        *self.numbers.entry(item).or_insert_with(|| {
            self.all.push(item);
            self.all.len() as u32 - 1
        })
    }

    /// The number of an item that has one.
    pub fn find(&self, item: Item) -> u32 {
        self.numbers[&item]
    }

    pub fn all(&self) -> &[Item] {
        &self.all
    }

    pub fn get(&self, number: u32) -> Item {
        self.all[number as usize]
    }

    pub fn draw_key(&self, item: Item, frames: &Frames) -> DrawKey {
        let is_translucent = self.translucent.get(item.subset as usize) == Some(&true);
        DrawKey { instances: frames.count(item.shape), is_translucent, texture: self.texture(item) }
    }

    pub fn texture(&self, item: Item) -> Option<usize> {
        self.textures.get(item.subset as usize).copied().flatten().filter(|_| item.has_uvs)
    }
}
