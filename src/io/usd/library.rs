//! What prims share, and is read or made only once: materials, textures, subsets and skeletons.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::adjustment::{Tables, adjusted};
use super::layer::PrimSpec;
use super::prim::Prim;
use super::stage::{Layer, Stage};
use crate::error::{Result, bail};
use crate::io::resolver::Resolver;
use crate::io::textures;
use crate::scene::{Looks, Material, Samples, Skeleton, Subset, Texture};

/// A material, and the primvars that it reads.
pub(super) struct Look {
    pub material: Material,
    pub uvs: Option<String>,
    /// These take the place of its base colour.
    pub colours: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LookIndex(usize);

pub(super) struct Materials<'a> {
    resolver: &'a Resolver,
    looks: Vec<Look>,
    /// By a material's specs, which are the same in every instance. None for one that cannot be shown.
    known: FxHashMap<Vec<*const PrimSpec>, Option<LookIndex>>,
    /// Those that the walk has come upon.
    seen: Vec<Vec<*const PrimSpec>>,
    on_disk: textures::Cache,
    packaged: FxHashMap<PathBuf, Option<Result<Arc<Texture>>>>,
    /// By the address of the original, which one of the two above keeps alive.
    adjusted: FxHashMap<(*const Texture, Tables), Result<Arc<Texture>>>,
}

impl<'a> Materials<'a> {
    pub fn new(resolver: &'a Resolver) -> Self {
        Self {
            resolver,
            looks: Vec::new(),
            known: FxHashMap::default(),
            seen: Vec::new(),
            on_disk: textures::Cache::default(),
            packaged: FxHashMap::default(),
            adjusted: FxHashMap::default(),
        }
    }

    pub fn get(&self, index: LookIndex) -> &Look {
        &self.looks[index.0]
    }

    /// None if it has not been read.
    pub fn find(&self, material: &Prim) -> Option<Option<LookIndex>> {
        self.known.get(&specs_of(material)).copied()
    }

    pub fn add(&mut self, material: &Prim, look: Option<Look>) -> Option<LookIndex> {
        let index = look.is_some().then_some(LookIndex(self.looks.len()));
        self.looks.extend(look);
        self.known.insert(specs_of(material), index);
        index
    }

    pub fn note(&mut self, material: &Prim) {
        self.seen.push(specs_of(material));
    }

    pub fn are_all_bound(&self) -> bool {
        self.seen.iter().all(|material| self.known.contains_key(material))
    }

    /// One that a layer names.
    pub fn texture(&mut self, stage: &Stage, layer: &Layer, name: &str) -> Result<Arc<Texture>> {
        if name.contains("<UDIM>") {
            bail!("lissom does not show textures that are tiled by UDIM");
        }
        let unpack = |path: &PathBuf| {
            let leaf = path.file_name().unwrap_or_default().to_string_lossy();
            Some(stage.packaged(path)?.and_then(|bytes| textures::decode(&leaf, None, bytes)))
        };
        let packaged = self.packaged.entry(stage.locate(name, layer)).or_insert_with_key(unpack).clone();
        packaged.unwrap_or_else(|| self.on_disk.find(self.resolver, layer.folder(), name))
    }

    /// A copy of one that [`Self::texture`] gave.
    pub fn adjusted(&mut self, texture: &Arc<Texture>, tables: Tables) -> Result<Arc<Texture>> {
        self.adjusted.entry((Arc::as_ptr(texture), tables)).or_insert_with(|| adjusted(texture, &tables)).clone()
    }
}

fn specs_of(material: &Prim) -> Vec<*const PrimSpec> {
    material.sites.iter().map(|site| Rc::as_ptr(&site.spec)).collect()
}

/// The material that stands for the display colour with this index.
pub(super) fn colour_material(index: usize, diffuse: Vec3, opacity: f32) -> Material {
    Material { is_defined: true, diffuse, opacity, ..Material::clay(&format!("colour{}", index + 1)) }
}

/// What a face is covered with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Coat {
    Clay,
    /// The bits of a linear colour and an opacity.
    Colour([u32; 4]),
    Look {
        look: LookIndex,
        shows_colours: bool,
    },
}

/// The scene's materials and subsets, each made once.
#[derive(Default)]
pub(super) struct Palette {
    pub looks: Looks,
    materials: FxHashMap<Coat, usize>,
    subsets: FxHashMap<Subset, u32>,
}

impl Palette {
    pub fn subset(&mut self, group: &str, coat: Coat, shaded: &Materials) -> u32 {
        let Self { looks, materials, subsets } = self;
        let material = materials.get(&coat).copied().or_else(|| {
            let index = looks.materials.len();
            looks.materials.push(Arc::new(match coat {
                Coat::Clay => return None,
                Coat::Colour(bits) => {
                    let [red, green, blue, opacity] = bits.map(f32::from_bits);
                    colour_material(index, Vec3::new(red, green, blue), opacity)
                }
                Coat::Look { look, shows_colours } => {
                    let material = shaded.get(look).material.clone();
                    if shows_colours { Material { diffuse: Vec3::ONE, ..material } } else { material }
                }
            }));
            materials.insert(coat, index);
            Some(index)
        });
        *subsets.entry(Subset { group: Some(group.to_owned()), material }).or_insert_with_key(|subset| {
            looks.subsets.push(subset.clone());
            looks.subsets.len() as u32 - 1
        })
    }
}

/// A `Skeleton` prim and its animation.
pub(super) struct Rig {
    pub skeleton: Arc<Skeleton>,
    pub joint_names: Vec<String>,
    pub blend_shape_names: Vec<String>,
    pub blend_weights: Samples<Vec<f64>>,
}
