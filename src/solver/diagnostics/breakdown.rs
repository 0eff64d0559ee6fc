//! Finds and words the cause when a run cannot go on. Stages only notice that something is wrong;
//! the search for the place happens here, in one fixed order, whatever the number of threads.

use crate::expr::{Graph, Node, Unary};
use crate::model::{AXES, Form, Law, MAGNITUDE, PoleKind, Role, Sheet, Side, Units};
use crate::physics::{Sampling, least_eigenvalue, matrix};
use crate::problem::{Outcome, Problem};
use crate::schemes::{Lowest, Setup, State, lowest};
use crate::solver::observer::unknowns_on;
use crate::text::number;

/// What a formula must be everywhere.
#[derive(Clone, Copy)]
enum Demand {
    Finite,
    Positive,
    NotNegative,
    /// The least eigenvalue of a tensor.
    Definite,
    /// Minus the excess of a tensor's asymmetry over rounding.
    Symmetric([usize; 2]),
    /// Minus the size of a free law at zero field.
    Vanishing,
    /// The slope of a free law at zero field.
    Rising(Side),
}

/// Each of the medium's and the sources' formulas, with its option.
fn demands<'g>(setup: &Setup, graph: &'g Graph) -> Vec<(Node<'g>, &'static str, Demand)> {
    let (medium, zero) = (&setup.medium, graph.constant(0.0));
    let mut demands = Vec::new();
    for side in Side::BOTH {
        let (option, linear) = (
            side.coefficients()[0],
            [
                medium.relative(graph, side),
                setup.response(graph, side, Sampling::Cell).linear / medium.units.vacuum(side),
            ],
        );
        if let Some(tensor) = &medium.tensors[side as usize] {
            let entry = |i: usize, j: usize| graph.import(&tensor[i][j]);
            demands.extend(least_eigenvalue(matrix(entry), [true; 3]).map(|least| (least, option, Demand::Definite)));
            demands.extend([[0, 1], [0, 2], [1, 2]].map(|[i, j]| {
                (
                    zero.min(linear[0].apply(Unary::Abs) * 1e-12 - (entry(i, j) - entry(j, i)).apply(Unary::Abs)),
                    option,
                    Demand::Symmetric([i, j]),
                )
            }));
        } else if let Law::Free(law) = medium.law(side) {
            demands.push((
                -graph.import(law).substitute(MAGNITUDE, zero).apply(Unary::Abs),
                side.flux(),
                Demand::Vanishing,
            ));
            demands.extend(linear.map(|slope| (slope, side.flux(), Demand::Rising(side))));
        } else {
            demands.extend(linear.map(|value| (value, option, Demand::Positive)));
        }
    }
    let others = setup.formulas().into_iter().filter(|(option, _)| !["eps", "mu", "D", "B"].contains(option));
    demands.extend(others.map(|(option, formula)| {
        (
            graph.import(formula),
            option,
            if PoleKind::role_of(option) == Some(Role::Time) {
                Demand::Positive
            } else if Sheet::CHI.contains(&option) {
                Demand::NotNegative
            } else {
                Demand::Finite
            },
        )
    }));
    demands
}

/// Checks the medium's coefficients and the sources in every cell at one time.
pub fn check_medium(setup: &Setup, t: f64) -> Outcome<()> {
    let graph = &Graph::default();
    let (demands, nothing) = (demands(setup, graph), State::without_variables(setup.layout()));
    let found = lowest(setup, &nothing, &demands.iter().map(|entry| entry.0).collect::<Vec<_>>(), t);
    for ((_, option, demand), low) in demands.into_iter().zip(found) {
        let position = setup.grid.centre(low.cell);
        let (place, value) = (setup.grid.place(position, t), number(low.value));
        let message = match demand {
            Demand::Finite if !low.value.is_finite() => format!("{option} is {value} at {place}; it must stay finite"),
            Demand::Positive if !low.is_positive() => format!(
                "{option} is {value} at {place}; it must stay positive{}",
                if low.value.is_finite() { "" } else { " and finite" }
            ),
            Demand::NotNegative if !(low.is_positive() || low.value == 0.0) => {
                format!("{option} is {value} at {place}; it must not be negative. An inductive sheet is a `drude` pole")
            }
            Demand::Definite if !low.is_positive() => {
                format!("{option} is not positive definite at {place}: its least eigenvalue is {value}")
            }
            Demand::Symmetric([i, j]) if low.value != 0.0 => format!(
                "{option} is not symmetric at {place}: its entries {0}{1} and {1}{0} differ by {2}",
                AXES[i],
                AXES[j],
                number(-low.value)
            ),
            Demand::Vanishing if low.value != 0.0 => {
                format!("{option} has size {} without any field, at {place}; it must vanish there", number(-low.value))
            }
            Demand::Rising(side) if !low.is_positive() => {
                return Err(not_monotone(setup, side, low.value, position, t));
            }
            _ => continue,
        };
        let problem = Problem::new(message).about(option).at(position, t, 0.0);
        let in_layer = setup
            .view
            .require_inside([0, 1, 2].map(|axis| (axis < setup.grid.dimensions()).then_some(position[axis])))
            .is_err();
        return Err(match option {
            _ if in_layer => {
                problem.help("that place is in the PML, which lies outside the grid's range and continues the formulas")
            }
            "eps" if low.value <= 0.0 && matches!(demand, Demand::Positive) => {
                problem.help("for a metal, use `poles: [drude(..)]` or `pec`")
            }
            _ => problem,
        });
    }
    check_units(setup, t)
}

