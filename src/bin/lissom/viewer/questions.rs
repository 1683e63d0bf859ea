//! Puts the workspace's question to the user, and acts on the answer.

use egui::Key;

use super::action::{Purpose, Request};
use super::browser::{self, moved_to, path_of};
use super::platform::folder_of;
use super::workspace::{Question, Workspace};
use super::{export_dialog, modal};

pub(super) fn ask(context: &egui::Context, workspace: &mut Workspace) {
    let Some(mut question) = workspace.question.take() else { return };
    let name = workspace.session.document.name();
    let (text, answers): (String, &[&str]) = match &question {
        Question::Export(typed) => return export_dialog::show(context, workspace, typed.clone()),
        Question::Unsaved(_) => (format!("Save the changes to {name}?"), &["Save", "Discard them", "Cancel"]),
        Question::Changed(_) => (
            format!("Another program has changed {name}, and you have unsaved edits."),
            &["Keep mine", "Reload, and lose mine"],
        ),
        Question::Overwrite => (
            format!("Another program has changed {name} since it was opened."),
            &["Cancel", "Save as…", "Overwrite it"],
        ),
        Question::Name(_, typed, Some(tried)) if typed == tried && !folder_of(&path_of(typed)).is_dir() => {
            ("That folder does not exist.".into(), &["OK", "Cancel"])
        }
        Question::Name(Purpose::Open, typed, Some(tried)) if typed == tried => {
            ("There is no such file.".into(), &["Open", "Cancel"])
        }
        Question::Name(_, typed, Some(taken)) if typed == taken => {
            ("That file exists.".into(), &["Replace it", "Cancel"])
        }
        Question::Name(purpose @ Purpose::Open, ..) => (purpose.title().into(), &["Open", "Cancel"]),
        Question::Name(purpose, ..) => (purpose.title().into(), &["Save", "Cancel"]),
    };
    let field = egui::Id::unique("name");
    let modal = modal::show(context, "question", |ui| {
        ui.strong(text);
        let mut entered = ui.input(|input| input.key_pressed(Key::Enter)).then_some(0);
        if let Question::Name(purpose, typed, _) = &mut question {
            let before = typed.clone();
            let extensions = workspace.session.extensions_for(*purpose);
            entered = entered.or(browser::show(ui, typed, *purpose, &extensions).then_some(0));
            if *typed != before {
                ui.data_mut(|data| data.remove::<egui::text_edit::TextEditState>(field));
            }
            ui.add(egui::TextEdit::singleline(typed).id(field).desired_width(f32::INFINITY)).request_focus();
        }
        ui.add_space(6.0);
        ui.horizontal(|ui| (0..answers.len()).filter(|&index| ui.button(answers[index]).clicked()).max())
            .inner
            .or(entered)
    });
    let Some(answer) = modal.inner.or(modal.should_close().then_some(usize::MAX)) else {
        workspace.question = Some(question);
        return;
    };
    context.request_repaint();
    // The next name starts with the caret at its end.
    context.data_mut(|data| data.remove::<egui::text_edit::TextEditState>(field));
    match (question, answer) {
        (Question::Unsaved(request), 0) => {
            workspace.after_saving = Some(request);
            workspace.save(false);
        }
        (Question::Unsaved(request), 1) => workspace.leave(request),
        (Question::Changed(read), 1) => workspace.reload(*read),
        (Question::Overwrite, 1) => workspace.request(Request::Dialog(Purpose::SaveAs)),
        (Question::Overwrite, 2) => workspace.save(true),
        (Question::Name(purpose, typed, _), 0) if path_of(&typed).is_dir() => {
            workspace.question = Some(Question::Name(purpose, moved_to(&path_of(&typed), &typed, purpose), None));
        }
        (Question::Name(purpose, typed, taken), 0) => {
            let path = path_of(&typed);
            let needs_consent = purpose != Purpose::Open && taken.as_ref() != Some(&typed) && path.exists();
            let is_missing = purpose == Purpose::Open && !path.exists();
            if needs_consent || is_missing || !folder_of(&path).is_dir() {
                workspace.question = Some(Question::Name(purpose, typed.clone(), Some(typed)));
            } else {
                workspace.finish_dialog(purpose, Some(vec![path]));
            }
        }
        _ => workspace.after_saving = None,
    }
}
