//! The keys. One table gives both what they do and the help that lists them.

use egui::{Event, Key};

use super::action::{Action, Request};
use crate::cli::Overlay;

#[derive(Clone, Copy, PartialEq)]
enum Held {
    /// Shift does not count here, since many layouts need it for `+` or a digit.
    Nothing,
    Ctrl,
}

struct Row {
    keys: &'static str,
    does: &'static str,
    bindings: Vec<(Held, Key, Action)>,
}

fn rows() -> Vec<Row> {
    use Action::*;
    use Held::*;
    let row = |keys, does, bindings: &[(Held, Key, Action)]| Row { keys, does, bindings: bindings.to_vec() };
    let look = |azimuth, elevation| LookFrom { azimuth, elevation };
    vec![
        row("Left drag", "Orbit", &[]),
        row("Middle drag, Shift+left drag", "Pan", &[]),
        row("Wheel, right drag", "Zoom towards the pointer", &[]),
        row("Middle click", "Orbit around that point", &[]),
        row("Enter", "Frame the model", &[(Nothing, Key::Enter, FrameModel)]),
        row(
            "1  3  7",
            "Front, right, top",
            &[
                (Nothing, Key::Num1, look(0.0, 0.0)),
                (Nothing, Key::Num3, look(90.0, 0.0)),
                (Nothing, Key::Num7, look(0.0, 90.0)),
            ],
        ),
        row("5", "Orthographic", &[(Nothing, Key::Num5, ToggleOrthographic)]),
        row(
            "+  -",
            "Level up, down",
            &[
                (Nothing, Key::Plus, StepLevel(1)),
                (Nothing, Key::Equals, StepLevel(1)),
                (Nothing, Key::Minus, StepLevel(-1)),
            ],
        ),
        row("A", "Adaptive levels", &[(Nothing, Key::A, Adapt)]),
        row(
            "]  [",
            "Sharpness up, down",
            &[(Nothing, Key::CloseBracket, StepSharpness(0.5)), (Nothing, Key::OpenBracket, StepSharpness(-0.5))],
        ),
        row("C", "Cage", &[(Nothing, Key::C, Toggle(Overlay::Cage))]),
        row("E", "Edges of the triangles", &[(Nothing, Key::E, Toggle(Overlay::Wire))]),
        row("G", "Grid", &[(Nothing, Key::G, Toggle(Overlay::Grid))]),
        row(
            "Left, Right",
            "Previous, next file",
            &[
                (Nothing, Key::ArrowLeft, Ask(Request::StepFile(-1))),
                (Nothing, Key::ArrowRight, Ask(Request::StepFile(1))),
            ],
        ),
        row("Ctrl+O, or drop a file", "Open", &[(Ctrl, Key::O, Ask(Request::OpenDialog))]),
        row("F12", "Screenshot", &[(Nothing, Key::F12, Ask(Request::Screenshot))]),
        row("H", "This list", &[(Nothing, Key::H, ToggleHelp), (Nothing, Key::F1, ToggleHelp)]),
        row("Ctrl+Q", "Quit", &[(Ctrl, Key::Q, Ask(Request::Quit))]),
    ]
}

/// The actions of the keys pressed in this frame, unless a text field has them.
pub(super) fn pressed(context: &egui::Context, actions: &mut Vec<Action>) {
    if context.text_edit_focused() {
        return;
    }
    for event in context.input(|input| input.events.clone()) {
        if let Event::Key { key, pressed: true, modifiers, .. } = event {
            let held = if modifiers.command && !modifiers.alt { Held::Ctrl } else { Held::Nothing };
            let mut bindings = rows().into_iter().flat_map(|row| row.bindings);
            actions.extend(bindings.find(|binding| (binding.0, binding.1) == (held, key)).map(|binding| binding.2));
        }
    }
}

pub(super) fn show_help(context: &egui::Context, scene: egui::Rect, is_open: &mut bool) {
    let window =
        egui::Window::new("Keys").open(is_open).collapsible(false).resizable(false).fade_in(false).fade_out(false);
    window.pivot(egui::Align2::CENTER_CENTER).fixed_pos(scene.center()).show(context, |ui| {
        egui::ScrollArea::vertical().max_height(scene.height() - 70.0).min_scrolled_height(scene.height() - 70.0).show(
            ui,
            |ui| {
                egui::Grid::new("keys").striped(true).spacing([24.0, 2.0]).show(ui, |ui| {
                    for row in rows() {
                        ui.strong(row.keys);
                        ui.label(row.does);
                        ui.end_row();
                    }
                });
            },
        );
    });
}
