//! The panel's page of figures.

use egui::Ui;
use lissom::Measures;
use lissom::glam::DVec3;

use super::{remark, switch};
use crate::settings::with_commas;
use crate::viewer::action::Action;
use crate::viewer::session::Session;
use crate::viewer::viewport::Counts;

pub(super) fn show(
    ui: &mut Ui,
    session: &Session,
    counts: Option<&Counts>,
    measures: Option<(DVec3, Measures)>,
    actions: &mut Vec<Action>,
) {
    switch(ui, "Measure between two points", session.ruler.is_some(), Action::ToggleRuler, actions);
    remark(ui, "Clicks snap to corners and edges.");
    remark(ui, "Point at a round face for its diameter.");
    egui::Grid::new("ruler").spacing([16.0, 0.0]).show(ui, |ui| {
        let length = |of: &dyn Fn(DVec3) -> f64| {
            let text = |step: DVec3| {
                session.quantity(Some(of(step)).filter(|it| *it > 1e-7 * step.length()).unwrap_or(0.0), "")
            };
            session.measured().map_or("–".into(), text)
        };
        row(ui, "Distance", length(&DVec3::length));
        for (axis, name) in ["Along x", "Along y", "Along z"].into_iter().enumerate() {
            row(ui, name, length(&|step| step[axis].abs()));
        }
        let is_clicked = session.ruler.as_ref().is_some_and(|ends| !ends.is_empty());
        let bend = session.curvatures.filter(|_| is_clicked).map(|it| session.radius_and_diameter(it));
        let (radius, diameter) = bend.unwrap_or_default();
        row(ui, "Radius", radius.unwrap_or("–".into()));
        row(ui, "Diameter", diameter.unwrap_or("–".into()));
    });
    ui.separator();

    let subject = session.parts_text().unwrap_or_else(|| "All that is shown".into());
    ui.add(egui::Label::new(egui::RichText::new(subject).strong()).truncate());
    egui::Grid::new("measures").spacing([16.0, 0.0]).show(ui, |ui| {
        let [size, area, volume] = match measures {
            _ if session.is_all_hidden() => ["–"; 3].map(String::from),
            Some((size, Measures { area, volume, .. })) => [
                session.lengths(size),
                session.quantity(area, "²"),
                volume.map_or("none: it is not closed".into(), |volume| session.quantity(volume, "³")),
            ],
            None => ["…"; 3].map(String::from),
        };
        row(ui, "Size", size);
        row(ui, "Area", area);
        row(ui, "Volume", volume);
    });
    ui.separator();
    totals(ui, session, counts);
}

fn row(ui: &mut Ui, name: &str, value: String) {
    ui.weak(name);
    ui.add(egui::Label::new(value).selectable(true));
    ui.end_row();
}

fn totals(ui: &mut Ui, session: &Session, counts: Option<&Counts>) {
    let (summary, instances) = (session.summary(), session.document.scene().instances().len());
    egui::Grid::new("totals").spacing([16.0, 0.0]).show(ui, |ui| {
        for (name, count, is_worth_saying) in [
            ("Shapes", summary.shapes, instances > 2),
            ("Instances", instances, instances > summary.shapes),
            (if summary.is_plain() { "Faces" } else { "Cage faces" }, summary.faces, summary.has_cages()),
            ("Surfaces", summary.surfaces, summary.surfaces > 0),
            ("Curves", summary.curves(), summary.curves() > 0),
        ] {
            if is_worth_saying {
                row(ui, name, with_commas(count as u64));
            }
        }
        if summary.has_area() {
            row(ui, "Triangles", counts.map_or("…".into(), |counts| with_commas(counts.triangles)));
        }
        row(ui, "Tessellated in", counts.map_or("…".into(), |counts| format!("{:.1} ms", counts.milliseconds)));
    });
}
