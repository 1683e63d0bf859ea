//! One frame of the window: input becomes actions, the workspace carries them out, and its last picture is shown.

use std::time::Duration;

use egui::{Align2, Color32, Rect, RichText, pos2, vec2};
use lissom::Picture;
use web_time::Instant;

use super::action::{Action, Tab};
use super::gizmos::Gizmos;
use super::marks::Marks;
use super::pointer::Pointer;
use super::workspace::{Activity, Workspace};
use super::{keys, menus, panel, questions, timeline};

/// All of a texture.
const WHOLE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
/// Work that takes less is not mentioned, and work that takes more is mentioned again this often.
const PROGRESS_STEP: Duration = Duration::from_millis(500);
/// A slow animation would have the mention come and go with each frame, so it waits this long.
const PATIENCE_IN_PLAY: Duration = Duration::from_secs(2);
/// The shortest time between two poses, where no display sets the pace.
const POSE_INTERVAL: Duration = Duration::from_millis(15);
/// With less room than this beside a legend, the size is written above it.
const STATUS_WIDTH: f32 = 330.0;

#[derive(Default)]
pub(super) struct Layout {
    pointer: Pointer,
    legend: Option<(Picture, egui::TextureHandle)>,
    /// When the next pose of an animation is due.
    next_pose: Option<Instant>,
}

impl Layout {
    /// `picture` is the texture of the viewport's frame.
    pub fn show(&mut self, ui: &mut egui::Ui, workspace: &mut Workspace, picture: Option<egui::TextureId>) {
        let context = ui.ctx().clone();
        let (is_pressed, is_down, is_released) = context
            .input(|input| (input.pointer.any_pressed(), input.pointer.any_down(), input.pointer.any_released()));
        if is_pressed {
            workspace.session.document.end_step();
            workspace.session.is_drag_cancelled = false;
        }
        workspace.session.is_dragging = is_down || is_released;
        let has_keys = workspace.question.is_none() && !egui::Popup::is_any_open(&context);
        let mut of_keys = if has_keys { keys::pressed(&context) } else { Vec::new() };
        // The button that started a drag may let go of it in the same frame.
        workspace.act(of_keys.extract_if(.., |action| is_down && *action == Action::Escape));
        questions::ask(&context, workspace);

        let mut actions = Vec::new();
        let counts = workspace.viewport.frame_of(workspace.session.document.version()).map(|frame| frame.counts);
        menus::show(ui, &workspace.session, &workspace.recent, &mut actions);
        if workspace.session.shows_panel {
            let measures = (workspace.session.tab == Tab::Measure).then(|| workspace.measures()).flatten();
            let margins = egui::Frame::side_top_panel(ui.style()).inner_margin(10);
            egui::Panel::right("panel").exact_size(panel::WIDTH).resizable(false).frame(margins).show(ui, |ui| {
                panel::show(ui, &workspace.session, counts.as_ref(), measures, &mut actions);
            });
        }
        timeline::show(ui, &workspace.session, &mut actions);
        actions.extend(of_keys);

        let rect = ui.available_rect_before_wrap();
        let response = ui.interact(rect, egui::Id::unique("viewport"), egui::Sense::CLICK | egui::Sense::DRAG);
        let scale = context.pixels_per_point();
        workspace.session.size = [rect.width(), rect.height()].map(|points| ((points * scale).round() as u32).max(1));
        workspace.session.style.scale = scale;
        self.pointer.handle(&response, &workspace.session, &workspace.viewport, &mut actions);
        self.show_picture(ui, rect, workspace, picture);
        if workspace.session.document.is_empty() {
            if workspace.activities().is_empty() {
                menus::welcome(&context, rect, &workspace.recent, &mut actions);
            }
        } else if workspace.question.is_none() {
            // A tip of theirs would cover the question.
            Gizmos { ui, viewport: rect, session: &workspace.session }.show(&mut actions);
        }
        if !actions.is_empty() {
            // The panel was laid out before they take effect.
            context.request_repaint();
        }
        let is_aiming = response.is_pointer_button_down_on() && !response.dragged() || response.clicked();
        self.play(&context, workspace, is_aiming);
        workspace.act(actions);
        let has_use_for_picker = response.contains_pointer() || !workspace.session.selection.is_empty();
        if has_use_for_picker && !is_down {
            workspace.viewport.ask_for_picker();
        }

        let legend = self.legend.as_ref().map_or(egui::Vec2::ZERO, |(_, texture)| texture.resolution_vec2() / scale);
        let clearance = show_status(ui, rect, legend, workspace).max(legend.y) + 8.0;
        let patience = if workspace.session.player.is_playing() { PATIENCE_IN_PLAY } else { PROGRESS_STEP / 2 };
        show_progress(&context, rect, workspace, patience);
        workspace.session.notices.show(&context, rect, clearance);
        keys::show_help(&context, &mut workspace.session.shows_help);
    }

    /// The viewport wakes the window with each picture, which asks for the next. So a slow one drops poses.
    fn play(&mut self, context: &egui::Context, workspace: &mut Workspace, is_aiming: bool) {
        if !workspace.session.player.is_playing() {
            return;
        }
        let now = Instant::now();
        if is_aiming || self.next_pose.is_none_or(|due| due <= now) {
            workspace.advance(now, is_aiming);
            self.next_pose = Some(now + POSE_INTERVAL);
        }
        if workspace.viewport.activity().is_none() {
            context.request_repaint_after(POSE_INTERVAL);
        }
    }

