//! One frame of the window: input becomes actions, the workspace carries them out, and its last picture is shown.

use std::time::{Duration, Instant};

use egui::{Align2, Color32, Rect, RichText, pos2, vec2};
use lissom::Picture;

use super::marks::Marks;
use super::pointer::Pointer;
use super::workspace::{Activity, Workspace};
use super::{keys, panel, questions, timeline};

/// All of a texture.
const WHOLE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
/// Work that takes less is not mentioned, and work that takes more is mentioned again this often.
const PROGRESS_STEP: Duration = Duration::from_millis(500);
/// A slow animation would have the mention come and go with each frame, so it waits this long.
const PATIENCE_IN_PLAY: Duration = Duration::from_secs(2);
/// The shortest time between two poses, where no display sets the pace.
const POSE_INTERVAL: Duration = Duration::from_millis(15);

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
        }
        workspace.session.is_dragging = is_down || is_released;
        let of_keys = if workspace.question.is_some() { Vec::new() } else { keys::pressed(&context) };
        questions::ask(&context, workspace);

        let mut actions = Vec::new();
        let counts = workspace.viewport.frame_of(workspace.session.document.version()).map(|frame| frame.counts);
        let margins = egui::Frame::side_top_panel(ui.style()).inner_margin(10);
        egui::Panel::right("panel").exact_size(panel::WIDTH).resizable(false).frame(margins).show(ui, |ui| {
            panel::show(ui, &workspace.session, counts.as_ref(), &mut actions);
        });
        timeline::show(ui, &workspace.session, &mut actions);
        actions.extend(of_keys);

        let rect = ui.available_rect_before_wrap();
        let response = ui.interact(rect, egui::Id::unique("viewport"), egui::Sense::CLICK | egui::Sense::DRAG);
        let scale = context.pixels_per_point();
        workspace.session.size = [rect.width(), rect.height()].map(|points| ((points * scale).round() as u32).max(1));
        workspace.session.style.scale = scale;
        self.pointer.handle(&response, &workspace.session, &workspace.viewport, &mut actions);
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

        self.show_picture(ui, rect, workspace, picture);
        let patience = if workspace.session.player.is_playing() { PATIENCE_IN_PLAY } else { PROGRESS_STEP / 2 };
        show_progress(&context, rect, workspace, patience);
        workspace.session.notices.show(&context, rect);
        keys::show_help(&context, rect, &mut workspace.session.shows_help);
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
            Marks { painter: &painter, place, view: frame.job.view, session, scene, picker }.draw(self.pointer.hovered);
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
