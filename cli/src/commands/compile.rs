//! `gillie compile`.

use gillie_gil::Sources;
use indicatif::ProgressBar;

use super::{Status, refuse};
use crate::arguments::InputFlags;
use crate::input::{self, Annotations, Disk};
use crate::{terminal, threads};

/// Prints each program. Several are told apart by a comment that names their first file.
pub fn compile(flags: &InputFlags) -> Status {
    threads::pool(flags.jobs)?.install(|| {
        let (sources, disk) = (Sources::default(), Disk::default());
        let found = input::discover(flags, &sources, &disk);
        let (programs, errors) = input::compile(
            &found.files,
            Annotations::Needed,
            &sources,
            &disk,
            &ProgressBar::hidden(),
        );
        for (index, compiled) in programs.iter().enumerate() {
            if programs.len() > 1 {
                let path = terminal::safe_line(&compiled.path().to_string_lossy());
                terminal::print(&format!("{}// {path}\n", if index == 0 { "" } else { "\n" }))?;
            }
            terminal::print(&compiled.program.to_string())?;
        }
        let errors = [found.errors, errors].concat();
        if errors.is_empty() { Ok(0) } else { refuse(&errors, &sources, flags.format) }
    })
}
