//! A C preprocessor that keeps spans.
