//! Saves edits into the OBJ file that a model came from, changing only the lines that they touch.
//!
//! A changed number is replaced where it stands. A new tag goes at the end. So does a spline that has new control
//! points, whole, since new `v` lines anywhere else would renumber every later index.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::tags::Tag;
use super::text::Text;
use super::write::{self, Writer};
use crate::Result;
use crate::error::Warnings;
use crate::geometry::free_form::{Basis, FreeForm, Spline};
use crate::geometry::{Cage, Vertex};
use crate::io::numbers::{push_real, real};
use crate::io::statements::{Statement, statements};
use crate::scene::Model;

/// `before` is what `text` reads as. None if `after` has other faces, or for another reason cannot go into it.
pub(in crate::io) fn rewrite(text: &str, before: &Model, after: &Model) -> Result<Option<String>> {
    let cages = before.cages.first().zip(after.cages.first());
    let has_other_faces =
        |(before, after): (&Cage, &Cage)| before.topology != after.topology || !before.uvs().eq(after.uvs());
    if before.splines.all().len() != after.splines.all().len()
        || before.cages.len() != after.cages.len()
        || cages.is_some_and(has_other_faces)
    {
        return Ok(None);
    }
    let mut points: BTreeMap<u32, (DVec3, Option<f64>)> = BTreeMap::new();
    if let Some((_, cage)) = cages {
        points.extend(cage.topology.vertices().map(|vertex| (vertex.0, (cage.point(vertex), None))));
    }
    let is_moved: Vec<bool> = before
        .splines
        .all()
        .iter()
        .zip(after.splines.all())
        .map(|(old, new)| !claim_points(old, new, &mut points))
        .collect();
    let mut tags = cages.map(|(before, after)| Tags::between(before, after));

    let mut rewriter = Rewriter { text, changes: Vec::new() };
    let (mut counts, mut elements, mut open) = (write::Counts::default(), 0, None);
    for statement in statements(text) {
        let keyword = statement.keyword.to_ascii_lowercase();
        match &*keyword {
            "v" => {
                if let Some(&(position, weight)) = points.get(&counts.vertices) {
                    rewriter.vertex(&statement, position, weight);
                }
                counts.vertices += 1;
            }
            "vt" => counts.uvs += 1,
            "t" => {
                if let Some((tags, tag)) = tags.as_mut().zip(Tag::read(&statement, &mut Warnings::default())?) {
                    tags.rewrite(&tag)?.into_iter().for_each(|lines| rewriter.replace(&statement, &lines));
                }
            }
            "curv2" => (counts.trim_curves, open) = (counts.trim_curves + 1, None),
            "curv" | "surf" => (open, elements) = (Some(elements), elements + 1),
            _ => {}
        }
        if let Some(spline) =
            open.filter(|_| ["curv", "surf", "parm", "trim", "hole", "scrv", "sp", "end"].contains(&&*keyword))
        {
            let (old, new) = (before.splines.all()[spline].form(), after.splines.all()[spline].form());
            let axis = usize::from(statement.words().next().is_some_and(|word| word.eq_ignore_ascii_case("v")));
            if is_moved[spline] {
                rewriter.replace(&statement, &[]);
            } else if keyword == "parm" && old.axes.get(axis) != new.axes.get(axis) {
                rewriter.replace(&statement, &[write::parameter_line(new, axis)]);
            }
            open = open.filter(|_| keyword != "end");
        }
    }
    if is_moved[elements..].contains(&true) {
        return Ok(None);
    }

    let mut writer = Writer::new(Text::continuing(&after.looks), counts);
    writer.text.extend(tags.map(Tags::remaining).unwrap_or_default());
    for (spline, _) in after.splines.all().iter().zip(is_moved).filter(|(_, is_moved)| *is_moved) {
        writer.spline(spline.form(), None)?;
    }
    Ok(Some(rewriter.finish(&writer.text.lines)))
}

/// Notes where a spline needs its `v` lines to be. False if it cannot stay on the lines that it has.
fn claim_points(old: &Arc<Spline>, new: &Arc<Spline>, points: &mut BTreeMap<u32, (DVec3, Option<f64>)>) -> bool {
    let (old, new) = (old.form(), new.form());
    let outline = |form: &FreeForm| {
        let bases = form.axes.iter().map(|axis| match &axis.basis {
            Basis::Polyline { .. } => None,
            basis => Some((std::mem::discriminant(basis), basis.degree())),
        });
        (form.is_rational, bases.collect::<Vec<_>>(), form.points.iter().map(|point| point.vertex).collect::<Vec<_>>())
    };
    let mut claimed = BTreeMap::new();
    let agrees = |point: &crate::geometry::free_form::ControlPoint| {
        let (vertex, weight) = (point.vertex.unwrap_or(u32::MAX), new.is_rational.then_some(point.weight));
        let known = claimed.entry(vertex).or_insert(points.get(&vertex).copied().unwrap_or((point.position, None)));
        known.1 = known.1.or(weight);
        known.0 == point.position && (weight.is_none() || known.1 == weight)
    };
    let stays = outline(old) == outline(new) && new.points.iter().all(agrees);
    points.extend(claimed.into_iter().filter(|_| stays));
    stays
}

struct Rewriter<'a> {
    text: &'a str,
    /// In order, and never overlapping.
    changes: Vec<(Range<usize>, String)>,
}

