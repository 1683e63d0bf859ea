//! The parts of a file: the bodies that each holds, and where it places other parts.
//!
//! A part is a product's definition, or a representation that a `MAPPED_ITEM` copies.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::links::{self, Links, Usage, is_definition, meaningful, related};
use super::omissions::Omissions;
use super::representations::Representations;
use super::syntax::{File, Id, Record};
use super::topology::{self, left_out};
use super::units::Units;
use crate::error::{Result, Warnings, bail};
use crate::limits::MAX_NODES;

pub(super) struct Part<'a> {
    pub record: Record<'a>,
    pub name: String,
    /// Whether it is a product with no occurrence. That stands on its own, even if mapped items copy its shape too.
    pub is_top_product: bool,
    pub members: Vec<Member>,
    pub children: Vec<Child>,
}

/// A body in a part.
pub(super) struct Member {
    /// An index into the assembly's bodies.
    pub body: usize,
    pub part_from_body: DAffine3,
    /// The representation that lists it, and then the part's own, from which that was reached.
    pub representations: [Id; 2],
}

pub(super) struct Child {
    pub part: usize,
    pub parent_from_child: DAffine3,
    /// The occurrence or mapped item that places it.
    pub occurrence: Id,
}

#[derive(Default)]
pub(super) struct Assembly<'a> {
    pub parts: Vec<Part<'a>>,
    pub bodies: Vec<(Record<'a>, Units)>,
    pub omissions: Omissions,
}

impl<'a> Assembly<'a> {
    pub fn read(file: &'a File, links: &Links<'a>, warnings: &mut Warnings) -> Result<Self> {
        let mut reader = Reader {
            links,
            representations: Representations::new(file),
            assembly: Self::default(),
            occurring: links.usages.values().flatten().map(|usage| usage.child.id()).collect(),
            part_of: FxHashMap::default(),
            body_of: FxHashMap::default(),
            steps: 0,
            warnings,
        };
        reader.read_parts(links.definitions.iter().copied())?;
        // A file may have shapes and no products, or even bodies alone.
        if reader.assembly.bodies.is_empty() {
            let is_shape = |record: &Record| record.kinds().any(|kind| kind.ends_with("SHAPE_REPRESENTATION"));
            let shapes = file.records().filter(is_shape).filter(|&shape| links.definition_of(shape).is_none());
            let mut shapes: Vec<_> = shapes.filter(|&shape| reader.representations.get(shape).has_bodies()).collect();
            // Those that are related make one part.
            let mut seen = FxHashSet::default();
            for shape in std::mem::take(&mut shapes) {
                if !seen.contains(&shape.id()) {
                    seen.extend(reader.reach(shape, &[shape])?.iter().map(|one| one.representation.id()));
                    shapes.push(shape);
                }
            }
            reader.read_parts(shapes)?;
        }
        if reader.assembly.bodies.is_empty() {
            reader.read_parts(file.records().filter(|&record| topology::is_body(record)))?;
        }
        if !reader.assembly.bodies.is_empty() && reader.representations.lacks_units() {
            reader.warnings.note("units", format_args!("the file gives no unit, so millimetres were assumed"));
        }
        Ok(reader.assembly)
    }
}

/// A representation in a part, with its transform to that part, and the part's own one that led to it.
#[derive(Clone, Copy)]
struct Reached<'a> {
    representation: Record<'a>,
    part_from_it: DAffine3,
    start: Id,
}

struct Reader<'a, 'r> {
    links: &'r Links<'a>,
    representations: Representations<'a>,
    assembly: Assembly<'a>,
    /// The products that have an occurrence.
    occurring: FxHashSet<Id>,
    part_of: FxHashMap<Id, usize>,
    /// By its record, and the bits of its unit.
    body_of: FxHashMap<(Id, u64), usize>,
    /// Many parts may share many items, so their product needs a bound.
    steps: usize,
    warnings: &'r mut Warnings,
}

