//! The records that tie products to their shapes and to each other. They point at what they tie, so finding them takes
//! a pass over the whole file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{File, Id, Record};

/// One product's use of another.
#[derive(Clone, Copy)]
pub(super) struct Usage<'a> {
    pub occurrence: Record<'a>,
    pub child: Record<'a>,
}

#[derive(Default)]
pub(super) struct Links<'a> {
    /// The product definitions that have a shape or use another, in the file's order.
    pub definitions: Vec<Record<'a>>,
    /// The representations of each definition, and of each occurrence.
    pub representations: FxHashMap<Id, Vec<Record<'a>>>,
    /// For each definition, the representations of aspects of its shape.
    pub aspects: FxHashMap<Id, Vec<Record<'a>>>,
    /// The first definition or occurrence that each representation belongs to.
    pub owners: FxHashMap<Id, Record<'a>>,
    /// For each definition.
    pub usages: FxHashMap<Id, Vec<Usage<'a>>>,
    /// For each occurrence, the relationship that places it.
    pub placings: FxHashMap<Id, Record<'a>>,
    /// For each representation, its relationships that place no occurrence.
    pub relationships: FxHashMap<Id, Vec<Record<'a>>>,
}

impl<'a> Links<'a> {
    pub fn gather(file: &'a File) -> Self {
        let (mut links, mut relationships) = (Self::default(), Vec::new());
        for record in file.records() {
            for kind in record.kinds() {
                match kind {
                    "SHAPE_DEFINITION_REPRESENTATION" => links.add_representation(record),
                    "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => links.add_usage(record),
                    "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => links.add_placing(record),
                    "SHAPE_REPRESENTATION_RELATIONSHIP" => Some(relationships.push(record)),
                    _ => None,
                };
            }
        }
        let placings: FxHashSet<Id> = links.placings.values().map(|placing| placing.id()).collect();
        for relationship in relationships.into_iter().filter(|relationship| !placings.contains(&relationship.id())) {
            for end in related(relationship).into_iter().flatten() {
                links.relationships.entry(end.id()).or_default().push(relationship);
            }
        }
        let mut seen = FxHashSet::default();
        links.definitions.retain(|definition| seen.insert(definition.id()));
        links
    }

    fn add_representation(&mut self, record: Record<'a>) -> Option<()> {
        let [property, representation] = record.attributes().map(|value| value.record().ok());
        let (owner, representation) = (subject(property?)?, representation?);
        if owner.is("SHAPE_ASPECT") {
            self.aspects.entry(subject(subject(owner)?)?.id()).or_default().push(representation);
            return Some(());
        }
        if is_definition(owner) {
            self.definitions.push(owner);
        } else if !owner.is("NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
            return None;
        }
        self.representations.entry(owner.id()).or_default().push(representation);
        let known = self.owners.entry(representation.id()).or_insert(owner);
        if !is_definition(*known) {
            *known = owner;
        }
        Some(())
    }

    fn add_usage(&mut self, occurrence: Record<'a>) -> Option<()> {
        let [_, _, _, parent, child] = occurrence.own("PRODUCT_DEFINITION_RELATIONSHIP", 0);
        let (parent, child) = (parent.record().ok()?, child.record().ok()?);
        self.definitions.push(parent);
        self.usages.entry(parent.id()).or_default().push(Usage { occurrence, child });
        Some(())
    }

    fn add_placing(&mut self, record: Record<'a>) -> Option<()> {
        let [relationship, property] = record.attributes().map(|value| value.record().ok());
        self.placings.insert(subject(property?)?.id(), relationship?);
        Some(())
    }

    /// The definition that a representation is the shape of.
    pub fn definition_of(&self, representation: Record) -> Option<Record<'a>> {
        self.owners.get(&representation.id()).copied().filter(|&owner| is_definition(owner))
    }
}

/// What a property or a shape's aspect belongs to.
pub(super) fn subject(property: Record) -> Option<Record> {
    let [_, _, subject] = property.attributes();
    subject.record().ok()
}

pub(super) fn is_definition(record: Record) -> bool {
    record.kinds().any(|kind| matches!(kind, "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"))
}

/// The two representations of a relationship.
pub(super) fn related(relationship: Record) -> Option<[Record; 2]> {
    let [_, _, first, second] = relationship.own("REPRESENTATION_RELATIONSHIP", 0);
    Some([first.record().ok()?, second.record().ok()?])
}

/// The name of a definition's product, or else its part number.
pub(super) fn product_name(definition: Record) -> String {
    let Some(product) = subject(definition).and_then(subject) else { return String::new() };
    let [number, name] = product.attributes();
    [name, number].into_iter().find_map(|value| meaningful(value.string())).unwrap_or_default()
}

/// None for what writers put where there is no name.
pub(super) fn meaningful(name: String) -> Option<String> {
    let name = name.trim();
    (!name.is_empty() && !name.eq_ignore_ascii_case("none")).then(|| name.to_owned())
}
