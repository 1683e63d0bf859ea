//! Unpacks the values of a binary layer.
//!
//! A value's **representation** is 64 bits: flags, a type, and either the value itself or where in the file it is.

use openusd::gf::f16;
use openusd::sdf::LayerOffset;

use super::Crate;
use super::cursor::{Cursor, damaged, item, signed, unsigned};
use crate::error::Result;
use crate::io::usd::layer::{Edit, Fields, Target, Value};

/// How deep dictionaries may nest.
const DEEPEST: usize = 64;

/// The most items that a byte of the file may come to. Compression gains up to 1,020 times, and only a damaged file
/// gains more by sharing values.
const MOST_PER_BYTE: usize = 1024;

/// The types that are not made of numbers.
mod kind {
    pub const STRING: u8 = 10;
    pub const TOKEN: u8 = 11;
    pub const ASSET: u8 = 12;
    pub const DICTIONARY: u8 = 31;
    /// Edits of strings come next.
    pub const TOKEN_EDITS: u8 = 32;
    pub const PATH_EDITS: u8 = 34;
    pub const REFERENCE_EDITS: u8 = 35;
    pub const INT64_EDITS: u8 = 37;
    pub const PATHS: u8 = 40;
    pub const TOKENS: u8 = 41;
    pub const VARIANT_SELECTIONS: u8 = 45;
    pub const PAYLOAD: u8 = 47;
    pub const DOUBLES: u8 = 48;
    pub const LAYER_OFFSETS: u8 = 49;
    pub const STRINGS: u8 = 50;
    pub const BLOCK: u8 = 51;
    pub const PAYLOAD_EDITS: u8 = 55;
    pub const RELOCATES: u8 = 58;
}

/// With its size in bytes.
#[derive(Clone, Copy)]
enum Component {
    Signed(usize),
    Unsigned(usize),
    Real(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Scalar,
    Vector(usize),
    Matrix(usize),
    Quaternion,
}

fn numeric_type(kind: u8) -> Option<(Component, Layout)> {
    use Component::{Real, Signed, Unsigned};
    let index = usize::from(kind);
    Some(match kind {
        1 | 2 => (Unsigned(1), Layout::Scalar),
        // A specifier is one too.
        3 | 42 => (Signed(4), Layout::Scalar),
        4 => (Unsigned(4), Layout::Scalar),
        5 => (Signed(8), Layout::Scalar),
        6 => (Unsigned(8), Layout::Scalar),
        7..=9 => (Real(2 << (index - 7)), Layout::Scalar),
        13..=15 => (Real(8), Layout::Matrix(index - 11)),
        16..=18 => (Real(8 >> (index - 16)), Layout::Quaternion),
        19..=30 => ([Real(8), Real(4), Real(2), Signed(4)][(index - 19) % 4], Layout::Vector(2 + (index - 19) / 4)),
        // A time code.
        56 => (Real(8), Layout::Scalar),
        _ => return None,
    })
}

impl Component {
    fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Real(size)) = self;
        size
    }

    fn read(self, bytes: &[u8]) -> Value {
        let items = bytes.chunks(self.size());
        match self {
            Self::Signed(_) => Value::Integers(items.map(signed).collect()),
            Self::Unsigned(_) => Value::Integers(items.map(|item| unsigned(item).cast_signed()).collect()),
            Self::Real(_) => Value::Reals(items.map(real).collect()),
        }
    }

    fn holding(self, integers: Vec<i64>) -> Value {
        match self {
            Self::Real(_) => Value::Reals(integers.into_iter().map(|integer| integer as f64).collect()),
            _ => Value::Integers(integers),
        }
    }
}

fn real(bytes: &[u8]) -> f64 {
    match bytes.len() {
        2 => f16::from_bits(unsigned(bytes) as u16).into(),
        4 => f32::from_bits(unsigned(bytes) as u32).into(),
        _ => f64::from_bits(unsigned(bytes)),
    }
}

#[derive(Clone, Copy)]
struct Representation {
    kind: u8,
    payload: u64,
    is_array: bool,
    is_inline: bool,
    is_compressed: bool,
    is_array_edit: bool,
}

impl From<u64> for Representation {
    fn from(bits: u64) -> Self {
        let [is_array, is_inline, is_compressed, is_array_edit] = [63, 62, 61, 60].map(|bit| bits >> bit & 1 == 1);
        let (kind, payload) = ((bits >> 48) as u8, bits & ((1 << 48) - 1));
        Self { kind, payload, is_array, is_inline, is_compressed, is_array_edit }
    }
}

pub(super) struct Unpacker<'a> {
    file: &'a Crate,
    /// How many more items it may make.
    budget: usize,
    depth: usize,
}

