//! Values and metadata in a text layer.

use openusd::gf::f16;
use openusd::sdf::LayerOffset;

use super::{Parser, edit_called};
use crate::error::{Result, bail};
use crate::io::numbers::quoted;
use crate::io::usd::layer::{Edit, Fields, Target, Value};

/// How deep lists and dictionaries may nest.
const DEEPEST: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Component {
    Bool,
    Integer,
    Half,
    Float,
    Double,
}

/// What a type's name says about its numbers. Any name will do, so old types and future ones are read too.
#[derive(Clone, Copy)]
pub(super) struct Type {
    component: Component,
    /// How many numbers a tuple has, if the name says.
    width: Option<usize>,
    is_rotation: bool,
}

impl Type {
    /// That of metadata, which is not written with one.
    const ANY: Self = Self { component: Component::Double, width: None, is_rotation: false };

    pub fn called(name: &str) -> Self {
        let name = name.to_ascii_lowercase();
        let stem = name.trim_end_matches(['h', 'f', 'd', 'i']);
        let is_rotation = stem == "quat";
        let width = ["2", "3", "4"].iter().position(|digit| stem.ends_with(digit)).filter(|_| !stem.ends_with("64"));
        let suffix = if is_rotation || width.is_some() { &name[stem.len()..] } else { "" };
        let has = |word| name.contains(word);
        let component = match suffix {
            _ if name == "bool" => Component::Bool,
            _ if name.trim_start_matches('u').starts_with("int") || has("char") || has("index") => Component::Integer,
            "i" => Component::Integer,
            _ if suffix == "h" || has("half") => Component::Half,
            _ if suffix == "f" || has("float") => Component::Float,
            _ => Component::Double,
        };
        Self { component, width: if is_rotation { Some(4) } else { width.map(|index| index + 2) }, is_rotation }
    }
}

/// The atoms of a value, whatever brackets they came in.
#[derive(Default)]
struct Atoms {
    integers: Vec<i64>,
    reals: Vec<f64>,
    words: Vec<String>,
}