impl Rewriter<'_> {
    /// The place in the text of a word from it.
    fn place(&self, word: &str) -> Range<usize> {
        let start = word.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + word.len()
    }

    fn line_end(&self) -> &'static str {
        match self.text.find(['\r', '\n']).map(|at| &self.text[at..]) {
            Some(rest) if rest.starts_with("\r\n") || rest.starts_with("\r\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    fn vertex(&mut self, statement: &Statement, position: DVec3, weight: Option<f64>) {
        let words: Vec<&str> = statement.words().collect();
        let spelled = |before: &str, value: f64| {
            let mut text = before.to_owned();
            push_real(&mut text, value);
            text
        };
        for (word, value) in
            words.iter().zip(position.to_array().into_iter().chain(weight.filter(|_| words.len() == 4)))
        {
            if real(word) != Ok(value) {
                self.changes.push((self.place(word), spelled("", value)));
            }
        }
        // A weight and a colour cannot share a line. Only a white point can be given one, and it needs no colour.
        if let Some(weight) = weight.filter(|&weight| weight != 1.0 && words.len() != 4) {
            self.changes.push((self.place(words[2]).end..self.place(words[words.len() - 1]).end, spelled(" ", weight)));
        }
    }

    /// Puts `lines` in the place of a statement's words, and keeps any comment after them.
    fn replace(&mut self, statement: &Statement, lines: &[String]) {
        let words =
            self.place(statement.keyword).start..self.place(statement.words().last().unwrap_or(statement.keyword)).end;
        let is_bare = self.text[words.end..statement.span.end].trim().is_empty() && statement.span.start > 0;
        self.changes.push((
            if lines.is_empty() && is_bare { statement.span.clone() } else { words },
            lines.join(self.line_end()),
        ));
    }

    fn finish(self, added: &str) -> String {
        let (mut text, mut copied) = (String::with_capacity(self.text.len()), 0);
        for (range, replacement) in &self.changes {
            text.extend([&self.text[copied..range.start], replacement]);
            copied = range.end;
        }
        text.push_str(&self.text[copied..]);
        if !added.is_empty() {
            // Some programs stop reading at a NUL or a Ctrl+Z, so the new lines go before any at the end.
            let padding = text.split_off(text.trim_end_matches(['\0', '\x1a']).len());
            let breaks = usize::from(!text.ends_with(['\r', '\n'])) + usize::from(text.trim_end().ends_with('\\'));
            text += &(self.line_end().repeat(breaks) + &added.replace('\n', self.line_end()) + &padding);
        }
        text
    }
}

/// What a tag speaks of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Crease(u32, u32),
    Corner(u32),
    /// By the file's number.
    Hole(u32),
    Border,
    Scheme,
}

/// For each subject that has changed: its new tag if it needs one, and whether that has been written.
struct Tags(BTreeMap<Subject, (Option<String>, bool)>);

impl Tags {
    fn between(before: &Cage, after: &Cage) -> Self {
        let topology = &after.topology;
        let creases = topology.edges().filter(|&edge| before.crease(edge) != after.crease(edge)).map(|edge| {
            let [a, b] = topology.ends(edge).map(|end| end.0);
            (
                Subject::Crease(a.min(b), a.max(b)),
                after.crease(edge).map(|sharpness| write::crease_line([a, b], sharpness)),
            )
        });
        let corners = topology.vertices().filter(|&vertex| before.corner(vertex) != after.corner(vertex)).map(
            |vertex: Vertex| {
                (
                    Subject::Corner(vertex.0),
                    (after.corner(vertex) > 0.0).then(|| write::corner_line(vertex.0, after.corner(vertex))),
                )
            },
        );
        let holes = topology.faces().filter(|&face| before.is_hole(face) != after.is_hole(face)).map(|face| {
            let number = after.data.numbers[face.index()];
            (Subject::Hole(number), after.is_hole(face).then(|| write::hole_line(number)))
        });
        let border = (before.border_mode() != after.border_mode())
            .then(|| (Subject::Border, write::border_line(after.border_mode())));
        let scheme = (before.scheme() != after.scheme()).then(|| (Subject::Scheme, write::scheme_line(after)));
        Self(
            creases
                .chain(corners)
                .chain(holes)
                .chain(border)
                .chain(scheme)
                .map(|(subject, line)| (subject, (line, false)))
                .collect(),
        )
    }

    /// The lines that take a tag's place, or None if nothing in it has changed.
    fn rewrite(&mut self, tag: &Tag) -> Result<Option<Vec<String>>> {
        let indices: Vec<u32> = tag.integers.iter().map(|&index| index as u32).collect();
        let entry = |(i, of): (usize, &[u32])| {
            Ok(match tag.name {
                "crease" => (
                    Subject::Crease(of[0].min(of[1]), of[0].max(of[1])),
                    write::crease_line([of[0], of[1]], tag.sharpness(i)?),
                ),
                "corner" => (Subject::Corner(of[0]), write::corner_line(of[0], tag.sharpness(i)?)),
                _ => (Subject::Hole(of[0]), write::hole_line(of[0])),
            })
        };
        let entries: Vec<(Subject, String)> = match tag.name {
            "interpolateboundary" => vec![(Subject::Border, String::new())],
            "scheme" => vec![(Subject::Scheme, String::new())],
            name => indices
                .chunks_exact(if name == "crease" { 2 } else { 1 })
                .enumerate()
                .map(entry)
                .collect::<Result<_>>()?,
        };
        if !entries.iter().any(|(subject, _)| self.0.contains_key(subject)) {
            return Ok(None);
        }
        let lines = entries.into_iter().filter_map(|(subject, unchanged)| match self.0.get_mut(&subject) {
            Some((line, is_written)) => line.clone().filter(|_| !std::mem::replace(is_written, true)),
            None => Some(unchanged),
        });
        Ok(Some(lines.collect()))
    }

    fn remaining(self) -> Vec<String> {
        self.0.into_values().filter_map(|(line, is_written)| line.filter(|_| !is_written)).collect()
    }
}
