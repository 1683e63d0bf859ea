//! Reads an accessor's numbers where they lie in a buffer, so that no list is copied.

use std::ops::RangeInclusive;

use glam::{DVec3, DVec4};
use rustc_hash::FxHashMap;

use super::file::File;
use super::schema::{self, Attributes, Sparse, item};
use crate::error::{Result, bail};
use crate::io::numbers::quoted;

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    fn of(code: u32) -> Result<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            // The first is signed, which is not glTF, but some programs write it for indices.
            5124 | 5125 => Self::U32,
            5126 => Self::F32,
            _ => bail!("{code} is not a component type"),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// What stands for 1 in an accessor that is normalised.
    fn unit(self) -> f64 {
        match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::U32 => u32::MAX.into(),
            Self::F32 => 1.0,
        }
    }

    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => bytes[0].cast_signed().into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

/// Elements that are known to lie within their bytes.
#[derive(Clone, Copy)]
struct Elements<'a> {
    bytes: &'a [u8],
    stride: usize,
}

impl<'a> Elements<'a> {
    fn new(file: &'a File, view: usize, offset: usize, count: usize, size: usize) -> Result<Self> {
        let (bytes, stride) = file.view(view)?;
        let stride = stride.unwrap_or(size);
        let length = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        match bytes.get(offset..).and_then(|rest| rest.get(..length)) {
            Some(bytes) => Ok(Self { bytes, stride }),
            None => bail!("its {count} elements run past the end of buffer view {view}"),
        }
    }

    fn get(self, index: usize) -> &'a [u8] {
        &self.bytes[index * self.stride..]
    }
}

pub(super) struct Accessor<'a> {
    pub count: usize,
    /// The numbers in an element.
    width: usize,
    component: Component,
    is_normalised: bool,
    /// With none, every element is zero.
    dense: Option<Elements<'a>>,
    /// The elements that take the place of those, by index.
    sparse: FxHashMap<usize, &'a [u8]>,
}

impl<'a> Accessor<'a> {
    /// `widths` are the numbers in an element that the caller can use.
    pub fn new(file: &'a File, index: usize, widths: RangeInclusive<usize>) -> Result<Self> {
        let accessor = item(&file.document.accessors, index, "accessor")?;
        Self::checked(file, accessor, widths).map_err(|error| error.within(format_args!("accessor {index}")))
    }

    /// The attribute of this name, if there is one. It must have at least `count` elements.
    pub fn attribute(
        file: &'a File,
        attributes: &Attributes,
        name: &str,
        widths: RangeInclusive<usize>,
        count: usize,
    ) -> Result<Option<Self>> {
        let Some(&index) = attributes.get(name) else { return Ok(None) };
        let mut accessor = Self::new(file, index, widths).map_err(|error| error.within(name))?;
        if accessor.count < count {
            bail!("{name} has {} elements, and {count} are needed", accessor.count);
        }
        // Colours and weights are always fractions, but some programs do not say so.
        accessor.is_normalised |= name.starts_with("COLOR_") || name.starts_with("WEIGHTS_");
        Ok(Some(accessor))
    }

    fn checked(file: &'a File, accessor: &schema::Accessor, widths: RangeInclusive<usize>) -> Result<Self> {
        const WIDTHS: [(&str, usize); 5] = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let Some(&(_, width)) = WIDTHS.iter().find(|(kind, width)| *kind == accessor.kind && widths.contains(width))
        else {
            bail!("the type {} does not suit its use", quoted(&accessor.kind))
        };
        let (count, component) = (accessor.count, Component::of(accessor.component_type)?);
        let size = width * component.size();
        let dense = accessor.buffer_view.map(|view| Elements::new(file, view, accessor.byte_offset, count, size));
        let mut this = Self {
            count,
            width,
            component,
            is_normalised: accessor.normalized,
            dense: dense.transpose()?,
            sparse: FxHashMap::default(),
        };
        if count > file.total_bytes {
            bail!("it counts {count} elements, and the whole file has {} bytes", file.total_bytes);
        }
        if let Some(sparse) = &accessor.sparse {
            this.read_sparse(file, sparse, size).map_err(|error| error.within("its sparse part"))?;
        }
        Ok(this)
    }

    fn read_sparse(&mut self, file: &'a File, Sparse { count, indices, values }: &Sparse, size: usize) -> Result<()> {
        let component = Component::of(indices.component_type)?;
        let indices = Elements::new(file, indices.buffer_view, indices.byte_offset, *count, component.size())?;
        let values = Elements::new(file, values.buffer_view, values.byte_offset, *count, size)?;
        for entry in 0..*count {
            let index = component.read(indices.get(entry));
            if !(0.0..self.count as f64).contains(&index) {
                bail!("it replaces element {index}, but there are {}", self.count);
            }
            self.sparse.insert(index as usize, values.get(entry));
        }
        Ok(())
    }

    /// The first numbers of an element below the count, with zeros for any that it lacks.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let mut numbers = [0.0; N];
        let Some(bytes) = self.sparse.get(&index).copied().or(self.dense.map(|dense| dense.get(index))) else {
            return numbers;
        };
        for (place, number) in numbers.iter_mut().enumerate().take(self.width) {
            *number = self.component.read(&bytes[place * self.component.size()..]);
            if self.is_normalised {
                *number = (*number / self.component.unit()).max(-1.0);
            }
        }
        numbers
    }

    pub fn vec3(&self, index: usize) -> DVec3 {
        self.get(index).into()
    }

    pub fn vec4(&self, index: usize) -> DVec4 {
        self.get(index).into()
    }
}
