//! Says what a file holds that is not shown.

use std::rc::Rc;

use super::links::Links;
use super::representations::Contents;
use super::syntax::{File, Record};
use crate::error::{Error, ErrorKind, Warnings};
use crate::io::numbers::quoted;

/// The entities that mark a file as having dimensions, tolerances or notes.
const ANNOTATIONS: [&str; 5] =
    ["DRAUGHTING_CALLOUT", "DIMENSIONAL_SIZE", "DIMENSIONAL_LOCATION", "GEOMETRIC_TOLERANCE", "ANNOTATION_PLANE"];

#[derive(Default)]
pub(super) struct Omissions {
    /// Each with its kind.
    parts: Vec<(&'static str, Error)>,
    has_loose_geometry: bool,
}

impl Omissions {
    /// Takes a part that has been read, and what its representations list.
    pub fn notice(&mut self, record: Record, name: &str, is_empty: bool, contents: &[Rc<Contents>], links: &Links) {
        self.has_loose_geometry |= contents.iter().any(|contents| contents.has_loose_geometry);
        let name = quoted(name);
        if let Some(cause) = contents.iter().find_map(|contents| contents.missing.clone()) {
            self.parts.push(("missing", cause.within(format_args!("some of the part {name} is missing"))));
        }
        if !is_empty {
            return;
        }
        let (kind, cause) = if contents.iter().any(|contents| contents.is_tessellated) {
            ("tessellated", "is only triangles, which are not read from STEP; export it as solids, or as STL".into())
        } else if let Some(document) = links.documents.get(&record.id()) {
            let file = quoted(&document.attributes::<1>()[0].string());
            ("linked", format!("is in another file, {file}, which is not read; export the assembly as one file"))
        } else {
            return;
        };
        let cause = Error::new(format!("the part {name} {cause}")).with_kind(ErrorKind::Unsupported);
        self.parts.push((kind, record.at_its_line(cause)));
    }

    /// For a file that shows nothing.
    pub fn into_error(self) -> Error {
        match self.parts.into_iter().next() {
            Some((_, cause)) => cause,
            None if self.has_loose_geometry => {
                Error::new("the file has no solids or faces, and loose curves, points and surfaces are not shown")
                    .with_kind(ErrorKind::Unsupported)
            }
            None => Error::new("the file has no solids or faces"),
        }
    }

    /// Returns what else than parts it has warned of.
    pub fn warn(self, file: &File, warnings: &mut Warnings) -> Vec<String> {
        for (kind, cause) in self.parts {
            warnings.add(kind, || cause);
        }
        let has_annotations = file.records().any(|record| record.kinds().any(|kind| ANNOTATIONS.contains(&kind)));
        let kinds = [(self.has_loose_geometry, "loose curves and points"), (has_annotations, "dimensions and notes")];
        let passed_over: Vec<String> = kinds.iter().filter(|(has, _)| *has).map(|&(_, what)| what.into()).collect();
        for what in &passed_over {
            warnings.note(what, format_args!("{what} were passed over"));
        }
        passed_over
    }
}
