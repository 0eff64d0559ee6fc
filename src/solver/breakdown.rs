//! Finds and words the cause when a run cannot go on. Stages only notice that something is wrong;
//! the search for the place happens here, in one fixed order, whatever the number of threads.

use super::observe::centred;
use super::response::Sampling;
use super::setup::Setup;
use super::state::{Layout, State};
use crate::expr::{Graph, Node};
use crate::model::{Form, Law, Method, Outcome, Problem, Side};
use crate::simd::extremes;
use crate::text::number;

/// The cell and value at which an output is least, or first not finite.
#[derive(Clone, Copy)]
pub struct Lowest {
    pub cell: [usize; 3],
    pub value: f64,
}

impl Lowest {
    pub fn is_positive(&self) -> bool {
        self.value > 0.0 && self.value.is_finite()
    }
}

pub fn lowest(setup: &Setup, state: &State, graph: &Graph, outputs: &[Node], t: f64) -> Vec<Lowest> {
    let mut found = vec![Lowest { cell: [0; 3], value: f64::MAX }; outputs.len()];
    state.visit(graph, outputs, &setup.centres(), t, setup.hardware.isa, |output, [x, y, z], values| {
        let [least, _] = extremes(setup.hardware.isa, values);
        if found[output].value.is_finite() && (least.is_nan() || least < found[output].value) {
            let offset = values.iter().position(|&value| !value.is_finite() || value == least).unwrap_or(0);
            found[output] = Lowest { cell: [x + offset, y, z], value: values[offset] };
        }
    });
    found
}

/// Checks the medium's coefficients in every cell at one time.
pub fn check_medium(setup: &Setup, t: f64) -> Outcome<()> {
    let graph = &Graph::default();
    // Each formula, with its option and whether it must be positive.
    let mut watched: Vec<(Node, Side, &str, bool)> = Vec::new();
    for side in Side::BOTH {
        let linear = [Sampling::Point, Sampling::Cell].map(|sampling| setup.response(graph, side, sampling).linear);
        match setup.medium.law(side) {
            Law::Polynomial([_, nonlinear @ ..]) => {
                watched.extend(linear.map(|node| (node, side, side.coefficients()[0], true)));
                watched.extend(
                    nonlinear
                        .iter()
                        .zip(&side.coefficients()[1..])
                        .map(|(chi, &option)| (graph.import(chi), side, option, false)),
                );
            }
            Law::Free(law) => {
                let at_zero = graph.import(law).substitute(crate::expr::Var::Input(0), graph.constant(0.0));
                watched.push((-at_zero.apply(crate::expr::Unary::Abs), side, side.flux(), false));
                watched.extend(linear.map(|node| (node, side, side.flux(), true)));
            }
        }
    }
    let nothing = State::zeros(Layout { shape: [1; 3], variables: 0 });
    let found = lowest(setup, &nothing, graph, &watched.iter().map(|entry| entry.0).collect::<Vec<_>>(), t);
    for ((_, side, option, positive), low) in watched.into_iter().zip(found) {
        let position = setup.grid.centre(low.cell);
        let (place, value) = (setup.grid.place(position, t), number(low.value));
        let message = match (option == side.flux(), positive) {
            (false, true) if !low.is_positive() => format!(
                "{option} is {value} at {place}; it must stay positive{}",
                if low.value.is_finite() { "" } else { " and finite" }
            ),
            (false, false) if !low.value.is_finite() => format!("{option} is {value} at {place}; it must stay finite"),
            (true, true) if !low.is_positive() => return Err(not_monotone(setup, side, low.value, position, t)),
            (true, false) if low.value != 0.0 => format!(
                "{option} has size {} where {} is 0, at {place}; it must vanish there",
                number(-low.value),
                side.field()
            ),
            _ => continue,
        };
        return Err(Problem::new(message).about(option).at(position, t, 0.0));
    }
    Ok(())
}

/// The option that holds a side's nonlinearity, or else its linear coefficient.
fn culprit(setup: &Setup, side: Side) -> &'static str {
    match setup.medium.law(side) {
        Law::Free(_) => side.flux(),
        Law::Polynomial(terms) => {
            side.coefficients()[(1..3).rev().find(|&power| terms[power].as_constant() != Some(0.0)).unwrap_or(0)]
        }
    }
}

