//! Smooths jumps with a kernel that has no moments, and leaves what is smooth as it is.
//!
//! A side is a region in which one branch of the formulas holds. `survey` finds the side of each cell, and `pieces`
//! how the cut ones are shared. `spreading` convolves each side with the `kernels`, which gives its weight at each
//! point. The mean of a formula is then the weighted sum of its values at the nearest places of the sides.
//! Sides that are out of `sight` do not count.

mod kernels;
mod pieces;
mod sight;
mod smoother;
mod spreading;
mod survey;

pub(super) use smoother::Smoother;