impl Parser<'_> {
    /// Adds any that follow in parentheses.
    pub(super) fn metadata(&mut self, fields: &mut Fields) -> Result<()> {
        if !self.scanner.eat(b'(') {
            return Ok(());
        }
        while self.scanner.has_more_before(b')')? {
            if self.scanner.is_at_string() {
                self.scanner.string()?;
                continue;
            }
            let mut name = self.scanner.name()?;
            let edit = edit_called(name).filter(|_| self.scanner.peek() != Some(b'='));
            if edit.is_some() {
                name = self.scanner.name()?;
            }
            self.scanner.expect(b'=')?;
            let value = match name {
                "references" | "payload" | "subLayers" => self.targets()?,
                _ => self.value(Type::ANY)?,
            };
            fields.add(name, edit.unwrap_or(Edit::Set), value);
        }
        Ok(())
    }

    fn targets(&mut self) -> Result<Value> {
        let mut targets = Vec::new();
        if self.scanner.eat(b'[') {
            while self.scanner.has_more_before(b']')? {
                targets.push(self.target()?);
            }
        } else if self.scanner.peek() == Some(b'N') {
            self.scanner.atom()?;
        } else {
            targets.push(self.target()?);
        }
        Ok(Value::Targets(targets))
    }

    fn target(&mut self) -> Result<Target> {
        let mut target = Target::default();
        match self.scanner.peek() {
            Some(b'@') => target.asset = self.scanner.asset()?,
            Some(b'<') => {}
            _ => return Err(self.scanner.unexpected("a file or a path")),
        }
        if self.scanner.peek() == Some(b'<') {
            target.path = self.absolute_path()?;
        }
        let mut fields = Fields::default();
        self.nested(|parser| parser.metadata(&mut fields))?;
        let number = |name| fields.get(name).and_then(Value::number);
        target.offset = LayerOffset { offset: number("offset").unwrap_or(0.0), scale: number("scale").unwrap_or(1.0) };
        Ok(target)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == DEEPEST {
            bail!(Limit: "values are nested deeper than the limit of {DEEPEST}");
        }
        self.nesting += 1;
        let result = read(self);
        self.nesting -= 1;
        result
    }

    /// Names, or paths.
    pub(super) fn words(&mut self) -> Result<Value> {
        self.value(Type::ANY)
    }

    pub(super) fn value(&mut self, kind: Type) -> Result<Value> {
        let mut atoms = Atoms::default();
        match self.scanner.peek() {
            Some(b'{') => return self.nested(Self::dictionary),
            Some(b'[' | b'(' | b'"' | b'\'' | b'@' | b'<') => self.atoms(kind, &mut atoms)?,
            _ => match self.scanner.atom()? {
                "None" => return Ok(Value::Blocked),
                // Changes to a weaker layer's array.
                "edit" => return self.scanner.skip_brackets(b'[', b']').map(|()| Value::Unread),
                word @ ("true" | "false") => return Ok(Value::Bool(word == "true")),
                word if kind.component == Component::Bool => return Ok(Value::Bool(word != "0")),
                word if word.starts_with(char::is_alphabetic) && word.parse::<f64>().is_err() => {
                    atoms.words.push(word.into());
                }
                word => atoms.add_number(word, kind.component)?,
            },
        }
        let Atoms { integers, mut reals, words } = atoms;
        Ok(match (integers.is_empty(), reals.is_empty(), words.is_empty()) {
            (true, true, _) => Value::Words(words),
            (false, _, true) => Value::Integers(integers),
            (_, false, true) if kind.is_rotation => {
                reals.chunks_mut(4).for_each(|quaternion| quaternion.rotate_left(1));
                Value::Rotations(reals)
            }
            (_, false, true) => Value::Reals(reals),
            _ => Value::Unread,
        })
    }

    fn atoms(&mut self, kind: Type, atoms: &mut Atoms) -> Result<()> {
        match self.scanner.peek() {
            Some(b'[') => self.nested(|parser| parser.bracketed(*b"[]", kind, atoms)).map(drop)?,
            Some(b'(') => {
                let count = self.nested(|parser| parser.bracketed(*b"()", kind, atoms))?;
                if let Some(width) = kind.width.filter(|&width| width != count) {
                    bail!("a tuple has {count} numbers, and its type has {width}");
                }
            }
            Some(b'{') => self.scanner.skip_brackets(b'{', b'}')?,
            Some(b'"' | b'\'') => atoms.words.push(self.scanner.string()?),
            Some(b'@') => atoms.words.push(self.scanner.asset()?),
            Some(b'<') => atoms.words.push(self.absolute_path()?),
            _ => atoms.add_number(self.scanner.atom()?, kind.component)?,
        }
        Ok(())
    }

    /// Returns how many items there were.
    fn bracketed(&mut self, [opening, closing]: [u8; 2], kind: Type, atoms: &mut Atoms) -> Result<usize> {
        self.scanner.expect(opening)?;
        let mut count = 0;
        while self.scanner.has_more_before(closing)? {
            self.atoms(kind, atoms)?;
            count += 1;
        }
        Ok(count)
    }

    /// A map from words to words, as relocates are, comes as a list in which they alternate.
    fn dictionary(&mut self) -> Result<Value> {
        self.scanner.expect(b'{')?;
        let (mut entries, mut pairs) = (Fields::default(), Atoms::default());
        while self.scanner.has_more_before(b'}')? {
            if self.scanner.is_at_string() || self.scanner.peek() == Some(b'<') {
                self.atoms(Type::ANY, &mut pairs)?;
                self.scanner.expect(b':')?;
                self.atoms(Type::ANY, &mut pairs)?;
                continue;
            }
            let kind = Type::called(self.scanner.name()?);
            self.array_mark()?;
            let key = if self.scanner.is_at_string() { self.scanner.string()? } else { self.scanner.name()?.into() };
            self.scanner.expect(b'=')?;
            entries.add(&key, Edit::Set, self.value(kind)?);
        }
        Ok(if pairs.words.is_empty() { Value::Dictionary(entries) } else { Value::Words(pairs.words) })
    }

    /// Takes the brackets after a type's name, if it has them.
    pub(super) fn array_mark(&mut self) -> Result<&'static str> {
        if self.scanner.eat(b'[') { self.scanner.expect(b']').map(|()| "[]") } else { Ok("") }
    }

    /// A path may be written from the prim that it is in.
    fn absolute_path(&mut self) -> Result<String> {
        let path = self.scanner.path()?;
        if path.is_empty() || path.starts_with('/') {
            return Ok(path.into());
        }
        let mut absolute = self.path.clone();
        for step in path.split('/') {
            match step {
                "." => {}
                ".." => absolute.truncate(absolute.rfind('/').unwrap_or(0)),
                _ if step.starts_with('.') => absolute += step,
                _ => absolute.extend(["/", step]),
            }
        }
        Ok(absolute)
    }
}

impl Atoms {
    fn add_number(&mut self, word: &str, component: Component) -> Result<()> {
        let real = || word.parse::<f64>().or_else(|_| bail!("{} is not a number", quoted(word)));
        match component {
            Component::Bool => self.integers.push(i64::from(!matches!(word, "0" | "false"))),
            Component::Integer => self.integers.push(word.parse().or_else(|_| real().map(|real| real as i64))?),
            Component::Half => self.reals.push(f16::from_f64(real()?).into()),
            Component::Float => self.reals.push(f64::from(real()? as f32)),
            Component::Double => self.reals.push(real()?),
        }
        Ok(())
    }
}
