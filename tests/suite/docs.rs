//! Runs the commands that the manual shows.
//!
//! In a `console` block, each `$ ` line is run in a folder that holds `examples/`, and must print
//! the lines below it. There `...` stands for any lines, or inside a line for any text. A block
//! marked `file=NAME` is first saved under that name. `GILLIE_UPDATE_DOCS=1` rewrites each output
//! that has no `...`.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::support::{Scratch, assert_none, files_below, root};

fn pages() -> Vec<PathBuf> {
    let mut pages = files_below(&root().join("docs"));
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(root().join("README.md"));
    pages
}

#[test]
fn commands_print_what_is_shown() {
    assert_none(pages().par_iter().flat_map_iter(|page| follow(page)).collect::<Vec<_>>());
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let mut wrong = Vec::new();
    for page in pages() {
        let name = page.strip_prefix(root()).unwrap().display().to_string();
        if name != "README.md" && !readme.contains(&format!("({name})")) {
            wrong.push(format!("the README does not list {name}"));
        }
        let text = std::fs::read_to_string(&page).unwrap();
        // Every other piece between backquotes is code.
        for prose in text.replace("```", "`").split('`').step_by(2) {
            let targets =
                prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
            let broken = targets
                .filter(|it| !it.contains("://") && !page.parent().unwrap().join(it).exists());
            wrong.extend(broken.map(|target| format!("{name} links to {target}")));
        }
    }
    assert_none(wrong);
}

fn follow(page: &Path) -> Vec<String> {
    let scratch = Scratch::with(&[]);
    for example in files_below(&root().join("examples")) {
        scratch.write(example.strip_prefix(root()).unwrap(), std::fs::read(&example).unwrap());
    }
    let text = std::fs::read_to_string(page).unwrap();
    let (mut updated, mut wrong) = (String::new(), Vec::new());
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        updated += &format!("{line}\n");
        let Some(kind) = line.strip_prefix("```") else { continue };
        let mut block: String =
            lines.by_ref().take_while(|it| *it != "```").map(|it| format!("{it}\n")).collect();
        if let Some((_, name)) = kind.split_once("file=") {
            scratch.write(name.trim(), &block);
        } else if kind == "console" {
            let block_and_break = format!("\n{block}");
            let exchanges = block_and_break.split("\n$ ").skip(1);
            block = exchanges.map(|exchange| replay(exchange, &scratch, &mut wrong)).collect();
        }
        updated += &format!("{block}```\n");
    }
    if is_updating() && updated != text {
        std::fs::write(page, updated).unwrap();
    }
    wrong.into_iter().map(|what| format!("{}: {what}", page.display())).collect()
}

fn is_updating() -> bool {
    std::env::var_os("GILLIE_UPDATE_DOCS").is_some()
}

/// Runs a command, and returns it with the output that the page should show.
fn replay(exchange: &str, scratch: &Scratch, wrong: &mut Vec<String>) -> String {
    let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
    let printed = scratch.shell(&format!("exec 2>&1\n{command}")).out;
    let lines =
        |text: &str| text.trim_end().lines().map(|it| it.trim_end().to_owned()).collect::<Vec<_>>();
    let is_rewritten = is_updating() && !shown.contains("...");
    if !is_rewritten && !lines_match(&lines(shown), &lines(&printed)) {
        wrong.push(format!("`{command}` prints\n{printed}"));
    }
    let output = lines(if is_rewritten { &printed } else { shown });
    format!("$ {command}\n{}", output.iter().map(|line| format!("{line}\n")).collect::<String>())
}

fn lines_match(shown: &[String], printed: &[String]) -> bool {
    match (shown, printed) {
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=printed.len()).any(|skipped| lines_match(rest, &printed[skipped..]))
        }
        ([first, shown @ ..], [line, printed @ ..]) => {
            line_matches(first, line) && lines_match(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

fn line_matches(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once("...") else { return shown == printed };
    printed.strip_prefix(start).is_some_and(|printed| {
        (0..=printed.len())
            .filter_map(|skipped| printed.get(skipped..))
            .any(|end| line_matches(rest, end))
    })
}
