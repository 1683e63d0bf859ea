//! Tests of meshing and of edits, on the very buffers that are drawn.

use fastrand::Rng;
use glam::DVec3;

use super::meshing::layout::Layout;
use super::meshing::sharers;
use super::patches::patch::{Patch, Vertex};
use super::{Attribute, Detail, Statistics, Tessellation};
use crate::gpu::Tuning;
use crate::shaders::tessellate::meshing::cuts::{self, Cuts};
use crate::spline::Surface;
use crate::tests::sewing::washer;
use crate::tests::splines::model_of;
use crate::tests::{SUBDIVIDING, cages, gpu, mesh_at, open_edges, shipped};
use crate::{Cage, Camera, Gpu, Mesh, Model, Scheme};

/// Every triangle that a draw call would send, the flattened ones too.
fn drawn(tessellation: &Tessellation) -> Vec<[Vertex; 3]> {
    let mut triangles = Vec::new();
    for draw in tessellation.draws().filter(|draw| !draw.is_lines) {
        let arguments: Vec<u32> = gpu().read_now(draw.arguments, draw.offset as usize / 4 + 3).unwrap();
        let [count, _, first] = arguments.last_chunk().unwrap().map(|x| x as usize / 3);
        let buffer = draw.vertices;
        let vertices: Vec<Vertex> = gpu().read_now(buffer, buffer.size() as usize / size_of::<Vertex>()).unwrap();
        let indices: Vec<[u32; 3]> = gpu().read_now(draw.indices, first + count).unwrap();
        triangles.extend(indices[first..].iter().map(|triangle| triangle.map(|index| vertices[index as usize])));
    }
    triangles
}

fn bits(triangle: &[Vertex; 3]) -> [[u32; 3]; 3] {
    triangle.map(|vertex| (vertex.position + 0.0).to_array().map(f32::to_bits))
}

fn assert_watertight(tessellation: &Tessellation, case: &str) {
    let triangles = drawn(tessellation);
    assert_eq!(open_edges(triangles.iter().map(bits)), 0, "{case}");
    let with_area = triangles.iter().map(bits).filter(|[a, b, c]| a != b && b != c && c != a).count();
    assert_eq!(tessellation.triangle_count().unwrap(), with_area as u64, "{case}");
}

fn under_every_scheme(cage: Cage) -> impl Iterator<Item = Model> {
    SUBDIVIDING.iter().map(move |&scheme| cages::under(scheme, cage.clone()).into())
}

fn cramped() -> Gpu {
    gpu().tuned(Tuning { max_binding: 90_000, batch_patches: 11, ..gpu().tuning })
}

#[test]
fn small_buffer_limits_change_nothing() {
    for (model, level) in
        under_every_scheme(cages::random(4, false)).flat_map(|model| [0, 1, 4].map(|level| (model.clone(), level)))
    {
        let whole = Tessellation::new(gpu(), &model, Detail::Level(level)).unwrap();
        let cut = Tessellation::new(&cramped(), &model, Detail::Level(level)).unwrap();
        assert!(cut.state.scene.batches.len() > 4 && (level < 4 || cut.state.surface.pages.len() > 2));
        assert!(drawn(&cut) == drawn(&whole), "level {level}");
        assert_watertight(&cut, &format!("level {level}"));
        assert!(Mesh::tessellate(&cramped(), &model, Detail::Level(level)).unwrap() == mesh_at(model.clone(), level));
    }
}

/// With UVs that follow its points, so that they have no seams.
fn with_uvs(mut cage: Cage) -> Cage {
    let corners = cage.faces().flatten().map(|&vertex| cage.points()[vertex as usize].truncate().as_vec2());
    cage.set_uvs(corners.collect::<Vec<_>>()).unwrap();
    cage
}

