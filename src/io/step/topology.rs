//! Solids and sheets: their shells, faces, loops and edges.

use std::iter::repeat;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::{Geometry, Sensed};
use super::splines::Spacing;
use super::syntax::{Id, Record, Value};
use super::units::{MAX_CHAIN, Units};
use crate::error::{Error, Result};
use crate::geometry::Splines;
use crate::geometry::brep::body::{Body, BodyCurve, BodyEdge, BodyFace, BodySurface, Built, Coedge};
use crate::geometry::position_key;

const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
const SHEETS: [&str; 2] = ["SHELL_BASED_SURFACE_MODEL", "FACE_BASED_SURFACE_MODEL"];
const SHELLS: [&str; 3] = ["CLOSED_SHELL", "OPEN_SHELL", "CONNECTED_FACE_SET"];
const FACES: [&str; 3] = ["ADVANCED_FACE", "FACE_SURFACE", "FACE"];

pub(super) fn is_body(item: Record) -> bool {
    item.kinds().any(|kind| SOLIDS.contains(&kind) || SHEETS.contains(&kind))
}

/// A shell, a face or a whole spline surface. One that a representation lists by itself is a body too.
pub(super) fn is_piece(item: Record) -> bool {
    SHELLS.contains(&item.kind()) || FACES.contains(&item.kind()) || Spacing::of(item, "SURFACE").is_some()
}

/// Where a face came from.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub face: Record<'a>,
    pub shell: Record<'a>,
}

/// A body, with no colours yet.
pub(super) struct ReadBody<'a> {
    pub body: Body,
    /// One for each of its faces.
    pub origins: Vec<Origin<'a>>,
    /// Why each face or shell that is not in it could not be read.
    pub failures: Vec<Error>,
}

/// For a warning.
pub(super) fn left_out(what: &str, record: Record, cause: Error) -> Error {
    record.at_its_line(cause.within(format_args!("{what} {record} was left out")))
}

/// Its error means that the work should stop.
type Proceed<'p> = &'p (dyn Fn() -> Result<()> + Sync);

/// The result is not to be trusted once `proceed` has failed.
pub(super) fn read<'a>(item: Record<'a>, units: Units, proceed: Proceed) -> ReadBody<'a> {
    let mut reader = Reader {
        units,
        geometry: Geometry::new(units),
        seen: FxHashSet::default(),
        edge_of_record: FxHashMap::default(),
        edge_of_corners: FxHashMap::default(),
        read: ReadBody { body: Body::default(), origins: Vec::new(), failures: Vec::new() },
    };
    if is_body(item) {
        reader.add_shells(item, proceed);
    } else if SHELLS.contains(&item.kind()) {
        reader.add_faces(item, true);
    } else {
        reader.add_face(Origin { face: item, shell: item }, true);
    }
    reader.read
}

/// Whether a closed shell, built on its own, has a positive volume. One that is not whole has none to measure.
fn faces_outwards(shell: Record, units: Units, proceed: Proceed) -> bool {
    let ReadBody { body, failures, .. } = read(shell, units, proceed);
    let is_positive =
        |built: Built| built.failures.is_empty() && Splines::of_body(built.splines).shell().quadrature().volume() > 0.0;
    failures.is_empty() && body.build(proceed).is_ok_and(is_positive)
}

/// What an `ORIENTED_…` record stands for, and whether it runs the same way. Any other stands for itself.
fn oriented(value: Value) -> Result<(Record, bool)> {
    let (mut record, mut agrees) = (value.record()?, true);
    for _ in 0..MAX_CHAIN {
        let [inner, sense] = match record.kind() {
            "ORIENTED_EDGE" => record.own("ORIENTED_EDGE", 3),
            kind @ ("ORIENTED_FACE" | "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL") => record.own(kind, 2),
            _ => return Ok((record, agrees)),
        };
        agrees ^= !sense.flag();
        record = inner.record()?;
    }
    Err(record.error("it is defined by itself"))
}

fn reverse(coedges: &mut [Coedge]) {
    coedges.reverse();
    coedges.iter_mut().for_each(|coedge| coedge.is_reversed ^= true);
}

struct Reader<'a> {
    units: Units,
    geometry: Geometry,
    /// The faces that have been read. One that is listed again is passed over.
    seen: FxHashSet<Id>,
    edge_of_record: FxHashMap<Id, usize>,
    /// The sides of polygons, which have no records.
    edge_of_corners: FxHashMap<[[u64; 3]; 2], usize>,
    read: ReadBody<'a>,
}

impl<'a> Reader<'a> {
    fn add_shells(&mut self, body: Record<'a>, proceed: Proceed) {
        let [outer] = body.own("MANIFOLD_SOLID_BREP", 1);
        let [voids] = body.own("BREP_WITH_VOIDS", 2);
        for (value, is_void) in outer.list().zip(repeat(false)).chain(voids.list().zip(repeat(true))) {
            match oriented(value).and_then(|(shell, agrees)| Ok((shell.among(&SHELLS, "a shell")?, agrees))) {
                // Writers mark every void as reversed, whichever way its faces point.
                Ok((shell, _)) if is_void => self.add_faces(shell, !faces_outwards(shell, self.units, proceed)),
                Ok((shell, agrees)) => self.add_faces(shell, agrees),
                Err(cause) => self.read.failures.push(left_out("a shell of", body, cause)),
            }
        }
    }

