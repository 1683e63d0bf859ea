//! Writes a scene's control geometry as `.usda`.
//!
//! Each node is a prim. Where that prim cannot be the node's shape as well, the shape goes in children that are marked
//! as [part of their parent](PART_OF_PARENT), and so come back as no nodes of their own.

mod gprim;
mod losses;
mod paint;
mod poses;
mod text;

use glam::{DAffine3, DMat3, DMat4, DVec3};
use rustc_hash::FxHashMap;

use self::gprim::{Gprim, origin_of};
use self::paint::{Link, Paint};
use self::poses::Poses;
use self::text::{Name, Siblings, Text, number, tuple};
use super::tree::PART_OF_PARENT;
use crate::error::{Result, Warnings};
use crate::scene::{Deformation, Node, Samples, Scene, Shape};

pub(in crate::io) fn write(scene: &Scene, link: Link, warnings: &mut Warnings) -> Result<String> {
    let scene = &scene.without_hidden().revealed();
    let roots: Vec<usize> = (0..scene.nodes().len()).filter(|&node| scene.nodes()[node].parent.is_none()).collect();
    // A stage that others can refer to has one root, which is its default prim.
    let only_root = scene.nodes().first().filter(|root| roots.len() == 1 && !root.name.is_empty());
    let root_name = only_root.map_or("model", |root| &root.name);
    let mut top = Siblings::default();
    let (root, library) = (top.name(root_name), top.name("Prototypes"));

    let mut writer = Writer::new(scene, &root.identifier);
    writer.header(&root.identifier);
    writer.prototypes(&library)?;
    if only_root.is_some() {
        let inner = writer.open_node(0, &mut Siblings::default())?;
        writer.nodes(writer.children[0].clone(), inner.unwrap_or_default())?;
    } else {
        writer.text.open("def Xform", &root, vec![mark()])?;
        writer.nodes(roots.clone(), writer.siblings(&roots))?;
    }
    writer.paint.materials(&mut writer.text, link, warnings)?;
    writer.text.close();
    losses::warn_of_losses(scene, warnings);
    Ok(writer.text.finish())
}

fn mark() -> String {
    format!("customData = {{ bool {PART_OF_PARENT} = true }}")
}

struct Writer<'a> {
    scene: &'a Scene,
    text: Text,
    paint: Paint<'a>,
    /// For each node.
    children: Vec<Vec<usize>>,
    /// For each shape, the path of its prototype if it has one.
    prototypes: Vec<Option<String>>,
    /// By node.
    transforms: FxHashMap<usize, &'a Samples<DAffine3>>,
    visibilities: FxHashMap<usize, &'a Samples<bool>>,
    /// By shape.
    deformations: FxHashMap<usize, &'a Deformation>,
}

/// A shape, ready to be written.
struct Pieces<'a> {
    gprims: Vec<Gprim<'a>>,
    origin: DVec3,
}

impl<'a> Writer<'a> {
    fn new(scene: &'a Scene, root: &str) -> Self {
        let mut children = vec![Vec::new(); scene.nodes().len()];
        for (index, node) in scene.nodes().iter().enumerate() {
            if let Some(parent) = node.parent {
                children[parent].push(index);
            }
        }
        let animation = || scene.animation().into_iter();
        Self {
            scene,
            text: Text::default(),
            paint: Paint::new(scene, root),
            children,
            prototypes: vec![None; scene.shapes().len()],
            transforms: animation().flat_map(|it| &it.transforms).map(|(node, samples)| (*node, samples)).collect(),
            visibilities: animation().flat_map(|it| &it.visibilities).map(|(node, samples)| (*node, samples)).collect(),
            deformations: animation().flat_map(|it| &it.deformations).map(|(shape, it)| (*shape, &**it)).collect(),
        }
    }

    fn header(&mut self, root: &str) {
        let up = if self.scene.up == Some(DVec3::Z) { "Z" } else { "Y" };
        // Left unsaid, the unit would be a centimetre, where every other export takes it for a metre.
        let unit = number(self.scene.metres_per_unit.unwrap_or(1.0));
        let mut lines =
            vec![format!("defaultPrim = \"{root}\""), format!("metersPerUnit = {unit}"), format!("upAxis = \"{up}\"")];
        if let Some(animation) = self.scene.animation() {
            lines.push(format!("startTimeCode = {}", number(animation.range[0])));
            lines.push(format!("endTimeCode = {}", number(animation.range[1])));
            lines.push(format!("timeCodesPerSecond = {}", number(animation.codes_per_second)));
        }
        self.text.line("#usda 1.0");
        self.text.block("(", lines, ")");
    }

