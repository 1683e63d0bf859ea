//! Free-form OBJ and Bézier patch files.

use glam::{DVec3, dvec3};

use super::obj::saved;
use crate::tests::parse;

pub(super) const TRIMMED: &str = "\
v 0 0 0
v 1 0 2 3
v 2 0 0
v 0 1 0
v 1 1 2 3
v 2 1 0
vp 0.2 0.2
vp 0.8 0.2 2
vp 0.5 0.9
cstype rat bspline
deg 1
curv2 1 2 3 1
parm u 0 0 1 2 3 3
end
deg 2 1
surf 0 1 0 1 1 2 3 4 5 6
parm u 0 0 0 1 1 1
parm v 0 0 1 1
hole 3 0 -1
end
";

/// The point a quarter of the way along a curve's only or last piece, from the x of its control points.
fn quarter_point(state: &str, xs: &[f64], range: &str, parameters: &str) -> f64 {
    let points: String = xs.iter().map(|x| format!("v {x} 0 0 7\n")).collect();
    let indices: String = (1..=xs.len()).map(|index| format!(" {index}")).collect();
    let model = parse(format!("{points}{state}\ncurv {range}{indices}\nparm u {parameters}\n")).unwrap();
    let written = parse(saved(&model)).unwrap();
    assert_eq!(written.splines.all()[0].pieces, model.splines.all()[0].pieces);
    model.splines.all()[0].pieces.last().unwrap().point(0.25, 0.0).x
}

#[test]
fn all_five_bases_can_say_t_cubed() {
    let hermite = "cstype bmatrix\ndeg 3\nstep 2\nbmat u 1 0 -3 2  0 1 -2 1  0 0 3 -2  0 0 -1 1";
    for (state, xs, range, parameters) in [
        ("cstype bspline\ndeg 3", &[0.0, 0.0, 0.0, 6.0][..], "-9 9", "-3 -2 -1 0 1 2 3 4"),
        ("cstype bezier\ndeg 3", &[5.0, 5.0, 5.0, 0.0, 0.0, 0.0, 1.0], "0 0", "0 2 3"),
        ("cstype bezier\ndeg 3", &[0.0, 0.0, 0.0, 8.0], "0 0.5", "0 1"),
        ("cstype cardinal", &[1.0, 0.0, 1.0, 6.0], "0 1", "0 1"),
        ("cstype taylor\ndeg 3", &[0.0, 0.0, 0.0, 1.0], "0 1", "0 1"),
        (hermite, &[9.0, 9.0, 0.0, 0.0, 1.0, 3.0], "0 2", "0 1 2"),
    ] {
        assert!((quarter_point(state, xs, range, parameters) - 1.0 / 64.0).abs() < 1e-14, "{state}");
    }
}

#[test]
fn weights_count_only_under_rat() {
    let top = |text: &str| parse(text).unwrap().splines.all()[0].pieces[0].point(0.5, 0.0).z;
    assert_eq!([top(TRIMMED), top(&TRIMMED.replace("rat ", ""))], [1.5, 1.0]);
}

#[test]
fn one_file_may_mix_cages_surfaces_and_curves() {
    let model = parse(TRIMMED.replace("end\n", "") + "f 1 3 6 4\nl 1 2 3\n").unwrap();
    assert_eq!((model.cages.len(), model.splines.all().len()), (1, 2));
    let written = saved(&model);
    assert_eq!(parse(&written).unwrap().splines.all()[0].form().regions, model.splines.all()[0].form().regions);
}

#[test]
fn a_broken_element_names_its_line() {
    for (clean, broken, message) in [
        ("0 0 0 1 1 1", "0 0 0 1 1 1 1", "16: the knots and degree call for 4 × 2 control points, and there are 6"),
        ("0 0 0 1 1 1", "0 0 1 1 1", "17: degree 2 needs at least 6 knots, and there are 5"),
        ("parm v 0 0 1 1", "parm v 0 2 1 1", "18: the knots decrease, from 2 to 1"),
        ("1 0 2 3", "1 0 2 -1", "16: the weights make the denominator reach zero"),
        ("0.8 0.2 2", "0.8 0.2 0", "12: the weights make the denominator reach zero"),
        ("hole 3 0 -1", "hole 3 0 2", "19: the loop uses trim curve 2, but there are 1"),
        ("deg 2 1", "deg 21 1", "15: degree 21 is past the limit of 20"),
        ("parm v 0 0 1 1\n", "", "16: this has no `parm v`"),
        ("v 2 1 0", "v 2 1", "6: a vertex needs three coordinates, and this has 2"),
        ("v 1 0 2 3", "v 1 0 2 nan", "2: `nan` is not a finite number"),
    ] {
        assert_eq!(parse(TRIMMED.replace(clean, broken)).unwrap_err().to_string(), format!("model.obj:{message}"));
    }
}

