//! Bi-abduction, with no bound and no choice of paths in it.
//!
//! A [bi-abductive state](path) is a symbolic state with an anti-frame. When an action misses a
//! resource, the memory model names the fix; it is added to both, and the action is made again. Each
//! path keeps its [effects](effect). Those of all paths form the procedure's [`summary`], which a
//! caller [applies](apply) by repeating them on its own memory.

pub(super) mod apply;
pub(super) mod effect;
pub(super) mod inferred;
pub(super) mod origins;
pub(super) mod path;
pub(super) mod record;
pub(super) mod summary;
pub(super) mod unknown;
pub(super) mod ways;