    /// Writes each shape that several nodes show. So that reading does not join them, it writes each shape of surfaces
    /// too, if there is more than one.
    fn prototypes(&mut self, library: &Name) -> Result<()> {
        let (scene, counts) = (self.scene, self.scene.instance_counts());
        let has_surfaces = |shape: usize| scene.shapes()[shape].splines().is_some_and(|all| all.surface_count() > 0);
        let is_shell: Vec<bool> = (0..counts.len()).map(|shape| counts[shape] > 0 && has_surfaces(shape)).collect();
        let has_several_shells = is_shell.iter().filter(|&&is_shell| is_shell).count() > 1;
        let is_prototype = |shape: usize| counts[shape] > 1 || (has_several_shells && is_shell[shape]);
        if !(0..counts.len()).any(is_prototype) {
            return Ok(());
        }

        self.text.open("class", library, Vec::new())?;
        let mut siblings = Siblings::default();
        for instance in scene.instances() {
            if !is_prototype(instance.shape) || self.prototypes[instance.shape].is_some() {
                continue;
            }
            let (node, pieces) = (&scene.nodes()[instance.node], self.pieces(instance.shape)?);
            let name = siblings.name(self.name_of(node, Some(&pieces))).without_display();
            self.text.open("def Xform", &name, Vec::new())?;
            self.gprims(&pieces, &node.name, &mut Siblings::default(), &[mark()])?;
            self.text.close();
            self.prototypes[instance.shape] = Some(format!("/{}/{}", library.identifier, name.identifier));
        }
        self.text.close();
        Ok(())
    }

    /// Writes these nodes and all that is under them, with no recursion.
    fn nodes(&mut self, roots: Vec<usize>, siblings: Siblings<'a>) -> Result<()> {
        let mut stack = vec![(siblings, roots.into_iter())];
        while let Some((siblings, nodes)) = stack.last_mut() {
            let Some(node) = nodes.next() else {
                stack.pop();
                if !stack.is_empty() {
                    self.text.close();
                }
                continue;
            };
            if let Some(inner) = self.open_node(node, siblings)? {
                stack.push((inner, std::mem::take(&mut self.children[node]).into_iter()));
            }
        }
        Ok(())
    }

