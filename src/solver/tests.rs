use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use std::ops::ControlFlow;

use crate::expr::{Formula, Graph, Unary, Var};
use crate::model::{Axis, Boundary, Component, Form, Grid, Law, Medium, Pulse, Side, Source, Unknowns};
use crate::numerics::{Reconstruction, Stepper};
use crate::schemes::Method;
use crate::simd::Isa;
use crate::solver::{Hardware, Quantity, Settings, Snapshot, Solver};

struct Counting;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

// SAFETY: passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A nonlinear medium with a moving ripple and a resting, slanted jump, and both polarisations.
fn busy(shape: &[usize], settings: Settings, hardware: Hardware) -> Solver {
    let walls = [[Boundary::Periodic; 2], [Boundary::Pec, Boundary::Open], [Boundary::Pmc, Boundary::Pec]];
    let grid = Grid::new(
        shape.iter().zip(walls).map(|(&cells, boundary)| Axis { low: 0.0, high: 1.0, cells, boundary }).collect(),
    )
    .unwrap();
    let graph = &Graph::default();
    let slant = graph.sum((0..shape.len()).map(|axis| graph.var(Var::Space(axis)) * (1.0 + axis as f64)));
    let wave = |speed: f64| (slant * std::f64::consts::TAU - graph.var(Var::Time) * speed).apply(Unary::Sin);
    let eps = wave(3.0).apply(Unary::Tanh) * 0.3 + slant.less(graph.constant(0.613)) + 2.0;
    let law = |linear: Formula, chi3: f64| Law::Polynomial([linear, Formula::constant(0.0), Formula::constant(chi3)]);
    let mut solver =
        Solver::new(grid, Medium::new([law(eps.formula(), 0.1), law(Formula::constant(1.0), 0.0)]), settings, hardware)
            .unwrap();
    solver
        .add(Pulse::Components(
            [1, 2]
                .map(|axis| (Component { side: Side::Electric, axis }, (wave(0.0) + 0.1 * axis as f64).formula()))
                .to_vec(),
        ))
        .unwrap();
    solver
}

fn schemes() -> [Settings; 6] {
    let wave = Settings::default_for(Method::Wave);
    let paper = Settings {
        form: Form::Nonconservative,
        unknowns: Unknowns::Averages,
        reconstruction: Reconstruction::Weno5,
        ..wave
    };
    let linear = Settings { reconstruction: Reconstruction::Upwind9, ..wave };
    let [staggered, fdtd] = [Method::Staggered, Method::Fdtd].map(Settings::default_for);
    [wave, paper, linear, Settings { stepper: Stepper::Rk5, ..linear }, staggered, fdtd]
}

fn fields_after(mut solver: Solver, steps: u64) -> Vec<f64> {
    let mut count = 0..steps - 1;
    solver
        .advance(1.0, &mut |_, _| count.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(())))
        .unwrap();
    assert_eq!(solver.steps(), steps);
    solver
        .components()
        .iter()
        .flat_map(|&component| {
            solver.sample_cells(Quantity::Field(component), &solver.grid().shape().map(|cells| 0..cells))
        })
        .collect()
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for (shape, settings) in [&[20_001][..], &[601, 37], &[2_100, 9], &[43, 19, 23]]
        .into_iter()
        .flat_map(|shape| schemes().map(|settings| (shape, settings)))
    {
        let [one, two, three] =
            [1, 2, 3].map(|threads| fields_after(busy(shape, settings, Hardware::new(Isa::best(), Some(threads))), 2));
        assert!(one == two && one == three, "{shape:?}, {settings:?}");
    }
}

