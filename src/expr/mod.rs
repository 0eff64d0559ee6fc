//! Expression graphs: build, simplify, differentiate and evaluate formulas in x, y, z and t.
//!
//! - A [`Graph`] is where formulas are built. Equal subexpressions are one node.
//! - A [`Formula`] is a self-contained extract, evaluated at one point or over an interval.
//! - A [`Sampler`] evaluates nodes over a [`Lattice`]. It sorts them by what they depend on, so
//!   that each is computed no more often than it changes, and runs them as vectorised tapes.
//! - [`Crossings`] finds where a formula's conditions switch along a line in space or time.

mod crossings;
mod cubic;
mod cut_means;
mod cut_places;
mod cut_search;
mod cuts;
mod derivative;
mod display;
mod external;
mod formula;
mod function;
mod graph;
mod hidden_jumps;
mod interval;
mod lattice;
mod machine;
mod narrowing;
mod op;
mod plan;
mod plateaus;
mod points;
mod polynomial;
mod sampler;
mod separate;
mod series;
mod spline;
mod tabulated;
mod tape;
#[cfg(test)]
mod tests;

pub use crossings::Crossings;
pub use cut_search::pieces_of_cut_cells;
pub use external::External;
pub use formula::Formula;
pub use function::{Binary, Unary};
pub use graph::{Graph, Node};
pub use interval::Interval;
pub use lattice::{Lattice, Line, PAD, Share, Span};
pub use machine::{BLOCK, Registers};
pub use narrowing::Narrowing;
pub use op::{CutQuantity, Deps, Id, Op, Point, Var};
pub use points::PointSampler;
pub use sampler::{Reuse, Sampler};
pub use series::Series;
pub use spline::{Interpolation, Spline};
