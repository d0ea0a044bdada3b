//! `GILLIE_LOG`: a trace of the work, on standard error.
//!
//! The crates only emit `tracing` events, which cost a load and a branch while nobody listens.

use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::error::Fallible;

const VARIABLE: &str = "GILLIE_LOG";

/// Starts listening if the variable is set, to a level or to a list such as `paths=debug,solver=info`.
pub fn start() -> Fallible<()> {
    let Some(wanted) = std::env::var(VARIABLE).ok().filter(|it| !it.is_empty()) else {
        return Ok(());
    };
    let targets: Targets = wanted.parse()?;
    let lines = tracing_subscriber::fmt::layer()
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_writer(std::io::stderr);
    Ok(tracing_subscriber::registry().with(lines).with(targets).try_init()?)
}
