//! Evaluates all the cages that have the same [`Rules`], as one mesh with many components. The schemes share patches, batches
//! and the tracking of edits; each brings its [`Kernels`]. UVs and colours are meshes of their own with the same faces,
//! and go through the same kernels, or the bilinear ones where they are linear.

mod batching;
mod bilinear;
pub(crate) mod butterfly;
mod components;
mod control_mesh;
pub(crate) mod doo_sabin;
mod kernels;
mod patch_table;
mod rings;
mod schemes;
mod shifts;
pub(crate) mod tables;

use std::ops::Range;
use std::sync::Arc;

use control_mesh::{ControlMesh, Differences, Reach, Share};
use kernels::Kernels;
use patch_table::PatchParam;
pub(super) use schemes::Rules;
use shifts::Shifts;

use super::evaluator::{Attribute, Building, Built, Change, Edited, Evaluator};
use crate::Result;
use crate::geometry::{Cage, Face, FaceVarying, Scheme, Topology};
use crate::gpu::Commands;
use crate::scene::Scene;
use crate::tessellate::patches::frames::ShapeFrame;
use crate::tessellate::patches::items::Item;
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::marks::{Mark, MarkedSide, Marking};
use crate::tessellate::patches::patch::Domain;

/// One of the evaluator's cages, as it was when last loaded.
struct Member {
    shape: usize,
    cage: Cage,
    frame: ShapeFrame,
    drawn: Vec<bool>,
}

/// The mesh that one attribute is the limit of.
struct Channel {
    attribute: Attribute,
    mesh: Arc<ControlMesh>,
    /// One for each member.
    shares: Vec<Share>,
    batches: Vec<Box<dyn Kernels>>,
}

impl Channel {
    /// It has no batches yet.
    fn new(members: &[Member], attribute: Attribute, meshes: Vec<FaceVarying>) -> Self {
        let (mut mesh, shares) = ControlMesh::joining(meshes, members[0].cage.smooth_triangles);
        for (member, share) in members.iter().zip(&shares) {
            mesh.write(share, (&member.cage, &member.frame), attribute, &mut Differences::default());
        }
        Self { attribute, mesh: mesh.into(), shares, batches: Vec::new() }
    }
}

pub(super) struct CageEvaluator {
    rules: Rules,
    members: Vec<Member>,
    first_patch: usize,
    params: Vec<PatchParam>,
    /// Each batch's share of `params`.
    ranges: Vec<Range<usize>>,
    /// That of positions comes first. The others are made when first needed.
    channels: Vec<Channel>,
}

impl CageEvaluator {
    /// `shapes` are one or more cages that have the same rules.
    pub fn build(commands: &mut Commands, mut building: Building, shapes: &[usize]) -> Result<Built> {
        let member = |&shape: &usize| {
            let cage = building.scene.shapes()[shape].cage()?.clone();
            Some(Member { shape, frame: *building.frames.frame(shape), drawn: cage.drawn_faces(), cage })
        };
        let members: Vec<Member> = shapes.iter().filter_map(member).collect();
        let rules = Rules::of(&members[0].cage);
        let meshes = members.iter().map(|member| FaceVarying::shape(&member.cage)).collect::<Result<_>>()?;
        let positions = Channel::new(&members, Attribute::Position, meshes);
        let topology = &*positions.mesh.topology;

        let (faces, items) = drawn_faces(&mut building, &members, &positions.shares, topology);
        let domain = if rules.scheme.needs_triangles() { Domain::Triangle } else { Domain::Quad };
        let params = patch_table::params(topology, &faces, domain);
        let first_patch = building.patches.len();
        patch_table::add_patches(topology, &params, |face| items[face.index()], building.patches);
        let ranges = batching::cut(topology, &params, &commands.gpu.tuning);

        let batches = ranges.iter().map(|range| first_patch + range.start..first_patch + range.end).collect();
        let mut this = Self { rules, members, first_patch, params, ranges, channels: Vec::new() };
        this.load(commands, positions);
        Ok(Built { evaluator: Box::new(this), batches })
    }

    fn load(&mut self, commands: &mut Commands, mut channel: Channel) {
        let topology = &channel.mesh.topology;
        let params = self.ranges.iter().map(|range| &self.params[range.clone()]);
        channel.batches = schemes::kernels(commands.gpu, self.rules.scheme_of(channel.attribute), topology, params);
        let everything = Reach::everything(topology);
        channel.batches.iter_mut().for_each(|batch| batch.load(commands, &channel.mesh, &everything));
        self.channels.push(channel);
    }

    /// The index of an attribute's channel, which is made if need be.
    fn channel_of(&mut self, commands: &mut Commands, attribute: Attribute) -> Result<usize> {
        if let Some(known) = self.channels.iter().position(|channel| channel.attribute == attribute) {
            return Ok(known);
        }
        let mesh_of = |(member, of_positions): (&Member, &Share)| match attribute {
            Attribute::Uv => FaceVarying::uvs(&member.cage),
            _ if member.cage.data.corner_colours.is_empty() => Ok(of_positions.mesh.clone()),
            _ => FaceVarying::colours(&member.cage),
        };
        let meshes = self.members.iter().zip(&self.channels[0].shares).map(mesh_of).collect::<Result<_>>()?;
        self.load(commands, Channel::new(&self.members, attribute, meshes));
        Ok(self.channels.len() - 1)
    }
}

