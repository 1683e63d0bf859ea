//! The keys. One table gives both what they do and the help that lists them.

use egui::{Event, Key};

use super::action::{Action, Purpose, Request};
use super::platform;
use crate::settings::Overlay;

#[derive(Clone, Copy, PartialEq)]
enum Held {
    /// Shift does not count here, since many layouts need it for `+` or a digit.
    Nothing,
    Ctrl,
    CtrlShift,
    Alt,
}

struct Row {
    keys: &'static str,
    does: &'static str,
    bindings: Vec<(Held, Key, Action)>,
}

fn groups() -> [(&'static str, Vec<Row>); 6] {
    use Action::*;
    use Held::*;
    let row = |keys, does, bindings: &[(Held, Key, Action)]| Row { keys, does, bindings: bindings.to_vec() };
    let look = |azimuth, elevation| LookFrom { azimuth, elevation };
    let camera = vec![
        row("Left drag", "Orbit", &[]),
        row("Middle drag, Shift+left drag", "Pan", &[]),
        row("Wheel, right drag", "Zoom towards the pointer", &[]),
        row("One finger; two", "Orbit; pan and pinch to zoom", &[]),
        row("Middle click", "Orbit around that point", &[]),
        row(
            "Enter; F",
            "Frame the model; the selection",
            &[(Nothing, Key::Enter, FrameModel), (Nothing, Key::F, FrameSelection)],
        ),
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
    ];
    let display = vec![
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
        row("C", "Cage", &[(Nothing, Key::C, Toggle(Overlay::Cage))]),
        row("E", "Edges of the triangles", &[(Nothing, Key::E, Toggle(Overlay::Wire))]),
        row("G", "Grid", &[(Nothing, Key::G, Toggle(Overlay::Grid))]),
        row("Alt+Z", "X-ray", &[(Alt, Key::Z, Toggle(Overlay::XRay))]),
        row("Tab", "The plain cage, or its surface", &[(Nothing, Key::Tab, TogglePlain)]),
        row("N", "The panel", &[(Nothing, Key::N, TogglePanel)]),
        row("H", "This list", &[(Nothing, Key::H, ToggleHelp), (Nothing, Key::F1, ToggleHelp)]),
    ];
    let parts = vec![
        row("/", "Isolate the selected part, and back", &[(Nothing, Key::Slash, ToggleIsolation)]),
        row(
            "V; U",
            "Hide the selected part; show all",
            &[(Nothing, Key::V, HideSelection), (Nothing, Key::U, ShowAll)],
        ),
        row("S", "Section", &[(Nothing, Key::S, ToggleSection)]),
        row("M", "Measure", &[(Nothing, Key::M, ToggleRuler)]),
    ];
    let editing = vec![
        row("Click; Shift+click", "Select; add to the selection", &[]),
        row("Double click", "Select an edge loop", &[]),
        row("Ctrl+drag", "Select in a box", &[]),
        row("Ctrl+A", "Select every edge", &[(Ctrl, Key::A, SelectAll)]),
        row(
            "]  [",
            "Sharpness up, down",
            &[(Nothing, Key::CloseBracket, StepSharpness(0.5)), (Nothing, Key::OpenBracket, StepSharpness(-0.5))],
        ),
        row("Drag an arrow or a box", "Move or scale the selection", &[]),
        row("Drag a selected point", "Move the selection; hold X, Y or Z for one axis", &[]),
        row("Esc", "Cancel a drag; stop measuring; select nothing", &[(Nothing, Key::Escape, Escape)]),
        row(
            "Ctrl+Z; Ctrl+Shift+Z",
            "Undo; redo",
            &[(Ctrl, Key::Z, Undo), (CtrlShift, Key::Z, Redo), (Ctrl, Key::Y, Redo)],
        ),
    ];
    let animation = vec![
        row("Space", "Play, pause", &[(Nothing, Key::Space, TogglePlay)]),
        row(
            "Comma; period",
            "Previous, next frame",
            &[(Nothing, Key::Comma, StepTime(-1)), (Nothing, Key::Period, StepTime(1))],
        ),
        row(
            "Home; End",
            "First frame; last",
            &[(Nothing, Key::Home, SetTime(f64::MIN)), (Nothing, Key::End, SetTime(f64::MAX))],
        ),
    ];
    let mut files = vec![
        row("Ctrl+O, or drop a file", "Open", &[(Ctrl, Key::O, Ask(Request::Dialog(Purpose::Open)))]),
        row(
            "Left, Right",
            "Previous, next file",
            &[
                (Nothing, Key::ArrowLeft, Ask(Request::StepFile(-1))),
                (Nothing, Key::ArrowRight, Ask(Request::StepFile(1))),
            ],
        ),
        row(
            "Ctrl+S; Ctrl+Shift+S",
            "Save; save as",
            &[(Ctrl, Key::S, Ask(Request::Save)), (CtrlShift, Key::S, Ask(Request::Dialog(Purpose::SaveAs)))],
        ),
        row("Ctrl+E", "Export the mesh", &[(Ctrl, Key::E, Ask(Request::Export))]),
        row("F12", "Screenshot", &[(Nothing, Key::F12, Ask(Request::Screenshot))]),
    ];
    files.extend(platform::CAN_QUIT.then(|| row("Ctrl+Q", "Quit", &[(Ctrl, Key::Q, Ask(Request::Quit))])));
    [
        ("Camera", camera),
        ("Display", display),
        ("Parts", parts),
        ("Editing", editing),
        ("Animation", animation),
        ("Files", files),
    ]
}

fn bindings() -> impl Iterator<Item = (Held, Key, Action)> {
    groups().into_iter().flat_map(|(_, rows)| rows).flat_map(|row| row.bindings)
}

/// The first key for an action, as a menu shows it. Empty if it has none.
pub(super) fn shortcut(action: &Action) -> String {
    let binding = bindings().find(|binding| binding.2 == *action);
    binding.map_or_else(String::new, |(held, key, _)| {
        spelled(&format!("{}{}", ["", "Ctrl+", "Ctrl+Shift+", "Alt+"][held as usize], key.symbol_or_name()))
    })
}

/// Words about keys, as they hold on this platform.
pub(super) fn spelled(text: &str) -> String {
    spelled_for(text, platform::is_mac(), platform::takes_drops())
}

pub(super) fn spelled_for(text: &str, is_mac: bool, takes_drops: bool) -> String {
    let text = if takes_drops { text } else { text.trim_end_matches(", or drop a file") };
    if is_mac { text.replace("Ctrl+", "Cmd+").replace("Alt+", "Option+") } else { text.into() }
}

/// Each row of the help, as its keys and what they do.
#[cfg(test)]
pub(super) fn table() -> impl Iterator<Item = [&'static str; 2]> {
    groups().into_iter().flat_map(|(_, rows)| rows).map(|row| [row.keys, row.does])
}

/// The actions of the keys pressed in this frame. A text field keeps all but those that work on files, which end its
/// editing. So these actions must follow the panel's, among which is the value that was typed.
pub(super) fn pressed(context: &egui::Context) -> Vec<Action> {
    let (mut actions, is_typing) = (Vec::new(), context.text_edit_focused());
    for event in context.input(|input| input.events.clone()) {
        // Space repeats while it is held, which would start and stop the animation by turns.
        if let Event::Key { key, pressed: true, modifiers, repeat, .. } = event
            && !(repeat && key == Key::Space)
        {
            let held = match (modifiers.command && !modifiers.alt, modifiers.shift) {
                (true, true) => Held::CtrlShift,
                (true, false) => Held::Ctrl,
                // Some layouts need Alt for a bracket.
                (false, _) if modifiers.alt && key == Key::Z => Held::Alt,
                (false, _) => Held::Nothing,
            };
            let gets_through = |binding: &(Held, Key, Action)| {
                !is_typing || (held != Held::Nothing && matches!(binding.2, Action::Ask(_)))
            };
            let mut bindings = bindings().filter(gets_through);
            actions.extend(bindings.find(|binding| (binding.0, binding.1) == (held, key)).map(|binding| binding.2));
        }
    }
    if actions.contains(&Action::TogglePlay) {
        // Else it would also press whichever button has the focus.
        context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Space));
    }
    if actions.contains(&Action::TogglePlain) {
        context.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    }
    if is_typing && !actions.is_empty() {
        context.memory_mut(egui::Memory::stop_text_input);
    }
    actions
}

