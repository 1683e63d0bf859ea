//! What a representation lists, and how one is placed in another.

use std::rc::Rc;

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::links::related;
use super::syntax::{File, Id, Record, Value};
use super::topology::is_body;
use super::units::Units;
use crate::error::Result;

pub(super) struct Contents<'a> {
    pub units: Units,
    pub bodies: Vec<Record<'a>>,
    pub mapped_items: Vec<Record<'a>>,
    items: FxHashSet<Id>,
}

impl Contents<'_> {
    pub fn has_bodies(&self) -> bool {
        !self.bodies.is_empty() || !self.mapped_items.is_empty()
    }

    fn lists(&self, item: Value) -> bool {
        item.id().is_some_and(|id| self.items.contains(&id))
    }
}

/// Decodes each representation once.
pub(super) struct Representations<'a> {
    known: FxHashMap<Id, Rc<Contents<'a>>>,
    /// Those of each context that has any.
    units: FxHashMap<Id, Units>,
    first_units: Option<Units>,
}

impl<'a> Representations<'a> {
    pub fn new(file: &'a File) -> Self {
        let contexts = file.records().filter(|record| record.is("GLOBAL_UNIT_ASSIGNED_CONTEXT"));
        let units: Vec<_> = contexts.filter_map(|context| Some((context.id(), Units::of_context(context)?))).collect();
        let first_units = units.first().map(|&(_, units)| units);
        Self { known: FxHashMap::default(), units: units.into_iter().collect(), first_units }
    }

    /// For whatever has none of its own.
    pub fn usual_units(&self) -> Units {
        self.first_units.unwrap_or_default()
    }

    pub fn lacks_units(&self) -> bool {
        self.first_units.is_none()
    }

    pub fn get(&mut self, representation: Record<'a>) -> Rc<Contents<'a>> {
        let usual_units = self.usual_units();
        Rc::clone(self.known.entry(representation.id()).or_insert_with(|| {
            let [_, items, context] = representation.own("REPRESENTATION", 0);
            Rc::new(Contents {
                units: context.id().and_then(|id| self.units.get(&id)).copied().unwrap_or(usual_units),
                bodies: items.records().filter(|&item| is_body(item)).collect(),
                mapped_items: items.records().filter(|item| item.is("MAPPED_ITEM")).collect(),
                items: items.list().filter_map(Value::id).collect(),
            })
        }))
    }

    /// The representation that a mapped item copies, and the transform to the one that lists it, which is in `units`.
    pub fn mapping(&mut self, item: Record<'a>, units: Units) -> Result<(Record<'a>, DAffine3)> {
        let [map, target] = item.own("MAPPED_ITEM", 1);
        let [origin, source] = map.record()?.attributes();
        let source = source.record()?;
        Ok((source, units.transform(target)? * self.get(source).units.frame(origin)?.inverse()))
    }

    /// The transform from `inner` to `outer`, which are the two representations of a relationship.
    pub fn placement(&mut self, relationship: Record<'a>, inner: Record<'a>, outer: Record<'a>) -> Result<DAffine3> {
        let [operator] = relationship.own("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4);
        if !operator.is_set() {
            return Ok(DAffine3::IDENTITY);
        }
        let is_inner_first = related(relationship).is_some_and(|[first, _]| first.id() == inner.id());
        let (inner, outer) = (self.get(inner), self.get(outer));
        if operator.record()?.kind() != "ITEM_DEFINED_TRANSFORMATION" {
            return Ok(if is_inner_first {
                outer.units.transform(operator)?
            } else {
                inner.units.transform(operator)?.inverse()
            });
        }
        // The placements should come in the order of their representations, but which lists which counts for more.
        let [_, _, first, second] = operator.record()?.attributes();
        let [from, to] = if is_inner_first { [first, second] } else { [second, first] };
        let evidence = |from, to| u8::from(inner.lists(from)) + u8::from(outer.lists(to));
        let [from, to] = if evidence(to, from) > evidence(from, to) { [to, from] } else { [from, to] };
        Ok(outer.units.transform(to)? * inner.units.transform(from)?.inverse())
    }
}
