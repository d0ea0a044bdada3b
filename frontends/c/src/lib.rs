//! Checks, compiles and links C to GIL.
