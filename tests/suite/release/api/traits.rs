//! The traits that released types had. Losing one fails the build.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use lissom::spline::{Continuity, Curve, Derivatives, Direction, Knots, Side, Surface};
use lissom::{
    BorderMode, Cage, Camera, Detail, Error, Gpu, Mesh, Model, Renderer, Scheme, Shading, Style, Target, Tessellation,
    View, Warning,
};

macro_rules! implement {
    ($($kind:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$kind>();)+
        };
    };
}

/// What all of the plain data has.
trait Value: Clone + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}
impl<T: Clone + Debug + PartialEq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Value for T {}

implement!(Cage, Curve, Knots, Surface: Value);
implement!(Mesh, Model: Value + Default);
implement!(Model: From<Cage>);
implement!(Camera, Derivatives, Detail, View: Value + Copy);
implement!(Style: Value + Copy + Default);
implement!(Direction, Side, Target: Value + Copy + Eq);
implement!(BorderMode: Value + Copy + Eq + Default);
implement!(Scheme, Shading: Value + Copy + Eq + Hash);
implement!(Continuity: Value + Copy + Ord);
implement!(Warning: Value + Eq + Display);
implement!(Error: Value + Eq + std::error::Error + From<std::io::Error>);
implement!(Gpu: Clone + Debug + Send + Sync + Unpin + 'static);
implement!(Renderer: Send + Sync + Unpin + 'static);
implement!(Tessellation: Send + Unpin + 'static);
