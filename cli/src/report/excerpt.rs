//! Source lines with labels on them, drawn by ariadne.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::sync::Arc;

use ariadne::{Cache, Color, Config, Label, ReportKind, Source};

use super::Place;
use crate::terminal::{Style, safe_line, visible};

/// Of a line longer than this, only the text around the labels is shown.
const LONGEST_LINE: usize = 240;
const CONTEXT: usize = 40;
/// A label over more lines than this marks only its first.
const TALLEST_LABEL: usize = 12;
/// Starts the name that ariadne is given for a file. No safe text holds it.
const NAME_MARK: char = '\x01';

/// The lines of one file that are labelled, safe to print.
///
/// ariadne gets these and not the file, since it would print control characters, count form feeds
/// as lines, and draw a line of any length. Its ranges count characters, as in a second file it
/// would slice byte ranges inside a character.
struct Excerpt {
    heading: String,
    source: Source<String>,
    /// The range of each label, in the order given.
    ranges: Vec<Range<usize>>,
}

impl Excerpt {
    fn new(places: &[&Place]) -> Excerpt {
        let file = &places[0].file;
        let marked: Vec<_> = places.iter().map(|place| marked_range(place)).collect();
        let ends: BTreeSet<usize> = marked.iter().flat_map(|it| [it.start, it.end]).collect();
        let lines: BTreeSet<usize> = ends.iter().map(|&end| file.line(end as u32)).collect();

        let (mut text, mut length, mut next_line) = (String::new(), 0, 1);
        let mut moved = std::collections::HashMap::new();
        for line in lines {
            text.extend(std::iter::repeat_n('\n', line - next_line));
            length += line - next_line;
            next_line = line + 1;
            let start = file.line_starts()[line - 1];
            let whole = file.text[start..].split('\n').next().unwrap_or_default();
            let mut was_kept = true;
            // The space gives a label at the end of the line something to point at.
            for (column, character) in whole.char_indices().chain([(whole.len(), ' ')]) {
                let at = start + column;
                let nearest = ends.range(at.saturating_sub(CONTEXT)..=at + CONTEXT).next();
                let is_kept = whole.len() <= LONGEST_LINE || nearest.is_some();
                if ends.contains(&at) {
                    moved.insert(at, length);
                }
                if is_kept || was_kept {
                    text.push(if is_kept { visible(character) } else { '…' });
                    length += 1;
                }
                was_kept = is_kept;
            }
            text.push('\n');
            length += 1;
        }
        let ranges =
            marked.iter().map(|it| moved[&it.start]..moved[&it.end].max(moved[&it.start] + 1));
        let source = Source::from(text);
        Excerpt { heading: places[0].to_string(), source, ranges: ranges.collect() }
    }
}

fn marked_range(place: &Place) -> Range<usize> {
    let text = &place.file.text;
    // The end of the file is shown at the end of its last line with text.
    let start = place.range.start.min(text.trim_end().len());
    let marked = text.get(start..place.range.end).unwrap_or_default().trim_end();
    let is_tall = marked.lines().nth(TALLEST_LABEL).is_some();
    let marked = if is_tall { marked.lines().next().unwrap_or_default() } else { marked };
    start..start + marked.len()
}

struct Excerpts(Vec<Excerpt>);

impl Cache<usize> for Excerpts {
    type Storage = String;

    fn fetch(&mut self, index: &usize) -> Result<&Source, impl Debug> {
        self.0.get(*index).map(|excerpt| &excerpt.source).ok_or(())
    }

    fn display<'a>(&self, _: &'a usize) -> Option<impl Display + 'a> {
        Some(NAME_MARK)
    }
}

/// A box of source with these labels. The first is the main one, and gets `colour`.
pub fn draw(labels: &[(&Place, &str)], colour: Color, style: Style) -> String {
    let mut by_file: Vec<Vec<usize>> = Vec::new();
    for (index, (place, _)) in labels.iter().enumerate() {
        match by_file.iter_mut().find(|it| Arc::ptr_eq(&labels[it[0]].0.file, &place.file)) {
            Some(group) => group.push(index),
            None => by_file.push(vec![index]),
        }
    }
    let (mut excerpts, mut drawn) = (Vec::new(), Vec::new());
    for (file, group) in by_file.iter().enumerate() {
        let excerpt = Excerpt::new(&group.iter().map(|&index| labels[index].0).collect::<Vec<_>>());
        let mut ranges: Vec<_> = excerpt.ranges.iter().zip(group).collect();
        ranges.sort_by_key(|(range, _)| range.end);
        for (range, &index) in ranges {
            let label = Label::new((file, range.clone())).with_message(safe_line(labels[index].1));
            let label = label.with_order(drawn.len() as i32).with_priority(i32::from(index == 0));
            drawn.push(label.with_color(if index == 0 { colour } else { Color::Blue }));
        }
        excerpts.push(excerpt);
    }

    let config = Config::new().with_color(style == Style::Coloured);
    let report = ariadne::Report::build(ReportKind::Error, (0, 0..0)).with_config(config);
    let (mut excerpts, mut bytes) = (Excerpts(excerpts), Vec::new());
    if report.with_labels(drawn).finish().write(&mut excerpts, &mut bytes).is_err() {
        return String::new();
    }
    let mut headings = excerpts.0.iter().map(|excerpt| excerpt.heading.as_str());
    let text = String::from_utf8_lossy(&bytes);
    let lines = text.lines().skip(1).map(|line| match line.split_once(NAME_MARK) {
        Some((before, after)) => {
            let after = after.split_once(' ').map_or("", |(_, after)| after);
            format!("{before}{} {after}\n", headings.next().unwrap_or_default())
        }
        None => format!("{}\n", line.trim_end()),
    });
    lines.collect()
}
