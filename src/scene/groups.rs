//! The named groups of faces and splines within a shape, such as an OBJ file's objects.

use std::collections::BTreeSet;

use super::graph::Scene;
use super::shape::Shape;

impl Scene {
    /// The names of the groups that a shape's faces or splines are in. The empty name stands for those that are in none.
    /// A group of an OBJ file's object may have both names, as in `left/lid`.
    pub fn groups(&self, shape: &Shape) -> BTreeSet<&str> {
        let mut subsets = match shape {
            Shape::Cage(cage) => cage.data.subsets.clone(),
            Shape::Splines(splines) => splines.iter().map(|spline| spline.form().subset).collect(),
        };
        subsets.dedup();
        subsets.into_iter().map(|subset| self.group_of(subset)).collect()
    }

    /// A copy of one of the scene's shapes that shows only the [groups](Self::groups) that `keep` accepts. A cage's
    /// other faces become holes, so that their neighbours keep their shape. Other splines are dropped.
    pub fn with_groups(&self, shape: &Shape, keep: impl Fn(&str) -> bool) -> Shape {
        let is_kept = |subset: u32| keep(self.group_of(subset));
        match shape {
            Shape::Cage(cage) => cage.with_holes_unless(is_kept).into(),
            Shape::Splines(splines) => splines.filtered(|spline| is_kept(spline.form().subset)).into(),
        }
    }

    fn group_of(&self, subset: u32) -> &str {
        self.looks.subset(subset).group.as_deref().unwrap_or_default()
    }
}
