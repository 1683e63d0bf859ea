//! Bézier patch files. Each starts with the number of patches, and they are told apart by what follows.
//!
//! - BPT: for each patch two sizes, which are degrees in most files and counts in some, and its points.
//! - BEZ: sixteen points for each patch.
//! - Newell's: sixteen indices from 1 for each patch, the number of points, and the points.

use glam::DVec3;

use super::numbers::{integer, real};
use super::statements::statements;
use crate::error::bail;
use crate::geometry::spline::{Surface, check_degree};
use crate::limits::MAX_DEGREE;
use crate::scene::Model;
use crate::{Error, Result};

pub(super) fn looks_like_one(text: &str) -> bool {
    statements(text).next().is_some_and(|first| integer(first.keyword).is_ok())
}

/// Reads numbers in turn, and knows the line of the last.
#[derive(Clone, Copy)]
struct Numbers<'a> {
    rest: &'a [(usize, &'a str)],
    line: usize,
}

impl<'a> Numbers<'a> {
    fn word(&mut self) -> Result<&'a str> {
        let Some((&(line, word), rest)) = self.rest.split_first() else {
            bail!("the file ends before its last patch does")
        };
        (self.rest, self.line) = (rest, line);
        Ok(word)
    }

    fn count(&mut self) -> Result<usize> {
        usize::try_from(integer(self.word()?)?).map_err(|_| Error::new("a count or an index cannot be negative"))
    }

    fn points(&mut self, count: usize) -> Result<Vec<DVec3>> {
        (0..count).map(|_| Ok(DVec3::new(real(self.word()?)?, real(self.word()?)?, real(self.word()?)?))).collect()
    }
}

/// A patch as it is written. A degree just past the limit is refused only once the dialect is known, since as a count
/// it would be within it.
struct Patch {
    line: usize,
    degrees: [i64; 2],
    points: Vec<DVec3>,
}

impl Patch {
    fn surface(&self) -> Result<Surface> {
        let build = || Surface::bezier([check_degree(self.degrees[0])?, check_degree(self.degrees[1])?], &self.points);
        build().map_err(|error| error.at_line(self.line))
    }
}

type Dialect = fn(&mut Numbers, usize) -> Result<Vec<Patch>>;

pub(super) fn read(text: &str) -> Result<Model> {
    let mut words = Vec::new();
    for statement in statements(text) {
        for word in [statement.keyword].into_iter().chain(statement.words()) {
            // One comma, in a number with no point, is a decimal comma.
            let is_list = word.contains('.') || word.matches(',').count() > 1 || word.ends_with(',');
            words.extend(
                word.split(|c| c == ',' && is_list).filter(|word| !word.is_empty()).map(|word| (statement.line, word)),
            );
        }
    }
    let attempt = |dialect: &Dialect| {
        let mut numbers = Numbers { rest: &words, line: 1 };
        let patches =
            numbers.count().and_then(|count| dialect(&mut numbers, count)).and_then(|patches| match numbers.word() {
                Ok(_) => bail!("more numbers follow the last of the {} patches", patches.len()),
                Err(_) => Ok(patches),
            });
        patches.map_err(|error| (numbers.rest.len(), error.at_line(numbers.line)))
    };

    // The line after the count suggests which dialects to try first, and so whose error to report.
    let [degrees, counts, bez, newell]: [Dialect; 4] =
        [|n, count| read_bpt(n, count, 0), |n, count| read_bpt(n, count, 1), read_bez, read_newell];
    let (dialects, likely) = match words.iter().skip(1).take_while(|(line, _)| *line == words[1].0).count() {
        2 => ([degrees, counts, bez, newell], 2),
        16 | 4 => ([newell, bez, degrees, counts], 1),
        _ => ([bez, degrees, counts, newell], 1),
    };
    let mut errors = Vec::new();
    for dialect in &dialects {
        match attempt(dialect) {
            Ok(patches) if patches.is_empty() => bail!("the file holds no patches"),
            Ok(patches) => {
                let mut model = Model { up: Some(DVec3::Z), ..Model::default() };
                patches.iter().try_for_each(|patch| model.add_surface(&patch.surface()?, &[], &[]))?;
                return Ok(model);
            }
            Err(error) => errors.push(error),
        }
    }
    errors[..likely].sort_by_key(|&(unread, _)| unread);
    Err(errors.remove(0).1)
}

/// `excess` is how much more than a degree each size is.
fn read_bpt(numbers: &mut Numbers, count: usize, excess: i64) -> Result<Vec<Patch>> {
    let mut patch = || {
        let degrees = [integer(numbers.word()?)?, integer(numbers.word()?)?].map(|size| size.saturating_sub(excess));
        for degree in degrees.into_iter().filter(|&degree| degree != MAX_DEGREE as i64 + 1) {
            check_degree(degree)?;
        }
        let count = (degrees[0] + 1) * (degrees[1] + 1);
        Ok(Patch { line: numbers.line, degrees, points: numbers.points(count as usize)? })
    };
    (0..count).map(|_| patch()).collect()
}

fn read_bez(numbers: &mut Numbers, count: usize) -> Result<Vec<Patch>> {
    (0..count).map(|_| Ok(Patch { points: numbers.points(16)?, line: numbers.line, degrees: [3, 3] })).collect()
}

fn read_newell(numbers: &mut Numbers, count: usize) -> Result<Vec<Patch>> {
    let indices: Vec<_> =
        (0..count.saturating_mul(16)).map(|_| Ok((numbers.count()?, numbers.line))).collect::<Result<_>>()?;
    let point_count = numbers.count()?;
    let points = numbers.points(point_count)?;
    let point = |&(index, line): &(usize, usize)| match points.get(index.wrapping_sub(1)) {
        Some(point) => Ok(*point),
        None => Err(Error::new(format!("a patch uses point {index}, but there are {point_count}, numbered from 1"))
            .at_line(line)),
    };
    indices
        .chunks(16)
        .map(|patch| {
            Ok(Patch { line: patch[0].1, degrees: [3, 3], points: patch.iter().map(point).collect::<Result<_>>()? })
        })
        .collect()
}
