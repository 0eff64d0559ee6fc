//! Takes one step, with whichever method the scheme's operator is made for.

mod leapfrog;
mod runge_kutta;
mod step;

pub use leapfrog::Leapfrog;
pub use runge_kutta::RungeKutta;
pub use step::{Step, Stepping, Verdict};
