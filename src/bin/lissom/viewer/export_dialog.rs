//! Asks how to export, and says beforehand what will come of it.

use egui::{Color32, Key, Ui};
use lissom::Detail;

use super::action::{Action, Purpose, Request};
use super::modal;
use super::workspace::{Question, Workspace};
use crate::settings::{parse, with_commas};

/// Each extension, with its name and what it is good for.
pub(super) const FORMATS: [(&str, &str, &str); 4] = [
    ("stl", "STL", "Triangles alone, for printing"),
    ("obj", "OBJ", "With normals, UVs and materials"),
    ("ply", "PLY", "With normals and colours"),
    ("glb", "GLB", "With materials and instances, in metres"),
];

const GOOD: Color32 = Color32::from_rgb(110, 210, 130);

/// `typed` is the tolerance.
pub(super) fn show(context: &egui::Context, workspace: &mut Workspace, mut typed: String) {
    let mut actions = Vec::new();
    let modal = modal::show(context, "export", |ui| {
        ui.strong("Export a mesh");
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        let grid = egui::Grid::new("export").spacing([16.0, 6.0]).show(ui, |ui| {
            choices(ui, workspace, &mut typed, &mut actions);
            outcome(ui, workspace)
        });
        let problem = match &grid.inner {
            _ if parse::positive(typed.trim()).is_err() => Some("The tolerance must be a number above 0.".into()),
            Some(Err(error)) => Some(error.to_string()),
            _ => None,
        };
        problem.iter().for_each(|text| _ = ui.colored_label(ui.visuals().error_fg_color, text));
        ui.add_space(6.0);
        let answer = ui.horizontal(|ui| {
            let goes_on = ui.add_enabled(problem.is_none(), egui::Button::new("Export…")).clicked();
            let goes_on = goes_on || (is_entered && problem.is_none());
            (ui.button("Cancel").clicked() || goes_on).then_some(goes_on)
        });
        // These come and go, so they follow the buttons.
        for warning in grid.inner.iter().flatten().flat_map(|preview| &preview.warnings) {
            ui.colored_label(ui.visuals().warn_fg_color, warning.to_string());
        }
        answer.inner
    });
    match modal.inner.or(modal.should_close().then_some(false)) {
        Some(true) => actions.push(Action::Ask(Request::Dialog(Purpose::Export))),
        Some(false) => context.request_repaint(),
        None => workspace.question = Some(Question::Export(typed)),
    }
    if !actions.is_empty() {
        context.request_repaint();
        workspace.act(actions);
    }
}

fn choices(ui: &mut Ui, workspace: &Workspace, typed: &mut String, actions: &mut Vec<Action>) {
    let (session, detail) = (&workspace.session, workspace.session.export_detail());
    ui.weak("Format");
    ui.horizontal(|ui| {
        for (extension, name, about) in FORMATS {
            if ui
                .add(egui::Button::new(name).selected(extension == session.export_format()))
                .on_hover_text(about)
                .clicked()
            {
                actions.push(Action::SetExportFormat(extension));
            }
        }
    });
    ui.end_row();
    if session.summary().is_plain() {
        return;
    }

    ui.weak("Tolerance");
    ui.horizontal(|ui| {
        let field = ui.add_enabled(!session.exports_view, egui::TextEdit::singleline(typed).desired_width(80.0));
        let field = field.on_hover_text("No point of the surface will be farther than this from the mesh");
        if field.gained_focus() {
            select_all(ui.ctx(), field.id, typed);
        }
        let mut is_taken = field.changed();
        ui.label(session.document.scene().unit().map_or("model units", |unit| unit.symbol));
        if let (Detail::Level(level), false) = (detail, session.exports_view) {
            is_taken |= ui.button(format!("Use it in place of level {level}")).clicked();
        }
        actions.extend(parse::positive(typed.trim()).ok().filter(|_| is_taken).map(Action::SetExportTolerance));
    });
    ui.end_row();
    ui.label("");
    if ui.checkbox(&mut { session.exports_view }, "Only as fine as this view").clicked() {
        actions.push(Action::ToggleExportView);
    }
    ui.end_row();
}

fn select_all(context: &egui::Context, field: egui::Id, text: &str) {
    let mut state = egui::TextEdit::load_state(context, field).unwrap_or_default();
    let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    state.store(context, field);
}

fn outcome(ui: &mut Ui, workspace: &mut Workspace) -> Option<lissom::Result<lissom::Exported>> {
    let (size, preview) = (workspace.size(), workspace.export_preview());
    let session = &workspace.session;
    ui.weak("Size");
    let of_what = match (session.hidden().is_empty(), session.style.section.is_some()) {
        (true, false) => "",
        (true, true) => ", not cut by the section",
        (false, false) => ", without what is hidden",
        (false, true) => ", uncut, without what is hidden",
    };
    ui.label(size.map_or("…".into(), |(size, _)| session.lengths(size) + of_what));
    ui.end_row();

    let known = preview.as_ref().and_then(|preview| preview.as_ref().ok());
    let unknown = if preview.is_none() { "counting…" } else { "–" };
    ui.weak("Triangles");
    ui.label(known.map_or(unknown.into(), |known| with_commas(known.triangles)));
    ui.end_row();
    ui.weak("Closed");
    match known.map(|known| known.open_edges) {
        None => ui.label(unknown),
        Some(0) => ui.colored_label(GOOD, "Yes: it is watertight"),
        Some(open) => ui.colored_label(ui.visuals().warn_fg_color, format!("No: {} edges are open", with_commas(open))),
    };
    ui.end_row();
    preview
}
