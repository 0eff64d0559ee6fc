//! What the rest of the program needs to know of a scheme.

#[derive(Clone)]
pub struct Character {
    /// In messages.
    pub name: &'static str,
    /// Whether D lies on the faces across its own axis and B on those across the other two, or both at the centres.
    pub is_staggered: bool,
    /// How far its stencils reach into another rank's cells; `None` if every rank solves the whole grid.
    pub reach: Option<usize>,
    /// The greatest wavenumber that counts toward the CFL number, from 1/Δ of each axis.
    pub closeness: fn(&[f64]) -> f64,
    /// How a rate of damping, and one of oscillation, count toward that number.
    pub rate_weights: [f64; 2],
    /// The widths of the kernel, in cells: for surfaces at rest, for those that move, and for components that cross
    /// curved ones. `None` for the means over single cells.
    pub smoothing: Option<[f64; 3]>,
    /// How many states a step keeps.
    pub registers: usize,
    /// How many times cheaper a cell's step is than one of the wave scheme.
    pub cheapness: usize,
    /// Below this many cells per wavelength, a wave loses about 0.2% of its amplitude per wavelength travelled, or
    /// its phase slips by about a hundredth of a period.
    pub cells_needed: f64,
    /// R, if it adds (c/Δ) K (−δ²)ᴿu to ∂u/∂t.
    pub damping: Option<usize>,
    /// How many cells the near field of a sheet of current reaches.
    pub near_field: f64,
    /// What it does wrong at a shock, and the cure.
    pub at_shocks: Option<(String, &'static str)>,
    /// See [`Discretisation::has_sheets`].
    pub has_sheets: bool,
    /// If it follows conductors within cells: how many cells from one a centre must lie to have fields of its own.
    pub clearance: Option<f64>,
    /// Whether it takes only isotropic laws: no loss, pole, conductor, PML, source or monitor.
    pub is_bare: bool,
}
