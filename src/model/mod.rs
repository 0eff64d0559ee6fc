//! What is simulated, as plain data that is checked when it is made.

mod archive;
mod beam;
mod bloch;
mod choices;
mod component;
mod grid;
mod medium;
mod poles;
mod pulse;
mod sheet;
mod source;
mod units;
mod weak_law;

pub use archive::Archive;
pub use beam::{Beam, Focus};
pub use bloch::ReIm;
pub use choices::{Form, Named, Unknowns};
pub use component::{ALIASES, AXES, Component, Side};
pub use grid::{Axis, Boundary, Grid, Planes};
pub use medium::{Law, MAGNITUDE, Medium, Tensor};
pub use poles::{Pole, PoleKind, Role};
pub use pulse::{Pulse, Shape, cross, dot};

pub use crate::problem::{Outcome, Problem};
pub use sheet::Sheet;
pub use source::{Currents, Delta, Injection, Source};
pub use units::{EPS0, LIGHT_SPEED, MU0, Units};
pub use weak_law::steadied;