    fn add_faces(&mut self, shell: Record<'a>, agrees: bool) {
        let [_, faces] = shell.attributes();
        for value in faces.list() {
            match oriented(value) {
                Ok((face, sense)) => self.add_face(Origin { face, shell }, sense == agrees),
                Err(cause) => self.read.failures.push(left_out("a face of", shell, cause)),
            }
        }
    }

    fn add_face(&mut self, origin: Origin<'a>, agrees: bool) {
        if !self.seen.insert(origin.face.id()) {
            return;
        }
        match self.face(origin.face, agrees) {
            Ok(face) => {
                self.read.body.faces.push(face);
                self.read.origins.push(origin);
            }
            Err(cause) => self.read.failures.push(left_out("the face", origin.face, cause)),
        }
    }

    fn face(&mut self, face: Record, agrees: bool) -> Result<BodyFace> {
        if Spacing::of(face, "SURFACE").is_some() {
            let surface = self.geometry.surface(face)?.shape;
            return Ok(BodyFace { surface, follows_normal: agrees, loops: Vec::new(), subset: u32::MAX });
        }
        let [_, bounds, surface, sense] = face.among(&FACES, "a face")?.attributes();
        let mut loops = Vec::new();
        for bound in bounds.list() {
            let [_, path, sense] = bound.record()?.among(&["FACE_BOUND", "FACE_OUTER_BOUND"], "a bound")?.attributes();
            let mut coedges = self.coedges(path.record()?)?;
            if sense.flag() != agrees {
                reverse(&mut coedges);
            }
            if !coedges.is_empty() {
                loops.push(coedges);
            }
        }
        let (surface, follows_normal) = if surface.is_set() {
            let Sensed { shape, agrees: surface_agrees } = self.geometry.surface(surface.record()?)?;
            (shape, (sense.flag() == agrees) == surface_agrees)
        } else {
            (self.plane_of(&loops).ok_or_else(|| face.error("the face has no surface"))?, true)
        };
        Ok(BodyFace { surface, follows_normal, loops, subset: u32::MAX })
    }

    /// The plane of a polygon, by Newell's method.
    fn plane_of(&self, loops: &[Vec<Coedge>]) -> Option<BodySurface> {
        let edges = &self.read.body.edges;
        let origin = edges[loops.first()?[0].edge].ends[0];
        let area = |coedge: &Coedge| {
            let [start, end] = edges[coedge.edge].ends.map(|end| end - origin);
            if coedge.is_reversed { end.cross(start) } else { start.cross(end) }
        };
        let z = loops.iter().flatten().map(area).sum::<DVec3>().try_normalize()?;
        let x = z.any_orthonormal_vector();
        Some(BodySurface::Plane { frame: DAffine3::from_mat3_translation(DMat3::from_cols(x, z.cross(x), z), origin) })
    }

    fn coedges(&mut self, path: Record) -> Result<Vec<Coedge>> {
        let [_, items] = path.attributes();
        match path.kind() {
            "VERTEX_LOOP" => Ok(Vec::new()),
            "EDGE_LOOP" => items.list().map(|item| self.coedge(item)).collect(),
            "POLY_LOOP" => {
                let corners = items.list().map(|point| self.units.point(point)).collect::<Result<Vec<_>>>()?;
                let sides = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(start, end)| start != end);
                Ok(sides.map(|(&start, &end)| self.side(start, end)).collect())
            }
            _ => Err(path.unknown("a loop")),
        }
    }

    fn side(&mut self, start: DVec3, end: DVec3) -> Coedge {
        let [from, to] = [start, end].map(position_key);
        if let Some(&edge) = self.edge_of_corners.get(&[to, from]) {
            return Coedge { edge, is_reversed: true };
        }
        let edges = &mut self.read.body.edges;
        let edge = *self.edge_of_corners.entry([from, to]).or_insert_with(|| {
            let curve = BodyCurve::Line { origin: start, direction: end - start };
            edges.push(BodyEdge { ends: [start, end], is_closed: false, curve, follows_curve: true });
            edges.len() - 1
        });
        Coedge { edge, is_reversed: false }
    }

    fn coedge(&mut self, value: Value) -> Result<Coedge> {
        let (record, agrees) = oriented(value)?;
        let edge = match self.edge_of_record.get(&record.id()) {
            Some(&edge) => edge,
            None => {
                let (edge, index) = (self.edge(record)?, self.read.body.edges.len());
                self.read.body.edges.push(edge);
                self.edge_of_record.insert(record.id(), index);
                index
            }
        };
        Ok(Coedge { edge, is_reversed: !agrees })
    }

    fn edge(&mut self, record: Record) -> Result<BodyEdge> {
        let [_, start, end, curve, sense] = record.among(&["EDGE_CURVE"], "an edge")?.attributes();
        let position = |vertex: Value| {
            let [_, point] = vertex.record()?.among(&["VERTEX_POINT"], "a vertex")?.attributes();
            self.units.point(point)
        };
        let ends = [position(start)?, position(end)?];
        let Sensed { shape: curve, agrees } = self.geometry.curve(curve)?;
        // Some writers give a closed edge two vertices at one place.
        Ok(BodyEdge { ends, is_closed: ends[0] == ends[1], curve, follows_curve: sense.flag() == agrees })
    }
}
