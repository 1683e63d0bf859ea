use glam::DVec3;

use super::{Draft, METRE, open, origins};
use crate::{ErrorKind, Scene};

fn tree(scene: &Scene) -> Vec<(&str, Option<usize>)> {
    scene.nodes().iter().map(|node| (node.name(), node.parent())).collect()
}

#[test]
fn occurrences_are_named_nodes_that_share_a_shape() {
    let draft = Draft::default();
    let [car, axle, nothing] = ["car", "axle", "nothing"].map(|name| draft.product(name, &[]));
    let wheel = draft.product("wheel", &[&draft.tile()]);
    draft.place(&car, &nothing, [0.0; 3]);
    draft.place(&car, &axle, [10.0, 0.0, 0.0]);
    draft.place(&axle, &wheel, [0.0, 2.0, 0.0]);
    draft.usage(&axle, &wheel);
    draft.product("spare", &[&draft.tile(), &draft.tile()]);
    let scene = draft.scene();
    let car = [("car", None), ("axle", Some(0)), ("wheel", Some(1)), ("wheel", Some(1))];
    assert_eq!(tree(&scene), [&car[..], &[("spare", None), ("spare", Some(4)), ("spare", Some(4))]].concat());
    assert_eq!(origins(&scene)[..2], [[10.0, 2.0, 0.0], [10.0, 0.0, 0.0]]);
    assert_eq!((scene.shapes().len(), scene.up, scene.metres_per_unit), (3, Some(DVec3::Z), Some(0.001)));
}

#[test]
fn a_child_is_placed_in_its_own_units_in_whatever_order_things_come() {
    for order in 0..4 {
        let draft = Draft::default();
        let (from, to) = (draft.at([1.0, 0.0, 0.0]), draft.at([0.0, 5.0, 0.0]));
        let child = draft.product_of("", draft.shape_in(&[&draft.add(METRE)], &[&from, &draft.tile()]));
        let parent = draft.product("", &[&to]);
        let (mut shapes, mut placements) = ([&child.shape, &parent.shape], [&from, &to]);
        shapes.rotate_left(order % 2);
        placements.rotate_left(order / 2);
        draft.relate(draft.usage(&parent, &child), shapes, placements);
        let scene = draft.scene();
        assert_eq!(origins(&scene), [[-1000.0, 5.0, 0.0]]);
        assert!(scene.shapes()[0].bounds().diagonal() > 1000.0);
    }
}

#[test]
fn relationships_lead_both_ways_to_bodies_and_not_to_construction() {
    let draft = Draft::default();
    let own = draft.product("", &[]).shape;
    let aid = draft.add(format!("CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',({}),$)", draft.tile()));
    let [first, second] = [0, 1].map(|_| draft.shape(&[&draft.tile()]));
    for [a, b] in [[&own, &first], [&second, &own], [&own, &aid], [&first, &second]] {
        draft.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{a},{b})"));
    }
    assert_eq!(draft.scene().instances().len(), 2);
}

#[test]
fn a_mapped_item_places_a_copy_and_stands_for_an_occurrence() {
    let draft = Draft::default();
    let child = draft.product("pin", &[&draft.tile()]);
    let map = draft.add(format!("REPRESENTATION_MAP({},{})", draft.at([1.0, 0.0, 0.0]), child.shape));
    let origin = draft.point([0.0, 0.0, 7.0]);
    let scaled = draft.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,{origin},2.,$)"));
    let copies = [draft.at([0.0, 3.0, 0.0]), scaled, draft.at([9.0; 3])];
    let [a, b, _unlisted] = copies.map(|target| draft.add(format!("MAPPED_ITEM('',{map},{target})")));
    draft.usage(&draft.product("board", &[&a, &b]), &child);
    let scene = draft.scene();
    assert_eq!(tree(&scene), [("board", None), ("pin", Some(0)), ("pin", Some(0))]);
    assert_eq!(origins(&scene), [[-1.0, 3.0, 0.0], [-2.0, 0.0, 7.0]]);
}

#[test]
fn a_product_with_no_occurrence_is_a_root_even_if_its_shape_is_mapped() {
    let draft = Draft::default();
    let pin = draft.product("pin", &[&draft.tile()]);
    let map = draft.add(format!("REPRESENTATION_MAP({},{})", draft.at([0.0; 3]), pin.shape));
    draft.product("board", &[&draft.add(format!("MAPPED_ITEM('',{map},{})", draft.at([0.0, 3.0, 0.0])))]);
    assert_eq!(tree(&draft.scene()), [("pin", None), ("board", None), ("pin", Some(1))]);
}

#[test]
fn bodies_open_without_products_or_even_units() {
    let draft = Draft::default();
    let tile = draft.tile();
    assert_eq!(open(draft.text()).unwrap().1, ["a.step: the file gives no unit, so millimetres were assumed"]);
    let [first, second] = [0, 1].map(|_| draft.shape(&[&tile]));
    draft.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{first},{second})"));
    assert_eq!(draft.scene().instances().len(), 1);
}

#[test]
fn a_cycle_is_refused() {
    let draft = Draft::default();
    let [a, b] = [0, 1].map(|_| draft.product("", &[&draft.tile()]));
    draft.usage(&a, &b);
    draft.usage(&b, &a);
    assert!(draft.error().to_string().ends_with(&format!("{}: the assembly contains itself", a.definition)));
}

#[test]
fn an_assembly_may_be_deep_but_not_vast() {
    let nested = |depth, copies| {
        let draft = Draft::default();
        (0..depth).fold(draft.product("", &[&draft.tile()]), |child, _| {
            let parent = draft.product("", &[]);
            (0..copies).for_each(|_| _ = draft.usage(&parent, &child));
            parent
        });
        draft
    };
    assert_eq!(nested(5000, 1).scene().nodes().len(), 5001);
    assert_eq!(nested(100, 2).error().kind(), ErrorKind::Limit);
}

#[test]
fn what_is_not_shown_is_named() {
    let draft = Draft::default();
    draft.product("scan", &[&draft.add("TESSELLATED_SOLID('',(),$)")]);
    assert_eq!(draft.error().kind(), ErrorKind::Unsupported);
    let (document, linked) = (draft.add("DOCUMENT_FILE('nut.stp','',$,$,'',$)"), draft.product("nut", &[]));
    draft.add(format!("APPLIED_DOCUMENT_REFERENCE({document},'',({}))", linked.definition));
    let sketch = draft.add(format!("GEOMETRIC_CURVE_SET('',({}))", draft.point([0.0; 3])));
    draft.product("plate", &[&draft.tile(), &sketch, &"#999".into()]);
    draft.add("DRAUGHTING_CALLOUT('',())");
    let warnings = open(draft.text()).unwrap().1;
    let wanted = [
        "the part `scan` is only triangles",
        "the part `nut` is in another file, `nut.stp`",
        "some of the part `plate` is missing",
        "loose curves and points were passed over",
        "dimensions and notes were passed over",
    ];
    assert!(warnings.len() == 5 && warnings.iter().zip(wanted).all(|(it, part)| it.contains(part)), "{warnings:?}");
}
