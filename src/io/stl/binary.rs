//! Reads binary STL: a title, a count, and facets of a normal, three points and two spare bytes.

use glam::{UVec3, Vec3};

use crate::error::{Result, Warnings, bail};
use crate::geometry::CornerData;
use crate::io::mesh_builder::{FileVertex, MeshBuilder};

pub(super) const TITLE_BYTES: usize = 80;
pub(super) const FACET_BYTES: usize = 50;

/// The title, the count, and the rest.
fn parts(bytes: &[u8]) -> Option<(&[u8], usize, &[u8])> {
    let (title, rest) = bytes.split_at_checked(TITLE_BYTES)?;
    let (count, rest) = rest.split_first_chunk()?;
    Some((title, u32::from_le_bytes(*count) as usize, rest))
}

pub(super) fn has_its_length(bytes: &[u8]) -> bool {
    parts(bytes).is_some_and(|(_, count, rest)| count.checked_mul(FACET_BYTES) == Some(rest.len()))
}

pub(super) fn read(bytes: &[u8], mesh: &mut MeshBuilder, warnings: &mut Warnings) -> Result<()> {
    let Some((title, count, rest)) = parts(bytes) else {
        bail!("this is not a text STL file, and its {} bytes are too few for a binary one", bytes.len())
    };
    let (mut facets, spare) = rest.as_chunks::<FACET_BYTES>();
    let held = facets.len();
    if count > held {
        bail!("the file is cut short, or is not STL: it counts {count} triangles, and has room for {held}");
    } else if count < held && spare.is_empty() {
        // A program that writes to a pipe cannot go back to fill in the count.
        warnings.note("count", format_args!("the file counts {count} triangles and holds {held}, which are all read"));
    } else if !spare.is_empty() {
        facets = &facets[..count];
        let extra = rest.len() - count * FACET_BYTES;
        warnings.note("extra", format_args!("{extra} bytes after the last triangle were passed over"));
    }

    let palette = Palette::of(title);
    for (index, facet) in facets.iter().enumerate() {
        let (floats, spare) = facet.as_chunks::<4>();
        let colour = palette.colour(u16::from_le_bytes([spare[0], spare[1]])).and_then(|colour| mesh.colour(colour));
        let mut corners = [CornerData::default(); 3];
        for (corner, point) in corners.iter_mut().zip(&floats.as_chunks::<3>().0[1..]) {
            let position = Vec3::from(point.map(f32::from_le_bytes)).as_dvec3();
            let Some(found) = mesh.corner(FileVertex { position, ..FileVertex::default() }) else {
                bail!("triangle {} has a point that is not finite", index + 1)
            };
            *corner = CornerData { colour, ..found };
        }
        mesh.add_face(&corners, 0)?;
    }
    Ok(())
}

/// The two customs by which a facet's spare bytes hold a colour, with five bits to a channel and a flag on top.
#[derive(Clone, Copy)]
enum Palette {
    /// Blue is lowest, and the flag marks a colour.
    VisCam,
    /// Red is lowest, and the flag asks for the colour that follows `COLOR=` in the title.
    Magics(Vec3),
}

impl Palette {
    fn of(title: &[u8]) -> Self {
        match title.windows(9).find_map(|window| window.strip_prefix(b"COLOR=")) {
            Some(&[red, green, blue]) => Self::Magics(Vec3::from([red, green, blue].map(f32::from)) / 255.0),
            _ => Self::VisCam,
        }
    }

    fn colour(self, bits: u16) -> Option<Vec3> {
        let has_flag = bits >> 15 == 1;
        let [low, middle, high] = [0, 5, 10].map(|shift| u32::from(bits >> shift & 31));
        match self {
            Self::VisCam => has_flag.then(|| UVec3::new(high, middle, low).as_vec3() / 31.0),
            // Zero is what a program leaves when it means nothing, and not black.
            Self::Magics(shared) if has_flag || bits == 0 => Some(shared),
            Self::Magics(_) => Some(UVec3::new(low, middle, high).as_vec3() / 31.0),
        }
    }
}
