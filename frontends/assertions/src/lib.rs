//! The assertion grammar that While and C share.
