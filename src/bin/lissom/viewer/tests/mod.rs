//! The viewer's logic, with no window.

mod editing;
mod navigation;
mod saving;
mod sharpness;

use super::document::Document;
use super::session::Session;
use crate::Model;
use crate::settings::ViewCommand;

fn session(model: impl Into<Model>) -> Session {
    let mut session = Session::new(&ViewCommand::default());
    session.open(Document::new(model.into(), None), &[]);
    session
}

fn sharpnesses(session: &Session) -> Vec<f32> {
    session.document.model().cages[0].creases().map(|(_, sharpness)| sharpness).collect()
}
