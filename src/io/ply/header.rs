//! A PLY file's header: which elements follow, and the properties that each of their rows has.

use crate::error::{Error, Result, bail};
use crate::io::encoding;
use crate::io::numbers::quoted;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn named(word: &str) -> Result<Self> {
        Ok(match word {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => bail!("{} is not a type of number", quoted(word)),
        })
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// For a list, the type of its length.
    pub length: Option<Scalar>,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    /// As the file says. No memory is taken on its word.
    pub count: u64,
    pub properties: Vec<Property>,
}

impl Element {
    /// The place of the first of these properties that it has.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.properties.iter().position(|property| property.name == *name))
    }

    /// The places of the first of these sets of properties that it has whole.
    pub fn find_all<const N: usize>(&self, sets: &[[&str; N]]) -> Option<[usize; N]> {
        let places = |set: &[&str; N]| set.iter().map(|name| self.find(&[name])).collect::<Option<Vec<_>>>();
        sets.iter().find_map(places)?.try_into().ok()
    }
}

#[derive(Default)]
pub(super) struct Header {
    storage: Option<Storage>,
    pub elements: Vec<Element>,
    /// What each `comment TextureFile` names.
    pub textures: Vec<String>,
    /// What every other `comment` says.
    pub comments: Vec<String>,
    pub lines: usize,
}

impl Header {
    /// Also returns the body, and how it is stored.
    pub fn read(bytes: &[u8]) -> Result<(Self, &[u8], Storage)> {
        let (mut header, mut rest) = (Self::default(), bytes);
        // Binary data may start with a line feed, so that ends a line only if the first line has one.
        let is_cr_only = bytes.starts_with(b"ply\r") && !bytes.starts_with(b"ply\r\n");
        loop {
            let end = memchr::memchr(if is_cr_only { b'\r' } else { b'\n' }, rest).unwrap_or(rest.len());
            let line = encoding::decode(&rest[..end]).map(|(line, _)| line).unwrap_or_default();
            let line = line.trim_start_matches('\u{feff}').trim();
            header.lines += 1;
            if header.lines == 1 && !line.eq_ignore_ascii_case("ply") {
                bail!("this is not a PLY file, which starts with `ply`");
            }
            let Some(next) = rest.get(end + 1..) else { bail!("the file ends before `end_header`") };
            rest = next;
            if line.eq_ignore_ascii_case("end_header") {
                let storage = header.storage.ok_or_else(|| Error::new("the header has no `format`"))?;
                return Ok((header, rest, storage));
            }
            header.take(line).map_err(|error| error.at_line(header.lines))?;
        }
    }

    fn take(&mut self, line: &str) -> Result<()> {
        let lower = line.to_ascii_lowercase();
        match lower.split_whitespace().collect::<Vec<_>>()[..] {
            ["format", "ascii", ..] => self.storage = Some(Storage::Text),
            ["format", "binary_little_endian", ..] => self.storage = Some(Storage::LittleEndian),
            ["format", "binary_big_endian", ..] => self.storage = Some(Storage::BigEndian),
            ["element", name, count] => {
                let Ok(count) = count.parse() else { bail!("{} is not a count", quoted(count)) };
                self.elements.push(Element { name: name.into(), count, properties: Vec::new() });
            }
            ["property", "list", length, scalar, name] => self.add_property(name, scalar, Some(length))?,
            ["property", scalar, name] => self.add_property(name, scalar, None)?,
            ["format" | "element" | "property", ..] => bail!("{} cannot be read", quoted(line)),
            ["comment", "texturefile", _, ..] => {
                let name = line["comment".len()..].trim_start()["texturefile".len()..].trim_start();
                self.textures.push(name.trim_matches('"').into());
            }
            ["comment", ..] => self.comments.push(line["comment".len()..].into()),
            // Programs also sign the header with no `comment`.
            _ => {}
        }
        Ok(())
    }

    fn add_property(&mut self, name: &str, scalar: &str, length: Option<&str>) -> Result<()> {
        let Some(element) = self.elements.last_mut() else { bail!("a property comes before any element") };
        let length = length.map(Scalar::named).transpose()?;
        element.properties.push(Property { name: name.into(), scalar: Scalar::named(scalar)?, length });
        Ok(())
    }
}
