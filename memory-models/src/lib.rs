//! Cells for While, blocks for C, and extensible objects.