impl<'a> Reader<'a, '_> {
    /// Reads these, and all that they place.
    fn read_parts(&mut self, records: impl IntoIterator<Item = Record<'a>>) -> Result<()> {
        let mut next = self.assembly.parts.len();
        for record in records {
            self.part(record);
        }
        while next < self.assembly.parts.len() {
            self.fill(next)?;
            next += 1;
        }
        Ok(())
    }

    fn part(&mut self, record: Record<'a>) -> usize {
        *self.part_of.entry(record.id()).or_insert_with(|| {
            let [name] = record.own("REPRESENTATION", 0);
            let name =
                if is_definition(record) { Some(links::product_name(record)) } else { meaningful(name.string()) };
            let name = name.unwrap_or_default();
            let is_top_product = is_definition(record) && !self.occurring.contains(&record.id());
            self.assembly.parts.push(Part { record, name, is_top_product, members: Vec::new(), children: Vec::new() });
            self.assembly.parts.len() - 1
        })
    }

    fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps > MAX_NODES {
            bail!(Limit: "the assembly has more nodes than the limit of {MAX_NODES}");
        }
        Ok(())
    }

    fn fill(&mut self, part: usize) -> Result<()> {
        let (links, record) = (self.links, self.assembly.parts[part].record);
        if topology::is_body(record) {
            let body = self.body(record, self.representations.usual_units());
            let member = Member { body, part_from_body: DAffine3::IDENTITY, representations: [record.id(); 2] };
            self.assembly.parts[part].members.push(member);
            return Ok(());
        }
        let own = if is_definition(record) { listed(&links.representations, record) } else { &[record] };
        let usages = listed(&links.usages, record);
        let mut reached = self.reach(record, own)?;
        if usages.is_empty() && !reached.iter().any(|one| self.representations.get(one.representation).has_bodies()) {
            reached = self.reach(record, &[own, listed(&links.aspects, record)].concat())?;
        }
        self.add_members(part, &reached)?;

        // An occurrence is placed by a relationship, or else by a mapped item. Some writers give both.
        let (placed, unplaced): (Vec<Usage>, Vec<Usage>) =
            usages.iter().partition(|usage| links.placings.contains_key(&usage.occurrence.id()));
        for &usage in &placed {
            self.add_usage(part, usage)?;
        }
        for usage in &unplaced {
            reached.extend(self.reach(record, listed(&links.representations, usage.occurrence))?);
        }
        let mapped = self.add_mapped(part, &reached, &placed.iter().map(|usage| usage.child.id()).collect())?;
        for &usage in unplaced.iter().filter(|usage| !mapped.contains(&usage.child.id())) {
            self.add_usage(part, usage)?;
        }
        let contents: Vec<_> = reached.iter().map(|one| self.representations.get(one.representation)).collect();
        let Part { name, members, children, .. } = &self.assembly.parts[part];
        self.assembly.omissions.notice(record, name, members.is_empty() && children.is_empty(), &contents, links);
        Ok(())
    }

    /// A part's own representations, and those that relationships lead to, short of any other product's.
    fn reach(&mut self, part: Record, own: &[Record<'a>]) -> Result<Vec<Reached<'a>>> {
        let (links, mut seen) = (self.links, FxHashSet::default());
        let start =
            |&own: &Record<'a>| Reached { representation: own, part_from_it: DAffine3::IDENTITY, start: own.id() };
        let mut reached: Vec<Reached> = own.iter().filter(|own| seen.insert(own.id())).map(start).collect();
        let mut next = 0;
        while let Some(&from) = reached.get(next) {
            next += 1;
            for &relationship in listed(&links.relationships, from.representation) {
                self.step()?;
                let Some(ends) = related(relationship) else { continue };
                let is_first = ends[0].id() != from.representation.id();
                let other = ends[usize::from(!is_first)];
                let is_foreign = links.definition_of(other).is_some_and(|owner| owner.id() != part.id());
                if is_foreign || other.is("CONSTRUCTIVE_GEOMETRY_REPRESENTATION") || !seen.insert(other.id()) {
                    continue;
                }
                let part_from_it = from.part_from_it * self.placement(relationship, other, from.representation);
                reached.push(Reached { representation: other, part_from_it, ..from });
            }
        }
        Ok(reached)
    }

    fn body(&mut self, item: Record<'a>, units: Units) -> usize {
        *self.body_of.entry((item.id(), units.millimetres.to_bits())).or_insert_with(|| {
            self.assembly.bodies.push((item, units));
            self.assembly.bodies.len() - 1
        })
    }

    fn add_members(&mut self, part: usize, reached: &[Reached<'a>]) -> Result<()> {
        let mut seen = FxHashSet::default();
        for one in reached {
            let contents = self.representations.get(one.representation);
            for &item in &contents.bodies {
                self.step()?;
                if seen.insert(item.id()) {
                    let (body, representations) =
                        (self.body(item, contents.units), [one.representation.id(), one.start]);
                    let member = Member { body, part_from_body: one.part_from_it, representations };
                    self.assembly.parts[part].members.push(member);
                }
            }
        }
        Ok(())
    }

    /// Passes over copies of the parts in `placed`. Returns the parts that it has copied.
    fn add_mapped(&mut self, part: usize, reached: &[Reached<'a>], placed: &FxHashSet<Id>) -> Result<FxHashSet<Id>> {
        let (mut seen, mut mapped) = (FxHashSet::default(), FxHashSet::default());
        for one in reached {
            let contents = self.representations.get(one.representation);
            for &item in &contents.mapped_items {
                self.step()?;
                if !seen.insert(item.id()) {
                    continue;
                }
                match self.representations.mapping(item, contents.units) {
                    Ok((source, transform)) => {
                        let this = self.assembly.parts[part].record.id();
                        let owner = self.links.definition_of(source).filter(|owner| owner.id() != this);
                        let child = owner.unwrap_or(source);
                        if !placed.contains(&child.id()) {
                            mapped.insert(child.id());
                            self.add_child(part, child, one.part_from_it * transform, item);
                        }
                    }
                    Err(cause) => self.warnings.add("mapped item", || left_out("the copy", item, cause)),
                }
            }
        }
        Ok(mapped)
    }

    fn add_usage(&mut self, part: usize, Usage { occurrence, child }: Usage<'a>) -> Result<()> {
        self.step()?;
        let mut transform = DAffine3::IDENTITY;
        if let Some(&placing) = self.links.placings.get(&occurrence.id())
            && let Some([first, second]) = related(placing)
        {
            // The child's representation should come first, and does not always.
            let belongs = |end, to: Record| self.links.definition_of(end).is_some_and(|owner| owner.id() == to.id());
            let parent = self.assembly.parts[part].record;
            let is_swapped = !belongs(first, child) && (belongs(second, child) || belongs(first, parent));
            let [inner, outer] = if is_swapped { [second, first] } else { [first, second] };
            transform = self.placement(placing, inner, outer);
        }
        self.add_child(part, child, transform, occurrence);
        Ok(())
    }

    fn add_child(&mut self, parent: usize, child: Record<'a>, parent_from_child: DAffine3, occurrence: Record) {
        let child = Child { part: self.part(child), parent_from_child, occurrence: occurrence.id() };
        self.assembly.parts[parent].children.push(child);
    }

    fn placement(&mut self, relationship: Record<'a>, inner: Record<'a>, outer: Record<'a>) -> DAffine3 {
        self.representations.placement(relationship, inner, outer).unwrap_or_else(|cause| {
            self.warnings.add("placement", || cause.within("a part was left at its parent's origin"));
            DAffine3::IDENTITY
        })
    }
}

fn listed<'m, T>(lists: &'m FxHashMap<Id, Vec<T>>, key: Record) -> &'m [T] {
    lists.get(&key.id()).map_or(&[], Vec::as_slice)
}
