//! The rows of numbers that follow a PLY file's header, however they are stored.

use super::header::{Element, Scalar, Storage};
use crate::error::{Error, Result, bail};
use crate::io::numbers::real;
use crate::io::statements::{Statement, statements};

/// The numbers of one vertex, face or other item.
#[derive(Default)]
pub(super) struct Row {
    values: Vec<f64>,
    /// Where each property's values start, and then where the last one's end.
    starts: Vec<usize>,
}

impl Row {
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[self.starts[property]..self.starts[property + 1]]
    }

    /// NaN for a list that is empty.
    pub fn value(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(f64::NAN)
    }

    fn fill(&mut self, element: &Element, mut next: impl FnMut(Scalar) -> Result<f64>) -> Result<()> {
        self.values.clear();
        self.starts.clear();
        for property in &element.properties {
            self.starts.push(self.values.len());
            let length = property.length.map_or(Ok(1.0), &mut next)?;
            if length as u32 as f64 != length {
                bail!("a list cannot have {length} items");
            }
            for _ in 0..length as u32 {
                self.values.push(next(property.scalar)?);
            }
        }
        self.starts.push(self.values.len());
        Ok(())
    }
}

pub(super) enum Body<'a> {
    Text { rows: Box<dyn Iterator<Item = Statement<'a>> + 'a>, header_lines: usize },
    Binary { rest: &'a [u8], storage: Storage },
}

impl<'a> Body<'a> {
    pub fn of_text(text: &'a str, header_lines: usize) -> Self {
        Self::Text { rows: Box::new(statements(text)), header_lines }
    }

    /// Reads the rows of the element that comes next. An error names the row, counting from 0 as faces do.
    pub fn for_each_row(&mut self, element: &Element, mut take: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let mut row = Row::default();
        let count = if element.properties.is_empty() { 0 } else { element.count };
        for index in 0..count {
            let place = |error: Error| error.within(format_args!("{} {index} of {count}", element.name));
            match self {
                Self::Text { rows, header_lines } => {
                    let statement = rows.next().ok_or_else(|| place(cut_short()))?;
                    let outcome = fill_from_text(&mut row, element, &statement).and_then(|()| take(&row));
                    outcome.map_err(|error| place(error).at_line(*header_lines + statement.line))?;
                }
                Self::Binary { rest, storage } => {
                    let filled =
                        row.fill(element, |scalar| binary_number(rest, scalar, *storage).ok_or_else(cut_short));
                    filled.and_then(|()| take(&row)).map_err(place)?;
                }
            }
        }
        Ok(())
    }

    pub fn has_more(&mut self) -> bool {
        match self {
            Self::Text { rows, .. } => rows.next().is_some(),
            Self::Binary { rest, .. } => !rest.trim_ascii().is_empty(),
        }
    }
}

fn cut_short() -> Error {
    Error::new("the file is cut short")
}

fn fill_from_text(row: &mut Row, element: &Element, statement: &Statement) -> Result<()> {
    let mut words = std::iter::once(statement.keyword).chain(statement.words());
    row.fill(element, |_| match words.next() {
        // Scanners write `nan` where they saw nothing, which matters only if a face uses it.
        Some(word) => word.parse().or_else(|_| real(word)),
        None => bail!("the line has fewer numbers than the header lists"),
    })?;
    if words.next().is_some() {
        bail!("the line has more numbers than the header lists");
    }
    Ok(())
}

fn binary_number(rest: &mut &[u8], scalar: Scalar, storage: Storage) -> Option<f64> {
    Some(match scalar {
        Scalar::I8 => i8::from_le_bytes(little_endian(rest, storage)?).into(),
        Scalar::U8 => u8::from_le_bytes(little_endian(rest, storage)?).into(),
        Scalar::I16 => i16::from_le_bytes(little_endian(rest, storage)?).into(),
        Scalar::U16 => u16::from_le_bytes(little_endian(rest, storage)?).into(),
        Scalar::I32 => i32::from_le_bytes(little_endian(rest, storage)?).into(),
        Scalar::U32 => u32::from_le_bytes(little_endian(rest, storage)?).into(),
        Scalar::I64 => i64::from_le_bytes(little_endian(rest, storage)?) as f64,
        Scalar::U64 => u64::from_le_bytes(little_endian(rest, storage)?) as f64,
        Scalar::F32 => f32::from_le_bytes(little_endian(rest, storage)?).into(),
        Scalar::F64 => f64::from_le_bytes(little_endian(rest, storage)?),
    })
}

/// Takes the next bytes, with the least significant first.
fn little_endian<const N: usize>(rest: &mut &[u8], storage: Storage) -> Option<[u8; N]> {
    let (&(mut bytes), after) = rest.split_first_chunk::<N>()?;
    *rest = after;
    if storage == Storage::BigEndian {
        bytes.reverse();
    }
    Some(bytes)
}
