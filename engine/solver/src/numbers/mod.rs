//! Integers, and the two ways in which sets of them are described.

mod cuts;
mod ieee;
mod int_set;
mod interval;
mod number;

pub(crate) use cuts::Cuts;
pub(crate) use ieee::{FloatOp, Format, Rounding};
pub(crate) use int_set::IntSet;
pub(crate) use interval::Interval;
pub(crate) use number::Number;
