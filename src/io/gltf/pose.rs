//! Morph targets and skinning, at the weights and joint transforms that the file has when nothing plays.

use glam::{DAffine3, DMat4, DVec3};

use super::accessor::Accessor;
use super::file::File;
use super::schema::{Primitive, item};
use crate::error::{Result, bail};
use crate::geometry::cofactors;

/// How one node deforms its mesh.
pub(super) struct Pose<'a> {
    /// One for each morph target.
    pub weights: &'a [f64],
    /// For each joint, from the mesh's frame to the world's. Empty if there is no skin.
    pub joints: Vec<DAffine3>,
}

/// The joints of a [`Pose`].
pub(super) fn joints(file: &File, skin: usize, world_from_nodes: &[DAffine3]) -> Result<Vec<DAffine3>> {
    let skin = item(&file.document.skins, skin, "skin")?;
    let binds = skin.inverse_bind_matrices.map(|index| Accessor::new(file, index, 16..=16)).transpose()?;
    if let Some(binds) = binds.as_ref().filter(|binds| binds.count < skin.joints.len()) {
        bail!("its skin has {} joints, and {} inverse bind matrices", skin.joints.len(), binds.count);
    }
    let mut joints = Vec::new();
    for (index, &node) in skin.joints.iter().enumerate() {
        let joint_from_mesh = binds.as_ref().map_or(DMat4::IDENTITY, |binds| DMat4::from_cols_array(&binds.get(index)));
        joints.push(*item(world_from_nodes, node, "node")? * DAffine3::from_mat4(joint_from_mesh));
    }
    Ok(joints)
}

struct Target<'a> {
    weight: f64,
    positions: Option<Accessor<'a>>,
    normals: Option<Accessor<'a>>,
}

/// A pose, as it acts on one primitive's vertices.
pub(super) struct Deformer<'a> {
    targets: Vec<Target<'a>>,
    joints: &'a [DAffine3],
    /// Joints and their weights, four to a set.
    influences: Vec<[Accessor<'a>; 2]>,
}

impl<'a> Deformer<'a> {
    pub fn new(file: &'a File, primitive: &Primitive, pose: &'a Pose, vertices: usize) -> Result<Self> {
        let mut targets = Vec::new();
        for (target, &weight) in primitive.targets.iter().zip(pose.weights).filter(|(_, weight)| **weight != 0.0) {
            let offsets = |name| Accessor::attribute(file, target, name, 3..=3, vertices);
            targets.push(Target { weight, positions: offsets("POSITION")?, normals: offsets("NORMAL")? });
        }
        let mut influences = Vec::new();
        let of_set =
            |name, set| Accessor::attribute(file, &primitive.attributes, &format!("{name}_{set}"), 4..=4, vertices);
        while !pose.joints.is_empty()
            && let Some(joints) = of_set("JOINTS", influences.len())?
            && let Some(weights) = of_set("WEIGHTS", influences.len())?
        {
            influences.push([joints, weights]);
        }
        Ok(Self { targets, joints: &pose.joints, influences })
    }

    /// Where a vertex goes, and its normal, which need not have unit length.
    pub fn deform(&self, vertex: usize, mut position: DVec3, mut normal: DVec3) -> Result<(DVec3, DVec3)> {
        for Target { weight, positions, normals } in &self.targets {
            position += positions.as_ref().map_or(DVec3::ZERO, |offsets| *weight * offsets.vec3(vertex));
            normal += normals.as_ref().map_or(DVec3::ZERO, |offsets| *weight * offsets.vec3(vertex));
        }
        Ok(match self.blended_joints(vertex)? {
            Some(blend) => (blend.transform_point3(position), cofactors(blend.matrix3) * normal),
            None => (position, normal),
        })
    }

    /// None for a vertex that no joint moves.
    fn blended_joints(&self, vertex: usize) -> Result<Option<DAffine3>> {
        let (mut sum, mut total) = (DMat4::ZERO, 0.0);
        for [joints, weights] in &self.influences {
            for (joint, weight) in joints.get::<4>(vertex).into_iter().zip(weights.get::<4>(vertex)) {
                match self.joints.get(joint as usize) {
                    _ if weight == 0.0 => {}
                    Some(&transform) => sum += DMat4::from(transform) * weight,
                    None => bail!("vertex {vertex} follows joint {joint}, but the skin has {}", self.joints.len()),
                }
                total += weight;
            }
        }
        Ok((total > 0.0).then(|| DAffine3::from_mat4(sum / total)))
    }
}
