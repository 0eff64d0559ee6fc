//! Rhai, with a physicist's arithmetic and closures that compile.

pub mod arithmetic;
pub mod call;
pub mod closure;
pub mod engine;
pub mod exit;
pub mod explain;
pub mod peek;
pub mod render;
pub mod session;
pub mod source;
pub mod trace;
