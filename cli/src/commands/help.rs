//! The commands that only tell about gillie.

use clap::CommandFactory;
use clap_mangen::Man;
use gillie_gil::Kind;

use super::Status;
use crate::arguments::Arguments;
use crate::error::Error;
use crate::error::Fallible;
use crate::{kinds, terminal};

pub fn explain(kind: Option<Kind>) -> Status {
    let text = match kind {
        Some(kind) => format!("{kind}: {}\n", kinds::explanation(kind)),
        None => Kind::ALL
            .iter()
            .map(|&it| format!("{:18}{}\n", it.name(), kinds::headline(it)))
            .collect(),
    };
    terminal::print(&text).map(|()| 0)
}

pub fn completions(shell: clap_complete::Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "gillie", &mut script);
    terminal::print(&String::from_utf8_lossy(&script)).map(|()| 0)
}

/// One page for the whole tool, with a section for each command.
pub fn man() -> Status {
    let mut tool = Arguments::command().disable_help_subcommand(true);
    tool.build();
    let mut page = roff(&tool, |man, out| {
        man.render_title(out)?;
        man.render_name_section(out)?;
        man.render_synopsis_section(out)
    })?;
    page += &verbatim(".SH OVERVIEW", &tool);
    for command in tool.get_subcommands() {
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        page += &format!(".SH \"GILLIE {}\"\n{about}.\n", command.get_name().to_uppercase());
        let usage = command.clone().render_usage().to_string().replace('-', "\\-");
        page += &format!(".PP\n{usage}\n");
        let details = roff(command, |man, out| man.render_options_section(out))?;
        page += &details.replace("\n.SH ", "\n.SS ");
        page += &verbatim(".PP", command);
    }
    terminal::print(&page).map(|()| 0)
}

fn roff(
    command: &clap::Command,
    sections: impl Fn(&Man, &mut Vec<u8>) -> std::io::Result<()>,
) -> Fallible<String> {
    let mut out = Vec::new();
    sections(&Man::new(command.clone()), &mut out).map_err(Error::StandardOutput)?;
    Ok(String::from_utf8_lossy(&out).replace('…', "..."))
}

/// The examples under a command's `--help`, with their layout kept.
fn verbatim(heading: &str, command: &clap::Command) -> String {
    let Some(text) = command.get_after_help() else { return String::new() };
    format!("{heading}\n.nf\n{}\n.fi\n", text.to_string().replace('-', "\\-"))
}
