//! `UsdSkel`: the skeleton, the skin and the blend shapes of a mesh.

use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::attributes::{Attributes, rotations, vectors};
use super::inherited::Inherited;
use super::layer::Value;
use super::library::Rig;
use super::prim::Prim;
use super::reading::Reading;
use super::transform::{Transform, finite};
use crate::error::{Result, bail};
use crate::geometry::is_usable;
use crate::scene::{BlendShape, BlendStage, Joint, Motion, Samples, Skeleton, Skin};

/// Those of a mesh with this many points. It has neither unless it is bound to a skeleton, under a `SkelRoot`.
pub(super) fn read(
    mesh: &Attributes,
    inherited: &Inherited,
    points: usize,
    reading: &mut Reading,
) -> Result<(Vec<BlendShape>, Option<Skin>)> {
    let Some(path) = inherited.skeleton.as_ref().filter(|_| inherited.is_in_skel_root) else {
        return Ok((Vec::new(), None));
    };
    if !reading.rigs.contains_key(path) {
        let rig = Rig::read(path, reading).map(Rc::new).or_else(|error| bail!("in the skeleton {path}, {error}"));
        reading.rigs.insert(path.clone(), rig);
    }
    let rig = reading.rigs[path].clone()?;
    let mut skin = skin(mesh, inherited, &rig, points)?;
    if let Some(skin) = &mut skin {
        skin.shape_from_skeleton = transform_between(path, &mesh.prim.path, reading)?;
        if mesh.token("primvars:skel:skinningMethod")?.as_deref() == Some("dualQuaternion") {
            reading.pass_over(mesh, "dual quaternions", "skinning by dual quaternions is shown as linear skinning");
        }
    }
    Ok((blend_shapes(mesh, &rig, points, reading)?, skin))
}

fn indices_by_name(names: &[String]) -> FxHashMap<&str, usize> {
    names.iter().map(String::as_str).zip(0..).collect()
}

fn finite_samples(prim: &Attributes, name: &str) -> Result<Samples<Vec<f64>>> {
    let samples = prim.track(name)?.samples;
    if !samples.values().flatten().all(|number| number.abs() < 1e30) {
        bail!("{name} is not finite");
    }
    Ok(samples)
}

impl Rig {
    fn read(path: &str, reading: &mut Reading) -> Result<Self> {
        let lineage = reading.lineage(path)?;
        let Some(prim) = lineage.last() else { bail!("there is no such prim") };
        let source = Inherited::along(&lineage, reading)?.skeleton_animation;
        let animation = source.map(|path| reading.prim_at(&path)).transpose()?.flatten();
        // With no animation, the skeleton stands in for one that has no channels.
        let (skeleton, animation) = (reading.attributes(prim), reading.attributes(animation.as_ref().unwrap_or(prim)));

        let (joint_names, channel_names) = (skeleton.words("joints")?, animation.words("joints")?);
        let (binds, mut rests) = (skeleton.matrices("bindTransforms")?, skeleton.matrices("restTransforms")?);
        if binds.len() != joint_names.len() {
            bail!("there are {} bindTransforms, for {} joints", binds.len(), joint_names.len());
        }
        rests.resize(binds.len(), DAffine3::IDENTITY);
        let (indices, channels) = (indices_by_name(&joint_names), indices_by_name(&channel_names));
        let mut joints = Vec::new();
        for (index, name) in joint_names.iter().enumerate() {
            let parent = name.rmatch_indices('/').find_map(|(end, _)| indices.get(&name[..end])).copied();
            if parent.is_some_and(|parent| parent >= index) {
                bail!("the joint {name} comes before its parent");
            }
            let (rest, joint_from_bind) = (finite(rests[index])?, finite(binds[index].inverse())?);
            joints.push(Joint { parent, rest, joint_from_bind, channel: channels.get(&**name).copied() });
        }
        Ok(Self {
            skeleton: Skeleton { joints, motion: motion(&animation, channel_names.len())? }.into(),
            blend_shape_names: animation.words("blendShapes")?,
            blend_weights: finite_samples(&animation, "blendShapeWeights")?,
            joint_names,
        })
    }
}

/// As in Pixar's library, joints stay at rest unless all three lists are there and whole.
fn motion(animation: &Attributes, channels: usize) -> Result<Option<Motion>> {
    let translations = finite_samples(animation, "translations")?.map(|numbers| vectors(numbers));
    let turns = finite_samples(animation, "rotations")?.map(|numbers| rotations(numbers));
    let scales = finite_samples(animation, "scales")?.map(|numbers| vectors(numbers));
    let is_whole = translations.values().chain(scales.values()).all(|list| list.len() == channels)
        && turns.values().all(|list| list.len() == channels);
    Ok(is_whole.then_some(Motion { translations, rotations: turns, scales }))
}

