//! The meaning of operators on concrete values.
