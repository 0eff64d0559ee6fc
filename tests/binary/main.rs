//! Tests that drive the built program, as a user does.

#[macro_use]
mod cases;
mod bands;
mod bloch;
mod checkpoints;
mod command_line;
mod complex;
mod conductors;
mod devices;
mod documents;
mod errors;
mod harmonics;
mod language;
mod launching;
mod limits;
mod measuring;
mod meeting;
mod modes;
mod radiation;
mod stepping;
mod support;
mod sweeps;
mod tables;
mod warnings;
