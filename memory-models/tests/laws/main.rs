//! Every memory model against the law kit. `GILLIE_SCALE=100` runs a hundred times as many cases.

mod blocks;
mod broken;
mod cells;
mod objects;

use gillie_engine::laws::{self, Coverage, Generator};

/// Checks the model, and that no law held only because it was never tested.
#[track_caller]
fn obeys_the_laws(generator: &impl Generator, cases: u64) -> Coverage {
    let scale = std::env::var("GILLIE_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let coverage = laws::check(generator, 0..cases * scale).unwrap();
    assert_eq!(coverage.untested(), [], "{coverage:?}");
    coverage
}
