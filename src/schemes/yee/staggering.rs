//! Moves values between the points of different components, by averaging neighbours.

use crate::expr::{Graph, Node, PAD, Span};
use crate::model::{Component, Form};
use crate::physics::System;
use crate::schemes::centring::Centring;
use crate::schemes::curl::Crew;
use crate::schemes::setup::Setup;
use crate::schemes::storage::{Layout, State};

/// One component of E or H, and 1/κ, from D or B on that component's points. In a cut cell the
/// component is taken to be alone, as far as the interface goes: the others lie elsewhere.
pub fn law<'g>(setup: &Setup, graph: &'g Graph, component: Component) -> (Node<'g>, Node<'g>) {
    let alone = System { components: vec![component], ..setup.system.clone() };
    let linear = setup.medium.is_linear(component.side);
    let local = if linear { &alone } else { &setup.system }.local(graph, Form::Conservative);
    let mut field = local.fields[component.side as usize][component.axis];
    if let (true, Some(variable)) = (linear, setup.variable(component)) {
        field = field.substitute(crate::expr::Var::Input(0), graph.input(variable));
    }
    (field, local.stiffness(component.side).recip())
}

/// Writes into `out` a component over a span of the points with the staggering `to`. `rows` gives its padded rows.
pub fn gather<'a>(
    setup: &Setup,
    rows: impl Fn([usize; 3]) -> &'a [f64],
    component: Component,
    to: [bool; 3],
    span: Span,
    out: &mut [f64],
) {
    let from = setup.staggering(component);
    // The two points on either side along each axis, as offsets; twice the same point where none is needed.
    let offsets = [0, 1, 2].map(|axis| [-isize::from(to[axis] && !from[axis]), isize::from(from[axis] && !to[axis])]);
    let inside = |axis: usize, index: isize| match setup.grid.axes().get(axis) {
        Some(line) if !from[axis] || line.is_periodic() => line.image(index).cell,
        _ => index as usize,
    };
    let out = &mut out[..span.len];
    out.fill(0.0);
    let distinct = |axis: usize| offsets[axis][0]..=offsets[axis][1];
    let weight = 1.0 / (0..3).map(|axis| distinct(axis).count()).product::<usize>() as f64;
    for (dz, dy) in distinct(2).flat_map(|dz| distinct(1).map(move |dy| (dz, dy))) {
        let row = rows([0, inside(1, span.row[1] as isize + dy), inside(2, span.row[2] as isize + dz)]);
        for dx in distinct(0) {
            // The outermost entry of the padding has no neighbour, and no use.
            let skip = usize::from(span.start == 0 && dx < 0);
            out[skip..]
                .iter_mut()
                .zip(&row[(span.start + skip).wrapping_add_signed(dx)..])
                .for_each(|(sum, value)| *sum += weight * value);
        }
    }
}

/// Every variable on the points with the staggering `to`.
pub fn restaggered(setup: &Setup, state: &State, to: [bool; 3]) -> State {
    let lattice = setup.lattice(to);
    let mut result = State::zeros(Layout::whole(lattice.each_ref().map(|line| line.cells), setup.components.len()));
    for (variable, &component) in setup.components.iter().enumerate() {
        for row in result.layout.rows() {
            let span = Span { row, start: PAD, len: lattice[0].cells };
            gather(
                setup,
                |row| state.row(variable, row),
                component,
                to,
                span,
                &mut result.row_mut(variable, row)[PAD..],
            );
        }
        result.pad(variable, &lattice[0]);
    }
    result
}

/// E and H at the cell centres.
fn centred_fields(setup: &Setup, state: &State, t: f64) -> State {
    let mut fields = State::zeros(state.layout);
    for (variable, &component) in setup.components.iter().enumerate() {
        let (graph, staggering) = (&Graph::default(), setup.staggering(component));
        let moved = (!setup.medium.is_linear(component.side)).then(|| restaggered(setup, state, staggering));
        let (lattice, outputs) = (setup.lattice(staggering), [law(setup, graph, component).0]);
        setup.visit(moved.as_ref().unwrap_or(state), &outputs, &lattice, t, |_, first, values| {
            fields.put(variable, first, values)
        });
        fields.pad(variable, &lattice[0]);
    }
    restaggered(setup, &fields, [false; 3])
}

#[derive(Default)]
pub struct Averaged(Option<State>);

impl Centring for Averaged {
    fn centre(&mut self, setup: &Setup, _: &mut dyn Crew, state: &State, t: f64) -> Option<&mut State> {
        Some(self.0.insert(centred_fields(setup, state, t)))
    }
}
