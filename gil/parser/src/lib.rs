//! Reads the text form of GIL.
