//! Every compute stage, and the shader files that it is made of.

use crate::gpu::{Stage, shader};

type Sources = &'static [&'static str];

const GRID: Sources = &[shader!("mesh/grid"), shader!("mesh/vertex")];
const JOBS: Sources = &[shader!("mesh/run"), shader!("mesh/jobs")];
const EVALUATOR: Sources = &[shader!("mesh/run"), shader!("mesh/jobs"), shader!("mesh/output")];
const PEER: Sources = &[shader!("mesh/peer")];

macro_rules! stages {
    ($list:ident: $($static:ident = $name:literal, $($sources:expr),+;)*) => {
        $(pub(super) static $static: Stage = Stage { name: $name, sources: &[GRID, $($sources),+] };)*
        #[cfg(test)]
        static $list: &[&Stage] = &[$(&$static),*];
    };
}

stages! { MESH_STAGES:
    OFFER_LEVELS = "offer_levels", PEER, &[shader!("mesh/side_levels")];
    SETTLE_SIDE_LEVELS = "settle_side_levels", PEER, &[shader!("mesh/side_levels")];
    ALLOCATE = "allocate", &[shader!("mesh/allocate")];
    PLAN_VERTICES = "plan_vertices", JOBS, &[shader!("mesh/plan")];
    PLAN_TRIANGLES = "plan_triangles", JOBS, &[shader!("mesh/plan")];
    SIZE_DISPATCHES = "size_dispatches", JOBS, &[shader!("mesh/plan")];
    TRIANGULATE = "triangulate", JOBS, &[shader!("mesh/triangulate")];
    STITCH = "stitch", PEER, &[shader!("mesh/run"), shader!("mesh/stitch")];
}

const PIECES: Sources = &[shader!("splines/piece")];

stages! { SPLINE_STAGES:
    PLAN_PIECES = "plan_pieces", EVALUATOR, PIECES;
    EVALUATE_BICUBIC_PIECES = "evaluate_bicubic_pieces", EVALUATOR, PIECES, &[shader!("splines/bicubic_pieces")];
    EVALUATE_GENERAL_PIECES = "evaluate_general_pieces", EVALUATOR, PIECES, &[shader!("splines/general_pieces")];
}

const CAGE: Sources = &[shader!("subdivision/cage"), shader!("subdivision/creases")];
const RINGS: Sources = &[shader!("subdivision/ring_points"), shader!("subdivision/corner")];
const TILES: Sources = &[shader!("subdivision/tile")];
const CATMULL_CLARK_RULES: Sources = &[shader!("subdivision/catmull_clark")];

stages! { CATMULL_CLARK_STAGES:
    STEP_FACES = "step_faces", CAGE, CATMULL_CLARK_RULES, &[shader!("subdivision/first_step")];
    PLAN_FACES = "plan_faces", JOBS, CAGE, RINGS, &[shader!("subdivision/plan_faces")];
    EVALUATE_REGULAR_FACES = "evaluate_regular_faces", EVALUATOR, CAGE, TILES,
        &[shader!("subdivision/bicubic"), shader!("subdivision/regular_faces")];
}

/// The stages that differ between schemes with creases, each made of shared code and the scheme's own rules.
pub(super) struct RingStages {
    pub step_vertices: Stage,
    pub start_rings: Stage,
    pub refine_rings: Stage,
    pub limit_rings: Stage,
    pub evaluate_cage_vertices: Stage,
    pub evaluate_irregular_faces: Stage,
}

#[cfg(test)]
pub(super) fn all() -> Vec<&'static Stage> {
    let of_scheme = |scheme: &'static RingStages| {
        let RingStages {
            step_vertices,
            start_rings,
            refine_rings,
            limit_rings,
            evaluate_cage_vertices,
            evaluate_irregular_faces,
        } = scheme;
        [step_vertices, start_rings, refine_rings, limit_rings, evaluate_cage_vertices, evaluate_irregular_faces]
    };
    [MESH_STAGES, SPLINE_STAGES, CATMULL_CLARK_STAGES, &of_scheme(&CATMULL_CLARK)].concat()
}

macro_rules! ring_stages {
    ($rules:expr, $tiles:expr) => {{
        const RING_KERNELS: &[Sources] = &[GRID, JOBS, CAGE, RINGS, $rules, &[shader!("subdivision/rings")]];
        RingStages {
            step_vertices: Stage {
                name: "step_vertices",
                sources: &[GRID, CAGE, $rules, &[shader!("subdivision/first_step")]],
            },
            start_rings: Stage { name: "start_rings", sources: RING_KERNELS },
            refine_rings: Stage { name: "refine_rings", sources: RING_KERNELS },
            limit_rings: Stage { name: "limit_rings", sources: RING_KERNELS },
            evaluate_cage_vertices: Stage {
                name: "evaluate_cage_vertices",
                sources: &[GRID, EVALUATOR, CAGE, RINGS, $rules, &[shader!("subdivision/cage_vertices")]],
            },
            evaluate_irregular_faces: Stage {
                name: "evaluate_irregular_faces",
                sources: &[GRID, EVALUATOR, CAGE, RINGS, TILES, $tiles, &[shader!("subdivision/irregular_faces")]],
            },
        }
    }};
}

pub(super) static CATMULL_CLARK: RingStages =
    ring_stages!(CATMULL_CLARK_RULES, &[shader!("subdivision/quad_net"), shader!("subdivision/bicubic")]);
