//! Rhai, with a physicist's arithmetic and closures that compile.
//!
//! `source` prepares the text, `engine` sets Rhai up, `trace` and `closure` turn closures into formulas,
//! `call` hands arguments to native functions, and `explain` words the errors.

mod arithmetic;
mod binding;
mod call;
mod closure;
mod diagnostic;
pub mod engine;
mod exit;
pub mod explain;
mod fault;
mod parameters;
mod real_only;
mod session;
pub mod source;
pub mod trace;
mod values;

pub use binding::{bind, parameter_names};
pub use call::{Argument, Call, Object, Options, Registry};
pub use closure::{Function, Output, Region};
pub use diagnostic::Diagnostic;
pub use engine::CONSTANTS;
pub use exit::Exit;
pub use fault::{Fallible, Fault};
pub use parameters::Parameters;
pub use session::{Console, Session, State};
pub use values::{ComplexFieldHandle, FieldHandle, Peek, plain, plain_complex, with_article};