impl<'a> Unpacker<'a> {
    pub fn new(file: &'a Crate) -> Self {
        Self { file, budget: file.bytes.len().saturating_mul(MOST_PER_BYTE), depth: 0 }
    }

    pub fn spend(&mut self, items: usize) -> Result<()> {
        self.budget = self.budget.checked_sub(items).ok_or_else(|| damaged("its values multiply without end"))?;
        Ok(())
    }

    /// Adds a field, once for each edit if it is a list of them.
    pub fn field(&mut self, name: &str, bits: u64, fields: &mut Fields) -> Result<()> {
        let Representation { kind, payload, .. } = bits.into();
        if !matches!(kind, kind::TOKEN_EDITS..=kind::REFERENCE_EDITS | kind::INT64_EDITS | kind::PAYLOAD_EDITS) {
            fields.add(name, Edit::Set, self.value(bits)?);
            return Ok(());
        }
        let mut cursor = Cursor::new(&self.file.bytes, payload);
        let flags = cursor.number(1)?;
        if flags & 1 == 1 {
            fields.add(name, Edit::Set, Value::Blocked);
        }
        let lists = [(2, Edit::Set), (4, Edit::Add), (32, Edit::Prepend), (64, Edit::Append), (8, Edit::Delete)];
        for (_, edit) in lists.into_iter().chain([(16, Edit::Reorder)]).filter(|(flag, _)| flags & flag != 0) {
            fields.add(name, edit, self.list(kind, &mut cursor)?);
        }
        Ok(())
    }

    /// Each time code, with the representation of its value.
    pub fn samples(&mut self, bits: u64) -> Result<Vec<(f64, u64)>> {
        let mut cursor = Cursor::new(&self.file.bytes, Representation::from(bits).payload);
        cursor.jump()?;
        let times = self.value(cursor.number(8)?)?.into_reals().unwrap_or_default();
        cursor.jump()?;
        let values = cursor.numbers(8)?;
        if values.len() != times.len() {
            return Err(damaged("an attribute has more or fewer samples than times"));
        }
        Ok(times.into_iter().zip(values).collect())
    }

    pub fn value(&mut self, bits: u64) -> Result<Value> {
        let value = Representation::from(bits);
        let mut cursor = Cursor::new(&self.file.bytes, value.payload);
        self.spend(1)?;
        Ok(match (value.kind, numeric_type(value.kind)) {
            _ if value.is_array_edit => Value::Unread,
            _ if value.is_array && value.payload == 0 => Value::Words(Vec::new()),
            (1, _) if !value.is_array => Value::Bool(value.payload & 0xff != 0),
            (_, Some((component, layout))) => match self.numbers(value, component, layout)? {
                Value::Reals(reals) if layout == Layout::Quaternion => Value::Rotations(reals),
                numbers => numbers,
            },
            (kind::STRING | kind::TOKEN | kind::ASSET, _) if value.is_array => {
                let count = self.array_length(&mut cursor)?;
                self.words(value.kind, cursor.take(count, 4)?.chunks(4).map(unsigned))?
            }
            (kind::STRING, _) => self.words(kind::STRING, [value.payload])?,
            (kind::TOKEN | kind::ASSET, _) => self.words(kind::TOKEN, [value.payload])?,
            (kind::BLOCK, _) => Value::Blocked,
            (kind::DICTIONARY, _) if !value.is_inline => Value::Dictionary(self.dictionary(&mut cursor)?),
            (kind::PAYLOAD, _) => Value::Targets(vec![self.target(kind::PAYLOAD, &mut cursor)?]),
            _ if value.is_inline => Value::Unread,
            (kind, _) => self.list(kind, &mut cursor)?,
        })
    }

    fn array_length(&self, cursor: &mut Cursor) -> Result<u64> {
        // Older files have a rank first, and a shorter count.
        cursor.take(u64::from(self.file.minor_version < 5), 4)?;
        cursor.number(if self.file.minor_version < 7 { 4 } else { 8 })
    }

