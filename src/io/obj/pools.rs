//! The numbered lists of an OBJ file: `v`, `vt` and `vn`, and the indices that refer to them.
//!
//! A broken entry keeps its number, and is an error only if the surface needs it.

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::error::{Warnings, bail};
use crate::geometry::free_form::ControlPoint;
use crate::io::numbers::{integer, real};
use crate::io::statements::Statement;
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Pools {
    pub points: Vec<DVec3>,
    /// As far as the last vertex that has a colour.
    colours: Vec<Vec3>,
    counts_to_255: bool,
    /// The fourth number of each vertex that has exactly four.
    weights: FxHashMap<u32, Result<f64>>,
    pub uvs: Vec<Vec2>,
    /// Each has unit length, or none if it is broken.
    pub normals: Vec<Vec3>,
    /// For each `vn`, a number that equal normals share.
    shadings: Vec<u32>,
    distinct_normals: FxHashMap<[i32; 3], u32>,
    broken: Vec<(u32, Error)>,
    /// Uses of vertices that had not come yet, with the line and what used them.
    ahead: Vec<(u32, usize, &'static str)>,
}

/// One `v/vt/vn`, counted from 0.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    pub vertex: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

impl Reference {
    pub fn vertex(vertex: u32) -> Self {
        Self { vertex, uv: None, normal: None }
    }
}

impl Pools {
    pub fn add_point(&mut self, statement: &Statement) {
        let mut words = statement.words();
        let mut coordinate = |axis| match words.next() {
            Some(word) => real(word),
            None => bail!("a vertex needs three coordinates, and this has {axis}"),
        };
        let point = (|| Ok(DVec3::new(coordinate(0)?, coordinate(1)?, coordinate(2)?)))();
        let point = point.unwrap_or_else(|error: Error| {
            self.broken.push((self.points.len() as u32, error.at_line(statement.line)));
            DVec3::ZERO
        });
        let mut next = || words.next().map(real);
        match [next(), next(), next()] {
            [Some(weight), None, None] => {
                _ = self.weights.insert(self.points.len() as u32, weight.map_err(|error| error.at_line(statement.line)))
            }
            [Some(Ok(red)), Some(Ok(green)), Some(Ok(blue))] => {
                let colour = DVec3::new(red, green, blue).as_vec3();
                self.counts_to_255 |= colour.max_element() > 2.0;
                self.colours.resize(self.points.len(), Vec3::ONE);
                self.colours.push(colour);
            }
            _ => {}
        }
        self.points.push(point);
    }

    pub fn add_uv(&mut self, statement: &Statement, warnings: &mut Warnings) {
        let mut words = statement.words();
        let [u, v] = [(); 2].map(|()| words.next().map_or(Some(0.0), |word| real(word).ok().filter(|x| x.abs() < 1e9)));
        if u.is_none() || v.is_none() {
            warnings.add_at(statement.line, "vt", format_args!("a broken texture coordinate was read as 0"));
        }
        self.uvs.push(Vec2::new(u.unwrap_or(0.0) as f32, v.unwrap_or(0.0) as f32));
    }

    pub fn add_normal(&mut self, statement: &Statement) {
        let mut words = statement.words();
        let normal = DVec3::from_array([(); 3].map(|()| words.next().and_then(|word| real(word).ok()).unwrap_or(0.0)));
        let normal = normal.normalize_or_zero();
        let key = (normal * 1e3).round().to_array().map(|x| x as i32);
        let number = self.distinct_normals.len() as u32;
        self.shadings.push(*self.distinct_normals.entry(key).or_insert(number));
        self.normals.push(normal.as_vec3());
    }

    /// A number that references to equal normals share.
    pub fn shading(&self, reference: Reference) -> Option<u32> {
        self.shadings.get(reference.normal? as usize).copied()
    }

    /// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`. Only the first index has to make sense.
    pub fn reference(&mut self, word: &str, line: usize, user: &'static str) -> Result<Reference> {
        let Some(slash) = word.bytes().position(|byte| byte == b'/') else {
            return Ok(Reference::vertex(self.vertex(word, line, user)?));
        };
        let (uv, normal) = word[slash + 1..].split_once('/').unwrap_or((&word[slash + 1..], ""));
        let optional = |word: &str, count| from_zero(word.parse().ok()?, count);
        Ok(Reference {
            vertex: self.vertex(&word[..slash], line, user)?,
            uv: optional(uv, self.uvs.len()),
            normal: optional(normal, self.normals.len()),
        })
    }

    fn vertex(&mut self, word: &str, line: usize, user: &'static str) -> Result<u32> {
        let (index, count) = (integer(word)?, self.points.len());
        let Some(vertex) = from_zero(index, count) else {
            match index {
                0 => bail!("{user} uses vertex 0, but they are numbered from 1"),
                _ => bail!("{user} uses vertex {index}, but there are {count} so far"),
            }
        };
        if vertex as usize >= count && self.ahead.last().is_none_or(|&(highest, ..)| vertex > highest) {
            self.ahead.push((vertex, line, user));
        }
        Ok(vertex)
    }

    /// Checks that every vertex that was used has come.
    pub fn check_complete(&self) -> Result<()> {
        match self.ahead.iter().find(|&&(vertex, ..)| vertex as usize >= self.points.len()) {
            Some(&(vertex, line, user)) => {
                Err(Error::new(format!("{user} uses vertex {}, but there are {}", vertex + 1, self.points.len()))
                    .at_line(line))
            }
            None => Ok(()),
        }
    }

    /// Fails on the first broken vertex that `is_needed`, and warns of the others.
    pub fn check_sound(&self, is_needed: impl Fn(u32) -> bool, warnings: &mut Warnings) -> Result<()> {
        for (vertex, error) in &self.broken {
            if is_needed(*vertex) {
                return Err(error.clone());
            }
            warnings.add_at(
                error.line().unwrap_or(0),
                "v",
                format_args!("a broken vertex that nothing uses was passed over"),
            );
        }
        Ok(())
    }

    /// From 0 to 1, and white for a vertex with none, unless no vertex has one.
    fn colour(&self, vertex: usize) -> Option<Vec3> {
        let scaled =
            |colour: &Vec3| (colour / if self.counts_to_255 { 255.0 } else { 1.0 }).clamp(Vec3::ZERO, Vec3::ONE);
        (!self.colours.is_empty())
            .then(|| self.colours.get(vertex).filter(|&&colour| colour != Vec3::ONE).map_or(Vec3::ONE, scaled))
    }

    pub fn colours(&self) -> Vec<Vec3> {
        (0..self.points.len()).map_while(|vertex| self.colour(vertex)).collect()
    }

    /// The vertex must exist. Its weight is read only if it counts.
    pub fn control_point(&self, reference: &Reference, is_rational: bool) -> Result<ControlPoint> {
        Ok(ControlPoint {
            position: self.points[reference.vertex as usize],
            weight: self.weights.get(&reference.vertex).filter(|_| is_rational).cloned().unwrap_or(Ok(1.0))?,
            uv: reference.uv.and_then(|uv| self.uvs.get(uv as usize)).map(|uv| uv.as_dvec2()),
            colour: self.colour(reference.vertex as usize),
            vertex: Some(reference.vertex),
        })
    }
}

/// An index that counts from 1, or back from the end of `count` entries.
pub(super) fn from_zero(index: i64, count: usize) -> Option<u32> {
    let index = if index < 0 { index.checked_add(count as i64)? } else { index - 1 };
    u32::try_from(index).ok().filter(|&index| index < u32::MAX)
}
