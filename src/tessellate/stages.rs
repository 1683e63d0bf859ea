//! Every compute stage, and the shader files that it is made of.

use crate::gpu::{Stage, shader};

type Sources = &'static [&'static str];

const GRID: Sources = &[shader!("mesh/grid"), shader!("mesh/vertex")];
const JOBS: Sources = &[shader!("mesh/chunk"), shader!("mesh/jobs")];
const EVALUATOR: Sources = &[shader!("mesh/chunk"), shader!("mesh/jobs"), shader!("mesh/output")];
const OWNER_CHUNK: Sources = &[shader!("mesh/owner_chunk")];
const EDGE_SLOTS: Sources = &[shader!("mesh/owner_chunk"), shader!("mesh/edge_slots")];

macro_rules! stages {
    ($list:ident: $($static:ident = $name:literal, $($sources:expr),+;)*) => {
        $(pub(crate) static $static: Stage = Stage { name: $name, sources: &[GRID, $($sources),+] };)*
        #[cfg(test)]
        static $list: &[&Stage] = &[$(&$static),*];
    };
}

stages! { MESH_STAGES:
    OFFER_LEVELS = "offer_levels", EDGE_SLOTS, &[shader!("mesh/side_levels")];
    SETTLE_SIDE_LEVELS = "settle_side_levels", EDGE_SLOTS, &[shader!("mesh/side_levels")];
    ALLOCATE = "allocate", &[shader!("mesh/allocate")];
    PLAN_VERTICES = "plan_vertices", JOBS, &[shader!("mesh/plan")];
    PLAN_TRIANGLES = "plan_triangles", JOBS, &[shader!("mesh/plan")];
    TRIANGULATE = "triangulate", JOBS, &[shader!("mesh/cells"), shader!("mesh/triangulate")];
    STITCH = "stitch", OWNER_CHUNK, &[shader!("mesh/chunk"), shader!("mesh/stitch")];
}

const DEVIATION: Sources = &[shader!("mesh/cells"), shader!("levels/deviation")];
const ERROR_TABLE: Sources = &[shader!("levels/error_table"), shader!("levels/fill_error_table")];
const CHOICE: Sources = &[shader!("levels/error_table"), shader!("levels/choose_levels")];

stages! { LEVEL_STAGES:
    PLAN_ERROR_TABLE = "plan_error_table", JOBS, DEVIATION, ERROR_TABLE;
    FILL_ERROR_TABLE = "fill_error_table", JOBS, DEVIATION, ERROR_TABLE;
    MEASURE = "measure", JOBS, DEVIATION, &[shader!("levels/measure")];
    FIND_DESIRED_LEVELS = "find_desired_levels", EDGE_SLOTS, CHOICE;
    OFFER_DESIRED_LEVELS = "offer_desired_levels", EDGE_SLOTS, CHOICE;
    GRADE_DESIRED_LEVELS = "grade_desired_levels", EDGE_SLOTS, CHOICE;
    COUNT_LEVELS = "count_levels", EDGE_SLOTS, CHOICE;
    FIT_BUDGET = "fit_budget", EDGE_SLOTS, CHOICE;
    APPLY_LEVELS = "apply_levels", EDGE_SLOTS, CHOICE;
}

const PIECES: Sources = &[shader!("splines/piece")];

stages! { SPLINE_STAGES:
    PLAN_PIECES = "plan_pieces", EVALUATOR, PIECES;
    EVALUATE_BICUBIC_PIECES = "evaluate_bicubic_pieces", EVALUATOR, PIECES, &[shader!("splines/bicubic_pieces")];
    EVALUATE_GENERAL_PIECES = "evaluate_general_pieces", EVALUATOR, PIECES, &[shader!("splines/general_pieces")];
}

const MASKS: Sources = &[shader!("subdivision/waves"), shader!("subdivision/creases")];
const CAGE: Sources = &[shader!("subdivision/waves"), shader!("subdivision/creases"), shader!("subdivision/cage")];
const RINGS: Sources = &[shader!("subdivision/ring_points"), shader!("subdivision/corner")];
const TILES: Sources = &[shader!("subdivision/tile")];
const CATMULL_CLARK_RULES: Sources = &[shader!("subdivision/catmull_clark/rules")];
const CATMULL_CLARK_TILES: Sources =
    &[shader!("subdivision/catmull_clark/net"), shader!("subdivision/catmull_clark/tiles")];
