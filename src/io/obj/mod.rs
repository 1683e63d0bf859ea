//! Wavefront OBJ, and its reader. Faces that share `v` indices are one cage, whatever groups, UVs and normals say.

mod blender;
mod free_form;
mod mtl;
mod pools;
mod rewrite;
mod save;
mod subsets;
mod tags;
mod text;
mod triangles;
mod write;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use self::free_form::FreeFormReader;
use self::pools::{Pools, Reference};
pub(super) use self::rewrite::rewrite;
pub(super) use self::save::save;
use self::subsets::Subsets;
use self::tags::Tag;
use self::text::NO_MATERIAL;
pub(super) use self::triangles::MESH;
use super::numbers::{integer, quoted};
use super::polylines;
use super::resolver::Resolver;
use super::statements::{Statement, statements};
use crate::Result;
use crate::error::{Warnings, bail};
use crate::geometry::{CageBuilder, CornerData, Vertex};
use crate::scene::{Looks, Model};

pub(super) fn read(text: &str, path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Model> {
    let mut reader = Reader::default();
    for statement in statements(text) {
        reader.take(&statement, statement.keyword, warnings).map_err(|error| error.at_line(statement.line))?;
    }
    reader.finish(path, resolver, warnings)
}

#[derive(Clone, Copy, Default)]
enum SmoothingGroup {
    #[default]
    Unstated,
    Off,
    Number(u32),
}

#[derive(Default)]
struct Reader<'a> {
    pools: Pools,
    faces: CageBuilder,
    corners: Vec<CornerData>,
    lines: polylines::Lines,
    free_form: FreeFormReader,
    tags: Vec<Tag<'a>>,
    smoothing: SmoothingGroup,
    subsets: Subsets,
    /// Each material's name with its number, and each `mtllib` with its line.
    materials: FxHashMap<String, usize>,
    libraries: Vec<(usize, String)>,
}

impl<'a> Reader<'a> {
    fn take(&mut self, statement: &Statement<'a>, keyword: &str, warnings: &mut Warnings) -> Result<()> {
        match keyword {
            "v" => self.pools.add_point(statement),
            "vt" => self.pools.add_uv(statement, warnings),
            "vn" => self.pools.add_normal(statement),
            "f" | "fo" => self.add_face(statement, warnings)?,
            "l" => self.add_line(statement, warnings)?,
            "t" => self.tags.extend(Tag::read(statement, warnings)?),
            "o" => self.subsets.set_object(statement.name()),
            "g" => self.subsets.set_group(statement.name()),
            "s" => {
                self.smoothing = match statement.words().next() {
                    Some("off" | "0") | None => SmoothingGroup::Off,
                    Some(word) => SmoothingGroup::Number(integer(word).unwrap_or(1) as u32),
                }
            }
            "mtllib" => self.libraries.push((statement.line, statement.name())),
            "usemtl" => {
                let (name, number) = (statement.name(), self.materials.len());
                let is_none = NO_MATERIAL.contains(&&*name);
                self.subsets.set_material((!is_none).then(|| *self.materials.entry(name).or_insert(number)));
            }
            _ if free_form::HINTS.contains(&keyword) => {}
            _ if free_form::KEYWORDS.contains(&keyword) => {
                let subset = self.subsets.current();
                self.free_form.take(statement, keyword, &mut self.pools, subset)?;
            }
            _ if keyword.bytes().any(|byte| byte.is_ascii_uppercase()) => {
                self.take(statement, &keyword.to_ascii_lowercase(), warnings)?;
            }
            _ => {
                warnings.add_at(statement.line, keyword, format_args!("{} was passed over", quoted(statement.keyword)))
            }
        }
        Ok(())
    }

    fn add_face(&mut self, statement: &Statement, warnings: &mut Warnings) -> Result<()> {
        // The top bits keep normals, groups and lone faces apart.
        let without_normals = match self.smoothing {
            SmoothingGroup::Unstated => u32::MAX,
            SmoothingGroup::Off => 1 << 31 | self.faces.offered() as u32,
            SmoothingGroup::Number(group) => 1 << 30 | (group % (1 << 30)),
        };
        self.corners.clear();
        for word in statement.words() {
            let found = self.pools.reference(word, statement.line, "face")?;
            self.corners.push(CornerData {
                colour: None,
                vertex: found.vertex,
                uv: found.uv,
                normal: found.normal,
                shading: self.pools.shading(found).unwrap_or(without_normals),
            });
        }
        let subset = self.subsets.current();
        if !self.faces.add_face(&self.corners, subset)? {
            warnings.add_at(statement.line, "f", format_args!("a face with fewer than three corners was skipped"));
        }
        Ok(())
    }

    fn add_line(&mut self, statement: &Statement, warnings: &mut Warnings) -> Result<()> {
        let vertex = |word| Ok(self.pools.reference(word, statement.line, "line")?.vertex);
        let mut vertices = statement.words().map(vertex).collect::<Result<Vec<_>>>()?;
        vertices.dedup();
        if vertices.len() < 2 {
            warnings.add_at(statement.line, "l", format_args!("a line with fewer than two points was skipped"));
        } else {
            let subset = self.subsets.current();
            self.lines.push((subset, vertices));
        }
        Ok(())
    }

    fn finish(self, path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Model> {
        let Self { pools, mut faces, tags, subsets, lines, free_form, materials, libraries, .. } = self;
        pools.check_complete()?;
        let up = tags.iter().rev().find_map(|tag| tag.up(warnings));
        let mut model = Model { up, ..Model::default() };
        if !faces.is_empty() {
            let face_count = faces.offered();
            faces.set_normals(pools.normals.iter().copied());
            let mut cage = faces.finish(pools.points.clone(), pools.uvs.clone(), pools.colours())?;
            tags.iter().try_for_each(|tag| tag.apply(&mut cage, face_count, warnings))?;
            model.cages.push(cage);
        }

        let in_splines: FxHashSet<u32> =
            lines.iter().flat_map(|(_, line)| line).copied().chain(free_form.vertices()).collect();
        let in_cage = |vertex| model.cages.iter().any(|cage| cage.topology.uses(Vertex(vertex)));
        let is_empty = model.cages.is_empty() && in_splines.is_empty();
        pools.check_sound(|vertex| is_empty || in_cage(vertex) || in_splines.contains(&vertex), warnings)?;
        model.splines.extend(free_form.finish(&pools, warnings)?);
        let line_point = |vertex| pools.control_point(&Reference::vertex(vertex), false);
        model.splines.extend(polylines::build(&lines, line_point)?);
        tags.iter().for_each(|tag| tag.sew(&mut model.splines, warnings));
        let materials = mtl::read(&materials, &libraries, path, resolver, warnings);
        model.looks = Looks { subsets: subsets.finish(), materials }.into();
        match pools.points.len() {
            0 if is_empty => bail!("the file holds no geometry"),
            count if is_empty => bail!("the file has {count} vertices, but no faces, surfaces or curves"),
            _ => Ok(model),
        }
    }
}
