//! The colours that styled items give to faces, bodies, representations and occurrences.

use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::links::{Links, is_definition, meaningful, subject};
use super::syntax::{File, Id, Record, Value};
use crate::scene::{Looks, Material, Subset, linear_from_srgb};

const NAMED_COLOURS: [(&str, [f32; 3]); 8] = [
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("black", [0.0, 0.0, 0.0]),
    ("white", [1.0, 1.0, 1.0]),
];

/// A colour that holds only inside certain occurrences.
pub(super) struct Override {
    /// It holds under all of these together.
    pub occurrences: Vec<Id>,
    /// The body, shell or face that it colours. With none, it colours the whole occurrence.
    pub item: Option<Id>,
    pub subset: u32,
}

#[derive(Default)]
pub(super) struct Styles {
    /// A subset and a material for each colour.
    pub looks: Looks,
    subset_of_colour: FxHashMap<[u32; 4], u32>,
    subset_of_assignment: FxHashMap<Id, Option<u32>>,
    subset_of_item: FxHashMap<Id, u32>,
    /// Each is listed under every one of its occurrences.
    overrides: FxHashMap<Id, Vec<Arc<Override>>>,
}

impl Styles {
    /// A style that cannot be read colours nothing.
    pub fn read(file: &File, links: &Links) -> Self {
        let mut styles = Self::default();
        let occurrence_of: FxHashMap<Id, Id> = links.placings.iter().map(|(&id, placing)| (placing.id(), id)).collect();
        let occurrence = |context: Record| match context.kind() {
            "PRODUCT_DEFINITION_SHAPE" => subject(context).map(Record::id),
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => occurrence_of.get(&context.attributes::<1>()[0].id()?).copied(),
            "MAPPED_ITEM" | "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => Some(context.id()),
            _ => occurrence_of.get(&context.id()).copied().or_else(|| {
                links.owners.get(&context.id()).filter(|&&owner| !is_definition(owner)).map(|owner| owner.id())
            }),
        };
        let mut items: Vec<_> =
            file.records().filter(|record| record.kinds().any(|kind| kind.ends_with("STYLED_ITEM"))).collect();
        // Those that override others come last.
        items.sort_by_key(|item| item.kinds().any(|kind| kind.contains("OVER_RIDING")));
        for styled in items {
            let [assignments, item] = styled.own("STYLED_ITEM", 1);
            let [path] = styled.own("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM", 4);
            let Ok(item) = item.record() else { continue };
            for assignment in assignments.records() {
                let Some(subset) = styles.subset(assignment) else { continue };
                let [_, context] = assignment.attributes();
                styles.add(item, path.records().chain(context.records()).filter_map(occurrence).collect(), subset);
            }
        }
        styles
    }

    fn add(&mut self, item: Record, occurrences: Vec<Id>, subset: u32) {
        if occurrences.is_empty() {
            self.subset_of_item.insert(item.id(), subset);
            return;
        }
        let is_piece = super::topology::is_body(item) || item.kind().contains("FACE") || item.kind().ends_with("SHELL");
        let item = (is_piece && !item.kind().ends_with("REPRESENTATION")).then(|| item.id());
        let added = Arc::new(Override { occurrences, item, subset });
        for &occurrence in &added.occurrences {
            self.overrides.entry(occurrence).or_default().push(Arc::clone(&added));
        }
    }

    pub fn of(&self, item: Id) -> Option<u32> {
        self.subset_of_item.get(&item).copied()
    }

    pub fn overrides(&self, occurrence: Id) -> &[Arc<Override>] {
        self.overrides.get(&occurrence).map_or(&[], Vec::as_slice)
    }

    fn subset(&mut self, assignment: Record) -> Option<u32> {
        if let Some(&known) = self.subset_of_assignment.get(&assignment.id()) {
            return known;
        }
        let subset = Finish::of_assignment(assignment).map(|finish| self.subset_of_finish(finish));
        self.subset_of_assignment.insert(assignment.id(), subset);
        subset
    }

    fn subset_of_finish(&mut self, Finish { name, colour, opacity }: Finish) -> u32 {
        *self.subset_of_colour.entry(colour.extend(opacity).to_array().map(f32::to_bits)).or_insert_with(|| {
            let [red, green, blue] = colour.to_array().map(|channel| (channel * 255.0).round() as u8);
            let name = name.unwrap_or_else(|| format!("colour_{red:02x}{green:02x}{blue:02x}"));
            let material =
                Material { is_defined: true, diffuse: linear_from_srgb(colour), opacity, ..Material::clay(&name) };
            self.looks.subsets.push(Subset { group: None, material: Some(self.looks.materials.len()) });
            self.looks.materials.push(material.into());
            self.looks.subsets.len() as u32 - 1
        })
    }
}

/// How a surface looks.
struct Finish {
    name: Option<String>,
    /// In sRGB.
    colour: Vec3,
    opacity: f32,
}

impl Finish {
    fn of_assignment(assignment: Record) -> Option<Self> {
        let [styles] = assignment.attributes();
        let mut usages: Vec<[Value; 2]> = of_kind(styles, "SURFACE_STYLE_USAGE").map(Record::attributes).collect();
        usages.sort_by_key(|[side, _]| side.name() == "NEGATIVE");
        usages.into_iter().find_map(|[_, style]| Self::of_side(style.record().ok()?))
    }

    fn of_side(style: Record) -> Option<Self> {
        let [_, elements] = style.attributes();
        let rendering = of_kind(elements, "SURFACE_STYLE_RENDERING").next().map(Record::attributes::<3>);
        let filled = || {
            let [fill] = of_kind(elements, "SURFACE_STYLE_FILL_AREA").next()?.attributes();
            let [_, fills] = fill.record().ok()?.attributes();
            let [_, colour] = of_kind(fills, "FILL_AREA_STYLE_COLOUR").next()?.attributes();
            Self::of_colour(colour)
        };
        let finish = filled().or_else(|| Self::of_colour(rendering?[1]))?;
        let transparent =
            rendering.and_then(|[_, _, properties]| of_kind(properties, "SURFACE_STYLE_TRANSPARENT").next());
        let transparency = transparent.and_then(|record| share(record.attributes::<1>()[0]));
        Some(Self { opacity: 1.0 - transparency.unwrap_or(0.0), ..finish })
    }

    fn of_colour(colour: Value) -> Option<Self> {
        let record = colour.record().ok()?;
        let [name, red, green, blue] = record.attributes();
        let name = meaningful(name.string());
        let colour = match record.kind() {
            "COLOUR_RGB" => [share(red)?, share(green)?, share(blue)?],
            _ => {
                NAMED_COLOURS
                    .iter()
                    .find(|(known, _)| name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(known)))?
                    .1
            }
        };
        Some(Self { name, colour: colour.into(), opacity: 1.0 })
    }
}

/// The records in a list whose entity's name starts so.
fn of_kind<'a>(list: Value<'a>, start: &'static str) -> impl Iterator<Item = Record<'a>> {
    list.records().filter(move |record| record.kind().starts_with(start))
}

/// A number from 0 to 1.
fn share(value: Value) -> Option<f32> {
    Some(value.real().ok()?.clamp(0.0, 1.0) as f32)
}