/// A free law in the wrong units is off by ε₀ or μ₀, far beyond any material.
fn check_units(setup: &Setup, t: f64) -> Outcome<()> {
    let [x, y, z] = setup.view.scattered(0);
    for side in Side::BOTH.into_iter().filter(|&side| matches!(setup.medium.law(side), Law::Free(_))) {
        let (relative, vacuum) =
            (setup.medium.relative(&Graph::default(), side).formula().at(&[x, y, z, t, 0.0]), Units::Si.vacuum(side));
        let name = side.coefficients()[0];
        let help = match setup.medium.units {
            Units::Si if relative > 0.5 / vacuum => {
                format!("in SI the law includes `{name}0`; `kerr` and `saturable` take `units: \"si\"`")
            }
            Units::Normalized if relative < 1e2 * vacuum => {
                "the law seems to be in SI; give the grid `units: \"si\"`".into()
            }
            _ => continue,
        };
        let message = format!("the law {} means a relative {name} of {}", side.flux(), number(relative));
        return Err(Problem::new(message).help(help).about(side.flux()));
    }
    Ok(())
}

/// The option that holds a side's nonlinearity, or else its linear coefficient.
fn culprit(setup: &Setup, side: Side) -> &'static str {
    match setup.medium.law(side) {
        Law::Free(_) => side.flux(),
        Law::Polynomial(terms) => side.coefficients()[(1..3).rev().find(|&power| !terms[power].is_zero()).unwrap_or(0)],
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
pub fn check_state(setup: &Setup, state: &State, form: Form, t: f64) -> Outcome<f64> {
    let graph = &Graph::default();
    let local = setup.local(graph, form);
    let mut outputs =
        vec![-local.impedance_and_speed(setup)[1], local.stiffness(Side::Electric), local.stiffness(Side::Magnetic)];
    outputs.extend((0..setup.components.len()).map(|variable| graph.input(variable)));
    let found = lowest(setup, state, &outputs, t);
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

/// [`check_state`] for a state as the scheme holds it.
pub fn top_speed(setup: &Setup, state: &State, t: f64) -> Outcome<f64> {
    check_state(setup, &unknowns_on(setup, state, [false; 3]), setup.settings.form, t)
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

/// Why the waves have become too fast to follow, unless conduction or poles are the cause.
pub fn runaway(setup: &Setup, state: &State, t: f64) -> Option<Problem> {
    let (graph, state) = (&Graph::default(), unknowns_on(setup, state, [false; 3]));
    let local = setup.local(graph, setup.settings.form);
    let found =
        lowest(setup, &state, &Side::BOTH.map(|side| local.stiffness(side) / setup.medium.units.vacuum(side)), t);
    let side = if found[0].value <= found[1].value { Side::Electric } else { Side::Magnetic };
    let Lowest { cell, value } = found[side as usize];
    let position = setup.grid.centre(cell);
    if (setup.medium.conducts() || !setup.medium.sheets.is_empty()) && value > 1e-4 {
        return None;
    }
    if !setup.medium.is_linear(side) {
        return Some(not_monotone(setup, side, value, position, t));
    }
    let option = side.coefficients()[0];
    let message = format!(
        "{option} is falling to zero: it is {} at {}, and must stay positive",
        number(value),
        setup.grid.place(position, t)
    );
    Some(Problem::new(message).help("the wave speed grows without bound, so no step is stable").about(option))
}
