//! Reads STL as text. Each solid is a group of one mesh, since solids are often the patches of one surface.

use glam::DVec3;

use crate::error::{Error, Result, Warnings, bail};
use crate::geometry::CornerData;
use crate::io::mesh_builder::{FileVertex, MeshBuilder};
use crate::io::numbers::{quoted, real};
use crate::io::statements::{Statement, statements};
use crate::scene::Subset;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyword {
    Solid,
    Vertex,
    /// Any of those round a facet's vertices.
    Bracket,
    EndSolid,
}

impl Keyword {
    pub fn of(word: &str) -> Option<Self> {
        const KEYWORDS: [(&str, Keyword); 8] = [
            ("vertex", Keyword::Vertex),
            ("facet", Keyword::Bracket),
            ("outer", Keyword::Bracket),
            ("endloop", Keyword::Bracket),
            ("endfacet", Keyword::Bracket),
            ("solid", Keyword::Solid),
            ("endsolid", Keyword::EndSolid),
            ("end", Keyword::EndSolid),
        ];
        KEYWORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, keyword)| keyword)
    }
}

/// Returns a subset for each solid.
pub(super) fn read(text: &str, mesh: &mut MeshBuilder, warnings: &mut Warnings) -> Result<Vec<Subset>> {
    let (mut solids, mut corners) = (Vec::new(), Vec::new());
    let (mut is_ended, mut line) = (false, 1);
    for statement in statements(text) {
        line = statement.line;
        let Some(keyword) = Keyword::of(statement.keyword) else {
            warnings.add_at(line, "keyword", format_args!("{} was passed over", quoted(statement.keyword)));
            continue;
        };
        if keyword == Keyword::Vertex {
            corners.push(corner(&statement, mesh).map_err(|error| error.at_line(line))?);
        } else if !corners.is_empty() {
            let solid = solids.len().saturating_sub(1) as u32;
            mesh.add_face(&corners, solid).map_err(|error| error.at_line(line))?;
            corners.clear();
        }
        if keyword == Keyword::Solid {
            solids.push(Subset { group: Some(statement.name()).filter(|name| !name.is_empty()), material: None });
        }
        is_ended = keyword == Keyword::EndSolid;
    }
    if !corners.is_empty() {
        return Err(Error::new("the file ends in the middle of a facet").at_line(line));
    }
    if !is_ended {
        warnings.add_at(line, "end", format_args!("there is no `endsolid`, so the file may be cut short"));
    }
    Ok(solids)
}

fn corner(statement: &Statement, mesh: &mut MeshBuilder) -> Result<CornerData> {
    let (mut words, mut position) = (statement.words(), DVec3::ZERO);
    for axis in 0..3 {
        let Some(word) = words.next() else { bail!("a vertex needs three coordinates, and this has {axis}") };
        position[axis] = real(word)?;
    }
    mesh.corner(FileVertex { position, ..FileVertex::default() }).ok_or_else(|| Error::new("the vertex is not finite"))
}
