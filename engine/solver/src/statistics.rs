//! How many queries each rung of the ladder answered.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// The rungs, from the cheapest. A query counts for the costliest that it reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Layer {
    Knowledge,
    Model,
    Repair,
    Arithmetic,
    Cache,
    Cases,
    Trial,
    Gates,
    Z3,
    Undecided,
}

const NAMES: [&str; 10] = [
    "known facts",
    "current model",
    "model repair",
    "linear arithmetic",
    "cache",
    "case splits",
    "trial",
    "gates",
    "Z3",
    "undecided",
];

/// Threads count in different cache lines.
#[derive(Default)]
#[repr(align(128))]
struct Stripe([AtomicU64; NAMES.len()]);

#[derive(Default)]
pub(crate) struct Statistics([Stripe; 16]);

impl Statistics {
    pub fn count(&self, layer: Layer) {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static THREAD: usize = THREADS.fetch_add(1, Relaxed));
        let stripe = &self.0[THREAD.with(|thread| *thread) % self.0.len()];
        stripe.0[layer as usize].fetch_add(1, Relaxed);
    }

    pub fn totals(&self) -> Vec<(&'static str, u64)> {
        let total = |layer: usize| self.0.iter().map(|stripe| stripe.0[layer].load(Relaxed)).sum();
        NAMES.iter().enumerate().map(|(layer, name)| (*name, total(layer))).collect()
    }
}
