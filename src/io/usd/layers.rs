//! Opens a stage. Each of its layers comes from the resolver, and passes through here on its way to `openusd`.
//!
//! `openusd` sees a package as a folder: `toy.usdz/parts/wheel.usdc`. So it opens no archive, and no file, by itself.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use openusd::ar::{self, Asset, ResolvedPath};
use openusd::sdf::{self, SpecType, Value};
use openusd::usd::Stage;
use rustc_hash::{FxHashMap, FxHashSet};

use super::package::Package;
use super::prim::failed;
use super::{binary, text};
use crate::error::{Error, Result, bail};
use crate::io::resolver::Resolver;

pub(super) fn open(bytes: &[u8], path: &Path, resolver: &Resolver) -> Result<Stage> {
    let root: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    let Some(name) = root.to_str() else { bail!("a USD file's name must be Unicode") };
    let file = File::new(bytes.to_vec(), &root)?;
    let layers = Layers { resolver: resolver.clone(), files: RefCell::default() };
    layers.files.borrow_mut().insert(root.clone(), Some(Ok(file)));

    Stage::builder().resolver(layers).open(name).map_err(|error| {
        match str::from_utf8(bytes).ok().filter(|text| text.starts_with("#usda")).and_then(text::broken_line) {
            Some(line) if error.root_cause().to_string().contains("()") => {
                Error::new("this is not USD's syntax").at_line(line)
            }
            Some(line) => failed(error.root_cause()).at_line(line),
            None => failed(error),
        }
    })
}

/// Counts among the scene's sources the files that its layers name and that were not needed, such as textures and what
/// another variant refers to.
pub(super) fn protect_named_files(stage: &Stage, resolver: &Resolver) {
    let mut files = FxHashSet::default();
    for identifier in stage.layer_identifiers() {
        let (Some(layer), path) = (stage.layer(&identifier), Path::new(&identifier)) else { continue };
        let Some(folder) = path.parent().filter(|_| !is_package(path)) else { continue };
        for spec in layer.data().spec_paths() {
            let names = files_named_at(layer.data(), &spec).into_iter().filter(|name| !name.is_empty());
            files.extend(names.map(|name| joined(folder, &name)));
        }
    }
    files.iter().for_each(|file| resolver.protect(file));
}

fn files_named_at(layer: &dyn sdf::AbstractData, spec: &sdf::Path) -> Vec<String> {
    let fields: &[&str] = match layer.spec_type(spec) {
        Some(SpecType::Prim | SpecType::Variant) => &["references", "payload"],
        Some(SpecType::Attribute) if spec.as_str().contains(".inputs:") => &["default"],
        _ => &[],
    };
    let mut names = Vec::new();
    for value in fields.iter().filter_map(|field| layer.try_field(spec, field).ok()?) {
        match &*value {
            Value::ReferenceListOp(list) => names.extend(list.iter().map(|target| target.asset_path.clone())),
            Value::PayloadListOp(list) => names.extend(list.iter().map(|target| target.asset_path.clone())),
            Value::Payload(target) => names.push(target.asset_path.clone()),
            Value::AssetPath(asset) => names.push(asset.as_str().to_owned()),
            _ => {}
        }
    }
    names
}

fn is_package(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("usdz"))
}

#[derive(Clone)]
enum File {
    /// Fit for `openusd` to read.
    Layer(Arc<[u8]>),
    Package(Rc<Package>),
}

impl File {
    fn new(bytes: Vec<u8>, path: &Path) -> Result<Self> {
        if is_package(path) {
            return Ok(Self::Package(Package::new(bytes)?.into()));
        }
        if bytes.starts_with(b"#usda") {
            return Ok(Self::Layer(text::respelled(&String::from_utf8_lossy(&bytes))?.as_bytes().into()));
        }
        if bytes.starts_with(openusd::usdc::MAGIC) && !binary::is_sound(&bytes) {
            bail!("the file is damaged: its counts or its names make no sense");
        }
        Ok(Self::Layer(bytes.into()))
    }
}

struct Layers {
    resolver: Resolver,
    /// Each is fetched once. None for one that is not there.
    files: RefCell<FxHashMap<PathBuf, Option<Result<File>>>>,
}

impl Layers {
    fn file(&self, path: &Path) -> Option<Result<File>> {
        if let Some(known) = self.files.borrow().get(path) {
            return known.clone();
        }
        let bytes = match self.package_around(path) {
            Some((folder, package)) => package.entry(path.strip_prefix(folder).ok()?),
            None => self.resolver.read(path).ok().map(Ok),
        };
        let file = bytes.map(|bytes| File::new(bytes?, path));
        self.files.borrow_mut().insert(path.to_owned(), file.clone());
        file
    }

    /// The innermost package that a path leads into.
    fn package_around<'a>(&self, path: &'a Path) -> Option<(&'a Path, Rc<Package>)> {
        for folder in path.ancestors().skip(1).filter(|folder| is_package(folder)) {
            if let Some(Ok(File::Package(package))) = self.file(folder) {
                return Some((folder, package));
            }
        }
        None
    }
}

/// `name` from `folder`, by its spelling alone, as in Pixar's library. `a.usdz[b.usda]` is a place in a package.
fn joined(folder: &Path, name: &str) -> PathBuf {
    let name = if name.ends_with(']') { name.trim_end_matches(']').replace('[', "/") } else { name.to_owned() };
    let mut path = folder.to_owned();
    for part in Path::new(&name).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => drop(path.pop()),
            _ => path.push(part),
        }
    }
    path
}

impl ar::Resolver for Layers {
    /// In a package, a name that is not found beside the layer that uses it is looked for from the package's root.
    fn create_identifier(&self, name: &str, anchor: Option<&ResolvedPath>) -> String {
        let Some(anchor) = anchor.filter(|_| !name.is_empty()) else { return name.to_owned() };
        let folder = anchor.parent().unwrap_or(Path::new(""));
        let mut path = joined(folder, name);
        if let Some((root, _)) = self.package_around(anchor) {
            let candidates = [folder, root].map(|folder| joined(folder, &name.replace('\\', "/")));
            path = candidates.into_iter().find(|candidate| self.file(candidate).is_some()).unwrap_or(path);
        }
        path.to_string_lossy().into_owned()
    }

    /// A package stands for its first layer.
    fn resolve(&self, name: &str) -> Option<ResolvedPath> {
        Some(ResolvedPath::new(match self.file(Path::new(name))? {
            Ok(File::Package(package)) => Path::new(name).join(&package.first_layer),
            _ => name.into(),
        }))
    }

    fn resolve_for_new_asset(&self, _: &str) -> Option<ResolvedPath> {
        None
    }

    fn open_asset(&self, path: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        match self.file(path) {
            Some(Ok(File::Layer(bytes))) => Ok(Box::new(Shared(Cursor::new(bytes)))),
            Some(Err(error)) => Err(io::Error::other(error)),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

struct Shared(Cursor<Arc<[u8]>>);

impl Read for Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Shared {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

impl Asset for Shared {
    fn size(&self) -> io::Result<u64> {
        Ok(self.0.get_ref().len() as u64)
    }
}
