//! The table of file formats. A new one is a module beside this, and a row here.

use std::io::Write;
use std::path::Path;

use super::mesh_writer::MeshFormat;
use super::output::Output;
use super::paths::extension;
use super::resolver::Resolver;
use super::{encoding, glb, gltf, obj, patches, ply, step, stl, usd};
use crate::error::{Error, ErrorKind, Result, Warnings};
use crate::scene::Scene;

/// Takes a file's contents and its name, which locates what it refers to.
type Read = fn(&[u8], &Path, &Resolver, &mut Warnings) -> Result<Scene>;

/// Writes control geometry, and warns of whatever the format cannot hold.
type Save = fn(&Scene, &mut Output, &mut Warnings) -> Result<()>;

struct Format {
    name: &'static str,
    extensions: &'static [&'static str],
    read: Option<Read>,
    save: Option<Save>,
    export: Option<MeshFormat>,
}

static FORMATS: &[Format] = &[
    Format { name: "OBJ", extensions: &["obj"], read: Some(read_text), save: Some(obj::save), export: Some(obj::MESH) },
    Format { name: "Bézier patches", extensions: &["bpt", "bez"], read: Some(read_text), save: None, export: None },
    Format { name: "USDA", extensions: &["usda"], read: Some(usd::read), save: Some(save_usda), export: None },
    Format { name: "USD", extensions: &["usd", "usdc", "usdz"], read: Some(usd::read), save: None, export: None },
    Format { name: "STEP", extensions: &["step", "stp", "p21"], read: Some(step::read), save: None, export: None },
    Format { name: "PLY", extensions: &["ply"], read: Some(ply::read), save: None, export: Some(ply::MESH) },
    Format { name: "STL", extensions: &["stl"], read: Some(stl::read), save: None, export: Some(stl::MESH) },
    Format { name: "GLB", extensions: &["glb"], read: Some(gltf::read), save: None, export: Some(glb::MESH) },
    Format { name: "glTF", extensions: &["gltf"], read: Some(gltf::read), save: None, export: None },
];

const PLAIN_MESHES: [&str; 4] = ["PLY", "STL", "GLB", "glTF"];

/// OBJ, patch and STEP files come under any extension or none, so they are told apart by their contents.
fn read_text(bytes: &[u8], path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    let (text, _) = encoding::decode(bytes)?;
    if step::looks_like_one(&text) {
        return step::read(bytes, path, resolver, warnings);
    }
    let model = if patches::looks_like_one(&text) {
        patches::read(&text)?
    } else {
        obj::read(&text, path, resolver, warnings)?
    };
    Ok(Scene::from(&model))
}

fn save_usda(scene: &Scene, output: &mut Output, warnings: &mut Warnings) -> Result<()> {
    let text = usd::write(scene, &mut |texture| super::textures::link(output, texture), warnings)?;
    Ok(output.write_all(text.as_bytes())?)
}

fn format_of(path: &Path) -> Option<&'static Format> {
    format_with(&extension(path))
}

fn format_with(extension: &str) -> Option<&'static Format> {
    FORMATS.iter().find(|format| format.extensions.contains(&extension))
}

pub(super) fn reader(path: &Path) -> Read {
    format_of(path).and_then(|format| format.read).unwrap_or(read_text)
}

/// Whether it is read as a plain mesh, and so never written back.
pub(super) fn is_plain_mesh(path: &Path) -> bool {
    format_of(path).is_some_and(|format| PLAIN_MESHES.contains(&format.name))
}

pub(super) fn saver(path: &Path) -> Result<Save> {
    let format = format_of(path);
    format
        .and_then(|format| format.save)
        .ok_or_else(|| refusal("control geometry", FileAction::Save, format).in_file(path))
}

/// The format's name, and how it holds triangles.
pub(crate) fn exporter(path: &Path) -> Result<(&'static str, &'static MeshFormat)> {
    exporter_with(&extension(path)).map_err(|error| error.in_file(path))
}

/// The same by an extension, in lower case and with no dot.
pub(crate) fn exporter_with(extension: &str) -> Result<(&'static str, &'static MeshFormat)> {
    let format = format_with(extension);
    let found = format.and_then(|format| Some((format.name, format.export.as_ref()?)));
    found.ok_or_else(|| refusal("triangles", FileAction::Export, format))
}

fn refusal(what: &str, action: FileAction, asked_for: Option<&Format>) -> Error {
    let mut extensions = action.extensions();
    let last = extensions.pop().unwrap_or_default();
    let mut cause = format!("{what} can be written as .{} or .{last}", extensions.join(", ."));
    if asked_for.is_some_and(|format| format.save.is_some()) {
        cause += "; for the control geometry, use --cage or Save As";
    }
    Error::new(cause).with_kind(ErrorKind::Unsupported)
}

/// Something that is done with a file, and so a choice of formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileAction {
    /// Reading a scene, with [`Scene::open`].
    Open,
    /// Writing control geometry, with [`Scene::save`].
    Save,
    /// Writing triangles, with [`Scene::export`].
    Export,
}

impl FileAction {
    /// The extensions of its formats, in lower case and with no dot, as a file dialog wants them.
    pub fn extensions(self) -> Vec<&'static str> {
        let serves = |format: &&Format| match self {
            Self::Open => format.read.is_some(),
            Self::Save => format.save.is_some(),
            Self::Export => format.export.is_some(),
        };
        FORMATS.iter().filter(serves).flat_map(|format| format.extensions).copied().collect()
    }

    /// Checks a file's name before any work is done. A file of any name may be opened.
    ///
    /// # Errors
    /// If its extension names no format for this. The message lists those that there are.
    pub fn check(self, path: impl AsRef<Path>) -> Result<()> {
        match self {
            Self::Open => Ok(()),
            Self::Save => saver(path.as_ref()).map(drop),
            Self::Export => exporter(path.as_ref()).map(drop),
        }
    }
}