#[test]
fn threads_that_share_a_block_give_what_one_thread_gives() {
    let cage = with_uvs(cages::random(5, true));
    let others = [(shipped("palette.obj"), 6), (shipped("goblet.obj"), 6), (shipped("globe.obj"), 5)];
    let cases = under_every_scheme(cage.clone()).map(|model| (model, 3)).chain(others).chain([(cage.into(), 7)]);
    for (case, (model, level)) in cases.enumerate() {
        for detail in [Detail::Level(level), Detail::Tolerance(4e-3), in_view(&model, 1.0)] {
            let [one, many] = [1, 16]
                .map(|lanes| Mesh::tessellate(&gpu().tuned(Tuning { lanes, ..gpu().tuning }), &model, detail).unwrap());
            let case = format!("case {case} at {detail:?}");
            assert!(one.triangles == many.triangles && one.uvs.len() == many.uvs.len(), "{case}");
            assert!(one.positions.iter().zip(&many.positions).all(|(a, b)| a.distance(*b) < 1e-6), "{case}");
            assert!(one.normals.iter().zip(&many.normals).all(|(a, b)| a.distance(*b) < 1e-3), "{case}");
            assert!(one.uvs.iter().zip(&many.uvs).all(|(a, b)| a.distance(*b) < 1e-5), "{case}");
            assert!(model.cages.is_empty() || one.uvs.len() == one.positions.len(), "{case}");
        }
    }
}

/// With the 16 lanes of hardware, these spans take 9,000 workgroups, which is more than two rows.
#[test]
fn a_list_of_jobs_may_fill_many_rows_of_workgroups() {
    let points: Vec<String> = (0..=9000).map(|i| format!("v {} {} 0\n", i % 100, i / 100)).collect();
    let indices: Vec<String> = (1..=9001).map(|i| i.to_string()).collect();
    let mut model = crate::tests::parse(format!("{}l {}\n", points.concat(), indices.join(" "))).unwrap();
    model.splines.smooth_polylines(crate::Smoothing::Cardinal { tension: 0.0 }).unwrap();
    let [one, many] = [1, 16].map(|lanes| {
        Mesh::tessellate(&gpu().tuned(Tuning { lanes, ..gpu().tuning }), &model, Detail::Level(7)).unwrap()
    });
    assert_eq!(many.segments.len(), 9000 << 7);
    assert!(one.positions.iter().zip(&many.positions).all(|(a, b)| a.distance(*b) < 1e-4));
}

/// Lines that come from halving strips at random, down to `narrowest`.
fn random_cuts(patches: &[Patch], narrowest: u32, rng: &mut Rng) -> cuts::Resources {
    let (mut all, mut own_lines) = (Vec::new(), Vec::new());
    for sharers in sharers::rings(patches) {
        let first = own_lines.len() as u32;
        let cells = [(); 2].map(|()| {
            let (mut places, towards_an_end) = (vec![0u32, 1 << 16], rng.u8(..3));
            for _ in 0..rng.choice([0, 1, 5, 16, 40]).unwrap() {
                let strip = [0, places.len() - 2, rng.usize(..places.len() - 1)][usize::from(towards_an_end)];
                if places[strip + 1] - places[strip] > narrowest {
                    places.insert(strip + 1, places[strip].midpoint(places[strip + 1]));
                }
            }
            own_lines.extend(&places);
            places.len() as u32 - 1
        });
        all.push(Cuts { sharers, cells, first, state: 0 });
    }
    cuts::Resources { cuts: gpu().upload("cuts", &all), own_lines: gpu().upload::<u32>("own_lines", &own_lines) }
}

#[test]
fn neighbours_with_any_lines_leave_no_crack() {
    for seed in 0..14 {
        let mut rng = Rng::with_seed(seed);
        let gpu = if seed % 2 == 0 { gpu().clone() } else { cramped() };
        let model = match seed / 2 {
            scheme @ 0..4 => cages::under(SUBDIVIDING[scheme as usize], cages::random(seed, false)).into(),
            4 => shipped("goblet.obj"),
            5 => washer(&mut rng),
            _ => model_of(&Surface::torus(DVec3::ZERO, DVec3::ONE, 2.0, 0.5).unwrap(), &[], &[]),
        };
        let mut tessellation = Tessellation::new(&gpu, &model, Detail::Level(0)).unwrap();
        for narrowest in [4, 256] {
            let cuts = random_cuts(&tessellation.state.scene.patches, narrowest, &mut rng);
            let set_grids = async |commands: &mut crate::gpu::Commands, state: &mut super::resident::State| {
                let grids = Layout::sized_grids(commands, &state.scene, &cuts, 0).await?;
                state.set_grids(commands, &grids).map(|()| state.list_draws(commands))
            };
            pollster::block_on(tessellation.with_commands(None, None, set_grids)).unwrap();
            // At a vertex of valence 3, the narrowest strips are too small for f32 to give their triangles an area.
            match narrowest {
                4 => assert_eq!(open_edges(drawn(&tessellation).iter().map(bits)), 0, "seed {seed}"),
                _ => assert_watertight(&tessellation, &format!("seed {seed}")),
            }
        }
    }
}

