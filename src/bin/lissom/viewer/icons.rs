//! The icons. They are drawn, since the fonts' signs are few, and differ in size and weight.

use egui::{Color32, Pos2, Rect, Shape, Stroke, Ui, Vec2, vec2};

/// In points.
const SIZE: f32 = 16.0;

#[derive(Clone, Copy)]
pub(super) enum Icon {
    Play,
    Pause,
    /// Back at -1, and forward at 1.
    Step(f32),
    Loop,
    Folder,
    Export,
    Frame,
    Isolate,
    XRay,
    Section,
    Ruler,
    Panel,
}

impl Icon {
    /// It fits a square of [`SIZE`].
    pub fn shapes(self, centre: Pos2, colour: Color32) -> Vec<Shape> {
        let at = |x: f32, y: f32| centre + vec2(x, y);
        let bar = |from: Pos2, to: Pos2| Shape::rect_filled(Rect::from_two_pos(from, to), 0, colour);
        let triangle = |corners: [Pos2; 3]| Shape::convex_polygon(corners.into(), colour, Stroke::NONE);
        let line = |points: &[[i8; 2]]| {
            Shape::line(points.iter().map(|&[x, y]| at(x.into(), y.into())).collect(), (1.3, colour))
        };
        let square =
            |[x, y]: [i8; 2], side: i8| line(&[[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]);
        match self {
            Self::Folder => vec![line(&[[-7, -5], [-2, -5], [0, -3], [7, -3], [7, 5], [-7, 5], [-7, -5]])],
            Self::Export => vec![
                line(&[[-6, 1], [-6, 6], [6, 6], [6, 1]]),
                line(&[[0, 3], [0, -6]]),
                line(&[[-4, -2], [0, -6], [4, -2]]),
            ],
            Self::Frame => [[1, 1], [1, -1], [-1, 1], [-1, -1]]
                .map(|[x, y]| line(&[[6 * x, 2 * y], [6 * x, 6 * y], [2 * x, 6 * y]]))
                .into(),
            Self::Isolate => {
                vec![Shape::circle_stroke(centre, 6.5, (1.3, colour)), Shape::circle_filled(centre, 2.8, colour)]
            }
            Self::XRay => vec![square([-6, -6], 8), square([-2, -2], 8)],
            Self::Section => vec![square([-6, -6], 12), triangle([at(6.0, -6.0), at(6.0, 6.0), at(-6.0, 6.0)])],
            Self::Ruler => {
                let ticks = [-4, 0, 4].map(|x| line(&[[x, -3], [x, 0]]));
                [line(&[[-7, -3], [7, -3], [7, 3], [-7, 3], [-7, -3]])].into_iter().chain(ticks).collect()
            }
            Self::Panel => vec![square([-6, -6], 12), bar(at(2.0, -6.0), at(6.0, 6.0))],
            Self::Play => vec![triangle([at(-4.0, -6.5), at(6.5, 0.0), at(-4.0, 6.5)])],
            Self::Pause => vec![bar(at(-5.0, -6.0), at(-1.0, 6.0)), bar(at(1.0, -6.0), at(5.0, 6.0))],
            Self::Step(way) => vec![
                triangle([at(-4.0 * way, -4.5 * way), at(3.0 * way, 0.0), at(-4.0 * way, 4.5 * way)]),
                bar(at(3.0 * way, -4.0), at(5.0 * way, 4.0)),
            ],
            Self::Loop => {
                let arc = (0..=20).map(|step| centre + 5.5 * Vec2::angled((-15.0 + 14.25 * step as f32).to_radians()));
                vec![
                    Shape::line(arc.collect(), (1.6, colour)),
                    triangle([at(-0.5, -9.0), at(4.5, -5.5), at(-0.5, -2.0)]),
                ]
            }
        }
    }
}

/// A button with an icon before its text, which may be empty.
pub(super) fn button(ui: &mut Ui, icon: Icon, text: &str, is_on: bool) -> egui::Response {
    let galley =
        ui.painter().layout_no_wrap(text.into(), egui::TextStyle::Button.resolve(ui.style()), Color32::PLACEHOLDER);
    let (margin, gap) = (6.0, if text.is_empty() { 0.0 } else { 5.0 });
    let size = vec2(SIZE + gap + galley.size().x + 2.0 * margin, SIZE + 4.0);
    let (rect, response) = ui.allocate_exact_size(size, egui::Sense::CLICK);
    let visuals = ui.style().interact_selectable(&response, is_on);
    if is_on || response.hovered() {
        ui.painter().rect_filled(rect, 3, visuals.weak_bg_fill);
    }
    let start = rect.left_center() + vec2(margin, 0.0);
    ui.painter().extend(icon.shapes(start + vec2(SIZE / 2.0, 0.0), visuals.text_color()));
    ui.painter().galley(start + vec2(SIZE + gap, -galley.size().y / 2.0), galley, visuals.text_color());
    response
}
