//! Which paths a scan follows.
//!
//! The [scheduler](explore) [steps](step) each path within bounds on [`forks`] and on the cases of a
//! callee ([`narrow`]). A path that it cuts may be [widened](widen), and is always [accounted](account) for.

pub(super) mod account;
pub(super) mod explore;
pub(super) mod forks;
pub(super) mod narrow;
pub(super) mod patience;
pub(super) mod separation;
pub(super) mod step;
pub(super) mod widen;
