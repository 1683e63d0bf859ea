//! Writes how faces look. A material that is only a colour becomes a `displayColor`, and any other a `Material` prim.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{Affine2, Vec3};

use super::text::{Siblings, Text, number, tuple};
use crate::error::{Result, Warnings};
use crate::io::numbers::quoted;
use crate::io::usd::library::colour_material;
use crate::io::usd::materials::{CHANNELS, HIGHLIGHT_PER_REFLECTANCE, WRAPS};
use crate::scene::{Looks, Map, Material, Scene, Texture};

/// Gives the path by which the layer should name a texture.
pub(in crate::io) type Link<'a> = &'a mut dyn FnMut(&Arc<Texture>) -> Result<String>;

pub(super) struct Paint<'a> {
    pub looks: &'a Looks,
    /// The name of the prim that holds the materials. No node's or group's name starts with it.
    scope: String,
    /// For each material, the path of its prim if it has one.
    paths: Vec<Option<String>>,
    /// For each material, whether some cage tints it with colours of its own.
    is_tinted: Vec<bool>,
}

impl<'a> Paint<'a> {
    pub fn new(scene: &'a Scene, root: &str) -> Self {
        let (looks, mut scope) = (&*scene.looks, String::from("Materials"));
        let groups = looks.subsets.iter().filter_map(|subset| subset.group.as_deref());
        let names = scene.nodes().iter().map(|node| node.name()).chain(groups);
        if let Some(longest) = names.filter(|name| name.starts_with(&scope)).map(str::len).max() {
            scope += &"_".repeat(longest);
        }
        let mut siblings = Siblings::default();
        let path = |(index, material): (usize, &'a Arc<Material>)| {
            let is_colour = **material == colour_material(index, material.diffuse, material.opacity);
            let path = || format!("/{root}/{scope}/{}", siblings.name(&material.name).identifier);
            (material.is_defined && !is_colour).then(path)
        };
        let (paths, mut is_tinted) =
            (looks.materials.iter().enumerate().map(path).collect(), vec![false; looks.materials.len()]);
        for cage in scene.cages().filter(|cage| !cage.data.colours.is_empty()) {
            cage.data
                .subsets
                .iter()
                .filter_map(|&subset| looks.material_of(subset))
                .for_each(|it| is_tinted[it] = true);
        }
        Self { looks, scope, paths, is_tinted }
    }

    fn path_of(&self, subset: u32) -> Option<&str> {
        self.paths[self.looks.material_of(subset)?].as_deref()
    }

    /// The material that all of some faces have.
    pub fn shared_material(&self, subsets: &[u32]) -> Option<usize> {
        let first = self.looks.material_of(*subsets.first()?)?;
        subsets.iter().all(|&subset| self.looks.material_of(subset) == Some(first)).then_some(first)
    }

    /// That of the prim that has these faces.
    pub fn metadata(&self, subsets: &[u32]) -> Option<String> {
        let is_bound = self.shared_material(subsets).is_some_and(|material| self.paths[material].is_some());
        is_bound.then(|| "prepend apiSchemas = [\"MaterialBindingAPI\"]".into())
    }

    /// A program that reads no materials still shows the base colours, unless the prim `has_colours` of its own.
    pub fn faces(&self, text: &mut Text, subsets: &[u32], has_colours: bool) -> Result<()> {
        let is_shared = self.shared_material(subsets).is_some();
        let (faces, rate) = if is_shared { (&subsets[..1], "constant") } else { (subsets, "uniform") };
        let clay = Material::clay("");
        let of = |&subset: &u32| self.looks.material_of(subset).map_or(&clay, |index| &self.looks.materials[index]);
        if !has_colours && faces.iter().any(|subset| of(subset).is_defined) {
            let colours = faces.iter().map(|subset| tuple(of(subset).diffuse.to_array()));
            text.primvar("color3f[] primvars:displayColor", colours, rate);
        }
        if faces.iter().any(|subset| of(subset).opacity < 1.0) {
            text.primvar(
                "float[] primvars:displayOpacity",
                faces.iter().map(|subset| number(of(subset).opacity)),
                rate,
            );
        }
        if is_shared {
            self.path_of(faces[0]).into_iter().for_each(|path| bind(text, path));
            return Ok(());
        }

        let mut members: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (face, path) in faces.iter().enumerate().filter_map(|(face, &it)| Some((face, self.path_of(it)?))) {
            members.entry(path).or_default().push(face);
        }
        for (index, (path, faces)) in members.into_iter().enumerate() {
            let (name, schemas) = (format!("{}{index}", self.scope), self.metadata(&[subsets[faces[0]]]));
            text.open("def GeomSubset", &Siblings::default().name(&name), schemas.into_iter().collect())?;
            text.token("uniform token elementType", "face");
            text.token("uniform token familyName", "materialBind");
            text.list("int[] indices", faces);
            bind(text, path);
            text.close();
        }
        Ok(())
    }

    /// Writes them in the root prim, which is open.
    pub fn materials(&self, text: &mut Text, link: Link, warnings: &mut Warnings) -> Result<()> {
        if self.paths.iter().all(Option::is_none) {
            return Ok(());
        }
        text.open("def Scope", &Siblings::default().name(&self.scope), Vec::new())?;
        let mut siblings = Siblings::default();
        for ((material, path), &is_tinted) in self.looks.materials.iter().zip(&self.paths).zip(&self.is_tinted) {
            let Some(path) = path else { continue };
            let shows_colours = is_tinted && material.maps.diffuse.is_none();
            if is_tinted && (material.diffuse != Vec3::ONE || !shows_colours) {
                let name = quoted(&material.name);
                warnings.note("tint", format_args!("USD cannot multiply the material {name} by vertex colours"));
            }
            text.open("def Material", &siblings.name(&material.name), Vec::new())?;
            Network { text, path, link }.write(material, shows_colours)?;
            text.close();
        }
        text.close();
        Ok(())
    }
}

