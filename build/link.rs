//! Follows the imports of an entry point to make one module of plain WGSL, numbers its bindings and validates it.

use std::borrow::Cow;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use wesl::syntax::{
    AccessMode, AddressSpace, Attribute, Declaration, DeclarationKind, Expression, GlobalDeclaration,
    LiteralExpression, TranslationUnit,
};
use wesl::{CompileOptions, CompileResult, EscapeMangler, ModulePath, ResolveError, Resolver};

use crate::Result;
use crate::files::{Entry, File, Files, IMPORT_OF_VARIANT, is_bound, module_path, name_of};
use crate::reflect::Reflection;

/// A stage or a pass, for one variant if it uses an interface.
pub struct Linked<'a> {
    /// The interface, and the name of the variant.
    pub variant: Option<(&'a File, &'a str)>,
    pub wgsl: String,
    pub reflection: Reflection<'a>,
    /// The linked name of everything in it.
    pub declarations: Vec<String>,
}

/// Links `entry` once, or once for each variant of the interface that it uses.
pub fn program<'a>(files: &'a Files, file: &File, entry: &Entry) -> Result<Vec<Linked<'a>>> {
    let keep = match entry {
        Entry::Compute(name) => vec![name.clone()],
        Entry::Render { vertex, fragment } => vec![vertex.clone(), fragment.clone()],
    };
    let link_variant = |variant| link(&Sources { files, variant, root: "" }, &module_path(&file.path), &keep);
    let finish = |syntax, variant: Option<(&File, &str)>| {
        let within = variant.map(|(_, name)| format!(" with {name}")).unwrap_or_default();
        finish(files, syntax).map_err(|error| format!("{}, {}{within}: {error}", file.location.display(), keep[0]))
    };

    let first = link_variant(0)?;
    let used = first.modules.iter().filter_map(|path| files.get(path));
    let interfaces: Vec<&File> = used.filter(|file| !file.variants.is_empty()).collect();
    let interface = match interfaces[..] {
        [] => return Ok(vec![finish(first.syntax, None)?]),
        [interface] => interface,
        _ => Err(format!("{}: {} uses more than one interface", file.location.display(), keep[0]))?,
    };
    let mut first = Some(first);
    let mut all = Vec::new();
    for (index, name) in interface.variants.iter().enumerate() {
        let linked = first.take().map_or_else(|| link_variant(index), Ok)?;
        let variant = Some((interface, name.as_str()));
        all.push(Linked { variant, ..finish(linked.syntax, variant)? });
    }
    Ok(all)
}

/// One module with every resource and shared constant of every file, and the types that they need.
pub fn shared(files: &Files) -> Result<(naga::Module, Vec<String>)> {
    let mut root = String::from("fn everything() {\n");
    for file in files.all() {
        for name in file.resources.iter().chain(&file.shared_constants) {
            root += &format!("    {{ let it = {}::{name}; }}\n", module_path(&file.path));
        }
    }
    root += "}";
    let sources = Sources { files, variant: 0, root: &root };
    let mut syntax = link(&sources, &ModulePath::new_root(), &["everything".into()])?.syntax;
    syntax.global_declarations.retain(|declaration| !declaration.is_function());
    number_bindings(&mut syntax);
    // A resource counts as used only once a program binds it.
    let constants = files.all().flat_map(|file| file.shared_constants.iter().map(|name| file.linked_name(name)));
    Ok((validate(&syntax.to_string())?.0, constants.collect()))
}

/// Gives the linker the text of each file.
struct Sources<'a> {
    files: &'a Files,
    /// Which variant an interface gets.
    variant: usize,
    /// The text of the module `package`, which is no file.
    root: &'a str,
}

impl Resolver for Sources<'_> {
    fn resolve_source<'a>(&'a self, path: &ModulePath) -> Result<Cow<'a, str>, ResolveError> {
        if path.is_root() {
            return Ok(self.root.into());
        }
        let missing = || ResolveError::ModuleNotFound(path.clone(), "there is no such file in shaders/".into());
        let file = self.files.get(path).ok_or_else(missing)?;
        Ok(match file.variants.get(self.variant) {
            Some(name) => file.source.replace(IMPORT_OF_VARIANT, &format!("import {path}::{name} as variant;")).into(),
            None => file.source.as_str().into(),
        })
    }

    fn display_name(&self, path: &ModulePath) -> Option<String> {
        Some(self.files.get(path)?.location.display().to_string())
    }
}

fn link(sources: &Sources, root: &ModulePath, keep: &[String]) -> Result<CompileResult> {
    let options = CompileOptions {
        keep: Some(keep.to_vec()),
        mangle_root: true,
        condcomp: false,
        validate: false,
        ..Default::default()
    };
    Ok(wesl::compile_sourcemap(root, sources, &EscapeMangler, &options).map_err(|error| error.to_string())?)
}

fn finish(files: &Files, mut syntax: TranslationUnit) -> Result<Linked<'_>> {
    number_bindings(&mut syntax);
    let (module, info) = validate(&syntax.to_string())?;
    let reflection = Reflection::of(files, &module, &info)?;
    // A buffer is declared once for all stages. Those that only read it say so, and may then bind it twice.
    for (declaration, binding) in bound_declarations(&mut syntax).zip(&reflection.bindings) {
        if binding.is_read_only_storage {
            declaration.kind = DeclarationKind::Var(Some((AddressSpace::Storage, Some(AccessMode::Read))));
        }
    }
    let declarations = syntax.global_declarations.iter().filter_map(|declaration| name_of(declaration)).collect();
    Ok(Linked { variant: None, wgsl: syntax.to_string(), reflection, declarations })
}

fn bound_declarations(syntax: &mut TranslationUnit) -> impl Iterator<Item = &mut Declaration> {
    syntax.global_declarations.iter_mut().filter_map(|declaration| match declaration.node_mut() {
        GlobalDeclaration::Declaration(it) if is_bound(it) => Some(it),
        _ => None,
    })
}

/// Every program has one bind group, numbered from zero.
fn number_bindings(syntax: &mut TranslationUnit) {
    let number = |value| Expression::Literal(LiteralExpression::AbstractInt(value)).into();
    for (binding, declaration) in (0..).zip(bound_declarations(syntax)) {
        declaration.attributes.push(Attribute::Group(number(0)).into());
        declaration.attributes.push(Attribute::Binding(number(binding)).into());
    }
}

/// Allows no capability beyond core WebGPU.
pub fn validate(wgsl: &str) -> Result<(naga::Module, ModuleInfo)> {
    let module = naga::front::wgsl::parse_str(wgsl).map_err(|error| error.emit_to_string(wgsl))?;
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
    let info = validator.validate(&module).map_err(|error| error.emit_to_string(wgsl))?;
    Ok((module, info))
}
