//! The `gillie` binary, and the one list of its languages.

use gillie::{Allocator, Frontend};

const LANGUAGES: &[&dyn Frontend] =
    &[&gillie_while::While, &gillie_c_driver::C, &gillie_gil_parser::Gil];

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

fn main() {
    std::process::exit(gillie::main(LANGUAGES).into());
}