const DOO_SABIN: Sources = &[shader!("subdivision/tile"), shader!("subdivision/doo_sabin")];
const BUTTERFLY: Sources = &[shader!("subdivision/butterfly")];

stages! { CAGE_STAGES:
    STEP_FACES = "step_faces", CAGE, CATMULL_CLARK_RULES, &[shader!("subdivision/face_points")];
    PLAN_FACES = "plan_faces", JOBS, CAGE, RINGS, &[shader!("subdivision/plan_faces")];
    EVALUATE_REGULAR_FACES = "evaluate_regular_faces", EVALUATOR, CAGE, TILES,
        &[shader!("subdivision/catmull_clark/tiles"), shader!("subdivision/catmull_clark/regular_faces")];
    EVALUATE_REGULAR_CORNERS = "evaluate_regular_corners", EVALUATOR, CAGE, RINGS, TILES, CATMULL_CLARK_TILES,
        &[shader!("subdivision/catmull_clark/regular_corners")];
    EVALUATE_BILINEAR = "evaluate_bilinear", EVALUATOR, CAGE, &[shader!("subdivision/bilinear")];
    MAKE_FACE_CYCLES = "make_face_cycles", EVALUATOR, MASKS, DOO_SABIN;
    MAKE_VERTEX_CYCLES = "make_vertex_cycles", EVALUATOR, MASKS, DOO_SABIN;
    PLAN_QUADRANTS = "plan_quadrants", EVALUATOR, MASKS, DOO_SABIN;
    EVALUATE_DOO_SABIN = "evaluate_doo_sabin", EVALUATOR, MASKS, DOO_SABIN;
    START_BUTTERFLY = "start_butterfly", EVALUATOR, MASKS, BUTTERFLY;
    STEP_BUTTERFLY = "step_butterfly", EVALUATOR, MASKS, BUTTERFLY;
    FINISH_BUTTERFLY = "finish_butterfly", EVALUATOR, MASKS, BUTTERFLY;
}

/// The stages that differ between schemes with creases, each made of shared code and the scheme's own rules.
pub(crate) struct RingStages {
    /// Whether the scheme has face points, and regular faces that are one bicubic patch.
    pub is_on_quads: bool,
    pub step_vertices: Stage,
    pub refine_rings: Stage,
    pub evaluate_irregular_corners: Stage,
}

macro_rules! ring_stages {
    ($is_on_quads:expr, $rules:expr, $tiles:expr) => {
        RingStages {
            is_on_quads: $is_on_quads,
            step_vertices: Stage {
                name: "step_vertices",
                sources: &[GRID, CAGE, $rules, &[shader!("subdivision/first_step")]],
            },
            refine_rings: Stage {
                name: "refine_rings",
                sources: &[GRID, JOBS, CAGE, RINGS, $rules, &[shader!("subdivision/rings")]],
            },
            evaluate_irregular_corners: Stage {
                name: "evaluate_irregular_corners",
                sources: &[GRID, EVALUATOR, CAGE, RINGS, TILES, $rules, $tiles, IRREGULAR_CORNERS],
            },
        }
    };
}

const IRREGULAR_CORNERS: Sources = &[shader!("subdivision/irregular_corners"), shader!("subdivision/cage_vertices")];
const LOOP_TILES: Sources = &[shader!("subdivision/loop/net"), shader!("subdivision/loop/tiles")];

pub(crate) static CATMULL_CLARK: RingStages = ring_stages!(true, CATMULL_CLARK_RULES, CATMULL_CLARK_TILES);
pub(crate) static LOOP: RingStages = ring_stages!(false, &[shader!("subdivision/loop/rules")], LOOP_TILES);

#[cfg(test)]
pub(crate) fn all() -> Vec<&'static Stage> {
    let of_schemes =
        [&CATMULL_CLARK, &LOOP].map(|it| [&it.step_vertices, &it.refine_rings, &it.evaluate_irregular_corners]);
    [MESH_STAGES, LEVEL_STAGES, SPLINE_STAGES, CAGE_STAGES, of_schemes.as_flattened()].concat()
}
