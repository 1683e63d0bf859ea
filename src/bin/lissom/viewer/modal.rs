//! The box that a question is asked in.

use egui::{Align2, Context, Id, ModalResponse, Ui};

const WIDTH: f32 = 420.0;
/// About that of the tallest, which is then in the middle of the window.
const HEIGHT: f32 = 400.0;
const MARGIN: f32 = 16.0;

/// Its top stays where it is as lines come and go, so that nothing moves from under the pointer.
pub(super) fn show<T>(context: &Context, name: &str, contents: impl FnOnce(&mut Ui) -> T) -> ModalResponse<T> {
    let (id, room) = (Id::unique(name), context.content_rect());
    let area = egui::Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, (room.height() - HEIGHT).max(0.0) / 2.0]);
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(MARGIN);
    egui::Modal::new(id).area(area).frame(frame).show(context, |ui| {
        ui.set_width(WIDTH.min(room.width() - 3.0 * MARGIN));
        contents(ui)
    })
}
