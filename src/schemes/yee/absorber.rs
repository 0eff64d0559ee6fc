//! Open walls for Yee's scheme: the first-order condition E = ±ZH.
//!
//! The sweep treats an open wall as a perfect conductor. The true E there adds the loss
//! −(2c/Δ)B to the half cell on the wall, which is applied afterwards, centred in time.

use super::site::Site;
use crate::expr::{Graph, PAD, PointSampler};
use crate::model::{Boundary, Side};
use crate::physics::Sampling;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Layout, State};

pub struct Absorber {
    speed: PointSampler,
    points: Vec<[f64; 3]>,
    /// The variable and the place of each point, and Σ 1/Δ over its walls.
    nodes: Vec<(usize, [usize; 3], f64)>,
    before: Vec<f64>,
}

impl Absorber {
    pub fn new(setup: &Setup, sites: &[Site]) -> Absorber {
        let graph = &Graph::default();
        let [eps, mu] = Side::BOTH.map(|side| setup.response(graph, side, Sampling::Point).linear);
        let mut absorber = Absorber {
            speed: PointSampler::new(graph, &[(eps * mu).sqrt().recip()], setup.hardware.isa),
            points: Vec::new(),
            nodes: Vec::new(),
            before: Vec::new(),
        };
        if !setup.grid.axes().iter().any(|axis| axis.boundary.contains(&Boundary::Open)) {
            return absorber;
        }
        for (variable, site) in sites.iter().enumerate().filter(|(_, site)| site.component.side == Side::Magnetic) {
            let (staggering, shape) =
                (setup.staggering(site.component), site.lattice.each_ref().map(|line| line.cells));
            for node in Layout::whole(shape, 0).rows().flat_map(|[_, y, z]| (0..shape[0]).map(move |x| [x, y, z])) {
                let walls = setup.grid.axes().iter().enumerate().filter(|&(axis, line)| {
                    staggering[axis]
                        && [0, line.cells]
                            .into_iter()
                            .zip(line.boundary)
                            .any(|wall| wall == (node[axis], Boundary::Open))
                });
                if let Some(closeness) = walls.map(|(_, line)| 1.0 / line.step()).reduce(|a, b| a + b) {
                    absorber.points.push([0, 1, 2].map(|axis| site.lattice[axis].position(node[axis])));
                    absorber.nodes.push((variable, node, closeness));
                }
            }
        }
        absorber
    }

    pub fn is_idle(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Notes B on the walls, before a pass changes it.
    pub fn remember(&mut self, state: &State) {
        self.before.clear();
        self.before.extend(self.nodes.iter().map(|&(variable, node, _)| state.row(variable, node)[PAD + node[0]]));
    }

    pub fn apply(&mut self, after: &mut State, t: f64, dt: f64) {
        self.speed.sample(t, 0.0, &self.points, |point, _, speed| {
            let (variable, node, closeness) = self.nodes[point];
            let (loss, value) = (speed * dt * closeness, &mut after.row_mut(variable, node)[PAD + node[0]]);
            *value = (*value - loss * self.before[point]) / (1.0 + loss);
        });
    }
}
