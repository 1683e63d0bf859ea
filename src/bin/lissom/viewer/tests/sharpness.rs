use super::{session, sharpnesses};
use crate::tests::cages;
use crate::viewer::action::Action;

#[test]
fn a_cage_with_no_creases_gets_them_where_it_bends() {
    let mut session = session(cages::pyramid(8));
    session.act(Action::SetCreaseAngle(90.0));
    session.act(Action::StepSharpness(0.5));
    assert_eq!(sharpnesses(&session), [0.5; 8]);
    session.act(Action::SetCreaseAngle(20.0));
    assert_eq!(sharpnesses(&session), [0.5; 16]);
}

#[test]
fn the_keys_keep_differences_between_creases_and_the_slider_does_not() {
    let mut cage = cages::cube();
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
    let mut flat = session(cages::sheet(2, |_, _| 0.0));
    flat.act(Action::StepSharpness(0.5));
    assert!(flat.notices.latest().starts_with("No edge bends by more than 30°"));
    let mut cube = session(cages::cube());
    cube.act(Action::SetSharpness(10.0));
    cube.act(Action::StepSharpness(0.5));
    assert!(cube.notices.latest().starts_with("Sharpness is already 10"));
}

#[test]
fn the_slider_shows_the_mean_of_a_mixed_selection_so_that_either_end_can_be_set() {
    let mut cage = cages::cube();
    cage.set_crease(0, 1, 6.0).unwrap();
    let mut session = session(cage);
    assert_eq!(session.sharpness(), (6.0, "the one crease".into()));
    session.act(Action::SelectAll);
    assert_eq!(session.sharpness(), (0.5, "12 selected edges, on average; they run from 0 to 6".into()));
}
