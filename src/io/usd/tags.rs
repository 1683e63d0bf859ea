//! A mesh's creases, corners and holes.

use super::attributes::{Attributes, runs};
use super::reading::Reading;
use crate::error::{Result, bail};
use crate::geometry::Cage;

pub(super) fn set_creases(prim: &Attributes, cage: &mut Cage, reading: &mut Reading) -> Result<()> {
    let (vertices, sharpnesses) = (prim.naturals("creaseIndices")?, prim.numbers("creaseSharpnesses")?);
    let chains = runs(&vertices, prim.naturals("creaseLengths")?, "creaseIndices")?;
    let mut edges = Vec::new();
    for (index, chain) in chains.iter().enumerate() {
        edges.extend(chain.windows(2).map(|ends| (index, ends)));
    }
    if ![chains.len(), edges.len()].contains(&sharpnesses.len()) {
        let count = sharpnesses.len();
        bail!("there are {count} creaseSharpnesses, for {} chains of {} edges", chains.len(), edges.len());
    }
    if let Some(vertex) = vertices.iter().find(|&&vertex| vertex >= cage.points().len()) {
        bail!("a crease uses the point at index {vertex}, but there are {}", cage.points().len());
    }
    for (edge, (chain, ends)) in edges.into_iter().enumerate() {
        let sharpness = sharpnesses[if sharpnesses.len() == chains.len() { chain } else { edge }];
        if let Err(error) = cage.set_crease(ends[0] as u32, ends[1] as u32, sharpness as f32) {
            reading.warn(prim, "crease", &format!("a crease was passed over, since {error}"));
        }
    }
    Ok(())
}

pub(super) fn set_corners(prim: &Attributes, cage: &mut Cage, reading: &mut Reading) -> Result<()> {
    let (corners, mut sharpnesses) = (prim.naturals("cornerIndices")?, prim.numbers("cornerSharpnesses")?);
    if corners.len() != sharpnesses.len() {
        let flaw = format!("there are {} cornerSharpnesses, for {} corners", sharpnesses.len(), corners.len());
        // Blender 4.2 writes the creases' sharpnesses there. It also writes its own values, whose c is a sharpness of 10c².
        let own = prim.numbers("primvars:crease_vert")?;
        let mended = corners.iter().map(|&corner| own.get(corner).map(|value| 10.0 * value * value)).collect();
        let Some(mended) = mended else { bail!("{flaw}") };
        sharpnesses = mended;
        reading.warn(prim, "corners", &format!("{flaw}, so they were taken from Blender's crease_vert"));
    }
    corners
        .into_iter()
        .zip(sharpnesses)
        .try_for_each(|(vertex, sharpness)| cage.set_corner(vertex as u32, sharpness as f32))
}

/// `face_count` includes the faces that were skipped.
pub(super) fn set_holes(prim: &Attributes, cage: &mut Cage, face_count: usize) -> Result<()> {
    for hole in prim.naturals("holeIndices")? {
        if hole >= face_count {
            bail!("a hole is the face at index {hole}, but there are {face_count}");
        }
        if let Ok(face) = cage.data.numbers.binary_search(&(hole as u32)) {
            cage.set_hole(face as u32, true)?;
        }
    }
    Ok(())
}
