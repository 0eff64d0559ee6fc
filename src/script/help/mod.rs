//! What the program says about its own functions.

pub mod records;
