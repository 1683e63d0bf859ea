//! Messages shown over the viewport.

use std::time::Duration;

use egui::{Align2, Color32, RichText};
use web_time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tone {
    Note,
    Warning,
    Error,
}

struct Notice {
    tone: Tone,
    text: String,
    /// An error stays until it is clicked, or a file opens.
    until: Option<Instant>,
}

#[derive(Default)]
pub(super) struct Notices(Vec<Notice>);

impl Notices {
    const MOST: usize = 6;

    /// A note takes the place of the last note, and an error of the last error.
    pub fn add(&mut self, tone: Tone, text: impl ToString) {
        let text = text.to_string();
        self.0.retain(|notice| notice.text != text && (notice.tone != tone || tone == Tone::Warning));
        let seconds = [Some(6), Some(12), None][tone as usize];
        self.0.push(Notice { tone, text, until: seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds)) });
        self.0.drain(..self.0.len().saturating_sub(Self::MOST));
    }

    pub fn remove(&mut self, start: &str) {
        self.0.retain(|notice| !notice.text.starts_with(start));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[cfg(test)]
    pub fn latest(&self) -> &str {
        self.0.last().map_or("", |notice| &notice.text)
    }

    #[cfg(test)]
    pub fn of_tone(&self, tone: Tone) -> Vec<&str> {
        self.0.iter().filter(|notice| notice.tone == tone).map(|notice| &*notice.text).collect()
    }

    /// `clearance` is how much of the viewport's bottom is taken.
    pub fn show(&mut self, context: &egui::Context, viewport: egui::Rect, clearance: f32) {
        let now = Instant::now();
        self.0.retain(|notice| notice.until.is_none_or(|until| until > now));
        if let Some(next) = self.0.iter().filter_map(|notice| notice.until).min() {
            context.request_repaint_after(next - now);
        }
        let area = egui::Area::new(egui::Id::unique("notices"))
            .pivot(Align2::LEFT_BOTTOM)
            .fixed_pos(viewport.left_bottom() + egui::vec2(12.0, -clearance));
        area.fade_in(false).show(context, |ui| {
            ui.set_max_width(viewport.width() - 40.0);
            self.0.retain(|notice| {
                let fill = [[52, 58, 68], [96, 76, 24], [128, 36, 36]][notice.tone as usize];
                let text = RichText::new(&notice.text).color(Color32::WHITE);
                let button = egui::Button::new(text).fill(Color32::from_rgb(fill[0], fill[1], fill[2])).wrap();
                !ui.add(button).on_hover_text("Click to dismiss").clicked()
            });
        });
    }
}