/// Adds a last face that reaches past any edit, so that a fresh build has the same bounds, and so the same rounding.
fn with_fixed_bounds(cage: &Cage) -> Cage {
    let first = cage.points().len() as u32;
    let far = [DVec3::splat(-20.0), DVec3::splat(20.0), DVec3::X];
    let face = [first, first + 1, first + 2];
    let mut bounded = Cage::new(cage.points().iter().copied().chain(far), cage.faces().chain([&face[..]])).unwrap();
    cage.creases().for_each(|([from, to], sharpness)| bounded.set_crease(from, to, sharpness).unwrap());
    cage.corners().for_each(|(vertex, sharpness)| bounded.set_corner(vertex, sharpness).unwrap());
    bounded.set_scheme(cage.scheme());
    bounded
}

#[test]
fn an_edit_gives_exactly_what_a_full_recomputation_gives() {
    let rng = &mut Rng::with_seed(7);
    let sheet = with_fixed_bounds(&cages::sheet(14, |_, _| rng.f64()));
    let cases = [(sheet.clone().into(), gpu().clone()), (with_fixed_bounds(&cages::random(2, true)).into(), cramped())];
    for (mut model, gpu) in under_every_scheme(sheet).map(|model| (model, cramped())).chain(cases) {
        let mut tessellation = Tessellation::new(&gpu, &model, Detail::Level(3)).unwrap();
        let buffer = tessellation.state.surface.pages[0].indices().cloned();
        for step in 0..12 {
            let cage = &mut model.cages[0];
            let vertex = rng.u32(..cage.points().len() as u32 - 3);
            match step % 3 {
                0 => cage.set_point(vertex, cage.points()[vertex as usize] + 0.3 * cages::random_vector(rng)).unwrap(),
                1 => cage.set_corner(vertex, cages::random_sharpness(rng)).unwrap(),
                _ => cage.set_edge(crate::geometry::Edge(vertex), Some(cages::random_sharpness(rng))),
            }
            tessellation.update(&model).unwrap();
        }
        assert_eq!(
            tessellation.state.surface.pages[0].indices(),
            buffer.as_ref(),
            "an edit must not build the tessellation anew"
        );

        let fresh = Tessellation::new(&gpu, &model, Detail::Level(3)).unwrap();
        assert!(drawn(&tessellation) == drawn(&fresh));
    }
}

#[test]
fn a_new_hole_is_followed() {
    let mut model = Model::from(cages::cube());
    let mut tessellation = Tessellation::new(gpu(), &model, Detail::Level(1)).unwrap();
    (0..6).for_each(|face| {
        model.cages[0].set_hole(face, true).unwrap();
        tessellation.update(&model).unwrap();
        assert_eq!(tessellation.triangle_count().unwrap(), 8 * (5 - u64::from(face)));
    });
}

fn in_view(model: &Model, zoom: f64) -> Detail {
    let mut camera = Camera::framing(model, [640, 480]);
    camera.zoom(zoom, camera.target);
    Detail::Pixels(0.5, camera.view([640, 480]))
}

fn statistics(tessellation: &Tessellation) -> Statistics {
    pollster::block_on(tessellation.statistics()).unwrap()
}

