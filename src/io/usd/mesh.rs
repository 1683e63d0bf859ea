//! A `Mesh` prim as a cage.

use glam::{DVec2, DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::Reading;
use super::attributes::runs;
use crate::error::bail;
use crate::geometry::{CageBuilder, CornerData, cut_if_concave};
use crate::limits::MAX_VALENCE;
use crate::scene::srgb_from_linear;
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
        let (uv_rate, uvs) = self.primvar::<2>(&self.prim.name_of_uvs()?, counts, &[2, 3])?;
        let (colour_rate, colours) = self.primvar::<3>("primvars:displayColor", counts, &[0, 1, 2])?;
        let colours: Vec<Vec3> = colours.into_iter().map(|colour| DVec3::from(colour).as_vec3()).collect();

        let (is_reversed, is_plain) =
            (self.is_reversed()?, self.prim.token("subdivisionScheme")?.as_deref() == Some("none"));
        let (mut builder, mut subsets, mut first) = (CageBuilder::default(), FxHashMap::default(), 0);
        // For each face, and after the last, how many the builder had been offered.
        let mut starts = vec![0];
        for (index, face) in faces.iter().enumerate() {
            let subset =
                self.subset_in([colours.first(), colours.get(index), None][colour_rate.min(2)].copied(), &mut subsets);
            let corner = |(corner, &vertex): (usize, &usize)| CornerData {
                vertex: vertex as u32,
                uv: Some(if uv_rate == 2 { vertex } else { corner } as u32),
                ..CornerData::default()
            };
            let mut corners: Vec<CornerData> = (first..).zip(*face).map(corner).collect();
            if is_reversed {
                corners.reverse();
            }
            for piece in if is_plain { convex_pieces(corners, &points) } else { vec![corners] } {
                if !builder.add_face(&piece, subset)? {
                    self.warn("face", "a face with fewer than three corners was skipped");
                }
            }
            starts.push(builder.offered() as u32);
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
        self.tag(&mut cage, &starts)?;
        self.model.cages.push(cage);
        Ok(())
    }

    /// The mesh's one part of this colour.
    fn subset_in(&mut self, mut colour: Option<Vec3>, subsets: &mut FxHashMap<Option<[u32; 3]>, u32>) -> u32 {
        let key = |colour: Option<Vec3>| colour.map(|colour| colour.to_array().map(f32::to_bits));
        if subsets.len() >= MOST_COLOURS && !subsets.contains_key(&key(colour)) {
            self.warn("colours", "some faces are drawn plain, since there are too many colours");
            colour = None;
        }
        *subsets.entry(key(colour)).or_insert_with(|| self.subset(colour))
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

    fn tag(&mut self, cage: &mut Cage, starts: &[u32]) -> Result<()> {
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
            let Some(&[start, end]) = starts.get(hole..hole + 2) else {
                bail!("a hole is the face at index {hole}, but there are {}", starts.len() - 1);
            };
            let [start, end] = [start, end].map(|at| cage.data.numbers.partition_point(|&number| number < at) as u32);
            (start..end).try_for_each(|face| cage.set_hole(face, true))?;
        }
        Ok(())
    }
}

/// A plain polygon is drawn as a fan about its centre, so one that is concave is cut into triangles first.
fn convex_pieces(corners: Vec<CornerData>, points: &[DVec3]) -> Vec<Vec<CornerData>> {
    let outline: Option<Vec<DVec3>> =
        corners.iter().map(|corner| points.get(corner.vertex as usize).copied()).collect();
    let triangles = outline.filter(|outline| outline.len() <= MAX_VALENCE).and_then(|outline| cut_if_concave(&outline));
    triangles.map_or_else(
        || vec![corners.clone()],
        |all| all.iter().map(|triangle| triangle.map(|i| corners[i]).into()).collect(),
    )
}