    fn siblings(&self, nodes: &[usize]) -> Siblings<'a> {
        Siblings::among(nodes.iter().map(|&node| self.scene.nodes()[node].name()))
    }

    /// Writes all of a node but its children, and returns the names that are taken among those. A node that says
    /// nothing but that its shape is there needs no prim, and gives None.
    fn open_node(&mut self, index: usize, siblings: &mut Siblings<'a>) -> Result<Option<Siblings<'a>>> {
        let node = &self.scene.nodes()[index];
        let (mut inner, is_leaf) = (self.siblings(&self.children[index]), self.children[index].is_empty());
        let prototype = node.shape.and_then(|shape| self.prototypes[shape].as_ref());
        if let Some(reference) = prototype.map(|path| format!("prepend references = <{path}>")) {
            let (name, instance) = (self.name_of(node, None), vec!["instanceable = true".to_owned(), reference]);
            // An instance has no children of its own.
            self.text.open("def Xform", &siblings.name(name), if is_leaf { instance.clone() } else { Vec::new() })?;
            self.transform(index);
            if !is_leaf {
                self.text.open("def Xform", &inner.name(name), [instance, vec![mark()]].concat())?;
                self.text.close();
            }
            return Ok(Some(inner));
        }

        let pieces = node.shape.map(|shape| self.pieces(shape)).transpose()?;
        let is_animated = self.transforms.contains_key(&index) || self.visibilities.contains_key(&index);
        let is_in_place = node.parent_from_node == DAffine3::IDENTITY && !is_animated;
        if let Some(pieces) = pieces.as_ref().filter(|_| node.name.is_empty() && is_leaf && is_in_place) {
            self.gprims(pieces, "", siblings, &[])?;
            return Ok(None);
        }
        let (name, looks) = (self.name_of(node, pieces.as_ref()), &self.scene.looks);
        if let Some(Pieces { gprims, origin: DVec3::ZERO }) = &pieces
            && let [only] = &gprims[..]
            && only.group(looks).is_none_or(|group| group == name)
            // Children would inherit that material.
            && (is_leaf || self.paint.shared_material(only.subsets()).is_none())
        {
            let metadata = self.paint.metadata(only.subsets()).into_iter().collect();
            self.text.open(&format!("def {}", only.kind()), &siblings.name(name), metadata)?;
            self.transform(index);
            only.write(&mut self.text, &self.paint, DVec3::ZERO)?;
            return Ok(Some(inner));
        }
        self.text.open("def Xform", &siblings.name(name), Vec::new())?;
        self.transform(index);
        if let Some(pieces) = &pieces {
            self.gprims(pieces, name, &mut inner, &[mark()])?;
        }
        Ok(Some(inner))
    }

    fn name_of(&self, node: &'a Node, pieces: Option<&Pieces>) -> &'a str {
        if !node.name.is_empty() {
            return &node.name;
        }
        pieces.and_then(|pieces| pieces.gprims.first()?.group(&self.scene.looks)).unwrap_or("node")
    }

    fn pieces(&self, index: usize) -> Result<Pieces<'a>> {
        let shape = &self.scene.shapes()[index];
        let gprims = match shape {
            Shape::Splines(splines) => Gprim::of_splines(splines)?,
            Shape::Cage(cage) => match (self.deformations.get(&index), self.scene.time_range(), self.scene.time()) {
                (Some(moves), Some(range), Some(now)) => {
                    vec![Gprim::Mesh(cage, Poses::moving(cage, moves, range, now)?)]
                }
                _ => vec![Gprim::Mesh(cage, Poses::still(cage))],
            },
        };
        Ok(Pieces { origin: origin_of(shape, &gprims), gprims })
    }

    /// Each is named for its group, or else `name`, or else its type.
    fn gprims(
        &mut self,
        pieces: &Pieces,
        name: &'a str,
        siblings: &mut Siblings<'a>,
        metadata: &[String],
    ) -> Result<()> {
        let looks = &self.scene.looks;
        for gprim in &pieces.gprims {
            let name = gprim.group(looks).unwrap_or(if name.is_empty() { gprim.kind() } else { name });
            let metadata = metadata.iter().cloned().chain(self.paint.metadata(gprim.subsets())).collect();
            self.text.open(&format!("def {}", gprim.kind()), &siblings.name(name), metadata)?;
            self.still_transform(DAffine3::from_translation(pieces.origin));
            gprim.write(&mut self.text, &self.paint, pieces.origin)?;
            self.text.close();
        }
        Ok(())
    }

    /// With its visibility, if that changes.
    fn transform(&mut self, node: usize) {
        if let Some(samples) = self.visibilities.get(&node) {
            let words =
                samples.map(|&is_visible| if is_visible { "\"inherited\"" } else { "\"invisible\"" }.to_owned());
            self.text.samples("token visibility", words.0);
        }
        let pose = self.scene.nodes()[node].parent_from_node;
        let (Some(&samples), Some(now)) = (self.transforms.get(&node), self.scene.time()) else {
            return self.still_transform(pose);
        };
        let mut samples = samples.clone();
        if samples.at(now) != pose {
            samples.set(now, pose);
        }
        self.text.samples("matrix4d xformOp:transform", samples.0.iter().map(|&(time, pose)| (time, matrix(pose))));
        self.text.list("uniform token[] xformOpOrder", ["\"xformOp:transform\""]);
    }

    fn still_transform(&mut self, pose: DAffine3) {
        if pose.matrix3 != DMat3::IDENTITY {
            self.text.value("matrix4d xformOp:transform", matrix(pose));
            self.text.list("uniform token[] xformOpOrder", ["\"xformOp:transform\""]);
        } else if pose.translation != DVec3::ZERO {
            self.text.value("double3 xformOp:translate", tuple(pose.translation.to_array()));
            self.text.list("uniform token[] xformOpOrder", ["\"xformOp:translate\""]);
        }
    }
}

/// USD's matrices act on rows, so glam's columns are written as they are.
fn matrix(transform: DAffine3) -> String {
    format!("({})", DMat4::from(transform).to_cols_array_2d().map(tuple).join(", "))
}
