//! The viewer, as a user meets it.

use crate::Folder;
use crate::commands::RISING;
use crate::desktop::{Desktop, eventually};

/// The height of the bar along the top.
const MENUS: u32 = 30;

#[test]
fn the_window_orbits_and_follows_the_level_and_sharpness_keys() {
    let folder = Folder::with(&["cube.obj"]);
    let desktop = Desktop::open(&folder, "cube.obj --level 3 --size 700x500");
    desktop.expect_title("cube.obj · level 3 · 768 triangles · lissom");
    desktop.send("key plus");
    desktop.expect_title("cube.obj · level 4 · 3072 triangles");
    desktop.send("key a");
    desktop.expect_title("cube.obj · adaptive, level");

    let mut last = desktop.screenshot(&folder, "cube-1.png");
    for input in [
        "key bracketright",
        "mousemove 20 50 mousedown 1 sleep 0.2 mousemove 60 60 sleep 0.2 mousemove 99 70 mouseup 1",
        "click 4",
    ] {
        desktop.send(input);
        last = eventually(input, || Some(desktop.screenshot(&folder, "cube-1.png")).filter(|picture| *picture != last));
    }

    desktop.expect_idle();
    desktop.send(
        "windowsize WINDOW 1 1 sleep 0.3 windowunmap --sync WINDOW windowsize WINDOW 900 600 windowmap --sync WINDOW",
    );
    desktop.send("windowfocus --sync WINDOW");
    eventually("the new size", || (desktop.screenshot(&folder, "cube-1.png").height() == 600 - MENUS).then_some(()));
    assert!(!folder.read("log").contains("error:"), "{}", folder.read("log"));
}

#[test]
fn an_animation_plays_takes_edits_and_is_scrubbed_and_idle_once_paused() {
    let folder = Folder::with(&[]);
    folder.write("rising.usda", RISING);
    let desktop = Desktop::open(&folder, "rising.usda --level 2 --size 700x500");
    let picture = || desktop.screenshot(&folder, "rising-1.png");
    let first = picture();
    desktop.send("key End");
    let last = eventually("the last frame", || Some(picture()).filter(|picture| *picture != first));

    desktop.send("key space");
    let one = eventually("a pose between", || Some(picture()).filter(|picture| *picture != first && *picture != last));
    eventually("another pose", || (picture() != one).then_some(()));
    desktop.expect_title("rising.usda · level 2");
    desktop.send("key ctrl+a bracketright");
    desktop.expect_title("rising.usda* · level 2");
    desktop.send("key ctrl+z Escape");
    desktop.expect_title("rising.usda · level 2");
    desktop.send("key space");
    desktop.expect_idle();

    // The ruler lies along the bottom, between the buttons and the time code.
    desktop.send("mousemove --window WINDOW 250 480 sleep 0.2 mousedown 1 sleep 0.2 mousemove --window WINDOW 440 480");
    eventually("the end of the ruler", || (picture() == last).then_some(()));
    desktop.send("mousemove --window WINDOW 100 480 sleep 0.2 mouseup 1");
    eventually("the start of the ruler", || (picture() == first).then_some(()));
    assert!(!folder.read("log").contains("error:"), "{}", folder.read("log"));
}

#[test]
fn a_bad_file_leaves_the_open_model_there() {
    let folder = Folder::with(&["cube.obj", "star.obj"]);
    folder.write("bad.obj", "f 1 2 3\n");
    let mut desktop = Desktop::open(&folder, "cube.obj bad.obj star.obj --level 1 --size 700x500");
    let before = desktop.screenshot(&folder, "cube-1.png");
    desktop.send("key Right");
    eventually("the error", || folder.read("log").contains("bad.obj:1: face uses vertex 1").then_some(()));
    assert!(desktop.screenshot(&folder, "cube-1.png") == before);
    desktop.send("key Right");
    desktop.expect_title("star.obj · level 1");
    desktop.send("key ctrl+q");
    desktop.expect_clean_exit();
}

