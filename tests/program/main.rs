//! Tests of the real binary.

mod c_forks;
mod faults;
mod hook;
mod huge;
mod library;
mod library_options;
mod make_words;
mod model_cache;
mod ordinary_files;
mod own_build;
mod probes;
mod projects;
mod sandbox;
mod stored_formats;
mod terminal;
mod untrusted;
mod upgrade;
mod wrong_file;
