//! Where fields vary from cell to cell on any grid, so that the scheme's damping is no sign of a poor resolution.

use std::f64::consts::PI;

use super::system::System;
use crate::expr::{Graph, Node, Unary, Var};
use crate::model::{Boundary, Source};

/// In cells: a source's near field; and how far a zone reaches from a PML or an open wall.
const RADIUS: f64 = 18.0;
const MARGIN: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Zone {
    /// Around point and sheet sources.
    Sources,
    /// Where light leaves: the PMLs, less the zone of the sources, and the cells along open walls.
    /// What crosses such a wall is known only from what enters this zone, since the fields have a kink at the wall.
    Exits,
}

impl Zone {
    /// 1 inside, falling smoothly to 0.
    pub fn weight<'g>(self, graph: &'g Graph, system: &System) -> Node<'g> {
        let (one, axes) = (graph.constant(1.0), system.grid.axes());
        let plateau = |axis: usize, position: f64, cells: f64| {
            let (offset, turn) = (graph.var(Var::Space(axis)) - position, PI / axes[axis].length());
            let distance = if axes[axis].is_periodic() { (offset * turn).apply(Unary::Sin) / turn } else { offset };
            (-(distance / (cells * axes[axis].step())).square().square().square()).apply(Unary::Exp)
        };
        let (mut off_layers, mut off_open_walls) = (one, one);
        for (axis, line) in axes.iter().enumerate() {
            for (side, edge) in [line.low, line.high].into_iter().enumerate() {
                let away = one - plateau(axis, edge, system.layers[axis][side] as f64 + MARGIN);
                if system.layers[axis][side] > 0 {
                    off_layers = off_layers * away;
                } else if line.boundary[side] == Boundary::Open {
                    off_open_walls = off_open_walls * away;
                }
            }
        }
        let around = |source: &Source| {
            (0..3).filter_map(|axis| Some(plateau(axis, source.planes[axis]?, RADIUS))).reduce(|a, b| a * b)
        };
        let near = one - system.sources.iter().filter_map(around).fold(one, |far, near| far * (one - near));
        match self {
            Zone::Sources => off_open_walls * near,
            Zone::Exits => one - off_open_walls + off_open_walls * (one - off_layers) * (one - near),
        }
    }
}
