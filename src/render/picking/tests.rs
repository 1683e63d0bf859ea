use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4, UVec2, dvec3};

use super::{Element, Pick, Picker};
use crate::tests::{cages, gpu, shipped};
use crate::{Cage, Camera, Canvas, Detail, INFINITELY_SHARP, Scene, Scheme, Section, Shape, Style, Tessellation, View};

pub(super) const SIZE: [u32; 2] = [400, 300];
pub(super) const REACH: f64 = 8.0;
const EVERYTHING: [DVec2; 2] = [DVec2::ZERO, DVec2::splat(2000.0)];

pub(super) struct Sight {
    scene: Scene,
    pub view: View,
    tessellation: Tessellation,
    canvas: Canvas,
    pub picker: Picker,
}

impl Sight {
    pub fn new(scene: impl Into<Scene>, [azimuth, elevation]: [f64; 2]) -> Self {
        let scene = scene.into();
        let mut camera = Camera::framing_scene(&scene, SIZE);
        (camera.azimuth, camera.elevation) = (azimuth, elevation);
        camera.frame_scene(&scene, SIZE);
        Self::from_view(scene, camera.view(SIZE))
    }

    pub fn from_view(scene: Scene, view: View) -> Self {
        let (tessellation, canvas) = (Tessellation::empty(gpu()), Canvas::new(gpu()));
        let mut sight = Self { scene, view, tessellation, canvas, picker: Picker::default() };
        sight.paint();
        sight
    }

    fn paint(&mut self) {
        self.paint_at(Detail::Level(2));
    }

    /// The overlays are on, and must hide nothing.
    pub fn paint_at(&mut self, detail: Detail) {
        self.paint_cut(detail, None);
    }

    pub fn paint_cut(&mut self, detail: Detail, section: Option<Section>) {
        let style = Style { cage: true, grid: Some(DVec3::Z), section, ..Style::default() };
        self.tessellation.set_scene(&self.scene, detail).unwrap();
        self.canvas.paint(&mut self.tessellation, &self.view, &style, [0; 4]).unwrap();
        self.picker.prepare(&self.canvas).unwrap();
    }

    pub fn pixel(&self, point: DVec3) -> DVec2 {
        self.view.project(point).unwrap().truncate()
    }

    fn pick(&self, point: DVec3) -> Option<Pick> {
        self.picker.at(self.pixel(point), REACH)
    }

    fn element(&self, point: DVec3) -> Option<Element> {
        self.pick(point).map(|pick| pick.element)
    }
}

pub(super) fn sharp_cube() -> Cage {
    let mut cage = cages::cube();
    cage.topology.edges().for_each(|edge| cage.set_edge(edge, Some(INFINITELY_SHARP)));
    cage
}

pub(super) fn copies(shape: impl Into<Shape>, transforms: impl IntoIterator<Item = DAffine3>) -> Scene {
    let mut scene = Scene::default();
    let shape = scene.add_shape(shape);
    for transform in transforms {
        let node = scene.add_node("", None, Some(shape)).unwrap();
        scene.set_transform(node, DMat4::from(transform).to_cols_array_2d()).unwrap();
    }
    scene
}

#[test]
fn a_vertex_comes_before_an_edge_before_a_face_and_what_is_hidden_is_never_picked() {
    let forward = Sight::new(sharp_cube(), [30.0, 20.0]);
    let flip = DMat4::from_cols(DVec4::X, DVec4::Y, -DVec4::Z, DVec4::Z + DVec4::W);
    let view = View::new(forward.view.view_from_model, flip * forward.view.clip_from_view, SIZE);
    let reversed = Sight::from_view(forward.scene.clone(), view);
    for sight in [forward, reversed] {
        for point in [DVec3::ONE, dvec3(1.0, 0.0, 1.0), DVec3::Z] {
            assert_eq!(sight.element(point).unwrap().position(&sight.scene), Some(point));
        }
        for hidden in [-DVec3::ONE, dvec3(-1.0, 0.0, -1.0)] {
            assert!(matches!(sight.element(hidden), Some(Element::Face(..))));
        }
        assert_eq!(sight.element(DVec3::Y * 1.8), None);
        assert_eq!([false, true].map(|vertices| sight.picker.inside(EVERYTHING, vertices).len()), [9, 7]);
    }
}

