//! Draws a message in rustc's style, under the lines of source that it concerns.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::excerpt::{Excerpt, excerpt};
use super::location::{self, Place};
use crate::span::{Span, text_start};

/// Inside a label over several lines, a longer run of unmarked lines is left out.
const LONGEST_RUN: usize = 3;

/// What a syntax error, an action's error and the user's own have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// It is no error.
    pub is_warning: bool,
    /// The first line.
    pub message: String,
    /// The first is the place of the mistake.
    pub labels: Vec<Label>,
    /// The lines below the source.
    pub notes: Vec<String>,
}

/// A marked part of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// Its bytes, which may lie outside the source.
    pub range: Range<usize>,
    /// Its line and column, if they have been counted.
    pub position: Option<(usize, usize)>,
    /// It may be empty.
    pub text: String,
}

impl Label {
    pub(super) fn at(place: Place, text: String) -> Self {
        Label { range: place.range(), position: Some((place.line, place.column)), text }
    }

    /// The part of `source` to underline, if it has the label's place.
    fn span_in(&self, source: &str) -> Option<Span> {
        let Range { start, end } = self.range;
        u32::try_from(end.min(source.len()).max(start)).ok().filter(|_| start <= source.len())?;
        let start = source.floor_char_boundary(start).max(text_start(source));
        let text = &source[start..source.ceil_char_boundary(end).max(start)];
        // A label that ends with its line does not reach into the next.
        let is_one_line = !text.contains(['\n', '\r']);
        Some(Span::new(start, start + if is_one_line { text } else { text.trim_end() }.len()))
    }
}

/// One row of underlining.
struct Stroke<'a> {
    range: Range<usize>,
    line: usize,
    part: Part,
    /// Its index in [`Report::labels`].
    label: usize,
    text: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    First,
    Whole,
    Last,
}

impl Report {
    /// An error with one place.
    pub fn error(label: Label, message: String) -> Self {
        Report { is_warning: false, message, labels: alloc::vec![label], notes: Vec::new() }
    }

    /// The text to print. `source` may be another text than the labels were made for.
    pub fn render(&self, file_name: &str, source: &str) -> String {
        let places = self.places(source);
        let strokes = self.strokes(&places, source);
        let position = self.labels[0].position.or(places[0].map(|at| (at.line, at.column)));
        let last_line = strokes.iter().map(|stroke| stroke.line).chain(position.map(|at| at.0));
        let gutter = " ".repeat(last_line.max().unwrap_or(0).to_string().len());
        let severity = if self.is_warning { "warning" } else { "error" };
        let position = position.map_or(String::new(), |(line, column)| format!(":{line}:{column}"));
        let out = format!(
            "{severity}: {}\n{gutter}--> {file_name}{position}\n{gutter} |\n",
            self.message
        );
        let margin = alloc::vec![None; most_open(&strokes)];
        let mut page = Page { out, source, gutter: &gutter, margin, shown: None };
        strokes.iter().for_each(|stroke| page.draw(stroke));

        let unplaced = self.labels.iter().zip(&places).filter(|(_, place)| place.is_none());
        let unplaced = unplaced.map(|(label, _)| &label.text).filter(|text| !text.is_empty());
        for (index, note) in unplaced.chain(&self.notes).enumerate() {
            if index == 0 && !strokes.is_empty() {
                page.out += &format!("{gutter} |\n");
            }
            page.write(&format!("{gutter} = note: "), &format!("{gutter}         "), note);
        }
        page.out
    }

    fn places(&self, source: &str) -> Vec<Option<Place>> {
        let mut places =
            Vec::from_iter(self.labels.iter().map(|label| label.span_in(source).map(Place::of)));
        let mut uncounted = Vec::new();
        for (label, place) in self.labels.iter().zip(&mut places) {
            match (label.position, place) {
                (Some(position), Some(place)) => (place.line, place.column) = position,
                (_, place) => uncounted.extend(place),
            }
        }
        location::count(uncounted, source);
        places
    }

