//! The memories that a program starts in, kept once they are made.

use std::sync::OnceLock;

use crate::context::Purpose;
use crate::remarks::Remarks;

pub(crate) struct Start<M> {
    pub(crate) memory: M,
    pub(crate) newest_block: i64,
    pub(crate) remarks: Remarks,
}

/// By purpose. There is none where the globals fault, or make symbols, which belong to one path.
pub(crate) struct Starts<M>(pub(crate) [OnceLock<Option<Start<M>>>; Purpose::COUNT]);

impl<M> Default for Starts<M> {
    fn default() -> Self {
        Starts(Default::default())
    }
}
