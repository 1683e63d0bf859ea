use lissom::{Element, Scheme};

use super::{cube, pyramid, select, session, sharpnesses, sheet};
use crate::settings::ModelOptions;
use crate::viewer::action::Action;
use crate::viewer::edit::Edit;
use crate::viewer::session::Session;
use crate::viewer::workspace::Read;

#[test]
fn a_cage_with_no_creases_gets_them_where_it_bends() {
    let mut session = session(pyramid(8));
    session.act(Action::SetCreaseAngle(90.0));
    session.act(Action::StepSharpness(0.5));
    assert_eq!(sharpnesses(&session), [0.5; 8]);
    session.act(Action::SetCreaseAngle(20.0));
    assert_eq!(sharpnesses(&session), [0.5; 16]);
}

#[test]
fn the_keys_keep_differences_between_creases_and_the_slider_does_not() {
    let mut cage = cube();
    cage.set_crease(0, 1, 1.0).unwrap();
    cage.set_crease(4, 5, 9.75).unwrap();
    let mut session = session(cage);
    session.act(Action::StepSharpness(0.5));
    assert_eq!(sharpnesses(&session), [1.5, 10.0]);
    session.act(Action::SetSharpness(0.0));
    assert_eq!(sharpnesses(&session), [0.0, 0.0]);
}

#[test]
fn sharpness_that_does_nothing_says_why() {
    let mut flat = session(sheet(2));
    flat.act(Action::StepSharpness(0.5));
    assert!(flat.notices.latest().starts_with("No edge bends by more than 30°"));
    select(&mut flat, Element::Edge(0, [0, 1]), false);
    flat.act(Action::StepSharpness(0.5));
    assert!(flat.notices.latest().starts_with("A border is infinitely sharp"));
    let mut cube = session(cube());
    cube.act(Action::SetSharpness(10.0));
    cube.act(Action::StepSharpness(0.5));
    assert!(cube.notices.latest().starts_with("Sharpness is already 10"));
    for (scheme, why) in
        [(Scheme::DooSabin, "This scheme has no creases"), (Scheme::None, "A plain mesh has no creases")]
    {
        cube.act(Action::Edit(Edit::Scheme(scheme)));
        cube.act(Action::StepSharpness(-0.5));
        assert!(cube.notices.latest().starts_with(why));
    }
    cube.act(Action::StepLevel(1));
    assert!(cube.is_adaptive() && cube.notices.latest().starts_with("A plain mesh is the same at every level"));
}

#[test]
fn the_slider_shows_the_mean_of_a_mixed_selection_so_that_either_end_can_be_set() {
    let mut cage = cube();
    cage.set_crease(0, 1, 6.0).unwrap();
    let mut session = session(cage);
    let slider = |session: &Session| (session.sharpness().value, session.sharpness().subject.clone());
    assert_eq!(slider(&session), (6.0, "the one crease".into()));
    session.act(Action::SelectAll);
    assert_eq!(slider(&session), (0.5, "12 selected edges, from 0.0 to 6.0".into()));
}

#[test]
fn one_click_keeps_the_hard_edges_that_a_file_marks_and_undo_offers_them_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wedge.obj");
    let points = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 0 1 1\n";
    let faces = "s 1\nf 1 2 5 4\nf 2 3 6 5\nf 3 1 4 6\ns off\nf 1 3 2\nf 4 5 6\n";
    std::fs::write(&path, [points, faces].concat()).unwrap();
    let mut session = session(cube());
    assert!(!session.loses_hard_edges());
    session.open(Read::new(path, ModelOptions::default()).unwrap().document, &[]);
    assert!(session.loses_hard_edges());
    session.act(Action::KeepHardEdges);
    assert_eq!((sharpnesses(&session), session.loses_hard_edges()), (vec![10.0; 6], false));
    session.act(Action::Undo);
    assert!(session.loses_hard_edges());
}
