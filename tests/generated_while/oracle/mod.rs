//! What While programs and assertions mean, written from the language's description alone.
//! It shares no code with gillie, not even a parser, and reads only what the generators write.

mod execute;
mod logic;
mod parse;
mod value;

pub use execute::{End, execute};
pub use logic::{inhabit, satisfies};
pub use parse::{Item, Source, parse, words};
pub use value::{Heap, Value};