#[test]
fn it_is_the_surface_that_hides_and_not_the_cage() {
    // This point of a far edge is behind the cube's faces, and clear of the smaller surface that smoothing leaves.
    let pick = |cage: Cage| Sight::new(cage, [-5.0, 0.0]).element(dvec3(1.0, 0.75, -1.0));
    let mut plain = cages::cube();
    plain.set_scheme(Scheme::None);
    assert!(matches!(pick(cages::cube()), Some(Element::Edge(..))));
    assert!(matches!(pick(plain), Some(Element::Face(..))));
}

#[test]
fn every_vertex_of_a_large_cage_can_be_picked_and_none_of_one_behind_it() {
    let scene = Scene::of_shapes([-1.0, 0.0].map(|z| cages::sheet(20, |_, _| z).into()));
    let sight = Sight::new(scene, [0.0, 0.0]);
    let [behind, before] = [0, 1].map(|shape| sight.scene.shapes()[shape].cage().unwrap().points());
    for (vertex, &point) in (0..).zip(before) {
        assert_eq!(sight.element(point), Some(Element::Vertex(1, vertex)));
        let hidden = Pick { element: Element::Vertex(0, vertex), instance: sight.scene.instances()[0] };
        let is_inner = point.truncate().cmpgt(DVec2::ZERO).all() && point.truncate().max_element() < 20.0;
        assert!(!(is_inner && sight.picker.shows(hidden, behind[vertex as usize])), "{vertex}");
    }
}

#[test]
fn a_vertex_in_a_hollow_is_picked_through_the_surface_over_it() {
    let sight = Sight::new(cages::sheet(4, |x, y| if (x, y) == (2, 2) { -1.0 } else { 0.0 }), [0.0, 0.0]);
    let bottom = dvec3(2.0, 2.0, -1.0);
    assert!(sight.picker.point_at(sight.pixel(bottom)).unwrap().z > -0.5);
    assert_eq!(sight.element(bottom), Some(Element::Vertex(0, 12)));
}

#[test]
fn any_instance_picks_the_element_of_its_shape() {
    let transforms = [
        DAffine3::from_translation(DVec3::X * -4.0),
        DAffine3::from_scale(dvec3(-0.8, 1.5, 1.0)),
        DAffine3::from_translation(DVec3::X * 4.0) * DAffine3::from_rotation_z(0.5),
        DAffine3::from_translation(DVec3::Z * -3.0) * DAffine3::from_scale(DVec3::splat(0.4)),
    ];
    let far = DAffine3::from_translation(DVec3::splat(1e9));
    let sight = Sight::new(copies(sharp_cube(), transforms.map(|transform| far * transform)), [0.0, 0.0]);
    for (node, instance) in sight.scene.instances().iter().enumerate() {
        let pick = sight.pick(instance.world_from_shape.transform_point3(DVec3::ONE)).unwrap();
        if node == 3 {
            assert!(matches!((pick.instance.node, pick.element), (1, Element::Face(..))), "it is behind the second");
        } else {
            assert_eq!((pick.instance.node, pick.element.position(&sight.scene)), (node, Some(DVec3::ONE)));
        }
    }
}

#[test]
fn one_of_ten_thousand_instances_is_found() {
    let place = |index: u32| dvec3(f64::from(index % 100), f64::from(index / 100), 0.0) * 3.0;
    let mut cube = cages::cube();
    cube.set_scheme(Scheme::None);
    let scene = copies(cube, (0..10_000).map(|index| DAffine3::from_translation(place(index))));
    let mut camera = Camera::framing_scene(&scene, SIZE);
    camera.centre_on(place(4321));
    camera.zoom(30.0, place(4321));
    let sight = Sight::from_view(scene, camera.view(SIZE));
    let pick = sight.pick(place(4321) + 1.0).unwrap();
    assert_eq!((pick.instance.node, pick.element.position(&sight.scene)), (4321, Some(DVec3::ONE)));
}

#[test]
fn control_points_are_picked_and_boxed() {
    let sight = Sight::new(&shipped("curves.obj"), [0.0, 0.0]);
    let boxed = sight.picker.inside(EVERYTHING, false);
    assert_eq!(boxed.len() as u64, sight.scene.census().control_points);
    for point in boxed.into_iter().map(|pick| pick.element.position(&sight.scene).unwrap()) {
        assert_eq!(sight.element(point).unwrap().position(&sight.scene), Some(point));
    }
}

