//! Which paths a scan follows.
//!
//! The [scheduler](explore) [steps](step) each path within bounds on [`forks`] and on the cases of a
//! callee ([`narrow`]), and parks those that add nothing where ways meet ([`joins`]). Where all
//! are lost it goes [onward]. Every path is [accounted](account) for.
//! To see what the others could do, blame has them [widened](widen), or
//! [merged](merge) into a few states.

pub(super) mod account;
pub(super) mod coverage;
pub(super) mod explore;
pub(super) mod forks;
pub(super) mod joins;
pub(super) mod lengths;
pub(super) mod merge;
pub(super) mod narrow;
pub(super) mod onward;
pub(super) mod patience;
pub(super) mod separation;
pub(super) mod signature;
pub(super) mod step;
pub(super) mod widen;
pub(super) mod work;