    fn numbers(&mut self, value: Representation, component: Component, layout: Layout) -> Result<Value> {
        let (size, inline) = (component.size(), value.payload.to_le_bytes());
        let width = match layout {
            Layout::Scalar => 1,
            Layout::Vector(width) => width,
            Layout::Matrix(rows) => rows * rows,
            Layout::Quaternion => 4,
        };
        if value.is_inline {
            // What does not fit in four bytes is there in single precision, or as a byte for each component.
            let small = |index: usize| signed(&inline[index..=index]);
            return Ok(match (layout, component) {
                _ if width * size <= 4 => component.read(&inline[..width * size]),
                (Layout::Scalar, Component::Real(_)) => Component::Real(4).read(&inline[..4]),
                (Layout::Scalar, Component::Signed(_)) => Component::Signed(4).read(&inline[..4]),
                (Layout::Scalar, Component::Unsigned(_)) => Component::Unsigned(4).read(&inline[..4]),
                (Layout::Matrix(rows), _) => {
                    let entry = |index: usize| if index / rows == index % rows { small(index / rows) } else { 0 };
                    component.holding((0..width).map(entry).collect())
                }
                _ => component.holding((0..width).map(small).collect()),
            });
        }
        let mut cursor = Cursor::new(&self.file.bytes, value.payload);
        let count = if value.is_array { self.array_length(&mut cursor)? } else { 1 };
        self.spend(usize::try_from(count).unwrap_or(usize::MAX).saturating_mul(width))?;
        match component {
            _ if !value.is_compressed => Ok(component.read(cursor.take(count, width * size)?)),
            // Real numbers are compressed as integers if they are whole, and otherwise as indices into a table.
            Component::Real(_) if cursor.take(1, 1)? == b"t" => {
                let entries = cursor.number(4)?;
                let table: Vec<f64> = cursor.take(entries, size)?.chunks(size).map(real).collect();
                let reals = cursor.integers(count, 4)?.into_iter().map(|index| item(&table, index).copied());
                reals.collect::<Result<_>>().map(Value::Reals)
            }
            Component::Signed(8) | Component::Unsigned(8) => cursor.integers(count, 8).map(Value::Integers),
            _ => Ok(component.holding(cursor.integers(count, 4)?)),
        }
    }

    fn word(&mut self, kind: u8, index: u64) -> Result<String> {
        let word = match kind {
            kind::TOKEN | kind::TOKENS | kind::TOKEN_EDITS => item(&self.file.tokens, index)?.clone(),
            kind::PATHS | kind::PATH_EDITS | kind::RELOCATES => self.file.path(index)?,
            _ => item(&self.file.tokens, *item(&self.file.strings, index)?)?.clone(),
        };
        self.spend(1 + word.len() / 8).map(|()| word)
    }

    fn words(&mut self, kind: u8, indices: impl IntoIterator<Item = u64>) -> Result<Value> {
        indices.into_iter().map(|index| self.word(kind, index)).collect::<Result<_>>().map(Value::Words)
    }

    /// A count, and that many items.
    fn list(&mut self, kind: u8, cursor: &mut Cursor) -> Result<Value> {
        let mut items = |size: usize| -> Result<&[u8]> {
            let count = cursor.number(8)?;
            cursor.take(count, size).and_then(|bytes| self.spend(count as usize).map(|()| bytes))
        };
        Ok(match kind {
            kind::DOUBLES => Component::Real(8).read(items(8)?),
            kind::LAYER_OFFSETS => Component::Real(8).read(items(16)?),
            kind::INT64_EDITS => Component::Signed(8).read(items(8)?),
            kind::TOKEN_EDITS..=kind::PATH_EDITS | kind::PATHS | kind::TOKENS | kind::STRINGS | kind::RELOCATES => {
                let indices = items(if kind == kind::RELOCATES { 8 } else { 4 })?;
                self.words(kind, indices.chunks(4).map(unsigned))?
            }
            kind::VARIANT_SELECTIONS => {
                let mut selections = Fields::default();
                for pair in items(8)?.chunks(8) {
                    let set = self.word(kind, unsigned(&pair[..4]))?;
                    selections.add(&set, Edit::Set, self.words(kind, [unsigned(&pair[4..])])?);
                }
                Value::Dictionary(selections)
            }
            kind::REFERENCE_EDITS | kind::PAYLOAD_EDITS => {
                Value::Targets((0..cursor.number(8)?).map(|_| self.target(kind, cursor)).collect::<Result<_>>()?)
            }
            _ => Value::Unread,
        })
    }

    fn target(&mut self, kind: u8, cursor: &mut Cursor) -> Result<Target> {
        let asset = self.word(kind::STRING, cursor.number(4)?)?;
        let mut target = Target { asset, path: self.word(kind::PATHS, cursor.number(4)?)?, ..Target::default() };
        if kind == kind::REFERENCE_EDITS || self.file.minor_version >= 8 {
            target.offset = LayerOffset { offset: real(cursor.take(1, 8)?), scale: real(cursor.take(1, 8)?) };
        }
        if kind == kind::REFERENCE_EDITS {
            self.dictionary(cursor)?;
        }
        Ok(target)
    }

    fn dictionary(&mut self, cursor: &mut Cursor) -> Result<Fields> {
        if self.depth == DEEPEST {
            return Err(damaged("a dictionary holds itself"));
        }
        self.depth += 1;
        let mut entries = Fields::default();
        for _ in 0..cursor.number(8)? {
            let key = self.word(kind::STRING, cursor.number(4)?)?;
            cursor.jump()?;
            entries.add(&key, Edit::Set, self.value(cursor.number(8)?)?);
        }
        self.depth -= 1;
        Ok(entries)
    }
}
