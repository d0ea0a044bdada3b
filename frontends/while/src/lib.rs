//! Compiles While to GIL.
