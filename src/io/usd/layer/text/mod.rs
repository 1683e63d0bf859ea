//! Reads a text layer's prims, variants and properties. Line breaks mean nothing to it.

mod scanner;
mod values;

use self::scanner::Scanner;
use self::values::Type;
use super::{Edit, PrimSpec, Property, Specifier, Stored, Value};
use crate::error::{Result, bail};
use crate::io::numbers::quoted;
use crate::io::usd::depth::check_depth;

pub(super) fn read(text: &str) -> Result<PrimSpec> {
    let text = text.trim_start_matches('\u{feff}');
    if !["#usda", "#sdf"].iter().any(|header| text.trim_start().starts_with(header)) {
        bail!("this is not a USD layer, which starts with `#usda` or `PXR-USDC`");
    }
    let mut parser = Parser { scanner: Scanner::new(text), path: String::new(), depth: 0, nesting: 0 };
    parser.layer().map_err(|error| error.at_line(parser.scanner.line()))
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    /// That of the prim that is being read, with no variants.
    path: String,
    /// Of prims and variants, and of values.
    depth: usize,
    nesting: usize,
}

fn edit_called(word: &str) -> Option<Edit> {
    Edit::ALL.into_iter().find(|edit| edit.keyword() == word)
}

impl Parser<'_> {
    fn layer(&mut self) -> Result<PrimSpec> {
        let mut root = PrimSpec::default();
        self.metadata(&mut root.fields)?;
        while self.scanner.peek().is_some() {
            if !self.scanner.eat(b';') {
                self.statement(&mut root)?;
            }
        }
        Ok(root)
    }

    /// The metadata and the body of a prim or a variant.
    fn contents(&mut self, mut spec: PrimSpec) -> Result<PrimSpec> {
        self.depth += 1;
        check_depth(self.depth)?;
        self.metadata(&mut spec.fields)?;
        self.scanner.expect(b'{')?;
        while self.scanner.has_more_before(b'}')? {
            self.statement(&mut spec)?;
        }
        self.depth -= 1;
        Ok(spec)
    }

    fn statement(&mut self, spec: &mut PrimSpec) -> Result<()> {
        let mut word = self.scanner.name()?;
        let edit = edit_called(word);
        if edit.is_some() {
            word = self.scanner.name()?;
        }
        match word {
            "def" => self.prim(Specifier::Def, spec),
            "over" => self.prim(Specifier::Over, spec),
            "class" => self.prim(Specifier::Class, spec),
            "variantSet" => self.variant_set(spec),
            "nameChildren" | "rootPrims" | "properties" if edit.is_some() => {
                self.scanner.expect(b'=')?;
                let field = if word == "properties" { "propertyOrder" } else { "primOrder" };
                spec.fields.add(field, Edit::Set, self.words()?);
                Ok(())
            }
            _ if self.depth == 0 => bail!("a prim should come here, and not {}", quoted(word)),
            _ => {
                while matches!(word, "custom" | "uniform" | "varying" | "config") {
                    word = self.scanner.name()?;
                }
                self.property(word, edit.unwrap_or(Edit::Set), spec)
            }
        }
    }

    fn prim(&mut self, specifier: Specifier, parent: &mut PrimSpec) -> Result<()> {
        let mut type_name = String::new();
        while !self.scanner.is_at_string() {
            type_name += self.scanner.name()?;
            if !self.scanner.eat(b'.') {
                break;
            }
            type_name.push('.');
        }
        let (name, outer) = (self.scanner.string()?, self.path.len());
        self.path.extend(["/", &name]);
        let child = self.contents(PrimSpec { specifier, type_name, ..PrimSpec::default() })?;
        self.path.truncate(outer);
        parent.add_child(name, child)
    }

    fn variant_set(&mut self, spec: &mut PrimSpec) -> Result<()> {
        let set = self.scanner.string()?;
        self.scanner.expect(b'=')?;
        self.scanner.expect(b'{')?;
        while self.scanner.has_more_before(b'}')? {
            let name = self.scanner.string()?;
            spec.add_variant(&set, &name, self.contents(PrimSpec::default())?)?;
        }
        Ok(())
    }

    fn property(&mut self, type_name: &str, edit: Edit, spec: &mut PrimSpec) -> Result<()> {
        let (kind, array_mark) = (Type::called(type_name), self.array_mark()?);
        let property = spec.properties.entry(self.scanner.name()?.into()).or_default();
        if type_name != "rel" {
            property.type_name = [type_name, array_mark].concat();
        }
        let part = if self.scanner.eat(b'.') { self.scanner.name()? } else { "default" };
        if self.scanner.eat(b'=') {
            match part {
                "timeSamples" => property.samples = self.samples(kind)?,
                "spline" => {
                    self.scanner.skip_brackets(b'{', b'}')?;
                    property.fields.add(part, edit, Value::Unread);
                }
                _ if part == "connect" || type_name == "rel" => {
                    property.fields.add(Property::TARGETS, edit, self.words()?);
                }
                "default" => property.default = Some(Stored::Ready(self.value(kind)?)),
                _ => bail!("an attribute has no {}", quoted(part)),
            }
        }
        self.metadata(&mut property.fields)
    }

    fn samples(&mut self, kind: Type) -> Result<Vec<(f64, Stored)>> {
        self.scanner.expect(b'{')?;
        let mut samples = Vec::new();
        while self.scanner.has_more_before(b'}')? {
            let word = self.scanner.atom()?;
            let Ok(time) = word.parse() else { bail!("{} is not a time code", quoted(word)) };
            self.scanner.expect(b':')?;
            samples.push((time, Stored::Ready(self.value(kind)?)));
        }
        Ok(samples)
    }
}
