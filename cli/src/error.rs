//! Why a command could not start, or could not deliver what it found.

use std::io;
use std::path::PathBuf;

use gillie_frontend::text::reason;
use gillie_gil::Kind;

pub type Fallible<T> = Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("`{0}` is given to both --allow and --deny")]
    AllowedAndDenied(Kind),
    #[error("`{0}` is given to both --allocator and --deallocator")]
    TwoRoles(String),
    #[error("GILLIE_SOLVER must be `checking` or `flaky:SEED`")]
    UnknownSolver,
    #[error("GILLIE_LOG must be a level, or a list such as `paths=debug,solver=info`: {0}")]
    LogFilter(#[from] tracing_subscriber::filter::ParseError),
    #[error(transparent)]
    Logging(#[from] tracing_subscriber::util::TryInitError),
    #[error("cannot start the threads: {0}; ask for fewer with -j")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot write to standard output: {}", reason(.0))]
    StandardOutput(io::Error),
    #[error("cannot write to {}: {why}", path.display())]
    Unwritable { path: PathBuf, why: Obstacle },
    #[error("cannot read from {}: {why}", path.display())]
    Unreadable { path: PathBuf, why: Obstacle },
    #[error("--given `{0}`: {1}")]
    BadEntry(String, gillie_gil::BadEntry),
    #[error("the analysis ended with no report")]
    NoReport,
}

/// What keeps a file from being written, or a folder from being read.
#[derive(Debug, thiserror::Error)]
pub enum Obstacle {
    #[error("it is named like a source file")]
    NamedLikeSource,
    #[error("it is not a folder")]
    NotAFolder,
    #[error("it is an input")]
    Input,
    #[error("another file of that name is there; remove it, or choose another folder")]
    Taken,
    #[error("{}", reason(.0))]
    System(#[from] io::Error),
}
