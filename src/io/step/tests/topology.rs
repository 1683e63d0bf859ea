use super::{Draft, list, open};
use crate::ErrorKind;
use crate::geometry::brep::body::Coedge;

#[test]
fn polygons_share_their_sides_once_each_way() {
    let draft = Draft::default();
    let body = draft.body(&draft.add(format!("FACETED_BREP('',{})", draft.tetrahedron(0.0, 1.0))));
    let coedges: Vec<Coedge> = body.faces.iter().flat_map(|face| face.loops.concat()).collect();
    assert_eq!((body.faces.len(), body.edges.len(), coedges.len()), (4, 6, 12));
    assert!(coedges.iter().all(|it| coedges.contains(&Coedge { is_reversed: !it.is_reversed, ..*it })));
}

#[test]
fn each_false_flag_reverses_what_it_should() {
    for flags in 0..32 {
        let is_false = [0, 1, 2, 3, 4].map(|bit| flags >> bit & 1 == 1);
        let [of_edge, of_bound, of_surface, of_face, of_shell] = is_false.map(|it| if it { ".F." } else { ".T." });
        let draft = Draft::default();
        let [a, b] = [1.0, -1.0].map(|x| draft.add(format!("VERTEX_POINT('',{})", draft.point([x, 0.0, 0.0]))));
        let circle = draft.add(format!("CIRCLE('',{},1.)", draft.at([0.0; 3])));
        let coedges = [[&a, &b], [&b, &a]].map(|[from, to]| {
            let edge = draft.add(format!("EDGE_CURVE('',{from},{to},{circle},.T.)"));
            draft.add(format!("ORIENTED_EDGE('',*,*,{edge},{of_edge})"))
        });
        let paths = [format!("EDGE_LOOP('',{})", list(&coedges.each_ref())), format!("VERTEX_LOOP('',{a})")];
        let bounds = paths.map(|path| draft.add(format!("FACE_BOUND('',{},{of_bound})", draft.add(path))));
        let plane = draft.add(format!("PLANE('',{})", draft.at([0.0; 3])));
        let face = draft.add(format!("FACE_SURFACE('',{},{plane},{of_surface})", list(&bounds.each_ref())));
        let shell =
            draft.add(format!("OPEN_SHELL('',({}))", draft.add(format!("ORIENTED_FACE('',*,{face},{of_face})"))));
        let shell = draft.add(format!("ORIENTED_OPEN_SHELL('',*,{shell},{of_shell})"));
        let face = draft.body(&draft.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))).faces.remove(0);

        let is_turned = is_false[3] ^ is_false[4];
        let is_loop_reversed = is_false[1] ^ is_turned;
        let order = if is_loop_reversed { [1, 0] } else { [0, 1] };
        assert_eq!(face.loops, [order.map(|edge| Coedge { edge, is_reversed: is_false[0] ^ is_loop_reversed })]);
        assert_eq!(face.follows_normal, is_false[2] == is_turned);
    }
}

#[test]
fn a_void_takes_volume_away_however_it_is_written() {
    for (flag, (corner, size)) in [".T.", ".F."].into_iter().flat_map(|flag| [(flag, (1.0, 1.0)), (flag, (2.0, -1.0))])
    {
        let draft = Draft::default();
        let void = draft.add(format!("ORIENTED_CLOSED_SHELL('',*,{},{flag})", draft.tetrahedron(corner, size)));
        draft.product("", &[&draft.add(format!("BREP_WITH_VOIDS('',{},({void}))", draft.tetrahedron(0.0, 9.0)))]);
        let volume = draft.scene().shapes()[0].splines().unwrap().shell().quadrature().volume();
        assert!((volume - (729.0 - 1.0) / 6.0).abs() < 1e-6, "{volume}");
    }
}

#[test]
fn a_face_that_cannot_be_read_is_named_and_the_rest_opens() {
    let draft = Draft::default();
    let broken = draft.add("ADVANCED_FACE('',(),#999,.T.)");
    draft.product("", &[&draft.sheet(&[&broken, &draft.triangle()])]);
    let (scene, warnings) = open(draft.text()).unwrap();
    assert_eq!(warnings, ["a.step:5: the face #1 was left out: #1: there is no #999"]);
    assert_eq!(scene.shapes()[0].splines().unwrap().len(), 1);
}

#[test]
fn with_no_sound_face_the_first_cause_is_the_error() {
    let draft = Draft::default();
    draft.product("", &[&draft.sheet(&[&draft.add("ADVANCED_FACE('',(),#999,.T.)")])]);
    assert!(draft.error().to_string().ends_with("there is no #999"));
}

#[test]
fn lists_that_multiply_each_other_are_refused() {
    let draft = Draft::default();
    let many = |item: String| format!("({})", vec![item; 3000].join(","));
    let path = draft.add(format!("EDGE_LOOP('{}',())", "x".repeat(10_000)));
    let face = draft.add(format!("FACE('',{})", many(draft.add(format!("FACE_BOUND('',{path},.T.)")))));
    draft.product("", &[&draft.sheet(&[&face])]);
    assert_eq!(draft.error().kind(), ErrorKind::Limit);
}
