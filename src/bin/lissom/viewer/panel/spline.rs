//! The panel's view of one spline: its basis functions over its knots, which can be dragged.

use egui::{Color32, Rect, Sense, Ui, pos2, vec2};
use lissom::spline::{Direction, Knots};

use super::{button, slider, switch};
use crate::viewer::action::Action;
use crate::viewer::edit::{Edit, KnotChange};
use crate::viewer::marks::{SELECTED, hue};
use crate::viewer::session::Session;
use crate::viewer::study::{Study, Subject};

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let Some(subject @ &Subject { spline, direction, t, selected, .. }) = session.subject() else { return };
    let (knots, study, splines) = (&subject.knots, session.study, &session.summary().splines);
    let change = |change| Action::Edit(Edit::Knots { spline, direction, change });
    let header = egui::CollapsingHeader::new("Basis and knots")
        .id_salt(selected.is_some())
        .default_open(selected.is_some() || splines.len() == 1);
    header.show_unindented(ui, |ui| {
        ui.horizontal(|ui| {
            let kind = if subject.is_surface { "Surface" } else { "Curve" };
            let number = splines.partition_point(|&other| other <= spline);
            ui.label(format!("{kind} {number} of {}, degree {}", splines.len(), knots.degree()));
            for (other, name) in [(Direction::U, "u"), (Direction::V, "v")] {
                if subject.is_surface && ui.selectable_label(direction == other, name).clicked() {
                    actions.push(Action::Study(Study { direction: other, ..study }));
                }
            }
        });
        actions.extend(plot(ui, knots, &subject.weights, t, selected).map(change));

        let [start, end] = knots.domain();
        let moved = slider(ui, t, start..=end, |slider| slider.prefix("t = ").max_decimals(2));
        actions.extend(
            moved.map(|t| {
                Action::Study(Study { share: (t - start) / (end - start), shows_construction: true, ..study })
            }),
        );
        let name = if knots.point_count() == knots.degree() + 1 {
            "Show de Casteljau's construction"
        } else {
            "Show de Boor's construction"
        };
        switch(
            ui,
            name,
            study.shows_construction,
            Action::Study(Study { shows_construction: !study.shows_construction, ..study }),
            actions,
        );
        ui.horizontal(|ui| {
            button(
                ui,
                "Insert knot at t",
                "The shape stays, and gains a control point",
                change(KnotChange::Insert(t)),
                actions,
            );
            button(ui, "Raise degree", "The shape stays", change(KnotChange::RaiseDegree), actions);
        });
        // This grows, so it comes last, and the buttons stay under the pointer.
        ui.weak(knot_text(knots));
    });
}

fn knot_text(knots: &Knots) -> String {
    const MOST: usize = 48;
    let values: Vec<_> =
        knots.values().iter().take(MOST).map(|knot| ((knot * 100.0).round() / 100.0).to_string()).collect();
    let more = if knots.values().len() > MOST { " …" } else { "" };
    let hint = if knots.point_count() > knots.degree() + 1 { "\nDrag an arrowhead to move its knot." } else { "" };
    format!("Knots {}{more}{hint}", values.join("  "))
}

/// The rational basis functions, with a weight for each. `own` is the function of the selected point.
fn plot(ui: &mut Ui, knots: &Knots, weights: &[f64], t: f64, own: Option<usize>) -> Option<KnotChange> {
    let area = ui.allocate_space(vec2(ui.available_width(), 136.0)).1;
    let graph = Rect::from_min_size(area.min + vec2(6.0, 4.0), vec2(area.width() - 12.0, 90.0));
    let ([start, end], painter) = (knots.domain(), ui.painter_at(area));
    let x_of = |t: f64| graph.left() + graph.width() * ((t - start) / (end - start)) as f32;
    painter.rect_filled(graph.expand(3.0), 3, ui.visuals().extreme_bg_color);

    let mut graphs = std::collections::BTreeMap::<usize, Vec<egui::Pos2>>::new();
    let mut samples: Vec<f64> = (0..=200).map(|i| start + (end - start) * f64::from(i) / 200.0).collect();
    samples.extend(knots.values().iter().filter(|&&knot| start < knot && knot < end).take(200));
    samples.sort_by(f64::total_cmp);
    for t in samples {
        let (first, values) = knots.local_basis(t);
        let weighted = || (first..).zip(&values).map(|(index, value)| (index, value * weights[index]));
        let sum: f64 = weighted().map(|(_, value)| value).sum();
        for (index, value) in weighted().filter(|_| sum != 0.0) {
            graphs
                .entry(index)
                .or_default()
                .push(pos2(x_of(t), graph.bottom() - graph.height() * (value / sum) as f32));
        }
    }
    for (index, points) in graphs {
        painter.line(points, if own == Some(index) { (2.5, SELECTED) } else { (1.2, hue(index)) });
    }
    painter.vline(x_of(t), graph.y_range(), (1.0, Color32::RED));

    let (values, mut change) = (knots.values(), None);
    for index in (knots.degree() + 1..knots.point_count()).take(200) {
        let below = values[..index].iter().rev().take_while(|&&knot| knot == values[index]).count().min(3);
        let tip = pos2(x_of(values[index]), graph.bottom() + 3.0 + 9.0 * below as f32);
        let response = ui.interact(
            Rect::from_center_size(tip + vec2(0.0, 5.0), vec2(14.0, 11.0)),
            ui.scope_id().with(("knot", index)),
            Sense::DRAG,
        );
        let colour = if response.hovered() || response.dragged() { SELECTED } else { Color32::GRAY };
        painter.add(egui::Shape::convex_polygon(
            vec![tip, tip + vec2(5.5, 9.0), tip + vec2(-5.5, 9.0)],
            colour,
            egui::Stroke::NONE,
        ));
        if let Some(at) = response.interact_pointer_pos().filter(|_| response.drag_delta().x != 0.0) {
            change = Some(KnotChange::Move {
                index,
                to: start + (end - start) * f64::from((at.x - graph.left()) / graph.width()),
            });
        }
        response
            .on_hover_cursor(egui::CursorIcon::ResizeHorizontal)
            .on_hover_text(format!("Knot at {:.4}. Drag to move it.", values[index]));
    }
    change
}