fn bind(text: &mut Text, path: &str) {
    text.value("rel material:binding", format_args!("<{path}>"));
}

/// The shaders of the material at `path`.
struct Network<'a> {
    text: &'a mut Text,
    path: &'a str,
    link: Link<'a>,
}

impl Network<'_> {
    fn open_shader(&mut self, name: &str, kind: &str) -> Result<()> {
        self.text.open("def Shader", &Siblings::default().name(name), Vec::new())?;
        self.text.token("uniform token info:id", kind);
        Ok(())
    }

    fn connect(&mut self, declaration: &str, shader: &str, output: &str) {
        self.text.value(&format!("{declaration}.connect"), format_args!("<{}/{shader}.outputs:{output}>", self.path));
    }

    fn write(mut self, material: &Material, shows_colours: bool) -> Result<()> {
        let Material { diffuse, specular, roughness, metalness, opacity, maps, .. } = material;
        let inputs = [
            ("color3f", "diffuseColor", *diffuse, &maps.diffuse),
            ("float", "roughness", Vec3::splat(*roughness as f32), &maps.roughness),
            ("float", "metallic", Vec3::splat(*metalness), &maps.metalness),
            ("float", "opacity", Vec3::splat(*opacity), &maps.opacity),
        ];
        self.connect("token outputs:surface", "surface", "surface");
        self.open_shader("surface", "UsdPreviewSurface")?;
        for (kind, name, value, map) in inputs {
            let declaration = format!("{kind} inputs:{name}");
            self.text.value(&declaration, if kind == "float" { number(value.x) } else { tuple(value.to_array()) });
            map.iter().for_each(|map| self.connect(&declaration, name, output_of(map)));
        }
        if shows_colours {
            self.connect("color3f inputs:diffuseColor", "colours", "result");
        }
        material.cutoff.iter().for_each(|&cutoff| self.text.value("float inputs:opacityThreshold", number(cutoff)));
        if *specular != Material::clay("").specular && *metalness == 0.0 {
            let reflectance = (specular.as_dvec3() / HIGHLIGHT_PER_REFLECTANCE).as_vec3();
            self.text.value("int inputs:useSpecularWorkflow", 1);
            self.text.value("color3f inputs:specularColor", tuple(reflectance.to_array()));
        }
        self.text.line("token outputs:surface");
        self.text.close();

        for (_, name, value, map) in inputs {
            map.iter().try_for_each(|map| self.texture(name, map, value))?;
        }
        if maps.iter().next().is_some() {
            self.reader("uvs", "float2", "st")?;
        }
        if shows_colours {
            self.reader("colours", "float3", "displayColor")?;
        }
        Ok(())
    }

    fn texture(&mut self, name: &str, map: &Map, factor: Vec3) -> Result<()> {
        let (output, is_moved, mover) =
            (output_of(map), map.transform != Affine2::IDENTITY, format!("{name}Transform"));
        self.open_shader(name, "UsdUVTexture")?;
        let file = (self.link)(&map.texture)?;
        let marks = if file.contains('@') { "@@@" } else { "@" };
        let here = if file.starts_with("../") || file.contains(':') { "" } else { "./" };
        self.text.value("asset inputs:file", format_args!("{marks}{here}{file}{marks}"));
        self.text.token("token inputs:sourceColorSpace", if output == "rgb" { "sRGB" } else { "raw" });
        let alpha = if output == "a" { factor.x } else { 1.0 };
        self.text.value("float4 inputs:scale", tuple(factor.extend(alpha).to_array()));
        for (name, wrap) in ["token inputs:wrapS", "token inputs:wrapT"].into_iter().zip(map.wrap) {
            WRAPS.iter().find(|known| known.1 == wrap).into_iter().for_each(|known| self.text.token(name, known.0));
        }
        self.connect("float2 inputs:st", if is_moved { &mover } else { "uvs" }, "result");
        self.text.line(&format!("{} outputs:{output}", if output == "rgb" { "float3" } else { "float" }));
        self.text.close();

        if is_moved {
            let (scale, angle, shift) = map.transform.to_scale_angle_translation();
            self.open_shader(&mover, "UsdTransform2d")?;
            self.connect("float2 inputs:in", "uvs", "result");
            self.text.value("float2 inputs:scale", tuple(scale.to_array()));
            self.text.value("float inputs:rotation", number(if angle.is_finite() { angle.to_degrees() } else { 0.0 }));
            self.text.value("float2 inputs:translation", tuple(shift.to_array()));
            self.text.line("float2 outputs:result");
            self.text.close();
        }
        Ok(())
    }

    fn reader(&mut self, name: &str, kind: &str, primvar: &str) -> Result<()> {
        self.open_shader(name, &format!("UsdPrimvarReader_{kind}"))?;
        self.text.token("string inputs:varname", primvar);
        self.text.line(&format!("{kind} outputs:result"));
        self.text.close();
        Ok(())
    }
}

fn output_of(map: &Map) -> &'static str {
    CHANNELS.iter().find(|known| known.1 == map.channel).map_or("rgb", |known| known.0)
}
