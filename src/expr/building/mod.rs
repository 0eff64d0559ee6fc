//! Building formulas.
//!
//! A `Graph` is where they are built, and equal subexpressions are one node. A `Formula` is a self-contained
//! extract, evaluated at one point or bounded over a box.

pub mod complex;
mod display;
pub mod formula;
pub mod graph;
