//! What can be learnt from a formula: its derivatives, its degree, its tables, and where it jumps.

pub mod crossings;
mod derivative;
pub mod fingerprint;
mod hidden_jumps;
pub mod narrowing;
mod polynomial;
mod tabulated;
