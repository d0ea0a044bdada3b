//! Which faults a scan reports.
//!
//! The [`rules`] give [premises](premise), and a fault is the procedure's own if under one of them no
//! path is a [way out](ways_out). The [`judge`] then has a concrete run [`confirm`] it.

pub(super) mod aliasing;
pub(super) mod confirm;
pub(super) mod judge;
pub(super) mod premise;
pub(super) mod returns;
pub(super) mod rules;
pub(super) mod suspects;
pub(super) mod ways_out;
