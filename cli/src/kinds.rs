//! What each kind of finding means. The manual's page is the one copy of the text.

use gillie_gil::Kind;

const MANUAL: &str = include_str!("../../docs/findings.md");

/// The kind's section of the manual, as Markdown. Its first line is a sentence that sums it up.
pub fn section(kind: Kind) -> &'static str {
    let heading = format!("\n### {kind}\n");
    let rest = MANUAL.split_once(&heading).map_or("", |(_, rest)| rest);
    rest.split("\n##").next().unwrap_or_default().trim()
}

pub fn headline(kind: Kind) -> &'static str {
    section(kind).lines().next().unwrap_or_default()
}

/// The section as plain text, with its code indented.
pub fn explanation(kind: Kind) -> String {
    let mut is_code = false;
    let lines = section(kind).lines().filter_map(|line| {
        is_code ^= line.starts_with("```");
        let margin = if is_code && !line.is_empty() { "    " } else { "" };
        (!line.starts_with("```")).then(|| format!("{margin}{line}"))
    });
    lines.collect::<Vec<_>>().join("\n")
}