/// None if no joint has any influence.
fn skin(mesh: &Attributes, inherited: &Inherited, rig: &Rig, points: usize) -> Result<Option<Skin>> {
    const INDICES: &str = "primvars:skel:jointIndices";
    const WEIGHTS: &str = "primvars:skel:jointWeights";
    const BIND: &str = "primvars:skel:geomBindTransform";
    let source = |name| inherited.source(name, mesh);
    let (indices, weights) = (source(INDICES).naturals(INDICES)?, source(WEIGHTS).numbers(WEIGHTS)?);
    if indices.is_empty() || weights.is_empty() {
        return Ok(None);
    }
    let per_point = source(INDICES).metadata(INDICES, "elementSize").and_then(Value::number).unwrap_or(1.0) as usize;
    if weights.len() != indices.len() || ![per_point, per_point.saturating_mul(points)].contains(&indices.len()) {
        bail!("there are {} jointIndices and {} jointWeights, for {points} points", indices.len(), weights.len());
    }

    // A mesh may list the joints in an order of its own.
    let (order, in_skeleton) = (source("skel:joints").words("skel:joints")?, indices_by_name(&rig.joint_names));
    let names = if order.is_empty() { &rig.joint_names } else { &order };
    let joints: Vec<Option<usize>> = names.iter().map(|name| in_skeleton.get(&**name).copied()).collect();
    let mut influences = Vec::with_capacity(indices.len());
    for (index, weight) in indices.into_iter().zip(weights) {
        match joints.get(index).copied().flatten() {
            _ if !weight.is_finite() => bail!("jointWeights is not finite"),
            Some(joint) => influences.push((joint, weight)),
            None if weight == 0.0 && !rig.joint_names.is_empty() => influences.push((0, 0.0)),
            None => bail!("a point follows the joint at index {index}, which the skeleton does not have"),
        }
    }
    Ok(Some(Skin {
        skeleton: Arc::clone(&rig.skeleton),
        bind_from_shape: finite(source(BIND).matrices(BIND)?.pop().unwrap_or_default())?,
        shape_from_skeleton: Samples::still(DAffine3::IDENTITY),
        influences,
        per_point,
    }))
}

/// From the frame of one prim to that of another.
fn transform_between(from: &str, to: &str, reading: &mut Reading) -> Result<Samples<DAffine3>> {
    let lineages = [reading.lineage(from)?, reading.lineage(to)?];
    let read = |prim: &Rc<Prim>| Transform::read(&reading.attributes(prim));
    let chain = |lineage: &[Rc<Prim>]| lineage.iter().map(read).collect::<Result<Vec<_>>>();
    let (mut from, mut to) = (chain(&lineages[0])?, chain(&lineages[1])?);
    let shared = lineages[0].iter().zip(&lineages[1]).take_while(|(a, b)| a.path == b.path).count();
    if !from[shared..].iter().chain(&to[shared..]).any(|transform| transform.resets) {
        from.drain(..shared);
        to.drain(..shared);
    }
    let product = |chain: &[Transform], time: f64| {
        chain.iter().try_fold(DAffine3::IDENTITY, |above, transform| -> Result<_> {
            Ok(if transform.resets { transform.at(time)? } else { above * transform.at(time)? })
        })
    };
    let at = |time| finite(product(&to, time)?.inverse() * product(&from, time)?);
    let times = from.iter().chain(&to).flat_map(Transform::times).collect();
    match reading.sample_times(times, false, 1) {
        times if times.is_empty() => at(reading.timeline.start()).map(Samples::still),
        times => times.into_iter().map(|time| Ok((time, at(time)?))).collect::<Result<_>>().map(Samples),
    }
}

fn blend_shapes(mesh: &Attributes, rig: &Rig, points: usize, reading: &mut Reading) -> Result<Vec<BlendShape>> {
    let (channels, mut shapes) = (indices_by_name(&rig.blend_shape_names), Vec::new());
    for (name, path) in mesh.words("skel:blendShapes")?.iter().zip(mesh.prim.targets("skel:blendShapeTargets")) {
        let (Some(&channel), Some(target)) = (channels.get(&**name), reading.prim_at(&path)?) else { continue };
        let weight = rig.blend_weights.map(|weights| weights.get(channel).copied().unwrap_or(0.0));
        let shape = blend_shape(&reading.attributes(&target), weight, points);
        shapes.push(shape.or_else(|error| bail!("in the blend shape {path}, {error}"))?);
    }
    Ok(shapes)
}

fn blend_shape(prim: &Attributes, weight: Samples<f64>, point_count: usize) -> Result<BlendShape> {
    let mut points: Vec<u32> = prim.naturals("pointIndices")?.into_iter().map(|point| point as u32).collect();
    if let Some(point) = points.iter().find(|&&point| point as usize >= point_count) {
        bail!("an offset is for the point at index {point}, but there are {point_count}");
    }
    if points.is_empty() {
        points.extend(0..point_count as u32);
    }
    let offsets = |name: &str| -> Result<Vec<DVec3>> {
        let offsets = vectors(&prim.numbers(name)?);
        if ![0, points.len()].contains(&offsets.len()) || !offsets.iter().copied().all(is_usable) {
            bail!("{name} does not have {} finite vectors", points.len());
        }
        Ok(offsets)
    };
    let whole = BlendStage { weight: 1.0, offsets: offsets("offsets")?, normal_offsets: offsets("normalOffsets")? };
    let mut stages = vec![BlendStage::default(), whole];
    for name in prim.prim.properties_under("inbetweens:") {
        if let Some(weight) = prim.metadata(name, "weight").and_then(Value::number).filter(|it| it.is_finite()) {
            let normal_offsets = offsets(&format!("{name}:normalOffsets"))?;
            stages.push(BlendStage { weight, offsets: offsets(name)?, normal_offsets });
        }
    }
    stages.sort_by(|a, b| a.weight.total_cmp(&b.weight));
    stages.dedup_by_key(|stage| stage.weight);
    Ok(BlendShape { weight, points, stages })
}
