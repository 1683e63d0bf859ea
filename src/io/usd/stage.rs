//! A stage: its layers, and `openusd`, which works out how their arcs compose.
//!
//! A package is seen as a folder: `toy.usdz/parts/wheel.usdc`. So `openusd` opens no archive, and no file, by itself.

use std::cell::RefCell;
use std::io::{self, Cursor};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use openusd::ar::{self, Asset, ResolvedPath};
use rustc_hash::FxHashMap;

use super::failed;
use super::layer::{self, PrimSpec, outline};
use super::package::Package;
use crate::error::{Result, bail};
use crate::io::paths::extension;
use crate::io::resolver::Resolver;

/// Ends the name of each layer's outline, so that `openusd` takes it for text whatever the layer is.
const OUTLINE: &str = ".usda";

pub(super) struct Layer {
    path: PathBuf,
    pub root: Rc<PrimSpec>,
}

impl Layer {
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

pub(super) struct Stage {
    pub composer: openusd::usd::Stage,
    pub root: Rc<Layer>,
    files: Files,
}

impl Stage {
    pub fn open(bytes: &[u8], path: &Path, resolver: &Resolver) -> Result<Self> {
        let path: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
        let Some(name) = path.to_str() else { bail!("a USD file's name must be Unicode") };
        let files = Files { resolver: resolver.clone(), known: Rc::default() };
        files.known.borrow_mut().insert(path.clone(), Some(Ok(File::new(bytes.to_vec(), &path)?)));
        let Some(root) = files.layer(&path).transpose()? else { bail!("the package's first layer cannot be found") };
        let composer = openusd::usd::Stage::builder().resolver(files.clone()).open(name).map_err(failed)?;
        Ok(Self { composer, root, files })
    }

    /// By the name that `openusd` knows it by.
    pub fn layer(&self, identifier: &str) -> Option<Rc<Layer>> {
        self.files.layer(identifier.as_ref())?.ok()
    }

    /// One that another names.
    pub fn layer_named(&self, name: &str, by: &Layer) -> Option<Rc<Layer>> {
        self.files.layer(&self.files.locate(name, &by.path))?.ok()
    }

    /// Where to look for a file that a layer names.
    pub fn locate(&self, name: &str, by: &Layer) -> PathBuf {
        self.files.locate(name, &by.path)
    }

    /// None unless the path leads to a file in a package.
    pub fn packaged(&self, path: &Path) -> Option<Result<Vec<u8>>> {
        self.files.packaged(path)
    }

    /// What could not be composed, in a user's words.
    pub fn faults(&self) -> Vec<String> {
        let (known, mut faults) = (self.files.known.borrow(), Vec::new());
        for (path, error) in known.iter().filter_map(|(path, file)| Some((path, file.as_ref()?.as_ref().err()?))) {
            faults.push(error.clone().in_file(path).to_string());
        }
        faults.sort();
        let others = self.composer.composition_errors().into_iter().map(|fault| fault.to_string());
        faults.extend(others.filter(|fault| !fault.contains(UNREADABLE)));
        faults
    }

    /// Counts among the scene's sources the files that its layers name and that were not needed, such as what another
    /// variant refers to.
    pub fn protect_named_files(&self) {
        for (path, file) in self.files.known.borrow().iter() {
            let (Some(Ok(File::Layer(layer))), Some(folder)) = (file, path.parent()) else { continue };
            let mut names = Vec::new();
            layer.root.list_named_files(&mut names);
            names.sort_unstable();
            names.dedup();
            for name in names.iter().filter(|name| !name.is_empty()) {
                self.files.resolver.protect(&joined(folder, name));
            }
        }
    }
}

/// What `openusd` is told of a layer whose own error says more.
const UNREADABLE: &str = "the layer could not be read";

fn is_package(path: &Path) -> bool {
    extension(path) == "usdz"
}

#[derive(Clone)]
enum File {
    Layer(Rc<Layer>),
    Package(Rc<Package>),
}

impl File {
    fn new(bytes: Vec<u8>, path: &Path) -> Result<Self> {
        Ok(match &*extension(path) {
            "usdz" => Self::Package(Package::new(bytes)?.into()),
            "mtlx" => bail!(Unsupported: "MaterialX is not read"),
            "abc" => bail!(Unsupported: "Alembic is not read"),
            _ => Self::Layer(Layer { path: path.to_owned(), root: layer::read(bytes)?.into() }.into()),
        })
    }
}

/// Clones share what has been read.
#[derive(Clone)]
struct Files {
    resolver: Resolver,
    /// Each is fetched once. None for one that is not there.
    known: Rc<RefCell<FxHashMap<PathBuf, Option<Result<File>>>>>,
}

impl Files {
    fn file(&self, path: &Path) -> Option<Result<File>> {
        if let Some(known) = self.known.borrow().get(path) {
            return known.clone();
        }
        let bytes = match self.package_around(path) {
            Some(_) => self.packaged(path),
            None => self.resolver.read(path).ok().map(Ok),
        };
        let file = bytes.map(|bytes| File::new(bytes?, path));
        self.known.borrow_mut().insert(path.to_owned(), file.clone());
        file
    }

    /// A package stands for its first layer.
    fn layer(&self, path: &Path) -> Option<Result<Rc<Layer>>> {
        match self.file(path)? {
            Ok(File::Layer(layer)) => Some(Ok(layer)),
            Ok(File::Package(package)) => self.layer(&path.join(&package.first_layer)),
            Err(error) => Some(Err(error)),
        }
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

    fn packaged(&self, path: &Path) -> Option<Result<Vec<u8>>> {
        let (folder, package) = self.package_around(path)?;
        package.entry(path.strip_prefix(folder).ok()?)
    }

    /// In a package, a name that is not found beside the layer that uses it is looked for from the package's root.
    fn locate(&self, name: &str, layer: &Path) -> PathBuf {
        let (name, folder) = (name.replace('\\', "/"), layer.parent().unwrap_or(Path::new("")));
        let beside = joined(folder, &name);
        let Some((root, package)) = self.package_around(layer) else { return beside };
        let is_there = |path: &Path| path.strip_prefix(root).is_ok_and(|inside| package.has(inside));
        let from_root = joined(root, &name);
        if !is_there(&beside) && is_there(&from_root) { from_root } else { beside }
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

impl ar::Resolver for Files {
    fn create_identifier(&self, name: &str, anchor: Option<&ResolvedPath>) -> String {
        match anchor.filter(|_| !name.is_empty()) {
            Some(anchor) => self.locate(name, anchor).to_string_lossy().into_owned(),
            None => name.to_owned(),
        }
    }

    fn resolve(&self, name: &str) -> Option<ResolvedPath> {
        let path = self.layer(name.as_ref())?.map_or_else(|_| name.into(), |layer| layer.path.clone());
        Some(ResolvedPath::new(format!("{}{OUTLINE}", path.display())))
    }

    fn resolve_for_new_asset(&self, _: &str) -> Option<ResolvedPath> {
        None
    }

    fn open_asset(&self, outline: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        match outline.to_str().and_then(|name| self.layer(name.strip_suffix(OUTLINE)?.as_ref())) {
            Some(Ok(layer)) => Ok(Box::new(Cursor::new(outline::write(&layer.root).into_bytes()))),
            _ => Err(io::Error::other(UNREADABLE)),
        }
    }
}
