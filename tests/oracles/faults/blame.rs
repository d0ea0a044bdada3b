//! Whom a scan may blame, worked out from all the runs of a function.
//!
//! A run that does not fault is a way out. One that meets another fault is taken to be none, even if
//! that fault comes later, so what is excused here is excused by the rules themselves.

use super::native::{Fault, Run};

const MEMORY_FAULTS: [&str; 6] = [
    "null-dereference",
    "out-of-bounds",
    "use-after-free",
    "double-free",
    "invalid-free",
    "overlap",
];

/// The first rule that makes an error of the fault which `meets` picks out.
pub fn rule(runs: &[Run], kind: &str, meets: impl Fn(&Run) -> bool) -> Option<&'static str> {
    let is_certain = |among: &dyn Fn(&Run) -> bool| {
        let mut chosen = runs.iter().filter(|run| among(run));
        chosen.clone().any(&meets) && chosen.all(|run| run.scanned_fault().is_some())
    };
    let mut ways = runs.iter().flat_map(|run| &run.ways);
    let chosen_by = |a| is_certain(&|run| run.input.a == a && run.input.has_block == 1);
    if is_certain(&|_| true) {
        Some("no caller avoids it")
    } else if ways.any(|way| is_certain(&|run| run.ways.contains(way))) {
        Some("certain after a test")
    } else if MEMORY_FAULTS.contains(&kind) && runs.iter().any(|run| chosen_by(run.input.a)) {
        Some("an integer chooses it")
    } else {
        None
    }
}

/// The fault that every caller with valid pointers meets, if no other caller gets through either.
pub fn planted(runs: &[Run]) -> Option<&Fault> {
    let mut valid = runs.iter().filter(|run| run.input.has_block == 1);
    let fault = valid.next()?.scanned_fault()?;
    let is_everywhere = valid.all(|run| run.scanned_fault() == Some(fault));
    (is_everywhere && runs.iter().all(|run| run.scanned_fault().is_some())).then_some(fault)
}
