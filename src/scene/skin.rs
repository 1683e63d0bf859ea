//! Linear blend skinning: each point follows a weighted sum of its joints' transforms.

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};

use super::samples::Samples;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Joint {
    /// Always an earlier joint.
    pub parent: Option<usize>,
    /// In its parent's frame, where no motion moves it.
    pub rest: DAffine3,
    /// From the frame that meshes were bound in to its own at that moment.
    pub joint_from_bind: DAffine3,
    /// Its index in the lists of the skeleton's motion.
    pub channel: Option<usize>,
}

/// Each sample has a value for each channel.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Motion {
    pub translations: Samples<Vec<DVec3>>,
    pub rotations: Samples<Vec<DQuat>>,
    pub scales: Samples<Vec<DVec3>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Skeleton {
    pub joints: Vec<Joint>,
    pub motion: Option<Motion>,
}

impl Skeleton {
    /// For each joint, from its frame to the skeleton's.
    fn pose(&self, time: f64) -> Vec<DAffine3> {
        let mut channels = Vec::new();
        if let Some(Motion { translations, rotations, scales }) = &self.motion {
            for ((scale, turn), shift) in scales.at(time).into_iter().zip(rotations.at(time)).zip(translations.at(time))
            {
                channels.push(DAffine3::from_scale_rotation_translation(scale, turn, shift));
            }
        }
        let mut pose: Vec<DAffine3> = Vec::with_capacity(self.joints.len());
        for joint in &self.joints {
            let local = joint.channel.and_then(|channel| channels.get(channel)).copied().unwrap_or(joint.rest);
            pose.push(joint.parent.map_or(local, |parent| pose[parent] * local));
        }
        pose
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Skin {
    pub skeleton: Arc<Skeleton>,
    pub bind_from_shape: DAffine3,
    pub shape_from_skeleton: Samples<DAffine3>,
    /// Joints with their weights: `per_point` for each point, or that many for all of a rigid mesh.
    pub influences: Vec<(usize, f64)>,
    pub per_point: usize,
}

impl Skin {
    pub fn times(&self) -> impl Iterator<Item = f64> {
        let motion = self.skeleton.motion.iter();
        let joints = motion.flat_map(|it| it.translations.times().chain(it.rotations.times()).chain(it.scales.times()));
        joints.chain(self.shape_from_skeleton.times())
    }

    /// For each point, from where it rests to where it is posed.
    pub fn transforms_at(&self, time: f64, points: usize) -> Vec<DAffine3> {
        let shape_from_skeleton = self.shape_from_skeleton.at(time);
        let poses = self.skeleton.pose(time).into_iter().zip(&self.skeleton.joints);
        let joints: Vec<DAffine3> =
            poses.map(|(pose, joint)| pose * joint.joint_from_bind * self.bind_from_shape).collect();
        let blend = |influences: &[(usize, f64)]| {
            let mut sum = DAffine3::ZERO;
            for &(joint, weight) in influences {
                sum.matrix3 += joints[joint].matrix3 * weight;
                sum.translation += joints[joint].translation * weight;
            }
            shape_from_skeleton * sum
        };
        self.influences.chunks(self.per_point).map(blend).cycle().take(points).collect()
    }
}
