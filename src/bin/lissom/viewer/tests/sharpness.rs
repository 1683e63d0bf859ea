use lissom::{Element, Scheme};

use super::{cube, pyramid, select, session, sharpnesses, sheet};
use crate::viewer::action::Action;
use crate::viewer::edit::Edit;
use crate::viewer::session::Session;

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
    cube.act(Action::Edit(Edit::Scheme(Scheme::None)));
    cube.act(Action::StepSharpness(-0.5));
    assert!(cube.notices.latest().starts_with("This scheme has no creases"));
}

#[test]
fn the_slider_shows_the_mean_of_a_mixed_selection_so_that_either_end_can_be_set() {
    let mut cage = cube();
    cage.set_crease(0, 1, 6.0).unwrap();
    let mut session = session(cage);
    let slider = |session: &Session| (session.sharpness().value, session.sharpness().subject.clone());
    assert_eq!(slider(&session), (6.0, "the one crease".into()));
    session.act(Action::SelectAll);
    assert_eq!(slider(&session), (0.5, "12 selected edges, on average; they run from 0 to 6".into()));
}
