//! Whether the cells resolve how far light enters a conductor or a metal.

use std::f64::consts::PI;

use crate::expr::{Graph, Node};
use crate::model::Side;
use crate::schemes::{Lowest, Setup, State, lowest};

/// In cells: with a shorter skin depth, what a surface absorbs is off by a tenth or more.
const SHALLOWEST: f64 = 0.7;

/// The densest cells of a medium with sharp surfaces.
#[derive(Clone, Copy)]
pub struct Skin {
    /// With −σZ₀Δ, and with −(ωp Δ/c)².
    densest: [Lowest; 2],
}

impl Skin {
    pub const HELP: &str = "what the surface absorbs is off; add cells, or use `pec` if that does not matter";

    pub fn of(setup: &Setup, t: f64) -> Skin {
        let (graph, medium) = (&Graph::default(), &setup.medium);
        let crossing = setup.view.cell_time();
        let sharp = |formula: Node<'_>, factor: f64| match formula.spatial_switches().next() {
            Some(_) => setup.in_cell(graph.node(formula.id)) * -factor,
            None => graph.constant(0.0),
        };
        let free = medium.poles.iter().filter(|pole| !pole.kind.is_bound).map(|pole| pole.coefficients(graph));
        // Damping that is faster than light crosses a cell makes a plasma a mere conductor.
        let plasma = graph.sum(free.map(|[strength, damping, _]| strength / (damping * crossing * 10.0 + 1.0)));
        let outputs = [
            sharp(graph.import(&medium.conductivities[0]), crossing / medium.units.vacuum(Side::Electric)),
            sharp(plasma, crossing * crossing),
        ];
        let none = [Lowest { cell: [0; 3], value: 0.0 }; 2];
        if outputs.iter().all(|output| output.is(0.0)) {
            return Skin { densest: none };
        }
        Skin {
            densest: lowest(setup, &State::without_variables(setup.layout()), &outputs, t).try_into().unwrap_or(none),
        }
    }

    /// Says where the skin depth is too shallow for light of so many cells per wavelength, if it is anywhere.
    /// It is √(2/ωμσ) in a conductor, and c/ωp in a metal.
    pub fn unresolved(&self, setup: &Setup, cells_per_wavelength: f64, t: f64) -> Option<String> {
        let [conductor, metal] = self.densest;
        let squares =
            [(cells_per_wavelength / (PI * conductor.value), conductor.cell), (metal.value.recip(), metal.cell)];
        let (depth, cell) =
            squares.into_iter().map(|own| (own.0.abs().sqrt(), own.1)).find(|own| own.0 < SHALLOWEST)?;
        Some(format!("the skin depth is about {depth:.2} cells at {}", setup.grid.place(setup.grid.centre(cell), t)))
    }
}
