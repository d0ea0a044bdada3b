//! Keeps a bug that one program meets in gillie from losing the results of the others.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// A panic, with its message.
#[derive(Debug, thiserror::Error)]
#[error("gillie met a bug of its own on this file, which is left unchecked: {0}")]
pub struct Bug(String);

pub fn isolated<T>(work: impl FnOnce() -> T) -> Result<T, Bug> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        Bug(owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given").into())
    })
}