pub fn not_monotone(setup: &Setup, side: Side, slope: f64, position: [f64; 3], t: f64) -> Problem {
    let (flux, field, place) = (side.flux(), side.field(), setup.grid.place(position, t));
    let cause = match slope.is_finite() {
        true => format!("d{flux}/d{field} is {}", number(slope)),
        false => format!("d{flux}/d{field} does not stay positive and finite up to the {flux} there"),
    };
    Problem::new(format!("the law {flux}({field}) stops being monotone at {place}: {cause}"))
        .help(format!(
            "{flux} must keep rising with {field}; weaken the field or the nonlinearity, or let the law saturate"
        ))
        .about(culprit(setup, side))
        .at(position, t, 1e-3)
}

/// Checks the medium, and a cell-centred state that holds the unknowns of `form`. Returns the greatest wave speed.
pub fn check(setup: &Setup, state: &State, form: Form, t: f64) -> Outcome<f64> {
    let graph = &Graph::default();
    let local = setup.local(graph, form);
    let mut outputs =
        vec![-local.impedance_and_speed()[1], local.stiffness(Side::Electric), local.stiffness(Side::Magnetic)];
    outputs.extend((0..setup.components.len()).map(|variable| graph.input(variable)));
    let found = lowest(setup, state, graph, &outputs, t);
    if found.iter().all(|low| low.value.is_finite()) && found[1..3].iter().all(Lowest::is_positive) {
        return Ok(-found[0].value);
    }
    check_medium(setup, t)?;
    if let Some((component, low)) = setup.components.iter().zip(&found[3..]).find(|(_, low)| !low.value.is_finite()) {
        let message =
            format!("{component} is {} at {}", number(low.value), setup.grid.place(setup.grid.centre(low.cell), t));
        return Err(Problem::new(message)
            .help("the fields have grown past the range of the arithmetic; start weaker, or stop earlier"));
    }
    match Side::BOTH.into_iter().zip(&found[1..3]).find(|(_, low)| !low.is_positive()) {
        Some((side, low)) => Err(not_monotone(setup, side, low.value, setup.grid.centre(low.cell), t)),
        None => Err(Problem::new(format!(
            "the wave speed is not finite at {}",
            setup.grid.place(setup.grid.centre(found[0].cell), t)
        ))),
    }
}

/// [`check`] for a state as the scheme holds it.
pub fn top_speed(setup: &Setup, state: &State, t: f64) -> Outcome<f64> {
    if setup.settings.method == Method::Fdtd {
        check(setup, &super::yee::restaggered(setup, state, [false; 3]), Form::Conservative, t)
    } else {
        check(setup, state, setup.settings.form, t)
    }
}

/// Why a stage at `t` failed, given the state that it read and the one that it wrote.
pub fn explain(setup: &Setup, states: &[&State], t: f64) -> Problem {
    let fault = states.iter().find_map(|state| top_speed(setup, state, t).err());
    fault.unwrap_or_else(|| {
        Problem::new(format!(
            "the medium stops being positive and finite between the cell centres at t = {}",
            number(t)
        ))
    })
}

/// Why the waves have become too fast to follow.
pub fn runaway(setup: &Setup, state: &State, t: f64) -> Problem {
    let (graph, (state, form)) = (&Graph::default(), centred(setup, state, t));
    let local = setup.local(graph, form);
    let found = lowest(setup, &state, graph, &Side::BOTH.map(|side| local.stiffness(side)), t);
    let side = if found[0].value <= found[1].value { Side::Electric } else { Side::Magnetic };
    let Lowest { cell, value } = found[side as usize];
    let position = setup.grid.centre(cell);
    if !setup.medium.is_linear(side) {
        return not_monotone(setup, side, value, position, t);
    }
    let option = side.coefficients()[0];
    let message = format!(
        "{option} is falling to zero: it is {} at {}, and must stay positive",
        number(value),
        setup.grid.place(position, t)
    );
    Problem::new(message).help("the wave speed grows without bound, so no step is stable").about(option)
}
