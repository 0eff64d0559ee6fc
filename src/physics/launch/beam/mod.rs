//! A focused beam as a one-way source, exact at every angle and every frequency of its signal.
//!
//! At each frequency the beam is a sum of plane waves (`angular`). Over the signal's `band`, a few profiles on the plane
//! make up all those fields, and each profile follows the signal through a filter of its own (`terms`).
//! `launcher` fits that to a grid and a medium.

mod angular;
mod band;
mod launcher;
mod terms;

pub use launcher::{beam_currents, focused};
