//! OpenSubdiv's `t` statements, which carry creases, corners, holes and options. Their indices start at 0.

use glam::DVec3;

use crate::Result;
use crate::error::{Warnings, bail};
use crate::geometry::{AXIS_NAMES, BorderMode, Cage, Scheme, Splines};
use crate::io::numbers::{integer, quoted, reals};
use crate::io::statements::Statement;

/// The border modes, by their number in `t interpolateboundary`.
pub(super) const BORDER_MODES: [BorderMode; 3] = [BorderMode::None, BorderMode::EdgeAndCorner, BorderMode::EdgeOnly];

/// `t NAME a/b/c`, followed by `a` integers, `b` floats and `c` words.
pub(super) struct Tag<'a> {
    pub name: &'a str,
    pub integers: Vec<i64>,
    pub floats: Vec<f64>,
    pub words: Vec<&'a str>,
    line: usize,
}

const APPLIED: [&str; 8] =
    ["crease", "corner", "hole", "interpolateboundary", "smoothtriangles", "scheme", "upaxis", "sew"];

impl<'a> Tag<'a> {
    /// None, with a warning, for a tag that lissom does not apply.
    pub fn read(statement: &Statement<'a>, warnings: &mut Warnings) -> Result<Option<Self>> {
        let (mut words, line) = (statement.words(), statement.line);
        let name = words.next().unwrap_or_default();
        if !APPLIED.contains(&name) {
            if !(name == "creasemethod" && words.last() == Some("normal")) {
                warnings.add_at(line, name, format_args!("the tag {} is not applied", quoted(name)));
            }
            return Ok(None);
        }
        let Some(counts) = words.next() else { bail!("the {name} tag has no counts") };
        let values: Vec<&str> = words.collect();
        let mut rest = &values[..];
        let mut lists = [&values[..0]; 3];
        for (list, count) in lists.iter_mut().zip(counts.split('/').filter(|count| !count.is_empty())) {
            let split = usize::try_from(integer(count)?).ok().and_then(|count| rest.split_at_checked(count));
            let Some(split) = split else {
                bail!("the {name} tag counts {}, but {} values follow", quoted(counts), values.len())
            };
            (*list, rest) = split;
        }
        if !rest.is_empty() {
            let cause = format_args!("the {name} tag has more values than it counts, and the rest were passed over");
            warnings.add_at(line, "tag counts", cause);
        }
        let integers = lists[0].iter().map(|word| integer(word)).collect::<Result<_>>()?;
        Ok(Some(Self { name, integers, floats: reals(lists[1].iter().copied())?, words: lists[2].to_vec(), line }))
    }

    /// The direction that it calls up, if it is that tag.
    pub fn up(&self, warnings: &mut Warnings) -> Option<DVec3> {
        if self.name != "upaxis" {
            return None;
        }
        let axis = AXIS_NAMES.iter().position(|axis| self.words == [*axis]);
        if axis.is_none() {
            warnings.add_at(self.line, "upaxis", format_args!("the upaxis tag takes x, y or z"));
        }
        axis.map(|axis| DVec3::AXES[axis])
    }

    /// Sets the splines' sewing tolerance, if it is that tag.
    pub fn sew(&self, splines: &mut Splines, warnings: &mut Warnings) {
        if self.name == "sew" && self.floats.first().is_none_or(|&gap| splines.set_sewing_tolerance(gap).is_err()) {
            warnings.add_at(self.line, "sew", format_args!("the sew tag takes a distance, 0 or more"));
        }
    }

    /// `face_count` counts the file's faces, the skipped ones too.
    pub fn apply(&self, cage: &mut Cage, face_count: usize, warnings: &mut Warnings) -> Result<()> {
        self.try_apply(cage, face_count, warnings).map_err(|error| error.at_line(self.line))
    }

    fn try_apply(&self, cage: &mut Cage, face_count: usize, warnings: &mut Warnings) -> Result<()> {
        match self.name {
            "crease" => {
                if !self.integers.len().is_multiple_of(2) {
                    bail!("a crease lists pairs of vertices, and this has {}", self.integers.len());
                }
                for (i, ends) in self.indices("vertex", cage.points().len())?.chunks(2).enumerate() {
                    if cage.set_crease(ends[0], ends[1], self.sharpness(i)?).is_err() {
                        let cause = format_args!(
                            "the crease from {} to {} is on no edge, and was passed over",
                            ends[0], ends[1]
                        );
                        warnings.add_at(self.line, "crease", cause);
                    }
                }
            }
            "corner" => {
                for (i, vertex) in self.indices("vertex", cage.points().len())?.into_iter().enumerate() {
                    cage.set_corner(vertex, self.sharpness(i)?)?;
                }
            }
            "hole" => {
                for number in self.indices("face", face_count)? {
                    if let Ok(face) = cage.data.numbers.binary_search(&number) {
                        cage.set_hole(face as u32, true)?;
                    }
                }
            }
            "interpolateboundary" => {
                match self.integers.first().and_then(|&mode| BORDER_MODES.get(usize::try_from(mode).ok()?)) {
                    Some(&mode) => cage.set_border_mode(mode),
                    None => bail!("interpolateboundary takes 0, 1 or 2"),
                }
            }
            "smoothtriangles" => cage.smooth_triangles = self.words.first() == Some(&"smooth"),
            "scheme" => match self.words.first().and_then(|name| Scheme::from_name(name)) {
                Some(scheme) => cage.set_scheme(scheme),
                None => warnings.add_at(self.line, "scheme", format_args!("the scheme is not one that lissom knows")),
            },
            _ => {}
        }
        Ok(())
    }

    fn indices(&self, kind: &str, count: usize) -> Result<Vec<u32>> {
        let checked = |&index: &i64| match u32::try_from(index) {
            Ok(index) if (index as usize) < count => Ok(index),
            _ => bail!("{} uses {kind} {index}, but there are {count}, numbered from 0", self.name),
        };
        self.integers.iter().map(checked).collect()
    }

    /// One sharpness serves for all.
    pub fn sharpness(&self, i: usize) -> Result<f32> {
        match self.floats.get(i).or(self.floats.last()) {
            Some(&sharpness) => Ok(sharpness as f32),
            None => bail!("the {} tag has no sharpness", self.name),
        }
    }
}
