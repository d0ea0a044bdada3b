//! Runs, tests, scans and verifies GIL over any memory model.