#[test]
fn a_view_that_changes_no_line_evaluates_nothing_and_lines_do_not_flicker() {
    let model = shipped("spinner.obj");
    let mut tessellation = Tessellation::new(gpu(), &model, in_view(&model, 1.0)).unwrap();
    assert!(statistics(&tessellation).has_new_triangles);
    tessellation.set_detail(in_view(&model, 1.2)).unwrap();
    assert!(statistics(&tessellation).has_new_triangles);
    let vertices = tessellation.state.surface.pages[0].attribute(Attribute::Position).unwrap().clone();
    gpu().write(&vertices, &[7u32; 4000]);
    for zoom in [1.1, 1.2, 1.15] {
        tessellation.set_detail(in_view(&model, zoom)).unwrap();
        assert!(!statistics(&tessellation).has_new_triangles);
    }
    assert_eq!(gpu().read_now::<u32>(&vertices, 4000).unwrap(), [7; 4000]);
}

#[test]
fn past_its_budget_a_view_gets_coarser_and_has_no_holes() {
    let small_budget = gpu().tuned(Tuning { view_triangles: 3000, ..gpu().tuning });
    let cases =
        [(&small_budget, "spinner.obj", 0.5), (&small_budget, "goblet.obj", 0.5), (&cramped(), "cube.obj", 0.01)];
    for (gpu, name, pixels) in cases {
        let model = shipped(name);
        let detail = Detail::Pixels(pixels, Camera::framing(&model, [640, 480]).view([640, 480]));
        let tessellation = Tessellation::new(gpu, &model, detail).unwrap();
        let statistics = statistics(&tessellation);
        assert!(statistics.is_coarsened && (1500..7500).contains(&statistics.triangles), "{statistics:?}");
        assert_watertight(&tessellation, "over budget");
    }
}

#[test]
fn a_view_follows_edits_under_every_scheme() {
    for mut model in under_every_scheme(cages::random(2, false)) {
        let mut tessellation = Tessellation::new(gpu(), &model, in_view(&model, 0.3)).unwrap();
        let top = |tessellation: &Tessellation| {
            drawn(tessellation).iter().map(|triangle| triangle[0].position.z).fold(0.0, f32::max)
        };
        let before = top(&tessellation);
        model.cages[0].set_point(6, DVec3::new(2.0, 2.0, 9.0)).unwrap();
        tessellation.update(&model).unwrap();
        assert!(top(&tessellation) > 1.5 * before);
        assert_watertight(&tessellation, "after an edit");
    }
}

#[test]
fn a_view_follows_edits_that_are_each_too_small_to_see() {
    let mut model = Model::from(cages::cube());
    let detail = in_view(&model, 1.0);
    let mut tessellation = Tessellation::new(gpu(), &model, detail).unwrap();
    let smooth = tessellation.triangle_count().unwrap();
    let edges: Vec<_> = model.cages[0].topology.edges().collect();
    let mut crease = |sharpness: f32| {
        edges.iter().for_each(|&edge| model.cages[0].set_edge(edge, Some(sharpness)));
        tessellation.update(&model).unwrap();
        tessellation.triangle_count().unwrap()
    };
    // The first step moves no point by a hundredth of a pixel.
    assert_eq!(crease(1e-4), smooth);
    assert_eq!(crease(crate::INFINITELY_SHARP), 12);
    // These creases are far narrower than a pixel, but their normals must not spread over the faces.
    assert!(crease(9.9) > 50);
    let followed = (1..=200).map(|step| crease(9.9 - 0.03 * step as f32)).last().unwrap();
    let fresh = Tessellation::new(gpu(), &model, detail).unwrap().triangle_count().unwrap();
    assert!(10 * followed > 7 * fresh && followed < 2 * fresh, "{followed} triangles, and {fresh} in a fresh view");
    assert_watertight(&tessellation, "after many edits");
}

/// Each vertex's position and its two curvatures, in the model's units.
fn curvatures(model: &Model) -> Vec<(DVec3, f64, f64)> {
    curvatures_at(model, 4)
}