    /// In the order of the text.
    fn strokes(&self, places: &[Option<Place>], source: &str) -> Vec<Stroke<'_>> {
        let mut strokes = Vec::new();
        for (label, (Label { text, .. }, place)) in self.labels.iter().zip(places).enumerate() {
            let Some(place) = place else { continue };
            let (range, line) = (place.span.range(), place.line);
            let last = source.floor_char_boundary(range.end.saturating_sub(1)).max(range.start);
            let last_line = place.advanced(last, source).line;
            if last_line == line {
                strokes.push(Stroke { range, line, part: Part::Whole, label, text });
            } else {
                let (first, last) = (range.start..range.start, last..range.end);
                strokes.push(Stroke { range: first, line, part: Part::First, label, text: "" });
                strokes.push(Stroke {
                    range: last,
                    line: last_line,
                    part: Part::Last,
                    label,
                    text,
                });
            }
        }
        // Of two labels at one place, the error's own is drawn last.
        strokes.sort_by_key(|stroke| (stroke.range.start, stroke.part, stroke.label == 0));
        strokes
    }
}

/// The most labels over several lines that are open at once.
fn most_open(strokes: &[Stroke<'_>]) -> usize {
    let open = strokes.iter().scan(0, |open, stroke| {
        *open += usize::from(stroke.part == Part::First);
        *open -= usize::from(stroke.part == Part::Last);
        Some(*open)
    });
    open.max().unwrap_or(0)
}

struct Page<'a> {
    out: String,
    source: &'a str,
    gutter: &'a str,
    /// For each column of the margin, the label whose line runs down it.
    margin: Vec<Option<usize>>,
    /// The last line of source that was drawn: its number, an offset in it, and its excerpt.
    shown: Option<(usize, usize, String)>,
}

impl Page<'_> {
    fn draw(&mut self, stroke: &Stroke<'_>) {
        let Excerpt { text, indent, width } = excerpt(self.source, stroke.range.clone());
        self.pass_lines_before(stroke.line);
        if self.shown.as_ref().is_none_or(|(line, _, shown)| (*line, shown) != (stroke.line, &text))
        {
            self.source_line(stroke.line, &text);
        }
        self.shown = Some((stroke.line, stroke.range.start, text));

        let (mut row, mut fill) = (self.bars(), " ");
        let (before, after) = match stroke.part {
            Part::Last => (Some(stroke.label), None),
            _ => (None, Some(stroke.label)),
        };
        if stroke.part != Part::Whole
            && let Some(column) = self.margin.iter().position(|open| *open == before)
        {
            self.margin[column] = after;
            row = row[..=2 * column].to_string() + &row[2 * column + 1..].replace(' ', "_");
            fill = "_";
        }
        row += &fill.repeat(indent);
        row += &if stroke.label == 0 { "^" } else { "-" }.repeat(width.max(1));
        let (gutter, len) = (self.gutter, row.len());
        let later = format!("{gutter} | {:len$} ", self.bars());
        self.write(&format!("{gutter} | {row} "), &later, stroke.text);
    }

    fn pass_lines_before(&mut self, next: usize) {
        let Some((line, mut at, _)) = self.shown else { return };
        let is_inside = self.margin.iter().any(Option::is_some);
        if is_inside && next <= line + LONGEST_RUN + 1 {
            for line in line + 1..next {
                let Some(len) = self.source[at..].find(['\n', '\r']) else { return };
                at += len + if self.source[at + len..].starts_with("\r\n") { 2 } else { 1 };
                self.source_line(line, &excerpt(self.source, at..at).text);
            }
        } else if line + 1 < next {
            self.write(&format!("...{}{}", self.gutter, self.bars()), "", "");
        }
    }

    fn source_line(&mut self, line: usize, text: &str) {
        self.write(&format!("{line:>0$} | {1}", self.gutter.len(), self.bars()), "", text);
    }

    fn bars(&self) -> String {
        self.margin.iter().map(|open| if open.is_some() { "| " } else { "  " }).collect()
    }

    /// Writes the lines of `text`, one after `first` and the others after `later`.
    fn write(&mut self, first: &str, later: &str, text: &str) {
        for (index, line) in text.trim_end().split('\n').enumerate() {
            self.out += format!("{}{line}", if index == 0 { first } else { later }).trim_end();
            self.out += "\n";
        }
    }
}
