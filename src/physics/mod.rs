//! What is solved, as expression graphs: the medium's response, currents, poles and PMLs.
//!
//! A `system` names the variables. Everything else here is a formula of those at one point, so terms that are zero
//! vanish, and shared parts are computed once. Nothing here knows a stencil or a thread.

mod auxiliary;
mod bloch;
mod budget_zones;
pub mod conductors;
mod currents;
mod doubts;
mod launch;
mod laws;
mod oscillators;
mod pml;
mod pml_thickness;
mod quantities;
mod seams;
mod sheet_currents;
mod succession;
mod surfaces;
mod system;
mod thin_layers;

pub use auxiliary::Auxiliary;
pub use budget_zones::Zone;
pub use doubts::has_gain;
pub use launch::{
    Additions, Background, Frame, Incidence, Material, Signal, Span, additions, focused, held_table, instant_wave,
    matched, misfit, oblique_additions, palette, ramp, review, squared_cosines, with_matched_sources,
};
pub use laws::{Response, Sampling, Vector, dot, jump_axes, least_eigenvalue, matrix};
pub use pml::{PML_STRONGEST, strongest_stretch};
pub use pml_thickness::OBLIQUE_PML_CELLS;
pub use quantities::{Degree, Density, Quantity, Term};
pub use seams::{cut_pulse, cut_shape};
pub use sheet_currents::OnSheet;
pub use succession::predecessors;
pub use surfaces::{HAIR, Position, Surface, Surfaces, has_resting_surfaces, moved};
pub use system::{Discretisation, Local, System};
