//! Value clips: time samples that come from a series of other layers, as simulation caches do.

use std::rc::Rc;

use openusd::sdf::LayerOffset;

use super::layer::{Fields, PrimSpec, Stored, Value};
use super::stage::{Layer, Stage};

/// The most layers that a template may name.
const MOST_FROM_TEMPLATE: usize = 1 << 16;

/// The first set of clips on a prim.
pub(super) struct Clips {
    /// The length of that prim's path.
    anchor: usize,
    /// The time from which each is active, and its spec for that prim, if it has one.
    active: Vec<(f64, Option<Rc<PrimSpec>>)>,
    /// Pairs of the stage's time and the clips'. Empty if the two are the same.
    times: Vec<[f64; 2]>,
    offset: LayerOffset,
}

impl Clips {
    /// `spec` is in `layer`, and is that of the prim at `anchor`.
    pub fn of(spec: &PrimSpec, anchor: &str, layer: &Layer, offset: LayerOffset, stage: &Stage) -> Option<Self> {
        let (_, Value::Dictionary(set)) = spec.fields.entries("clips").next()? else { return None };
        let path = set.get("primPath")?.word()?;
        let names = match set.get("assetPaths") {
            Some(names) => {
                let name = |[time, index]: [f64; 2]| Some((time, names.words().get(index as usize)?.clone()));
                pairs(set, "active").into_iter().filter_map(name).collect()
            }
            None => from_template(set)?,
        };
        let spec = |name: &str| stage.layer_named(name, layer)?.root.at_path(path).cloned();
        let mut active: Vec<_> = names.iter().map(|(time, name)| (*time, spec(name))).collect();
        active.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(Self { anchor: anchor.len(), active, times: pairs(set, "times"), offset })
    }

    pub fn are_all_found(&self) -> bool {
        self.active.iter().all(|(_, spec)| spec.is_some())
    }

    /// Those of an attribute of the prim at `path`, in no order.
    pub fn samples(&self, path: &str, name: &str) -> Vec<(f64, &Stored)> {
        let mut all = Vec::new();
        for (index, (start, spec)) in self.active.iter().enumerate() {
            let spec = spec.as_ref().and_then(|spec| spec.at_path(&path[self.anchor..]));
            let Some(property) = spec.and_then(|spec| spec.properties.get(name)) else { continue };
            let start = if index == 0 { f64::NEG_INFINITY } else { *start };
            let end = self.active.get(index + 1).map_or(f64::INFINITY, |next| next.0);
            for (time, value) in &property.samples {
                let times = self.stage_times(*time).filter(|time| (start..end).contains(time));
                all.extend(times.map(|time| (self.offset.apply(time), value)));
            }
        }
        all
    }

    /// Each time at which the stage shows this time of the clips.
    fn stage_times(&self, time: f64) -> impl Iterator<Item = f64> {
        let at_pairs = self.times.iter().filter(move |pair| pair[1] == time).map(|pair| pair[0]);
        let between = self.times.windows(2).filter_map(move |ends| {
            let ([from, first], [to, last]) = (ends[0], ends[1]);
            let share = (time - first) / (last - first);
            (from < to && 0.0 < share && share < 1.0).then_some(from + share * (to - from))
        });
        self.times.is_empty().then_some(time).into_iter().chain(at_pairs).chain(between)
    }
}

fn pairs(set: &Fields, name: &str) -> Vec<[f64; 2]> {
    set.get(name).cloned().and_then(Value::into_reals).unwrap_or_default().as_chunks().0.to_vec()
}

/// In a name such as `cache.###.usd` or `cache.#.##.usd`, the marks stand for the digits of each time.
fn from_template(set: &Fields) -> Option<Vec<(f64, String)>> {
    let template = set.get("templateAssetPath")?.word()?;
    let [start, end, stride] =
        ["templateStartTime", "templateEndTime", "templateStride"].map(|name| set.get(name).and_then(Value::number));
    let (start, end, stride) = (start?, end?, stride.filter(|&stride| stride > 0.0)?);
    let marks = &template[template.find('#')?..=template.rfind('#')?];
    let (width, decimals) = (marks.len().min(32), marks.split_once('.').map_or(0, |(_, after)| after.len().min(16)));
    let times = (0..MOST_FROM_TEMPLATE).map(|step| start + step as f64 * stride).take_while(|&time| time <= end);
    Some(times.map(|time| (time, template.replace(marks, &format!("{time:0width$.decimals$}")))).collect())
}