#[test]
fn an_edge_that_is_clicked_and_sharpened_is_saved_as_a_tag() {
    let folder = Folder::with(&["cube.obj"]);
    let before = folder.read("cube.obj");
    // From this side, the edge between vertices 0 and 4 runs up the middle of the scene.
    let desktop = Desktop::open(&folder, "cube.obj --level 2 --size 850x600 --orbit 45,0");
    desktop.send(
        "mousemove --window WINDOW 300 315 sleep 0.5 click 1 sleep 0.5 key bracketright bracketright bracketright",
    );
    desktop.expect_title("cube.obj* ·");
    desktop.send("key ctrl+s");
    desktop.expect_title("cube.obj ·");
    let added = folder.read("cube.obj").strip_prefix(&before).map(str::to_owned);
    assert!(matches!(added.as_deref(), Some("t crease 2/1/0 0 4 1.5\n" | "t crease 2/1/0 4 0 1.5\n")), "{added:?}");
}

#[test]
fn a_file_that_is_not_there_opens_no_window() {
    assert!(Folder::with(&["cube.obj"]).failure("rendr cube.obj", 1).starts_with("error: rendr: "));
}

#[test]
fn a_file_that_another_program_changes_is_followed_and_unsaved_work_is_asked_about() {
    let folder = Folder::with(&["cube.obj"]);
    let cube = folder.read("cube.obj");
    let mut desktop = Desktop::open(&folder, "cube.obj --level 1 --size 700x500");
    folder.write("cube.obj", &cube[..cube.len() - 3]);
    eventually("the warning", || folder.read("log").contains("last good model").then_some(()));
    folder.write("cube.obj", cube + "t hole 1/0/0 0\n");
    desktop.expect_title("cube.obj · level 1 · 40 triangles");

    desktop.send("key bracketright");
    desktop.expect_title("cube.obj* ·");
    desktop.send("key ctrl+q sleep 1.5 key Return");
    desktop.expect_clean_exit();
    assert_eq!(folder.read("cube.obj").matches("t crease").count(), 12);
}

#[test]
fn an_export_and_a_resize_during_it_both_succeed() {
    let folder = Folder::with(&["cube.obj"]);
    let mut desktop = Desktop::open(&folder, "cube.obj --tolerance 0.00005 --size 600x400");
    desktop.send("key ctrl+e");
    // Return accepts the settings. With no dialog on the desktop, it then takes the name that the window offers.
    let is_writing = || std::fs::read_dir(folder.path("")).unwrap().count() > 2;
    eventually("the export to start", || {
        desktop.send("key Return sleep 0.3");
        is_writing().then_some(())
    });
    for width in (610..=700).step_by(10) {
        desktop.send(&format!("windowsize WINDOW {width} 450 sleep 0.05"));
    }
    eventually("the new size", || {
        (desktop.screenshot(&folder, "cube-1.png").dimensions() == (450, 450 - MENUS)).then_some(())
    });
    desktop.send("key ctrl+q");
    desktop.expect_clean_exit();
    assert!(!folder.read("log").contains("error:"), "{}", folder.read("log"));
    let triangles = folder.read("cube-mesh.obj").lines().filter(|line| line.starts_with("f ")).count();
    assert_eq!(folder.json("export cube.obj -o same.stl --tolerance 0.00005")["triangles"], triangles);
}

#[test]
fn the_window_answers_while_a_large_model_is_tessellated() {
    let (folder, side) = (Folder::with(&["cube.obj"]), 400);
    let mut sheet = String::new();
    for (y, x) in (0..=side).flat_map(|y| (0..=side).map(move |x| (y, x))) {
        sheet += &format!("v {x} {y} {}\n", x % 2);
    }
    for first in (1..side * (side + 1)).filter(|first| first % (side + 1) != 0) {
        sheet += &format!("f {first} {} {} {}\n", first + 1, first + side + 2, first + side + 1);
    }
    folder.write("sheet.obj", sheet);
    let desktop = Desktop::open(&folder, "cube.obj sheet.obj --size 600x400");
    desktop.send("key Right");
    desktop.expect_title("Tessellating sheet.obj");
    desktop.send("key bracketright");
    // The title ends in dots until the first picture is there.
    eventually("the edit", || desktop.send("getwindowname WINDOW").ends_with("sheet.obj*… · lissom").then_some(()));
}

#[test]
fn edits_outlive_a_window_that_the_system_closes_without_asking() {
    let folder = Folder::with(&["cube.obj"]);
    let mut desktop = Desktop::open(&folder, "cube.obj --level 1 --size 700x500");
    desktop.send("key ctrl+a bracketright");
    desktop.expect_title("cube.obj* ·");
    desktop.expect_idle();
    desktop.send("windowclose WINDOW");
    desktop.expect_clean_exit();
    assert!(folder.read("cube-recovered-1.obj").contains("t crease"), "{}", folder.read("log"));
}
