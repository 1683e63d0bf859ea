use super::Draft;
use crate::Scene;

impl Draft {
    /// The list of styles that holds a side with these elements.
    fn styles_of(&self, elements: &str) -> String {
        let side = self.add(format!("SURFACE_SIDE_STYLE('',({elements}))"));
        format!("({})", self.add(format!("SURFACE_STYLE_USAGE(.BOTH.,{side})")))
    }

    fn styles(&self, name: &str) -> String {
        let colour = self.add(format!("DRAUGHTING_PRE_DEFINED_COLOUR('{name}')"));
        let fill =
            self.add(format!("FILL_AREA_STYLE('',({}))", self.add(format!("FILL_AREA_STYLE_COLOUR('',{colour})"))));
        self.styles_of(&self.add(format!("SURFACE_STYLE_FILL_AREA({fill})")))
    }

    fn assignment(&self, name: &str) -> String {
        self.add(format!("PRESENTATION_STYLE_ASSIGNMENT({})", self.styles(name)))
    }

    pub(super) fn paint(&self, item: &str, name: &str) {
        self.add(format!("STYLED_ITEM('',({}),{item})", self.assignment(name)));
    }

    pub(super) fn paint_within(&self, path: &[&String], item: &str, name: &str) {
        let (assignment, path) = (self.assignment(name), super::list(path));
        self.add(format!("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',({assignment}),{item},$,{path})"));
    }
}

/// For each instance, the name of each face's material.
fn colours(scene: &Scene) -> Vec<String> {
    let name = |subset| scene.looks.material_of(subset).map_or("-", |index| &scene.looks.materials[index].name);
    let faces = |shape: usize| scene.shapes()[shape].splines().unwrap().iter().map(|face| name(face.form().subset));
    scene.instances().iter().map(|instance| faces(instance.shape).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_innermost_colour_wins_and_an_override_wins_over_that() {
    let draft = Draft::default();
    let [a, b, c] = [0, 1, 2].map(|_| draft.triangle());
    let sheet = draft.sheet(&[&a, &b, &c]);
    let part = draft.product("", &[&sheet, &draft.tile()]);
    draft.product("", &[&draft.tile()]);
    draft.add(format!("OVER_RIDING_STYLED_ITEM('',({}),{b},$)", draft.assignment("cyan")));
    for (item, name) in [(&a, "red"), (&b, "red"), (&sheet, "green"), (&part.shape, "blue")] {
        draft.paint(item, name);
    }
    let scene = draft.scene();
    assert_eq!(colours(&scene), ["red cyan green", "blue", "-"]);
    assert_eq!(scene.looks.materials.len(), 4);
}

#[test]
fn a_colour_is_in_srgb_and_may_be_transparent() {
    let draft = Draft::default();
    let (colour, clear) = (draft.add("COLOUR_RGB('',1.,0.5,0.)"), draft.add("SURFACE_STYLE_TRANSPARENT(0.75)"));
    let rendering = draft.add(format!("SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{colour},({clear}))"));
    let (tile, styles) = (draft.tile(), draft.styles_of(&rendering));
    draft.add(format!("STYLED_ITEM('',({}),{tile})", draft.add(format!("PRESENTATION_STYLE_ASSIGNMENT({styles})"))));
    draft.product("", &[&tile]);
    let material = draft.scene().looks.materials[0].clone();
    assert_eq!((&*material.name, material.opacity), ("colour_ff8000", 0.25));
    assert!(material.diffuse.abs_diff_eq([1.0, 0.214, 0.0].into(), 1e-3));
}

#[test]
fn an_occurrence_has_a_shape_of_its_own_only_if_its_colours_differ() {
    let draft = Draft::default();
    let [a, b] = [0, 1].map(|_| draft.triangle());
    let sheet = draft.sheet(&[&a, &b]);
    let (part, top) = (draft.product("", &[&sheet]), draft.product("", &[]));
    let placed = [0; 5].map(|_| draft.place(&top, &part, [0.0; 3]));
    draft.paint(&sheet, "red");
    draft.paint(&a, "white");
    draft.paint_within(&[&placed[1].relationship], &part.shape, "red");
    draft.paint_within(&[&placed[2].relationship], &part.shape, "blue");
    draft.paint_within(&[&placed[3].occurrence], &a, "green");

    let context = draft.shape(&[]);
    draft.add(format!("SHAPE_DEFINITION_REPRESENTATION({},{context})", draft.property(&placed[4].occurrence)));
    let assignment = draft.add(format!("PRESENTATION_STYLE_BY_CONTEXT({},{context})", draft.styles("blue")));
    draft.add(format!("STYLED_ITEM('',({assignment}),{})", draft.at([0.0; 3])));

    let scene = draft.scene();
    assert_eq!(colours(&scene), ["white red", "white red", "white blue", "green red", "white blue"]);
    assert_eq!(scene.shapes().len(), 3);
}

#[test]
fn a_colour_may_hold_along_one_path_of_occurrences() {
    let draft = Draft::default();
    let tile = draft.tile();
    let [part, pair, top] = [draft.product("", &[&tile]), draft.product("", &[]), draft.product("", &[])];
    let [_, inner] = [0, 1].map(|_| draft.place(&pair, &part, [0.0; 3]));
    let [first, second] = [0, 1].map(|_| draft.place(&top, &pair, [0.0; 3]));
    draft.paint_within(&[&first.relationship], &pair.shape, "blue");
    draft.paint_within(&[&second.relationship, &inner.relationship], &tile, "red");
    assert_eq!(colours(&draft.scene()), ["blue", "blue", "-", "red"]);
}
