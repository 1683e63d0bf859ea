//! Follows the connections between a material's shaders, to what gives each input its value.

use std::rc::Rc;

use super::attributes::Attributes;
use super::prim::Prim;
use super::reading::Reading;
use crate::error::{Result, bail};

/// The most connections between an input and its value. More than this can only be a loop.
pub(super) const LONGEST_CHAIN: usize = 64;

/// An attribute of a prim in a network.
#[derive(Clone)]
pub(super) struct Port {
    pub prim: Rc<Prim>,
    pub name: String,
}

/// Where an input's connections lead.
#[derive(Default)]
pub(super) struct Source {
    /// The last input on the way that has a value.
    pub value: Option<Port>,
    /// The output of a shader, if they end at one.
    pub output: Option<Port>,
}

pub(super) struct Network<'a, 'b> {
    pub reading: &'a mut Reading<'b>,
    /// The primvar that the first texture to be read takes its UVs from.
    pub uvs: Option<String>,
}

impl Network<'_, '_> {
    pub fn kind(&self, shader: &Prim) -> Result<String> {
        Ok(self.reading.attributes(shader).token("info:id")?.unwrap_or_default())
    }

    pub fn source(&mut self, prim: &Rc<Prim>, name: &str) -> Result<Source> {
        let (mut port, mut source) = (Port { prim: Rc::clone(prim), name: name.to_owned() }, Source::default());
        for _ in 0..LONGEST_CHAIN {
            if port.name.starts_with("outputs:") && port.prim.type_name() == "Shader" {
                return Ok(Source { output: Some(port), ..source });
            }
            if self.reading.attributes(&port.prim).is_authored(&port.name) {
                source.value = Some(port.clone());
            }
            let targets = port.prim.targets(&port.name);
            let Some((path, name)) = targets.first().and_then(|target| target.split_once('.')) else {
                return Ok(source);
            };
            let Some(prim) = self.reading.prim_at(path)? else { return Ok(source) };
            port = Port { prim, name: name.to_owned() };
        }
        bail!("the connections of {name} run in a circle")
    }

    pub fn input(&mut self, shader: &Rc<Prim>, name: &str) -> Result<Source> {
        self.source(shader, &format!("inputs:{name}"))
    }

    /// Reads the attribute that gives an input its value, whether or not a shader then takes its place.
    fn value<T: Default>(
        &mut self,
        shader: &Rc<Prim>,
        name: &str,
        read: impl FnOnce(&Attributes, &str) -> Result<T>,
    ) -> Result<T> {
        let Some(Port { prim, name }) = self.input(shader, name)?.value else { return Ok(T::default()) };
        let attributes = self.reading.attributes(&prim);
        let value = read(&attributes, &name);
        self.reading.warn_of_what_is_held(&attributes);
        value
    }

    pub fn numbers<const N: usize>(&mut self, shader: &Rc<Prim>, name: &str, default: [f64; N]) -> Result<[f64; N]> {
        let numbers = self.value(shader, name, |prim, name| prim.numbers(name))?;
        if !numbers.iter().all(|number| number.abs() < 1e9) {
            bail!("inputs:{name} is not finite");
        }
        Ok(numbers.first_chunk().copied().unwrap_or(default))
    }

    pub fn word(&mut self, shader: &Rc<Prim>, name: &str) -> Result<Option<String>> {
        self.value(shader, name, |prim, name| prim.token(name))
    }
}