fn curvatures_at(model: &Model, level: u8) -> Vec<(DVec3, f64, f64)> {
    let mut tessellation = Tessellation::new(gpu(), model, Detail::Level(level)).unwrap();
    tessellation.keep_for_shading(None, true).unwrap();
    let (count, normalisation) =
        (tessellation.state.surface.layout.pages[0].vertices as usize, tessellation.normalisation());
    let [shape, bends] = [Attribute::Position, Attribute::Curvature].map(|attribute| {
        gpu().read_now::<Vertex>(tessellation.state.surface.pages[0].attribute(attribute).unwrap(), count).unwrap()
    });
    let scaled = |(at, bend): (&Vertex, &Vertex)| {
        (
            normalisation.model_from_unit(at.position),
            f64::from(bend.position.x) / normalisation.radius,
            f64::from(bend.position.y) / normalisation.radius.powi(2),
        )
    };
    shape.iter().zip(&bends).map(scaled).collect()
}

#[test]
fn curvature_matches_the_closed_forms_on_a_sphere_and_a_torus() {
    for (point, mean, gaussian) in curvatures(&model_of(&Surface::sphere(DVec3::ZERO, 2.0).unwrap(), &[], &[])) {
        assert!(
            (mean / 0.5 - 1.0).abs() < 0.01 && (gaussian / 0.25 - 1.0).abs() < 0.01,
            "{mean} and {gaussian} at {point}"
        );
    }
    for (point, mean, gaussian) in
        curvatures(&model_of(&Surface::torus(DVec3::ZERO, DVec3::Z, 3.0, 1.0).unwrap(), &[], &[]))
    {
        let round_axis = 1.0 - 3.0 / point.truncate().length();
        assert!(
            (mean / (0.5 + round_axis / 2.0) - 1.0).abs() < 0.01
                && (gaussian - round_axis).abs() < 1e-5 + 0.01 * round_axis.abs(),
            "{point}"
        );
    }
}

#[test]
fn a_cage_on_a_paraboloid_has_its_curvature_in_regular_and_irregular_faces() {
    let mut cage = cages::sheet(8, |x, y| -0.05 * ((f64::from(x) - 4.0).powi(2) + (f64::from(y) - 4.0).powi(2)));
    cage.set_corner(40, 1e-6).unwrap();
    for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::DooSabin, Scheme::Butterfly] {
        for (point, mean, gaussian) in curvatures(&cages::under(scheme, cage.clone()).into()) {
            let is_near_top = point.truncate().distance(glam::DVec2::splat(4.0)) < 0.5;
            assert!(
                !is_near_top || ((mean / 0.1 - 1.0).abs() < 0.01 && (gaussian / 0.01 - 1.0).abs() < 0.02),
                "{scheme:?}: {mean} at {point}"
            );
        }
    }
}

#[test]
fn a_regular_corner_has_one_curvature_in_regular_and_irregular_faces() {
    let rng = &mut Rng::with_seed(3);
    let mut cage = cages::sheet(8, |_, _| rng.f64());
    cage.set_corner(40, 1e-6).unwrap();
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let mut all = curvatures(&cages::under(scheme, cage.clone()).into());
        for [x, y] in [[3.0, 3.0], [4.0, 3.0], [5.0, 5.0]] {
            all.sort_by(|a, b| {
                a.0.truncate().distance([x, y].into()).total_cmp(&b.0.truncate().distance([x, y].into()))
            });
            let here: Vec<_> = all.iter().take_while(|other| other.0.distance(all[0].0) < 1e-4).collect();
            assert!(
                here.len() >= 4
                    && here.iter().all(|other| (other.1 - all[0].1).abs() + (other.2 - all[0].2).abs() < 2e-3),
                "{scheme:?}: {here:?}"
            );
        }
    }
}

#[test]
fn a_cubes_curvature_is_the_same_at_all_its_corners_at_the_lowest_levels() {
    let cube = crate::Cage::new(cages::cube().points().iter().copied(), cages::cube().faces()).unwrap();
    for level in 1..=2 {
        let all = curvatures_at(&cube.clone().into(), level);
        for (point, mean, _) in &all {
            // Points that a symmetry of the cube exchanges are as far from its centre.
            let mut alike = all.iter().filter(|other| (other.0.length() - point.length()).abs() < 1e-5);
            assert!(*mean > 0.1 && alike.all(|other| (other.1 / mean - 1.0).abs() < 1e-3), "{mean} at {point}");
        }
    }
}
