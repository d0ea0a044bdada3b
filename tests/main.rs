//! End-to-end tests: the `gillie` binary, driven as a user drives it.

mod suite {
    mod assumptions;
    mod bad_input;
    mod c_proofs;
    mod case;
    mod cases;
    mod commands;
    mod database;
    mod docs;
    mod editor;
    mod flags;
    mod gil_text;
    mod language_server;
    mod outputs;
    mod releases;
    mod rendering;
    mod reproducers;
    mod saved_files;
    mod support;
    mod world;
}
