//! Puts a binary layer's specs together as a tree.

use std::rc::Rc;

use openusd::sdf::LayerOffset;
use rustc_hash::FxHashMap;

use super::cursor::item;
use super::values::Unpacker;
use super::{Crate, Step, fields, section};
use crate::error::Result;
use crate::io::usd::layer::{Edit, Fields, PrimSpec, Property, Specifier, Stored, Target, Value};

pub(super) fn read(file: &Rc<Crate>, root: usize) -> Result<PrimSpec> {
    let mut cursor = section(&file.bytes, "FIELDSETS")?;
    let field_sets = cursor.number(8).and_then(|count| cursor.integers(count, 4))?;
    let mut cursor = section(&file.bytes, "SPECS")?;
    let count = cursor.number(8)?;
    let (paths, sets) = (cursor.integers(count, 4)?, cursor.integers(count, 4)?);

    let (mut set_of, mut children) = (vec![None; file.paths.len()], vec![Vec::new(); file.paths.len()]);
    for (path, set) in paths.into_iter().zip(sets) {
        let step = *item(&file.paths, path)?;
        item(&field_sets, set)?;
        if set_of[path as usize].replace(set as usize).is_none()
            && let Some(step) = step
        {
            children[step.parent].push((path as usize, step));
        }
    }
    let tables = Tables { file, fields: fields(&file.bytes)?, field_sets, set_of, children };
    tables.prim(root, &mut Unpacker::new(file))
}

struct Tables<'a> {
    file: &'a Rc<Crate>,
    fields: Vec<(i64, u64)>,
    /// Runs of fields, each ended by -1.
    field_sets: Vec<i64>,
    /// For each path, where its spec's run starts, and the paths one step below it that have specs.
    set_of: Vec<Option<usize>>,
    children: Vec<Vec<(usize, Step)>>,
}

impl Tables<'_> {
    /// Each has the name that a text layer gives it.
    fn fields_of(&self, path: usize, unpacker: &mut Unpacker) -> Result<Vec<(&str, u64)>> {
        let mut fields = Vec::new();
        let run = self.set_of[path].map_or(&[][..], |start| &self.field_sets[start..]);
        for &index in run.iter().take_while(|&&index| index != -1) {
            let (token, value) = *item(&self.fields, index)?;
            let name = match item(&self.file.tokens, token)?.as_str() {
                "inheritPaths" => "inherits",
                "variantSetNames" => "variantSets",
                "variantSelection" => "variants",
                "layerRelocates" => "relocates",
                "targetPaths" | "connectionPaths" => Property::TARGETS,
                name => name,
            };
            unpacker.spend(1 + name.len() / 8)?;
            fields.push((name, value));
        }
        Ok(fields)
    }

    fn prim(&self, path: usize, unpacker: &mut Unpacker) -> Result<PrimSpec> {
        let (mut spec, mut order) = (PrimSpec::default(), Value::Unread);
        for (name, value) in self.fields_of(path, unpacker)? {
            match name {
                "specifier" => {
                    let code = unpacker.value(value)?.integers().pop().unwrap_or(-1);
                    spec.specifier = *item(&[Specifier::Def, Specifier::Over, Specifier::Class], code)?;
                }
                "typeName" => spec.type_name = unpacker.value(value)?.word().unwrap_or_default().into(),
                "primChildren" => order = unpacker.value(value)?,
                "properties" | "propertyChildren" => {}
                _ => unpacker.field(name, value, &mut spec.fields)?,
            }
        }
        join_sublayers_to_offsets(&mut spec.fields);

        for &(child, step) in &self.children[path] {
            let name = item(&self.file.tokens, step.token)?;
            unpacker.spend(name.len() / 8)?;
            let variant = name.strip_prefix('{').and_then(|name| name.strip_suffix('}')?.split_once('='));
            match variant {
                _ if step.is_property => drop(spec.properties.insert(name.clone(), self.property(child, unpacker)?)),
                Some((_, "")) => {}
                Some((set, name)) => spec.add_variant(set, name, self.prim(child, unpacker)?)?,
                None => spec.add_child(name.clone(), self.prim(child, unpacker)?)?,
            }
        }
        let ranks: FxHashMap<&String, usize> = order.words().iter().zip(0..).collect();
        spec.child_names.sort_by_cached_key(|name| ranks.get(name).copied());
        spec.variants.sort_by(|a, b| a.set.cmp(&b.set));
        Ok(spec)
    }

    fn property(&self, path: usize, unpacker: &mut Unpacker) -> Result<Property> {
        let (mut property, packed) = (Property::default(), |value| Stored::Packed(Rc::clone(self.file), value));
        for (name, value) in self.fields_of(path, unpacker)? {
            match name {
                "typeName" => property.type_name = unpacker.value(value)?.word().unwrap_or_default().into(),
                "default" => property.default = Some(packed(value)),
                "timeSamples" => {
                    let samples = unpacker.samples(value)?.into_iter();
                    property.samples = samples.map(|(time, value)| (time, packed(value))).collect();
                }
                _ => unpacker.field(name, value, &mut property.fields)?,
            }
        }
        Ok(property)
    }
}

fn join_sublayers_to_offsets(fields: &mut Fields) {
    let Some(layers) = fields.get("subLayers") else { return };
    let offsets = fields.get("subLayerOffsets").cloned().and_then(Value::into_reals).unwrap_or_default();
    let mut offsets = offsets.as_chunks().0.iter().map(|&[offset, scale]| LayerOffset { offset, scale });
    let target = |asset: &String| Target {
        asset: asset.clone(),
        path: String::new(),
        offset: offsets.next().unwrap_or_default(),
    };
    fields.add("subLayers", Edit::Set, Value::Targets(layers.words().iter().map(target).collect()));
}
