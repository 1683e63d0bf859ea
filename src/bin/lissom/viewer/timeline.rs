//! The bar under an animated scene: its buttons, a ruler to scrub along, and the time code.

use egui::{Align2, Color32, FontId, Rect, Sense, Ui, pos2, vec2};

use super::action::Action;
use super::icons::Icon;
use super::session::{Session, Span};

const HEIGHT: f32 = 30.0;
const PLAYHEAD: Color32 = Color32::from_rgb(96, 176, 255);
/// The least room for a number on the ruler, and between two of its ticks, in points.
const LABEL_ROOM: f64 = 56.0;
const TICK_ROOM: f64 = 6.0;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let Some((span, time)) = session.span().zip(session.document.scene().time()) else { return };
    let is_playing = session.player.is_playing();
    let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(egui::Margin::symmetric(10, 7));
    egui::Panel::bottom("timeline").exact_size(HEIGHT + 14.0).resizable(false).frame(frame).show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.horizontal_centered(|ui| {
            let (play, hint) = if is_playing { (Icon::Pause, "Pause (Space)") } else { (Icon::Play, "Play (Space)") };
            for (icon, is_on, hint, action) in [
                (Icon::Step(-1.0), false, "Previous frame (,)", Action::StepTime(-1)),
                (play, false, hint, Action::TogglePlay),
                (Icon::Step(1.0), false, "Next frame (.)", Action::StepTime(1)),
                (Icon::Loop, session.player.loops, "Loop", Action::ToggleLoop),
            ] {
                if button(ui, icon, is_on).on_hover_text(hint).clicked() {
                    actions.push(action);
                }
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let shown = if is_playing { span.nearest_frame(time) } else { time };
                actions.extend(time_field(ui, &span, shown).map(Action::SetTime));
                actions.extend(ruler(ui, &span, time).map(Action::SetTime));
            });
        });
    });
}

fn button(ui: &mut Ui, icon: Icon, is_on: bool) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(28.0, 24.0), Sense::CLICK);
    let visuals = ui.style().interact_selectable(&response, is_on);
    ui.painter().rect_filled(rect, 3, visuals.weak_bg_fill);
    ui.painter().extend(icon.shapes(rect.center(), Color32::from_gray(225)));
    response
}

/// Returns a time code that has been typed or dragged to.
fn time_field(ui: &mut Ui, span: &Span, mut time: f64) -> Option<f64> {
    let seconds = (time - span.start) / span.per_second;
    let hint = format!("{seconds:.2} s, at {} time codes to a second", span.per_second);
    let field = egui::DragValue::new(&mut time).speed(0.2 * span.per_frame).custom_formatter(|time, _| label(time));
    let response = ui.add_sized([56.0, 24.0], field.update_while_editing(false)).on_hover_text(hint);
    response.changed().then_some(time)
}

/// Returns the frame that the pointer is holding.
fn ruler(ui: &mut Ui, span: &Span, time: f64) -> Option<f64> {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::CLICK | Sense::DRAG);
    let track = Rect::from_min_max(pos2(rect.left() + 12.0, rect.bottom() - 8.0), rect.max - vec2(12.0, 4.0));
    if track.width() <= 0.0 {
        return None;
    }
    let codes_per_point = (span.end - span.start) / f64::from(track.width());
    let x_of = |time: f64| track.left() + ((span.clamp(time) - span.start) / codes_per_point) as f32;
    let (painter, weak) = (ui.painter_at(rect), ui.visuals().weak_text_color());

    let labelled = round_step((LABEL_ROOM * codes_per_point).max(span.per_frame));
    let divisions = [10.0, 5.0, 2.0].into_iter().map(|parts| labelled / parts);
    let mut ticks = divisions.filter(|&tick| tick == round_step(tick.max(span.per_frame)));
    let tick = ticks.find(|tick| tick / codes_per_point >= TICK_ROOM).unwrap_or(labelled);
    for (step, length) in [(tick, 3.0), (labelled, 7.0)] {
        for code in multiples(step, span) {
            painter.vline(x_of(code), track.top() - length..=track.top(), (1.0, weak));
        }
    }
    for code in multiples(labelled, span) {
        let place = pos2(x_of(code), rect.top());
        painter.text(place, Align2::CENTER_TOP, label(code), FontId::proportional(11.0), ui.visuals().text_color());
    }

    let head = pos2(x_of(time), track.center().y);
    painter.rect_filled(track, 2, ui.visuals().widgets.inactive.bg_fill);
    painter.rect_filled(track.with_max_x(head.x), 2, ui.visuals().selection.bg_fill);
    painter.vline(head.x, track.top() - 9.0..=head.y, (2.0, PLAYHEAD));
    painter.circle_filled(head, if response.hovered() || response.dragged() { 6.0 } else { 5.0 }, PLAYHEAD);

    let held = span.start + f64::from(response.interact_pointer_pos()?.x - track.left()) * codes_per_point;
    Some(span.nearest_frame(span.clamp(held))).filter(|&frame| frame != time)
}

/// The least of 1, 2 and 5 times a power of ten that is no less than `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

fn multiples(step: f64, span: &Span) -> impl Iterator<Item = f64> {
    let [first, last] = [(span.start / step).ceil(), (span.end / step).floor()];
    (0..=(last - first) as i64).map(move |count| (first + count as f64) * step)
}

/// To three decimals at most. Adding zero makes -0 into 0.
fn label(time: f64) -> String {
    ((time * 1e3).round() / 1e3 + 0.0).to_string()
}
