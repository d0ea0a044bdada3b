//! gillie against gcc, its sanitizers and glibc, which share no code with it.
//!
//! `GILLIE_SCALE=100 cargo test --release --test oracles -- --nocapture` runs a hundred times as many
//! cases and prints the counts. `GILLIE_SEED` is the first seed.
#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

mod batch;
mod campaign;
mod csmith;
mod faults;
mod flags;
mod layouts;
mod library;
mod programs;
mod proofs;
mod tools;