#[test]
fn an_x_ray_hides_nothing() {
    let sight = Sight::new(sharp_cube(), [30.0, 20.0]);
    assert_eq!([false, true].map(|vertices| sight.picker.inside_through(EVERYTHING, vertices).len()), [12, 8]);
    for hidden in [-DVec3::ONE, dvec3(-1.0, 0.0, -1.0)] {
        let pick = sight.picker.at_through(sight.pixel(hidden), REACH).unwrap();
        assert_eq!(pick.element.position(&sight.scene), Some(hidden));
    }
    let goblet = Sight::new(&shipped("goblet.obj"), [30.0, 20.0]);
    assert_eq!(goblet.picker.inside_through(EVERYTHING, false).len(), 9 * 17);
}

#[test]
fn a_box_takes_the_control_points_whose_dots_are_drawn() {
    let dot = Style::CAGE_COLOUR.map(|channel| channel.saturating_add(50));
    let (mut drawn, mut hidden) = (0, 0);
    for angles in [[30.0, 20.0], [0.0, 0.0], [75.0, 40.0], [200.0, -25.0], [10.0, 8.0], [110.0, 65.0]] {
        let mut sight = Sight::new(&shipped("goblet.obj"), angles);
        sight.paint_at(Detail::Level(4));
        let [bare, dotted] = [false, true].map(|cage| {
            let style = Style { cage, ..Style::default() };
            sight.canvas.picture(&mut sight.tessellation, &sight.view, &style, [0, 0, 0, 255]).unwrap().0
        });
        let (taken, all) = (sight.picker.inside(EVERYTHING, false), sight.picker.inside_through(EVERYTHING, false));
        let place = |pick: &Pick| pick.element.position(&sight.scene).unwrap();
        for pick in &all {
            let (point, pixel) = (place(pick), sight.pixel(place(pick)));
            let middle = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|step| (pixel - 0.5 + step).as_uvec2());
            let is_dot = |at: &UVec2| (0..3).all(|channel| dotted[(at.x, at.y)][channel].abs_diff(dot[channel]) <= 8);
            let overlaps = |other: DVec3| other != point && sight.pixel(other).distance(pixel) < 5.0;
            // A dot that is partly hidden may go either way.
            if middle.iter().all(is_dot) && !all.iter().map(place).any(overlaps) {
                drawn += 1;
                assert!(taken.contains(pick), "{point} is drawn from {angles:?}");
            } else if middle.iter().all(|at| dotted[(at.x, at.y)] == bare[(at.x, at.y)]) {
                hidden += 1;
                assert!(!taken.contains(pick), "{point} is hidden from {angles:?}");
            }
        }
    }
    assert!(drawn > 100 && hidden > 100, "{drawn} and {hidden}");
}

#[test]
fn the_point_under_a_pixel_follows_an_edit() {
    let mut sight = Sight::new(cages::sheet(4, |x, _| 0.25 * f64::from(x)), [30.0, 20.0]);
    for height in [0.0, 0.5] {
        let cage = sight.scene.cages_mut().next().unwrap();
        cage.set_points(cages::sheet(4, |x, _| height + 0.25 * f64::from(x)).points().to_vec()).unwrap();
        sight.paint();
        let point = dvec3(1.0, 2.5, height + 0.25);
        assert!(sight.picker.point_at(sight.pixel(point)).unwrap().distance(point) < 2e-2);
    }
    for pixel in [DVec2::ONE, DVec2::splat(-5.0), DVec2::splat(1e9), DVec2::NAN] {
        assert_eq!((sight.picker.point_at(pixel), sight.picker.at(pixel, REACH)), (None, None));
    }
}

#[test]
fn an_element_that_the_scene_lacks_has_no_place() {
    let scene = Scene::from(cages::cube());
    let absent =
        [Element::Vertex(1, 0), Element::Vertex(0, 8), Element::Edge(0, [0, 7]), Element::Edge(0, [0, 99])].into_iter();
    for element in absent.chain([Element::Face(0, 6), Element::Point(0, 0, 0)]) {
        assert_eq!((element.position(&scene), element.handles(&scene)), (None, Vec::new()), "{element:?}");
    }
}
