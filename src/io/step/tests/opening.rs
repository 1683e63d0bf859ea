//! Whole files: their names, their progress, and whatever may have happened to them.

use std::ops::ControlFlow;
use std::sync::mpsc;

use fastrand::Rng;

use super::{Draft, open};
use crate::{ErrorKind, Scene, SceneFile};

const PULLEY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/models/pulley.step");

/// A coloured assembly, with a disc, a spline face and a mapped item.
fn sample() -> String {
    let draft = Draft::default();
    let frame = draft.at([0.0; 3]);
    let vertex = draft.add(format!("VERTEX_POINT('',{})", draft.point([1.0, 0.0, 0.0])));
    let edge =
        draft.add(format!("EDGE_CURVE('',{vertex},{vertex},{},.T.)", draft.add(format!("CIRCLE('',{frame},1.)"))));
    let path = draft.add(format!("EDGE_LOOP('',({}))", draft.add(format!("ORIENTED_EDGE('',*,*,{edge},.T.)"))));
    let bound = draft.add(format!("FACE_BOUND('',{path},.T.)"));
    let [first, second] = [-2.0, 2.0].map(|x| draft.points(&[[x, -2.0, 0.0], [x, 2.0, 0.0]]));
    let spline =
        format!("B_SPLINE_SURFACE_WITH_KNOTS('',1,1,({first},{second}),$,$,$,$,(2,2),(2,2),(0.,1.),(0.,1.),$)");
    let faces = [spline, format!("SPHERICAL_SURFACE('',{frame},1.)")]
        .map(|surface| draft.add(format!("ADVANCED_FACE('',({bound}),{},.T.)", draft.add(surface))));
    let part = draft.product(r"caf\X\E9", &[&draft.sheet(&faces.each_ref())]);
    let map = draft.add(format!("REPRESENTATION_MAP({frame},{})", draft.shape(&[&draft.tile()])));
    let top = draft.product("top", &[&draft.add(format!("MAPPED_ITEM('',{map},{frame})"))]);
    draft.paint_within(&[&draft.place(&top, &part, [1.0; 3]).relationship], &part.shape, "red");
    draft.text()
}

#[test]
fn a_step_file_opens_under_any_name() {
    for name in ["a.STP", "a.p21", "a.txt", "a.obj", "a"] {
        let (scene, _) = Scene::from_bytes(sample().as_bytes(), name, |path| std::fs::read(path)).unwrap();
        assert_eq!(scene.nodes().iter().map(|node| node.name()).collect::<Vec<_>>(), ["top", "café", ""]);
    }
}

#[test]
fn the_shipped_assembly_opens_whole_and_its_progress_rises_to_one() {
    let (sender, heard) = mpsc::channel();
    let listener = move |share| {
        sender.send(share).unwrap();
        ControlFlow::Continue(())
    };
    let (_, scene, warnings) = SceneFile::open_with_progress(PULLEY, listener).unwrap();
    assert_eq!((scene.shapes().len(), scene.instances().len(), warnings), (6, 10, Vec::new()));
    let shares: Vec<f64> = heard.try_iter().collect();
    assert!(shares.len() > 78 && shares.is_sorted() && shares[0] == 0.0 && shares.last() == Some(&1.0));
}

#[test]
fn a_break_ends_the_reading_and_the_reports() {
    let (sender, heard) = mpsc::channel();
    let listener = move |share| {
        if share < 0.3 {
            ControlFlow::Continue(())
        } else {
            sender.send(()).unwrap();
            ControlFlow::Break(())
        }
    };
    assert_eq!(SceneFile::open_with_progress(PULLEY, listener).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(heard.try_iter().count(), 1);
}

#[test]
fn every_truncation_of_the_records_is_refused_with_a_line() {
    let text = sample();
    for end in 0..text.rfind("ENDSEC;").unwrap() {
        assert!(open(&text[..end]).unwrap_err().line().is_some(), "{end}");
    }
}

#[test]
fn a_mutated_file_opens_or_is_refused_by_name() {
    const WORDS: [&str; 16] =
        ["0.", "-1.", "2", "1E-300", "1E59", "99999999999", "$", ".F.", "()", "'", "/*", "é", "", "((", "A(", "#0"];
    let text = sample();
    let pieces: Vec<&str> = text.split_inclusive(['(', ')', ',', '=', ';']).collect();
    let (mut rng, mut opened) = (Rng::with_seed(21), 0);
    for _ in 0..3000 {
        let mut mutant: Vec<String> = pieces.iter().map(|&piece| piece.into()).collect();
        for _ in 0..rng.usize(1..4) {
            let word = match rng.u8(..3) {
                0 => WORDS[rng.usize(..WORDS.len())].into(),
                1 => format!("#{}", rng.usize(..text.lines().count())),
                _ => pieces[rng.usize(..pieces.len())].trim_end_matches(['(', ')', ',', '=', ';']).into(),
            };
            let piece = &mut mutant[rng.usize(..pieces.len())];
            piece.replace_range(..piece.len() - 1, &word);
        }
        match open(mutant.concat()) {
            Ok(_) => opened += 1,
            Err(error) => assert!(error.to_string().starts_with("a.step"), "{error}"),
        }
    }
    assert!(opened > 500, "{opened}");
}
