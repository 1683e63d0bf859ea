//! A list of a folder's models, for a desktop that has no dialog of its own.
//!
//! The path that has been typed is all its state: the list shows that path's folder, and a click writes another path.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use egui::Ui;

use super::action::Purpose;
use super::document::name_of;
use super::platform::folder_of;

const ROW_HEIGHT: f32 = 20.0;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub is_file: bool,
    /// In small letters, to sort by.
    key: String,
    pub path: PathBuf,
}

/// As in a shell, `~` is the home folder.
pub(super) fn path_of(typed: &str) -> PathBuf {
    let in_home = typed.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    in_home.unwrap_or_else(|| typed.into())
}

/// The folders, and then the files that have one of the extensions. Hidden ones are left out.
pub(super) fn entries(folder: &Path, extensions: &[&str]) -> std::io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for path in std::fs::read_dir(folder)?.flatten().map(|entry| entry.path()) {
        let (key, is_file) = (name_of(&path).to_lowercase(), !path.is_dir());
        let suits = key.rsplit_once('.').is_some_and(|(_, own)| extensions.contains(&own));
        if !key.starts_with('.') && (suits || !is_file) {
            entries.push(Entry { is_file, key, path });
        }
    }
    entries.sort();
    Ok(entries)
}

/// The path that is typed once the list has moved to `folder`. A name to save under goes along.
pub(super) fn moved_to(folder: &Path, typed: &str, purpose: Purpose) -> String {
    let path = path_of(typed);
    let name = path.file_name().filter(|_| purpose != Purpose::Open && !path.is_dir()).unwrap_or_default();
    let folder = folder.display().to_string();
    format!("{}{MAIN_SEPARATOR}{}", folder.trim_end_matches(MAIN_SEPARATOR), name.display())
}

/// Returns whether a file has been chosen by a double click.
pub(super) fn show(ui: &mut Ui, typed: &mut String, purpose: Purpose, extensions: &[&str]) -> bool {
    let path = path_of(typed);
    let folder = if path.is_dir() { &*path } else { folder_of(&path) };
    ui.horizontal(|ui| {
        for (name, place) in [("Up", folder.parent().map(Path::to_owned)), ("Home", std::env::home_dir())] {
            if ui.add_enabled(place.is_some(), egui::Button::new(name)).clicked()
                && let Some(place) = place
            {
                *typed = moved_to(&place, typed, purpose);
            }
        }
        ui.add(egui::Label::new(folder.display().to_string()).truncate());
    });

    // A folder is read again when it has changed.
    let (id, stamp) = (egui::Id::unique("listing"), folder.metadata().and_then(|it| it.modified()).ok());
    let key = (folder.to_owned(), extensions.concat(), stamp);
    let known = ui.data(|data| data.get_temp::<(_, Arc<std::io::Result<Vec<Entry>>>)>(id));
    let known = known.filter(|(known, _): &((PathBuf, String, _), _)| *known == key);
    let listing = known.map_or_else(|| entries(folder, extensions).into(), |(_, listing)| listing);
    ui.data_mut(|data| data.insert_temp(id, (key, Arc::clone(&listing))));

    let height = (ui.ctx().content_rect().height() - 220.0).clamp(60.0, 320.0);
    let frame = egui::Frame::new().fill(ui.visuals().extreme_bg_color).inner_margin(4);
    let mut is_chosen = false;
    frame.show(ui, |ui| {
        ui.set_min_size(egui::vec2(ui.available_width(), height));
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().button_padding.y = 0.0;
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        let entries = listing.as_deref().unwrap_or_default();
        if let Err(error) = &*listing {
            ui.weak(format!("This folder cannot be read: {error}"));
            return;
        }
        let area = egui::ScrollArea::vertical().id_salt(folder).max_height(height).min_scrolled_height(height);
        area.auto_shrink(false).show_rows(ui, ROW_HEIGHT, entries.len(), |ui, shown| {
            for Entry { is_file, path: own, .. } in &entries[shown] {
                let text = if *is_file { name_of(own) } else { format!("{}{MAIN_SEPARATOR}", name_of(own)) };
                let response =
                    ui.push_id(own, |ui| ui.add(egui::Button::selectable(*own == path, text).truncate())).inner;
                if response.clicked() && (*is_file || !response.double_clicked()) {
                    is_chosen = *own == path && response.double_clicked();
                    *typed = if *is_file { own.display().to_string() } else { moved_to(own, typed, purpose) };
                }
            }
        });
    });
    is_chosen
}
