//! `--format pretty`: each finding on its source, then a line for each result.

use ariadne::Color;
use gillie_engine::Verdict;

use super::{Checked, Notice, Report, drawing, excerpt, summary};
use crate::terminal::{Style, counted, safe_line};

const WIDTH: usize = 92;
/// Of a longer chain of calls, only both ends are shown.
const LONGEST_CHAIN: usize = 16;
/// The rest are in the JSON report and the reproducer.
const MOST_INPUTS: usize = 256;

pub fn render(report: &Report, style: Style) -> String {
    let mut sections: Vec<String> =
        report.errors.iter().map(|it| notice(it, None, style)).collect();
    sections.extend(report.findings().map(|(result, it)| notice(it, Some(result), style)));
    if report.analysis.is_some() {
        sections.extend(summary::inferred(report));
        sections.push(table(&report.results, style));
        sections.push(summary::render(report));
    }
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

fn notice(notice: &Notice, result: Option<&Checked>, style: Style) -> String {
    let colour = if notice.is_error { Color::Red } else { Color::Yellow };
    let kind = notice.kind.map_or(String::new(), |kind| format!("[{kind}]"));
    let heading = style.paint(&format!("{}{kind}:", notice.severity()), colour);
    let message = safe_line(&notice.message);
    let mut text = match &notice.place {
        None => format!("{heading} {message}\n"),
        Some(place) if place.is_whole_file() => {
            format!("{heading} {}: {message}\n", safe_line(&place.file.name))
        }
        Some(place) => {
            let running = notice
                .calls
                .iter()
                .find(|(_, at)| at.as_ref().is_some_and(|at| at.overlaps(place)));
            let here = match (running, result) {
                (Some((function, _)), _) => format!("in `{function}`"),
                (None, Some(result)) => format!("while checking `{}`", result.name),
                (None, None) => "here".to_owned(),
            };
            let related = notice.related.iter().map(|(place, what)| (place, what.as_str()));
            let labels: Vec<_> = std::iter::once((place, here.as_str())).chain(related).collect();
            format!("{heading} {message}\n{}", excerpt::draw(&labels, colour, style))
        }
    };
    for line in details(notice).lines() {
        text += &format!("  {line}\n");
    }
    text
}

/// All that a notice says beside its message and its places, as lines that are safe to print.
pub fn details(notice: &Notice) -> String {
    let mut text = String::new();
    let mut add = |title: &str, lines: Vec<String>| {
        for (index, line) in lines.iter().enumerate() {
            let title = if index == 0 { title } else { "" };
            text += format!("{title:7} {}", safe_line(line)).trim_end();
            text.push('\n');
        }
    };
    let lines = |text: &str| text.lines().map(str::to_owned).collect();
    notice.notes.iter().for_each(|note| add("note:", lines(note)));
    notice.help.iter().for_each(|help| add("help:", lines(help)));
    if notice.calls.len() > 1 {
        add("calls:", calls(notice));
    }
    add("inputs:", inputs(notice));
    if notice.heap_before.iter().chain(&notice.heap_after).any(|heap| !heap.is_empty()) {
        notice.heap_before.iter().for_each(|heap| add("before:", drawing::heap(heap, WIDTH)));
        notice.heap_after.iter().for_each(|heap| add("after:", drawing::heap(heap, WIDTH)));
    }
    notice.reproducer.iter().for_each(|file| add("repro:", vec![file.clone()]));
    text
}

fn calls(notice: &Notice) -> Vec<String> {
    let frames = notice.calls.iter().map(|(function, place)| match place {
        Some(place) => format!("{function}, at {place}"),
        None => format!("{function}, in {}", notice.library),
    });
    let mut frames: Vec<String> = frames.collect();
    if frames.len() > LONGEST_CHAIN + 1 {
        let hidden = LONGEST_CHAIN / 2..frames.len() - LONGEST_CHAIN / 2;
        let gap = format!("… {} more …", hidden.len());
        frames.splice(hidden, [gap]);
    }
    frames
}

fn inputs(notice: &Notice) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let more = notice.inputs.len().checked_sub(MOST_INPUTS).filter(|more| *more > 0);
    let shown = notice.inputs.iter().take(MOST_INPUTS).map(ToString::to_string);
    for input in shown.chain(more.map(|more| format!("and {more} more"))) {
        match lines.last_mut() {
            Some(line) if line.len() + input.len() < WIDTH => *line += &format!(", {input}"),
            Some(line) => {
                line.push(',');
                lines.push(input);
            }
            None => lines.push(input),
        }
    }
    lines
}

fn table(results: &[Checked], style: Style) -> String {
    let widest = |width: fn(&Checked) -> usize| results.iter().map(width).max().unwrap_or(0);
    let verdict_width = widest(|result| result.verdict.name().len());
    let name_width = widest(|result| result.name.chars().count()).min(40);
    let rows = results.iter().map(|result| {
        let colour = match result.verdict {
            Verdict::Ok => Color::Green,
            Verdict::Failed => Color::Red,
            Verdict::Inconclusive => Color::Yellow,
            Verdict::Trusted => Color::Cyan,
        };
        let verdict = style.paint(&format!("{:verdict_width$}", result.verdict.name()), colour);
        let place = result.place.iter().map(|it| format!("{}:{}", it.file.name, it.line()));
        let paths = (result.paths > 0).then(|| counted(result.paths, "path"));
        let bounded = (!result.bounded.is_empty()).then(|| "unrolled up to the bound".to_owned());
        let lines =
            result.coverage.map(|it| format!("{} of {}", it.reached, counted(it.lines, "line")));
        let tests =
            (!result.tests.is_empty()).then(|| counted(result.tests.len(), "test") + " written");
        let facts: Vec<String> =
            place.chain(paths).chain(lines).chain(tests).chain(bounded).collect();
        let (name, facts) = (safe_line(&result.name), safe_line(&facts.join(", ")));
        format!("{verdict}  {name:name_width$}  {facts}\n{}", unreached(result, verdict_width))
    });
    rows.collect()
}

/// A line for each reason why some lines were not reached.
fn unreached(result: &Checked, indent: usize) -> String {
    let groups = result.unreached.chunk_by(|one, other| one.why == other.why).map(|group| {
        let mut lines: Vec<String> = group.iter().map(ToString::to_string).collect();
        lines.dedup();
        format!("{:indent$}    not reached: {} ({})\n", "", lines.join(", "), group[0].why)
    });
    groups.collect()
}
