//! Tests that drive the built program, as a user does.

mod cases;
mod command_line;
mod documents;
mod errors;
mod support;
mod warnings;
