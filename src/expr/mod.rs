//! Expression graphs: build, simplify, differentiate and evaluate formulas in x, y, z and t.
//!
//! Each folder uses only those before it: `operations`, `building`, `analysing`, `evaluating`, `cut_cells`.

mod analysing;
mod building;
mod cut_cells;
mod evaluating;
mod operations;
#[cfg(test)]
mod tests;

pub use analysing::crossings::Crossings;
pub use analysing::narrowing::Narrowing;
pub use building::complex::{Parts, Real};
pub use building::formula::Formula;
pub use building::graph::{Graph, Node, Sides};
pub use cut_cells::cuts::Sampler;
pub use cut_cells::search::pieces_of_cut_cells;
pub use evaluating::lattice::{Lattice, Line, Memo, PAD, Share, Smoothing, Span};
pub use evaluating::machine::{BLOCK, Registers};
pub use evaluating::points::PointSampler;
pub use evaluating::sampler::Reuse;
pub use operations::external::External;
pub use operations::function::{Binary, Unary};
pub use operations::interval::Interval;
pub use operations::op::{CutQuantity, Deps, Id, Op, Point, Var};
pub use operations::quadrature;
pub use operations::series::Series;
pub use operations::spline::{Interpolation, Spline};
