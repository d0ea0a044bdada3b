//! Parses preprocessed C.
