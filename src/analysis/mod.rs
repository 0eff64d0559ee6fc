//! What is measured: fields as arrays with coordinates, monitors, spectra, errors and exact solutions.

mod bands;
mod bloch_fields;
mod characteristics;
mod compare;
mod complex_field;
mod coordinate;
mod emission;
mod experiment;
mod field;
mod frames;
mod modes;
mod monitor;
mod reduce;
mod resonances;
pub mod scattering;
mod selection;
mod spectral;
mod study;

pub use bands::{BandPlan, Polarization as BandPolarization, Repeat, bands};
pub use bloch_fields::IMAGINARY;
pub use characteristics::exact;
pub use compare::Errors;
pub use complex_field::ComplexField;
pub use coordinate::{Cells, Coordinate};
pub use experiment::{Decay, Ending, Spectra};
pub use field::Field;
pub use frames::{Frames, field_named, field_names, whole_of, with_imaginary_parts};
pub use modes::{Guide, Launch, Mode, Port, Way};
pub use monitor::{Extent, Frequencies, Kind as MonitorKind, Monitor, Part, Place, Plan, describe as describe_place};
pub use reduce::Reduction;
pub use resonances::{Resonance, Resonances};
pub use selection::{Selection, observe, observe_complex};
pub use study::Study;
