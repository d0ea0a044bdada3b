//! The laws that a memory model must keep, as seeded property tests.
