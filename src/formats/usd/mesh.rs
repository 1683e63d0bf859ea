//! A `Mesh` prim as a cage.

use glam::{DVec2, DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::Reading;
use super::attributes::runs;
use crate::error::bail;
use crate::geometry::{CageBuilder, CornerData, srgb_from_linear};
use crate::{BorderMode, Cage, Result, Scheme};

pub(super) const SCHEMES: [(&str, Scheme); 4] = [
    ("catmullClark", Scheme::CatmullClark),
    ("loop", Scheme::Loop),
    ("bilinear", Scheme::Bilinear),
    ("none", Scheme::Bilinear),
];
pub(super) const BORDER_MODES: [(&str, BorderMode); 3] =
    [("edgeAndCorner", BorderMode::EdgeAndCorner), ("edgeOnly", BorderMode::EdgeOnly), ("none", BorderMode::None)];

/// Each colour of a face is a draw call.
const MOST_COLOURS: usize = 256;

impl Reading<'_> {
    pub(super) fn mesh(&mut self) -> Result<()> {
        let (points, indices) = (self.points()?, self.prim.naturals("faceVertexIndices")?);
        let faces = runs(&indices, self.prim.naturals("faceVertexCounts")?, "faceVertexIndices")?;
        let counts = [1, faces.len(), points.len(), indices.len()];
        let (uv_rate, uvs) = self.primvar::<2>("primvars:st", counts, &[2, 3])?;
        let (colour_rate, colours) = self.primvar::<3>("primvars:displayColor", counts, &[0, 1, 2])?;
        let colours: Vec<Vec3> = colours.into_iter().map(|colour| DVec3::from(colour).as_vec3()).collect();

        let (mut builder, mut parts, is_reversed, mut first) =
            (CageBuilder::default(), FxHashMap::default(), self.is_reversed()?, 0);
        for (index, face) in faces.iter().enumerate() {
            let mut colour = [colours.first(), colours.get(index), None][colour_rate.min(2)].copied();
            if parts.len() >= MOST_COLOURS
                && !parts.contains_key(&colour.map(|colour| colour.to_array().map(f32::to_bits)))
            {
                self.warn("colours", "some faces are drawn plain, since there are too many colours");
                colour = None;
            }
            let part = *parts
                .entry(colour.map(|colour| colour.to_array().map(f32::to_bits)))
                .or_insert_with(|| self.part(colour));
            let corner = |(corner, &vertex): (usize, &usize)| CornerData {
                vertex: vertex as u32,
                uv: Some(if uv_rate == 2 { vertex } else { corner } as u32),
                shading: 0,
            };
            let mut corners: Vec<CornerData> = (first..).zip(*face).map(corner).collect();
            if is_reversed {
                corners.reverse();
            }
            if !builder.add_face(&corners, part)? {
                self.warn("face", "a face with fewer than three corners was skipped");
            }
            first += face.len();
        }
        if builder.is_empty() {
            self.warn("empty", "a mesh with no faces was passed over");
            return Ok(());
        }
        let uvs = uvs.into_iter().map(|uv| DVec2::from(uv).as_vec2()).collect();
        let colours = colours
            .into_iter()
            .filter(|_| colour_rate == 2)
            .map(|colour| srgb_from_linear(colour.clamp(Vec3::ZERO, Vec3::ONE)));
        let mut cage = builder.finish(points, uvs, colours.collect())?;
        self.tag(&mut cage, faces.len())?;
        self.model.cages.push(cage);
        Ok(())
    }

    /// A primvar's values, and whether there is one for the mesh (0), each face (1), each point (2) or each corner (3).
    /// The surface does not need it, so one that cannot be used is only a warning.
    fn primvar<const N: usize>(
        &mut self,
        name: &str,
        counts: [usize; 4],
        usable: &[usize],
    ) -> Result<(usize, Vec<[f64; N]>)> {
        let interpolation = self.prim.interpolation(name)?;
        let rate = [&["constant"][..], &["uniform"], &["vertex", "varying"]]
            .iter()
            .position(|names| names.contains(&&*interpolation))
            .unwrap_or(3);
        match self.prim.primvar::<N>(name) {
            Ok(values) if values.is_empty() || (usable.contains(&rate) && values.len() == counts[rate]) => {
                return Ok((rate, values));
            }
            Ok(values) => {
                self.warn(name, &format!("{name} was passed over: it has {} {interpolation} values", values.len()))
            }
            Err(error) => self.warn(name, &format!("{error}, so it was passed over")),
        }
        Ok((0, Vec::new()))
    }

    /// The first choice is the default.
    fn one_of<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        let word = self.prim.token(name)?.unwrap_or(choices[0].0.into());
        match choices.iter().find(|choice| choice.0 == word) {
            Some(choice) => Ok(choice.1),
            None => bail!("{name} is `{word}`, which lissom does not know"),
        }
    }

    fn tag(&mut self, cage: &mut Cage, face_count: usize) -> Result<()> {
        cage.set_scheme(self.one_of("subdivisionScheme", &SCHEMES)?);
        cage.set_border_mode(self.one_of("interpolateBoundary", &BORDER_MODES)?);
        cage.smooth_triangles = self.one_of("triangleSubdivisionRule", &[("catmullClark", false), ("smooth", true)])?;

        let (vertices, lengths, sharpnesses) = (
            self.prim.naturals("creaseIndices")?,
            self.prim.naturals("creaseLengths")?,
            self.prim.numbers("creaseSharpnesses")?,
        );
        let chains = runs(&vertices, lengths, "creaseIndices")?;
        let edges: Vec<(usize, &[usize])> = chains
            .iter()
            .enumerate()
            .flat_map(|(index, chain)| chain.windows(2).map(move |ends| (index, ends)))
            .collect();
        if ![chains.len(), edges.len()].contains(&sharpnesses.len()) {
            bail!(
                "there are {} creaseSharpnesses, for {} chains of {} edges",
                sharpnesses.len(),
                chains.len(),
                edges.len()
            );
        }
        if let Some(vertex) = vertices.iter().find(|&&vertex| vertex >= cage.points().len()) {
            bail!("a crease uses the point at index {vertex}, but there are {}", cage.points().len());
        }
        for (edge, (chain, ends)) in edges.into_iter().enumerate() {
            let sharpness = sharpnesses[if sharpnesses.len() == chains.len() { chain } else { edge }];
            if let Err(error) = cage.set_crease(ends[0] as u32, ends[1] as u32, sharpness as f32) {
                self.warn("crease", &format!("a crease was passed over, since {error}"));
            }
        }

        let (corners, sharpnesses) = (self.prim.naturals("cornerIndices")?, self.prim.numbers("cornerSharpnesses")?);
        if corners.len() != sharpnesses.len() {
            bail!("there are {} cornerSharpnesses, for {} corners", sharpnesses.len(), corners.len());
        }
        corners
            .into_iter()
            .zip(sharpnesses)
            .try_for_each(|(vertex, sharpness)| cage.set_corner(vertex as u32, sharpness as f32))?;
        for hole in self.prim.naturals("holeIndices")? {
            match cage.data.numbers.binary_search(&(hole as u32)) {
                Ok(face) => cage.set_hole(face as u32, true)?,
                Err(_) if hole >= face_count => bail!("a hole is the face at index {hole}, but there are {face_count}"),
                Err(_) => {}
            }
        }
        Ok(())
    }
}