/// One bicubic patch in each dialect.
pub(super) fn patch_files() -> [String; 4] {
    let points =
        |comma: &str| (0..16).map(|i| format!("{}.0{comma}{}.0{comma}{}\n", i % 4, i / 4, i / 15)).collect::<String>();
    let indices = (1..=16).map(|index| index.to_string()).collect::<Vec<_>>().join(",");
    [
        format!("1\n3 3\n{}", points(" ")),
        format!("1\n4 4\n{}", points("\t")),
        format!("1\n{}", points(" ")),
        format!("1\n{indices}\n16\n{}", points(",")),
    ]
}

#[test]
fn every_dialect_of_patch_file_gives_the_same_patch() {
    for text in patch_files() {
        let model = parse(&text).unwrap();
        let piece = &model.splines.all()[0].pieces[0];
        assert_eq!([piece.point(1.0, 0.0), piece.point(1.0, 1.0)], [3.0 * DVec3::X, dvec3(3.0, 3.0, 1.0)]);
        let broken = text.replace("2.0", "two");
        let line = broken.lines().position(|line| line.contains("two")).unwrap() + 1;
        assert_eq!(parse(broken).unwrap_err().line(), Some(line), "{text}");
    }
}

#[test]
fn a_patch_past_the_highest_degree_says_so_whether_its_sizes_are_degrees_or_counts() {
    let file = |size: usize, side: usize| {
        let points: String = (0..side * side).map(|i| format!("{} {} 0.5\n", i % side, i / side)).collect();
        parse(format!("2\n{}", format!("{size} {size}\n{points}").repeat(2)))
    };
    assert!(file(20, 21).is_ok() && file(21, 21).is_ok());
    for (size, side, degree) in [(21, 22, 21), (22, 22, 21), (30, 31, 30)] {
        let message = file(size, side).unwrap_err().to_string();
        assert_eq!(message, format!("model.obj:2: degree {degree} is past the limit of 20"));
    }
}

#[test]
fn a_curve_with_four_more_knots_than_points_is_mended() {
    let curve = |degree: usize, knots: &str| {
        let points = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 4 2 0\nv 4 6 0\nv 8 6 0\n";
        format!("{points}cstype bspline\ndeg {degree}\ncurv 0 1 1 2 3 4 5 6\nparm u {knots}\nend\n")
    };
    let (clamped, open) = ([DVec3::ZERO, dvec3(8.0, 6.0, 0.0)], [DVec3::X, dvec3(6.0, 6.0, 0.0)]);
    for (text, ends) in [
        (curve(5, "0 0 0 0 0 0 1 1 1 1"), clamped),
        (curve(2, "0 0 0 0.33 0.44 0.56 0.67 1 1 1"), clamped),
        (curve(2, "0 0.11 0.22 0.33 0.44 0.56 0.67 0.78 0.89 1"), open),
    ] {
        let model = parse(&text).unwrap();
        let pieces = &model.splines.all()[0].pieces;
        let found = [pieces[0].point(0.0, 0.0), pieces[pieces.len() - 1].point(1.0, 0.0)];
        assert!(found[0].distance(ends[0]) + found[1].distance(ends[1]) < 1e-12, "{found:?}");
        assert!(super::obj::warnings(&text)[0].starts_with("model.obj:10: the curve needs"));
    }
    assert!(parse(curve(2, "0 0 0 0.2 0.4 0.5 0.6 0.8 1 1 1")).is_err());
    assert!(parse(curve(5, "0 0 0 0 0 0 1 1 1 1 1")).is_err());
}
