//! Reads the files under `shaders/`, and lists what each declares.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use wesl::syntax::{
    AddressSpace, Attribute, Declaration, DeclarationKind, GlobalDeclaration, ImportContent, PathOrigin,
    TranslationUnit,
};
use wesl::{Diagnostic, EscapeMangler, Mangler, ModulePath, SyntaxUtil};

use crate::Result;

/// A file with this line is an interface. Each file or folder in the folder of the same name is one of its variants.
pub const IMPORT_OF_VARIANT: &str = "import self::variant;";

/// What a program starts from.
pub enum Entry {
    Compute(String),
    Render { vertex: String, fragment: String },
}

pub struct File {
    /// Its folders under `shaders/`, and its name without the extension.
    pub path: Vec<String>,
    pub location: PathBuf,
    pub source: String,
    pub entries: Vec<Entry>,
    /// Its buffers, textures, samplers and overrides.
    pub resources: Vec<String>,
    /// The constants whose type is written out, which are those that Rust gets.
    pub shared_constants: Vec<String>,
    /// Empty unless it is an interface.
    pub variants: Vec<String>,
    declarations: Vec<String>,
    imports: Vec<String>,
}

impl File {
    fn read(location: PathBuf, path: Vec<String>) -> Result<Self> {
        let source = std::fs::read_to_string(&location)?;
        let explain = |diagnostic: Diagnostic<wesl::Error>| {
            let name = location.display().to_string();
            diagnostic.with_module_path(module_path(&path), Some(name)).with_source(source.clone()).to_string()
        };
        let mut syntax = source.parse::<TranslationUnit>().map_err(|error| explain(error.into()))?;
        let mut variants = Vec::new();
        if source.contains(IMPORT_OF_VARIANT) {
            variants = children(&location.with_extension(""))?.into_iter().map(|(name, _)| name).collect();
        } else {
            // This finds a missing import at its line. In an interface it would take `variant::f` in `f` for recursion.
            syntax.retarget_idents();
            wesl::validate_wesl(&syntax).map_err(explain)?;
        }
        let mut file = Self {
            path,
            location,
            source,
            variants,
            entries: Vec::new(),
            resources: Vec::new(),
            shared_constants: Vec::new(),
            declarations: Vec::new(),
            imports: Vec::new(),
        };
        for import in &syntax.imports {
            add_imported_names(&import.content, &mut file.imports);
        }
        file.list_declarations(&syntax)?;
        Ok(file)
    }

    fn list_declarations(&mut self, syntax: &TranslationUnit) -> Result<()> {
        let (mut vertex, mut fragment) = (Vec::new(), Vec::new());
        for declaration in &syntax.global_declarations {
            let Some(name) = name_of(declaration) else { continue };
            self.declarations.push(name.clone());
            match declaration.node() {
                GlobalDeclaration::Declaration(it) if is_bound(it) || it.kind == DeclarationKind::Override => {
                    self.resources.push(name);
                }
                GlobalDeclaration::Declaration(it) if it.kind == DeclarationKind::Const && it.ty.is_some() => {
                    self.shared_constants.push(name);
                }
                GlobalDeclaration::Function(function) => {
                    for attribute in &function.attributes {
                        match attribute.node() {
                            Attribute::Compute => self.entries.push(Entry::Compute(name.clone())),
                            Attribute::Vertex => vertex.push(name.clone()),
                            Attribute::Fragment => fragment.push(name.clone()),
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
        }
        match (&vertex[..], &fragment[..]) {
            ([], []) => {}
            ([vertex], [fragment]) => {
                self.entries.push(Entry::Render { vertex: vertex.clone(), fragment: fragment.clone() });
            }
            _ => Err(format!("{}: a pass has one @vertex and one @fragment function", self.location.display()))?,
        }
        Ok(())
    }

    /// What one of its declarations is called in linked WGSL.
    pub fn linked_name(&self, name: &str) -> String {
        EscapeMangler.mangle(&module_path(&self.path), name)
    }
}

pub struct Files {
    files: BTreeMap<Vec<String>, File>,
    /// For each linked name, its file and its name there.
    origins: BTreeMap<String, (Vec<String>, String)>,
}

impl Files {
    pub fn read(folder: &Path) -> Result<Self> {
        let mut files = Self { files: BTreeMap::new(), origins: BTreeMap::new() };
        files.add_folder(folder, &[])?;
        Ok(files)
    }

    fn add_folder(&mut self, folder: &Path, parents: &[String]) -> Result<()> {
        for (name, location) in children(folder)? {
            let path = [parents, &[name]].concat();
            if location.is_dir() {
                self.add_folder(&location, &path)?;
                continue;
            }
            let file = File::read(location, path.clone())?;
            for name in &file.declarations {
                self.origins.insert(file.linked_name(name), (path.clone(), name.clone()));
            }
            self.files.insert(path, file);
        }
        Ok(())
    }

    pub fn all(&self) -> impl Iterator<Item = &File> {
        self.files.values()
    }

    pub fn get(&self, path: &ModulePath) -> Option<&File> {
        self.files.get(&path.components)
    }

    /// The file that declares a name of linked WGSL, and the name that it has there.
    pub fn origin(&self, linked_name: Option<&String>) -> Option<(&File, &str)> {
        let (path, name) = self.origins.get(linked_name?)?;
        Some((&self.files[path], name))
    }

    /// Only what a program reaches is validated, so anything else could rot unseen.
    pub fn warn_of_dead_code(&self, used: &BTreeSet<String>) {
        for file in self.all() {
            let location = file.location.display();
            for name in file.declarations.iter().filter(|name| !used.contains(&file.linked_name(name))) {
                println!("cargo::warning={location}: no stage or pass uses `{name}`");
            }
            let code = file.source.lines().filter_map(|line| line.split("//").next());
            let words: Vec<&str> =
                code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
            for name in file.imports.iter().filter(|name| words.iter().filter(|word| word == name).count() == 1) {
                println!("cargo::warning={location}: `{name}` is imported and not used");
            }
        }
    }
}

/// The folders and shader files in a folder, in order, with their names.
fn children(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let mut children = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let location = entry?.path();
        let name = location.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let is_shader = location.extension().is_some_and(|extension| extension == "wesl");
        if !name.starts_with('.') && (is_shader || location.is_dir()) {
            children.push((name, location));
        }
    }
    children.sort();
    Ok(children)
}

fn add_imported_names(content: &ImportContent, names: &mut Vec<String>) {
    match content {
        ImportContent::Item(item) => names.push(item.rename.as_ref().unwrap_or(&item.ident).to_string()),
        ImportContent::Collection(imports) => {
            for import in imports {
                add_imported_names(&import.content, names);
            }
        }
    }
}

pub fn module_path(path: &[String]) -> ModulePath {
    ModulePath::new(PathOrigin::Absolute, path.to_vec())
}

pub fn name_of(declaration: &GlobalDeclaration) -> Option<String> {
    match declaration {
        GlobalDeclaration::Declaration(it) => Some(it.ident.to_string()),
        GlobalDeclaration::TypeAlias(it) => Some(it.ident.to_string()),
        GlobalDeclaration::Struct(it) => Some(it.ident.to_string()),
        GlobalDeclaration::Function(it) => Some(it.ident.to_string()),
        GlobalDeclaration::Void | GlobalDeclaration::ConstAssert(_) => None,
    }
}

/// Whether a declaration is of a buffer, a texture or a sampler.
pub fn is_bound(declaration: &Declaration) -> bool {
    matches!(declaration.kind, DeclarationKind::Var(None | Some((AddressSpace::Storage | AddressSpace::Uniform, _))))
}
