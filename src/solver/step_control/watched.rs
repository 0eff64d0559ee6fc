//! What a step must resolve: the medium's coefficients, and the signals of sources.

use crate::expr::{Binary, Deps, Formula, Graph, Node, Op, Unary};
use crate::model::{Role, Side};
use crate::physics::Response;
use crate::schemes::Setup;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// It is positive, and its inverse must be resolved to a share of itself. Its input is the amplitude of E.
    Coefficient,
    /// It must be resolved to a share of its own size about that time.
    Signal,
}

pub struct Watched {
    pub formula: Formula,
    pub kind: Kind,
    /// Whether it may hold a pattern that moves, and not only profiles at rest whose strengths change.
    pub travels: bool,
}

/// Those that change in time.
pub fn watched(setup: &Setup) -> Vec<Watched> {
    let graph = &Graph::default();
    let medium: Vec<Node> = setup.medium.formulas().iter().map(|entry| graph.import(entry.1)).collect();
    let travels = medium.iter().copied().any(has_phase);
    let currents = setup.plain_currents().into_iter().map(|entry| graph.import(&entry.0));
    let signals: Vec<Node> = currents.map(without_profile).collect();
    // A thin film that moves is at no probe for long, so whatever modulates it is followed on its own.
    let has_fronts = |node: &&Node| node.spatial_switches().any(|switch| switch.deps().meets(Deps::TIME));
    let modulations = medium.iter().chain(&signals).filter(has_fronts).flat_map(|&node| parts_in(node, Deps::TIME));
    let signals = modulations.chain(signals.iter().copied()).map(|node| (node, Kind::Signal, has_phase(node)));
    let mut all: Vec<(Node, Kind, bool)> =
        coefficients(setup, graph).into_iter().map(|node| (node, Kind::Coefficient, travels)).chain(signals).collect();
    all.retain(|entry| entry.0.deps().meets(Deps::TIME));
    all.sort_by_key(|entry| (entry.1 as u8, entry.0.id));
    all.dedup();
    all.into_iter().map(|(node, kind, travels)| Watched { formula: node.formula(), kind, travels }).collect()
}

/// The largest parts of a formula that have no variables but `variables`.
pub fn parts_in(node: Node, variables: Deps) -> Vec<Node> {
    let is_pure = |part: Node| part.deps() != Deps::NONE && part.deps().without(variables) == Deps::NONE;
    let mut found = Vec::new();
    for user in node.parts().filter(|&part| !is_pure(part)) {
        user.op().for_operands(|id| found.extend(Some(node.graph.node(id)).filter(|&part| is_pure(part))));
    }
    found
}

/// Whether place and time meet within a function or a condition, as in sin(kx − Ωt).
fn has_phase(node: Node) -> bool {
    let is_mixed = |part: Node| part.deps().meets(Deps::SPACE) && part.deps().meets(Deps::TIME);
    node.parts().filter(|&part| bends(part)).any(|part| match part.op() {
        Op::Binary(Binary::Div, _, divisor) => is_mixed(node.graph.node(divisor)),
        _ => is_mixed(part),
    })
}

/// Whether a part is more than a variable, a sum, a product or a choice.
pub fn bends(part: Node) -> bool {
    match part.op() {
        Op::Binary(Binary::Div, _, divisor) => part.graph.node(divisor).value().is_none(),
        Op::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..) | Op::Unary(Unary::Neg, _) => false,
        op => !matches!(op, Op::Const(_) | Op::Var(_) | Op::Select(..)),
    }
}

/// A product without its factors that are at rest.
fn without_profile(node: Node) -> Node {
    let part = |id| without_profile(node.graph.node(id));
    match node.op() {
        _ if !node.deps().meets(Deps::TIME) => node.graph.constant(1.0),
        Op::Unary(Unary::Neg, a) => part(a),
        Op::Binary(Binary::Mul, a, b) => part(a) * part(b),
        Op::Binary(Binary::Div, a, b) if !node.graph.node(b).deps().meets(Deps::TIME) => part(a),
        _ => node,
    }
}

/// κₑ and κₕ at the fields' present amplitude, and like measures of conduction and poles.
fn coefficients<'g>(setup: &Setup, graph: &'g Graph) -> Vec<Node<'g>> {
    let (medium, mut watched) = (&setup.medium, Vec::new());
    // Rates count by what they do in the time that a well resolved wave takes for a radian.
    let moment = 4.0 / (setup.closeness() * medium.units.light_speed());
    let softened = |rate: Node<'g>| {
        ((rate * moment).square() + 1.0).sqrt().recip() * (rate * moment).apply(Unary::Tanh).apply(Unary::Exp)
    };
    for side in Side::BOTH {
        let size = graph.input(0) / medium.units.as_electric(side);
        let response = Response::at_points(graph, medium, side, [true; 3]);
        let half = std::f64::consts::FRAC_1_SQRT_2;
        let directions = [
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 0.0, 1.0],
            [half, half, 0.0],
            [half, 0.0, half],
            [0.0, half, half],
        ];
        let count = if medium.tensors[side as usize].is_some() { 6 } else { 1 };
        watched.extend(directions[..count].iter().map(|&unit| response.slope_along(unit, size)));
        watched.push(softened(graph.import(&medium.conductivities[side as usize]) / medium.units.vacuum(side)));
        for sheet in &medium.sheets {
            let width = 4.0 * setup.grid.axes()[sheet.axis].step();
            watched
                .push(softened(graph.import(&sheet.conductances[side as usize]) / (width * medium.units.vacuum(side))));
            watched.push(graph.import(&sheet.susceptibilities[side as usize]) / width + 1.0);
        }
    }
    for (&(_, role), parameter) in
        medium.all_poles().into_iter().flat_map(|(pole, _)| pole.kind.parameters.iter().zip(&pole.parameters))
    {
        let value = graph.import(parameter);
        watched.push(softened(match role {
            Role::Time => value.recip(),
            Role::Susceptibility => value / moment,
            Role::Frequency | Role::PlasmaFrequency | Role::Damping => value,
        }));
    }
    watched
}
