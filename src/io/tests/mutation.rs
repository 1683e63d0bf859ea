//! No change to a file makes a reader, or the planning that follows it, panic or run away.

use fastrand::Rng;

use super::free_form::{TRIMMED, patch_files};
use super::obj::WEDGE;
use crate::tests::{gpu, parse};
use crate::{Model, Tessellation};

const WORDS: [&str; 18] = [
    "0",
    "-1",
    "1",
    "2",
    "21",
    "0.5",
    "1e-300",
    "1e59",
    "4294967296",
    "-9223372036854775808",
    "nan",
    "\\",
    "#",
    "/",
    "\n",
    "",
    "é",
    "end",
];

/// Every truncation, and then many texts with a few words changed or lines moved.
pub(super) fn mutants(text: &str, count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(text.len() as u64);
    let changed = (0..count).map(move |_| {
        let mut lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(' ').collect()).collect();
        for _ in 0..rng.usize(1..4) {
            let (line, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
            let word = rng.usize(..lines[line].len());
            match rng.u8(..6) {
                0 => lines[line] = lines[other].clone(),
                1 => lines[line].push(WORDS[rng.usize(..WORDS.len())]),
                _ => lines[line][word] = WORDS[rng.usize(..WORDS.len())],
            }
        }
        lines.iter().map(|words| words.join(" ") + "\n").collect::<String>().into_bytes()
    });
    (0..text.len()).map(|end| text.as_bytes()[..end].to_vec()).chain(changed)
}

#[test]
fn a_mutated_model_opens_or_is_refused_by_name() {
    let mixed = format!(
        "{WEDGE}l 1 2 3\nt hole 1/0/0 0\ncstype bmatrix\ndeg 1\nstep 1\nbmat u 1 -1 0 1\ncurv 0 1 1 2 3\nparm u 0 1 2\n"
    );
    let curved = TRIMMED.replace("deg 1\n", "deg 2\n").replace("0 0 1 2 3 3", "0 0 0 1 3 3 3");
    let mut opened = 0;
    for text in [mixed, TRIMMED.into(), curved].into_iter().chain(patch_files()) {
        for mutant in mutants(&text, 2500) {
            match parse(&mutant) {
                Ok(model) => opened += usize::from(Tessellation::new(gpu(), &model, crate::Detail::Level(0)).is_ok()),
                Err(error) => assert!(error.to_string().starts_with("model.obj"), "{error}"),
            }
        }
    }
    assert!(opened > 1000);
}

#[test]
fn a_mutated_material_file_or_stage_never_panics() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("model.obj"), format!("mtllib a.mtl\nusemtl a\n{WEDGE}")).unwrap();
    for mutant in mutants("newmtl a\nKd 1 0.5 0\nKs 1\nNs 5\nmap_Kd -s 1 1 -clamp on a.png\n", 500) {
        std::fs::write(path("a.mtl"), mutant).unwrap();
        assert!(Model::open(path("model.obj")).is_ok());
    }
    parse(format!("{TRIMMED}f 1 3 6 4\nt crease 2/1/0 0 2 1\n")).unwrap().save(path("stage.usda")).unwrap();
    let stage = std::fs::read_to_string(path("stage.usda")).unwrap().replace(", ", " , ");
    for mutant in mutants(&stage, 1500) {
        std::fs::write(path("stage.usda"), mutant).unwrap();
        assert!(Model::open(path("stage.usda")).err().is_none_or(|error| error.path().is_some()));
    }
}