    fn show_picture(&mut self, ui: &egui::Ui, rect: Rect, workspace: &Workspace, picture: Option<egui::TextureId>) {
        let (Some(frame), Some(picture)) = (workspace.viewport.frame(), picture) else { return };
        let (session, painter) = (&workspace.session, ui.painter_at(rect));
        // After a resize, the old picture stands in for the new one. The camera fits its view to the height.
        let [width, height] = frame.job.view.size().map(|pixels| pixels as f32);
        let place = if frame.job.view.size() == session.size {
            rect
        } else {
            Rect::from_center_size(rect.center(), vec2(width / height, 1.0) * rect.height())
        };
        painter.image(picture, place, WHOLE, Color32::WHITE);

        let version = session.document.version();
        if frame.job.version.origin == version.origin {
            let picker = workspace.viewport.picker_of(version).map(|(picker, _)| picker);
            let shown = &frame.job.version.scene;
            let scene = if shown.time() == version.scene.time() { &version.scene } else { shown };
            Marks { painter: &painter, place, view: frame.job.view, session, scene, picker }
                .draw(self.pointer.hovered, self.pointer.aimed);
        }

        self.legend.take_if(|(known, _)| Some(&*known) != frame.legend.as_ref());
        if let Some(legend) = &frame.legend {
            let (_, texture) = self.legend.get_or_insert_with(|| {
                let image = egui::ColorImage::from_rgba_unmultiplied(legend.size().map(|x| x as usize), legend.rgba());
                (legend.clone(), ui.ctx().load_texture("legend", image, egui::TextureOptions::NEAREST))
            });
            let corner = Rect::from_min_max(rect.max - texture.resolution_vec2() / frame.job.style.scale, rect.max);
            painter.image(texture.id(), corner, WHOLE, Color32::WHITE);
        }
    }
}

/// Writes the model's size in the bottom left corner, under what else is in force. Returns the height that this takes.
fn show_status(ui: &egui::Ui, viewport: Rect, legend: egui::Vec2, workspace: &mut Workspace) -> f32 {
    if workspace.session.document.is_empty() {
        // Why there is none then stands just over the offer to open one.
        return viewport.height() / 2.0 + 50.0;
    }
    let (size, session) = (workspace.size().filter(|_| !workspace.session.is_all_hidden()), &workspace.session);
    let hidden = if session.is_all_hidden() {
        "Everything is hidden. U shows it"
    } else {
        "Some parts are hidden. U shows them"
    };
    let grid = |spacing| session.style.grid.map(|_| format!("   Grid {}", session.quantity(spacing, "")));
    let lines = [
        size.map(|(size, spacing)| format!("Size {}{}", session.lengths(size), grid(spacing).unwrap_or_default())),
        session.selection_text().or_else(|| session.parts_text().map(|name| format!("Selected: {name}"))),
        session.is_isolating().then(|| "Isolated. / brings back the rest".into()),
        (!session.is_isolating() && !session.hidden().is_empty()).then(|| hidden.into()),
        session.shows_plain_cages.then(|| "The plain cage. Tab shows its surface".into()),
        session.ruler.as_ref().map(|_| "Click two points, or point at a round face for its diameter. Esc stops".into()),
    ];
    let painter = ui.painter_at(viewport);
    let mut height = if viewport.width() < legend.x + STATUS_WIDTH { legend.y + 8.0 } else { 8.0 };
    for line in lines.into_iter().flatten() {
        let galley = painter.layout_no_wrap(line, egui::FontId::proportional(13.0), Color32::from_gray(220));
        height += galley.size().y + 4.0;
        let place = Rect::from_min_size(viewport.left_bottom() + vec2(12.0, -height), galley.size());
        painter.rect_filled(place.expand2(vec2(4.0, 2.0)), 0, Color32::from_black_alpha(110));
        painter.galley(place.min, galley, Color32::WHITE);
    }
    height
}

fn show_progress(context: &egui::Context, viewport: Rect, workspace: &mut Workspace, patience: Duration) {
    let activities = workspace.activities();
    if !activities.is_empty() {
        context.request_repaint_after(PROGRESS_STEP);
    }
    let slow: Vec<_> = activities.iter().filter(|activity| activity.since.elapsed() >= patience).collect();
    if slow.is_empty() {
        return;
    }
    let area = egui::Area::new(egui::Id::unique("progress")).pivot(Align2::LEFT_TOP);
    let area = area.interactable(slow.iter().any(|activity| activity.can_be_cancelled));
    area.fixed_pos(viewport.min + vec2(12.0, 12.0)).fade_in(false).show(context, |ui| {
        egui::Frame::popup(ui.style()).shadow(egui::Shadow::NONE).show(ui, |ui| {
            for Activity { text, since, share_done, can_be_cancelled } in slow {
                let text = match since.elapsed().as_secs() {
                    0 => format!("{text}…"),
                    seconds => format!("{text}… {seconds} s"),
                };
                ui.add(egui::Label::new(RichText::new(text).size(14.0)).extend());
                if let Some(share) = *share_done {
                    ui.add(egui::ProgressBar::new(share).desired_width(220.0).desired_height(6.0));
                }
                if *can_be_cancelled && ui.button("Cancel").clicked() {
                    workspace.cancel_reading();
                    context.request_repaint();
                }
            }
        });
    });
}
