//! `gillie compile`.

use gillie_frontend::{Annotations, Disk, Job};
use gillie_gil::Sources;
use indicatif::ProgressBar;

use super::{OwnFlags, Status, refuse};
use crate::arguments::InputFlags;
use crate::input::{self, Loaded};
use crate::language::Languages;
use crate::{terminal, threads};

/// Prints each program. Several are told apart by a comment that names their first file.
pub fn compile(languages: Languages, flags: &InputFlags, own: OwnFlags) -> Status {
    threads::pool(flags.jobs)?.install(|| {
        let (sources, disk, build) = (Sources::default(), Disk::default(), flags.build_flags());
        let mut job = Job::new(&sources, &disk, &build);
        (job.scan, job.is_test) = (own.scan.as_ref(), own.is_test);
        if own.scan.is_some() || own.is_test {
            job.annotations = Annotations::Ignored;
        }
        let Loaded { programs, errors, .. } =
            input::load(languages, &flags.paths, job, &ProgressBar::hidden());
        for (index, compiled) in programs.iter().enumerate() {
            if programs.len() > 1 {
                let path = terminal::safe_line(&compiled.path().to_string_lossy());
                terminal::print(&format!("{}// {path}\n", if index == 0 { "" } else { "\n" }))?;
            }
            terminal::print(&compiled.program.to_string())?;
        }
        if errors.is_empty() { Ok(0) } else { refuse(&errors, &sources, flags.format) }
    })
}
