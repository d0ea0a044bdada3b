//! Symbolic terms and the solver ladder.