/// Tiles decide which rows are skipped as dark, and where FDTD's two passes meet.
#[test]
fn a_lone_pulse_in_a_linear_medium_does_not_depend_on_the_threads_either() {
    for (shape, settings) in
        [&[75_001][..], &[260, 300]].into_iter().flat_map(|shape| schemes().map(|settings| (shape, settings)))
    {
        let [one, three] = [1, 3].map(|threads| {
            let axis = |&cells| Axis { low: 0.0, high: 1.0, cells, boundary: [Boundary::Periodic; 2] };
            let (grid, graph) = (Grid::new(shape.iter().map(axis).collect()).unwrap(), &Graph::default());
            let square = graph.sum((0..shape.len()).map(|axis| (graph.var(Var::Space(axis)) - 0.3).square()));
            let law = |linear: Formula| Law::Polynomial([linear, Formula::constant(0.0), Formula::constant(0.0)]);
            let medium = Medium::new([law((square + 1.0).formula()), law(Formula::constant(1.0))]);
            let mut solver = Solver::new(grid, medium, settings, Hardware::new(Isa::best(), Some(threads))).unwrap();
            let bell = (square * -6000.0).apply(Unary::Exp).formula();
            solver
                .add(Pulse::Components(
                    [1, 2].map(|axis| (Component { side: Side::Electric, axis }, bell.clone())).to_vec(),
                ))
                .unwrap();
            fields_after(solver, 2)
        });
        assert!(one == three, "{shape:?}, {settings:?}");
        assert!(one.contains(&0.0));
    }
}

/// Tiles cut through the patches of PMLs and sources, and threads share the probes of a moving medium.
#[test]
fn a_driven_open_run_does_not_depend_on_the_threads_either() {
    for shape in [&[20_000][..], &[530, 190]] {
        let [one, three] = [1, 3].map(|threads| {
            let axis = |&cells| Axis { low: 0.0, high: 1.0, cells, boundary: [Boundary::Pml; 2] };
            let (grid, graph) = (Grid::new(shape.iter().map(axis).collect()).unwrap(), &Graph::default());
            let place = graph.sum((0..shape.len()).map(|axis| graph.var(Var::Space(axis)).square()));
            let eps = (graph.var(Var::Time) * 4e4).apply(Unary::Sin) * (place * -9.0).apply(Unary::Exp) + 2.0;
            let law = |linear: Formula| Law::Polynomial([linear, Formula::constant(0.0), Formula::constant(0.0)]);
            let (medium, hardware) = (
                Medium::new([law(eps.formula()), law(Formula::constant(1.0))]),
                Hardware::new(Isa::best(), Some(threads)),
            );
            let mut solver = Solver::new(grid.clone(), medium, Settings::default_for(Method::Wave), hardware).unwrap();
            for x in [0.001, 0.5] {
                let current = vec![(Component { side: Side::Electric, axis: 2 }, Formula::constant(1.0))];
                solver
                    .drive(Source::new(&grid, current, [Some(x), (shape.len() > 1).then_some(0.5), None]).unwrap())
                    .unwrap();
            }
            fields_after(solver, 4)
        });
        assert!(one == three && one.iter().any(|&value| value != 0.0), "{shape:?}");
    }
}

#[test]
fn every_instruction_set_gives_the_scalar_result() {
    for (shape, settings) in
        [&[203][..], &[37, 29], &[13, 11, 9]].into_iter().flat_map(|shape| schemes().map(|settings| (shape, settings)))
    {
        let run = |isa| fields_after(busy(shape, settings, Hardware::new(isa, Some(1))), 3);
        let expected = run(Isa::Scalar);
        for isa in Isa::available() {
            let gap = run(isa).iter().zip(&expected).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(gap < 1e-10, "{shape:?}, {settings:?}, {}: {gap}", isa.name());
        }
    }
}

#[test]
fn a_step_allocates_nothing() {
    for (shape, settings) in
        [&[300][..], &[40, 30]].into_iter().flat_map(|shape| schemes().map(|settings| (shape, settings)))
    {
        let mut counts = Vec::with_capacity(16);
        let mut watch = |_: Snapshot, _: &mut _| {
            counts.push(ALLOCATIONS.get());
            if counts.len() < 8 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        busy(shape, settings, Hardware::new(Isa::best(), Some(1))).advance(10.0, &mut watch).unwrap();
        // In light this strong, the staggered scheme looks for shocks after every other step.
        let quiet = counts[1..].windows(2).filter(|pair| pair[0] == pair[1]).count();
        assert!(quiet >= if settings.method == Method::Staggered { 3 } else { 6 }, "{shape:?}, {settings:?}");
    }
}