/// The joined mesh's faces that are drawn, with those that can share a draw together, and the item of every face.
fn drawn_faces(
    building: &mut Building,
    members: &[Member],
    shares: &[Share],
    joined: &Topology,
) -> (Vec<Face>, Vec<u32>) {
    let (mut faces, mut items) = (Vec::new(), Vec::with_capacity(joined.face_count()));
    for (Member { shape, cage, drawn, .. }, share) in members.iter().zip(shares) {
        for face in share.mesh.topology.faces().map(|face| share.mesh.cage_face(cage, face)) {
            if drawn[face.index()] {
                faces.push(Face(items.len() as u32));
            }
            items.push(building.items.number(Item::of_cage(*shape, cage, cage.data.subsets[face.index()])));
        }
    }
    faces.sort_by_key(|face| building.order_of(building.items.get(items[face.index()])));
    (faces, items)
}

impl Evaluator for CageEvaluator {
    fn update(&mut self, commands: &mut Commands, scene: &Scene, is_viewed: bool) -> Result<Change> {
        // Each member that has changed, and whether its sharpness has.
        let mut edited = Vec::new();
        for (index, member) in self.members.iter_mut().enumerate() {
            let Some(cage) = scene.shapes()[member.shape].cage() else { return Ok(Change::Structure) };
            let (old, new) = (member.cage.revisions(), cage.revisions());
            if old.sharpness != new.sharpness && cage.drawn_faces() != member.drawn {
                return Ok(Change::Structure);
            }
            if old != new {
                member.cage = cage.clone();
                edited.push((index, old.sharpness != new.sharpness));
            }
        }

        let mut before = (is_viewed && !edited.is_empty()).then(|| self.channels[0].mesh.vertices.clone());
        let (mut reaches, mut shifts) = (Vec::new(), Shifts::default());
        for channel in &mut self.channels {
            let mut differences = Differences::default();
            for &(index, has_new_sharpness) in &edited {
                if has_new_sharpness || channel.attribute == Attribute::Position {
                    let (Member { cage, frame, .. }, share) = (&self.members[index], &channel.shares[index]);
                    Arc::make_mut(&mut channel.mesh).write(share, (cage, frame), channel.attribute, &mut differences);
                }
            }
            if differences.is_empty() {
                continue;
            }
            let first_step = Reach::around(&channel.mesh.topology, &differences, 1);
            channel.batches.iter_mut().for_each(|batch| batch.load(commands, &channel.mesh, &first_step));
            // This is one ring more than the edit shapes, since that ring must copy its boundaries again.
            reaches.push(Reach::around(&channel.mesh.topology, &differences, schemes::support(self.rules.scheme) + 1));
            if channel.attribute == Attribute::Position {
                shifts = Shifts::new(&channel.mesh, before.take(), &differences);
            }
        }
        if reaches.is_empty() {
            return Ok(Change::Patches(Edited::default()));
        }
        let topology = &self.channels[0].mesh.topology;
        let faces = (self.first_patch..).zip(self.params.iter().map(|param| topology.face(param.halfedge)));
        let dirty = faces.filter(|&(_, face)| reaches.iter().any(|reach| reach.has_face(face)));
        Ok(Change::Patches(dirty.map(|(patch, face)| (patch, shifts.of(&self.channels[0].mesh, face))).collect()))
    }

    fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()> {
        let source = if attribute == Attribute::Curvature { Attribute::Position } else { attribute };
        let channel = self.channel_of(commands, source)?;
        self.channels[channel].batches[batch].evaluate(commands, jobs)
    }

    fn marks(&self, _scene: &Scene, marking: Marking) -> Vec<MarkedSide> {
        let has_creases = || self.members.iter().any(|member| member.cage.creases().next().is_some());
        if !(marking.edges || marking.creases && has_creases()) {
            return Vec::new();
        }
        let (positions, mut of_edges) = (&self.channels[0], Vec::new());
        for (Member { cage, .. }, Share { mesh, .. }) in self.members.iter().zip(&positions.shares) {
            let mark =
                |edge| cage.crease(edge).filter(|_| cage.scheme().has_creases()).map_or(Mark::Edge, Mark::Crease);
            let is_wanted = |mark: &Mark| marking.edges || *mark != Mark::Edge;
            of_edges.extend(mesh.topology.edges().map(|edge| mesh.cage_edge(edge).map(mark).filter(is_wanted)));
        }
        patch_table::marks(&positions.mesh.topology, &self.params, self.first_patch, &of_edges)
    }

    fn needs_one_level(&self) -> bool {
        self.rules.scheme == Scheme::Butterfly
    }

    fn bytes(&self) -> u64 {
        self.channels.iter().flat_map(|channel| &channel.batches).map(|batch| batch.bytes()).sum()
    }
}
