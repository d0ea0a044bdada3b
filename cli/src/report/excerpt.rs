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
/// ariadne's colour for unlabelled source, which cannot be read on a light background.
const PALE_GREY: &str = "\x1b[38;5;249m";

/// The lines of one file that are labelled, safe to print.
///
/// ariadne gets these and not the file, since it would print control characters, count form feeds
/// as lines, and draw a line of any length. Its ranges count characters, as in a second file it
/// would slice byte ranges inside a character.
struct Excerpt {
    heading: String,
    source: Source<String>,
    /// For each line of `source`, its number in the file. One blank line stands for each gap.
    numbers: Vec<usize>,
    /// The range of each label, in the order given.
    ranges: Vec<Range<usize>>,
}

impl Excerpt {
    fn new(places: &[&Place]) -> Excerpt {
        let file = &places[0].file;
        let marked: Vec<_> = places.iter().map(|place| marked_range(place)).collect();
        let ends: BTreeSet<usize> = marked.iter().flat_map(|it| [it.start, it.end]).collect();
        let lines: BTreeSet<usize> = ends.iter().map(|&end| file.line(end as u32)).collect();

        let (mut text, mut length, mut numbers) = (String::new(), 0, Vec::new());
        let mut moved = std::collections::HashMap::new();
        for line in lines {
            if numbers.last().is_some_and(|last| last + 1 < line) {
                text.push('\n');
                length += 1;
                numbers.push(line - 1);
            }
            numbers.push(line);
            let start = file.line_starts()[line - 1];
            let end = file.line_starts().get(line).map_or(file.text.len(), |next| next - 1);
            let mut shown_up_to = start;
            for window in windows(&file.text, start..end, &ends) {
                let gap = (window.start > shown_up_to).then_some((usize::MAX, '…'));
                let characters = file.text[window.clone()].char_indices();
                let characters =
                    characters.map(|(column, it)| (window.start + column, visible(it)));
                // The space gives a label at the end of the line something to point at.
                let last = (window.end == end).then_some((end, ' '));
                for (at, character) in gap.into_iter().chain(characters).chain(last) {
                    if ends.contains(&at) {
                        moved.insert(at, length);
                    }
                    text.push(character);
                    length += 1;
                }
                shown_up_to = window.end;
            }
            if shown_up_to < end {
                text.push('…');
                length += 1;
            }
            text.push('\n');
            length += 1;
        }
        let ranges =
            marked.iter().map(|it| moved[&it.start]..moved[&it.end].max(moved[&it.start] + 1));
        let source = Source::from(text);
        Excerpt { heading: places[0].to_string(), source, numbers, ranges: ranges.collect() }
    }
}

/// The parts of a line that are shown, in order: all of a short one, else what is near the labels' ends.
fn windows(text: &str, line: Range<usize>, ends: &BTreeSet<usize>) -> Vec<Range<usize>> {
    if line.len() <= LONGEST_LINE {
        return vec![line];
    }
    let mut windows: Vec<Range<usize>> = Vec::new();
    for &at in ends.range(line.start..=line.end) {
        let start = text.ceil_char_boundary(at.saturating_sub(CONTEXT).max(line.start));
        let end = text.ceil_char_boundary((at + CONTEXT + 1).min(line.end));
        match windows.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => windows.push(start..end),
        }
    }
    windows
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
    renumber(&String::from_utf8_lossy(&bytes).replace(PALE_GREY, ""), &excerpts.0)
}

/// Puts the files' own names and line numbers into ariadne's drawing of the excerpts.
fn renumber(drawing: &str, excerpts: &[Excerpt]) -> String {
    let last_line = excerpts.iter().flat_map(|excerpt| &excerpt.numbers).max();
    let width = last_line.map_or(1, |line| line.to_string().len());
    let (mut excerpts, mut current) = (excerpts.iter(), None);
    let mut text = String::new();
    for line in drawing.lines() {
        // The line with no rule is ariadne's heading.
        let Some(rule) = line.find(['│', '╭', '├', '┆', '╯']) else { continue };
        let (margin, mut rest) = (&line[..rule], line[rule..].trim_end().to_owned());
        if let Some((before, after)) = rest.split_once(NAME_MARK) {
            current = excerpts.next();
            let heading = current.map_or("", |excerpt| &excerpt.heading);
            rest = format!("{before}{heading} {}", after.split_once(' ').unwrap_or_default().1);
        }
        let (colours, shown) = split_colours(margin);
        let index = shown.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let number = index.and_then(|index| current?.numbers.get(index));
        let margin = match number {
            Some(number) => format!(" {number:width$} "),
            None => if shown.contains('─') { "─" } else { " " }.repeat(width + 2),
        };
        text += &format!("{colours}{margin}{rest}\n");
    }
    text
}

/// The escape sequences in a text, and the rest of it.
fn split_colours(text: &str) -> (String, String) {
    let mut is_escape = false;
    text.chars().partition(|character| {
        let belongs = is_escape || *character == '\x1b';
        is_escape = belongs && *character != 'm';
        belongs
    })
}