/// It has two columns where there is room.
pub(super) fn show_help(context: &egui::Context, is_open: &mut bool) {
    const COLUMN_WIDTH: f32 = 480.0;
    let room = context.content_rect();
    let columns = if room.width() > 2.0 * COLUMN_WIDTH { 2 } else { 1 };
    let window =
        egui::Window::new("Keys").open(is_open).collapsible(false).resizable(false).fade_in(false).fade_out(false);
    let window = window.frame(egui::Frame::window(&context.global_style()).inner_margin(14));
    window.pivot(egui::Align2::CENTER_CENTER).fixed_pos(room.center()).show(context, |ui| {
        let (groups, height) = (groups(), room.height() - 110.0);
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                ui.spacing_mut().item_spacing.x = 36.0;
                for column in groups.chunks(groups.len() / columns) {
                    egui::Grid::new(column[0].0).spacing([20.0, 4.0]).show(ui, |ui| show_groups(ui, column));
                }
            });
        });
    });
}

fn show_groups(ui: &mut egui::Ui, groups: &[(&str, Vec<Row>)]) {
    for (index, (title, rows)) in groups.iter().enumerate() {
        if index > 0 {
            ui.end_row();
        }
        ui.label(egui::RichText::new(*title).size(15.0).color(ui.visuals().hyperlink_color));
        ui.end_row();
        for row in rows {
            ui.strong(spelled(row.keys));
            ui.label(row.does);
            ui.end_row();
        }
    }
}
