//! Tests that drive the built program, as a user does.

mod cases;
mod checkpoints;
mod command_line;
mod documents;
mod errors;
mod limits;
mod support;
mod sweeps;
mod warnings;
