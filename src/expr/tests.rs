use proptest::prelude::*;

use super::*;
use crate::simd::{Buffer, Isa};

/// A formula in postfix form, which any list of steps makes valid.
fn build<'g>(graph: &'g Graph, steps: &[(u8, f64)], smooth: bool) -> Node<'g> {
    let mut stack: Vec<Node> = Var::OF_POINT[..4].iter().map(|&var| graph.var(var)).collect();
    for &(code, value) in steps {
        let (a, b) = (stack[stack.len() - 1], stack[(value.abs() * 997.0) as usize % stack.len()]);
        // Every argument is kept inside its function's domain, and every value moderate.
        let (unit, positive) = (a.apply(Unary::Tanh) * 0.9, a.square() + 1.5);
        let (_, function) = Unary::NAMED[usize::from(code) % if smooth { 21 } else { 25 }];
        stack.push(match code % 41 {
            25 | 26 => a + b,
            27 | 28 => a - b * value,
            29 | 30 => a * b.apply(Unary::Sin),
            31 => b / positive,
            32 => positive.combine(Binary::Pow, b.apply(Unary::Cos)),
            33 => b.combine(Binary::Atan2, positive),
            34 => (-a.square() - b.square()).apply(Unary::Exp),
            35 => (unit * 0.1).combine(Binary::CubicRoot, b.square()),
            36 if !smooth => a.less(b + value).select(a * value, b),
            37 if !smooth => a.min(b).combine(Binary::Max, graph.constant(value)),
            38 => a + value,
            _ => match function {
                Unary::Abs | Unary::Sqrt | Unary::Cbrt | Unary::Ln | Unary::Log10 | Unary::Acosh => {
                    positive.apply(function)
                }
                Unary::Asin | Unary::Acos | Unary::Atanh | Unary::Tan | Unary::Exp | Unary::Sinh | Unary::Cosh => {
                    unit.apply(function)
                }
                _ => (a + value).apply(function),
            },
        });
    }
    graph.sum(stack.into_iter().rev().take(3))
}

fn steps() -> impl Strategy<Value = Vec<(u8, f64)>> {
    prop::collection::vec((any::<u8>(), -2.0..2.0), 1..14)
}

fn lattice(shape: [usize; 3]) -> Lattice {
    shape.map(|cells| Line::new(cells, -0.913, 0.2137, |cell| cell.rem_euclid(cells as isize) as usize))
}

/// A node's values in the cells of one row.
fn sampled_row(sampler: &Sampler, line: &Line, row: [usize; 3]) -> Vec<f64> {
    let len = line.padded();
    let mut out = Buffer::zeros(len);
    sampler.row(0, Span { row, start: 0, len }, &|_| &[], &mut sampler.registers(), &mut out, len);
    out[PAD..][..line.cells].to_vec()
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn tables_equal_the_formula_on_every_instruction_set(steps in steps(), shape in [1..19_usize, 1..4, 1..4], keep in any::<bool>()) {
        let (graph, lattice) = (&Graph::default(), lattice(shape));
        let node = build(graph, &steps, false);
        for isa in Isa::available() {
            let mut sampler = Sampler::new(graph, &lattice, &[&[node]], if keep { Reuse::Often } else { Reuse::Once }, isa);
            for (t, row) in [(0.371, [0, 0, 0]), (-1.113, [0, shape[1] - 1, shape[2] - 1])] {
                sampler.set_time(t);
                for (cell, value) in sampled_row(&sampler, &lattice[0], row).into_iter().enumerate() {
                    let expected = node.formula().at(&[lattice[0].position(cell), lattice[1].position(row[1]), lattice[2].position(row[2]), t, 0.0]);
                    prop_assert!((value - expected).abs() <= 1e-12 * (1.0 + expected.abs()), "{}: {value} for {expected}", isa.name());
                }
            }
        }
    }

    #[test]
    fn derivatives_equal_finite_differences(steps in steps(), point in prop::array::uniform5(-1.0..1.0), slot in 0..4_usize) {
        let graph = &Graph::default();
        let node = build(graph, &steps, true);
        let at = |shift: f64| node.formula().at(&std::array::from_fn(|k| point[k] + if k == slot { shift * 1e-4 } else { 0.0 }));
        let expected = (8.0 * (at(1.0) - at(-1.0)) - (at(2.0) - at(-2.0))) / 12e-4;
        let slope = node.derivative(Var::OF_POINT[slot]).formula().at(&point);
        prop_assert!((slope - expected).abs() <= 1e-7 * (1.0 + expected.abs()), "{slope} for {expected}");
    }

    #[test]
    fn bounds_hold_every_value(steps in steps(), corner in prop::array::uniform5(-2.0..2.0), size in 0.0..2.0, share in prop::array::uniform5(0.0..1.0)) {
        let formula = build(&Graph::default(), &steps, false).formula();
        let bounds = formula.bound(&corner.map(|low: f64| Interval::new(low, low + size)), &mut Vec::new());
        let value = formula.at(&std::array::from_fn(|k| corner[k] + size * share[k]));
        prop_assert!(bounds.low - 1e-12 <= value && value <= bounds.high + 1e-12, "{value} outside {bounds:?}");
    }
}

#[test]
fn flat_surroundings_have_the_formulas_values() {
    let (graph, lattice) = (&Graph::default(), lattice([1500, 40, 1]));
    let ahead = graph.var(Var::Space(0)) - graph.var(Var::Time) * 3.0 + graph.var(Var::Space(1)) - 90.0;
    // The last is undefined behind its front, where its bounds are those of a constant.
    for node in [(-ahead.square()).apply(Unary::Exp) + 1.5, ahead.apply(Unary::Tanh) + 2.0, ahead.sqrt() + 1.0] {
        let mut sampler = Sampler::new(graph, &lattice, &[&[node]], Reuse::Often, Isa::best());
        for (t, y) in (0..40).map(|index| (0.9 * index as f64, index)) {
            sampler.set_time(t);
            for (x, value) in sampled_row(&sampler, &lattice[0], [0, y, 0]).into_iter().enumerate() {
                let expected = node.formula().at(&[lattice[0].position(x), lattice[1].position(y), 0.0, t, 0.0]);
                assert!(
                    (value - expected).abs() < 1e-13 || (value.is_nan() && expected.is_nan()),
                    "{value} for {expected}"
                );
            }
        }
    }
}

#[test]
fn vector_functions_match_std_over_their_whole_range() {
    let special = [0.0, f64::INFINITY, f64::NAN, 700.0, 709.7, 711.0, 1e-300, 1e300, std::f64::consts::PI];
    let magnitudes = (-1500..1500).map(|k| 1.017_f64.powi(k)).chain(special);
    let points: Vec<[f64; 3]> = magnitudes.flat_map(|x| [[x, 0.0, 0.0], [-x, 0.0, 0.0]]).collect();
    let graph = &Graph::default();
    let (x, y) = (graph.var(Var::Space(0)), graph.var(Var::Space(1)));
    let unary = Unary::NAMED.map(|(name, function)| (name, x.apply(function), &points));
    let others = [0.0, 1e-300, 1e-7, 0.3, 0.41, 0.5, 1.0, 1.3, 2.0, 2.5, 17.7, 333.3, 1e300, f64::INFINITY, f64::NAN];
    let pairs = points.iter().flat_map(|&[x, ..]| others.into_iter().flat_map(move |y| [[x, y, 0.0], [x, -y, 0.0]]));
    let pairs: Vec<[f64; 3]> = pairs.flat_map(|[x, y, z]| [[x, y, z], [y, x, z]]).collect();
    let binary = [("pow", Binary::Pow), ("atan2", Binary::Atan2)].map(|(name, f)| (name, x.combine(f, y), &pairs));
    for (name, node, points) in unary.into_iter().chain(binary) {
        let formula = node.formula();
        for isa in Isa::available() {
            PointSampler::new(graph, &[node], isa).sample(0.0, 0.0, points, |index, _, value| {
                let [x, y, _] = points[index];
                let expected = formula.at(&[x, y, 0.0, 0.0, 0.0]);
                let close = (value - expected).abs() <= 4.0 * f64::EPSILON * expected.abs() + 1e-306;
                assert!(
                    close || value == expected || (value.is_nan() && expected.is_nan()),
                    "{name}({x}, {y}) on {}: {value} for {expected}",
                    isa.name()
                );
            });
        }
    }
}

#[test]
fn derivatives_stay_finite_in_far_tails() {
    let graph = &Graph::default();
    let u = graph.var(Var::Time) * 50.0;
    for node in [(u.apply(Unary::Exp) + 1.0).recip(), u.apply(Unary::Cosh).square().recip()] {
        let slope = node.derivative(Var::Time).formula();
        for t in (3000..16_000).map(|step| f64::from(step) * 1e-3) {
            assert!(slope.at(&[0.0, 0.0, 0.0, t, 0.0]).abs() < 1e-60, "at t = {t}");
        }
    }
}

#[test]
fn a_cubic_root_beyond_the_fold_is_nan() {
    // r − 4r³/27 peaks at exactly 1.
    assert!((Binary::CubicRoot.apply(0.0, -0.148) - 1.5).abs() < 0.05);
    assert!(Binary::CubicRoot.apply(0.0, -0.149).is_nan());
    // r − 3r² + 2.1r³ reaches 1 only after falling.
    assert!(Binary::CubicRoot.apply(-3.0, 2.1).is_nan());
}

#[test]
fn cubic_roots_on_vectors_are_those_of_the_bracketed_search() {
    let graph = &Graph::default();
    // Both signs, from 1e-9 to 1e6.
    let spread = |axis: usize| (graph.var(Var::Space(axis)) * 23.0).apply(Unary::Sinh) * 2e-9;
    let node = spread(0).combine(Binary::CubicRoot, spread(1));
    let lattice =
        [201, 201, 1].map(|cells| Line::new(cells, -1.5, 0.015, |cell| cell.rem_euclid(cells as isize) as usize));
    for isa in Isa::available() {
        let (mut sampler, formula) = (Sampler::new(graph, &lattice, &[&[node]], Reuse::Once, isa), node.formula());
        sampler.set_time(0.0);
        for j in 0..201 {
            for (i, found) in sampled_row(&sampler, &lattice[0], [0, j, 0]).into_iter().enumerate() {
                let expected = formula.at(&[lattice[0].position(i), lattice[1].position(j), 0.0, 0.0, 0.0]);
                assert!((found / expected - 1.0).abs() < 1e-12 || (found.is_nan() && expected.is_nan()), "{i}, {j}");
            }
        }
    }
}

#[test]
fn cubics_are_recognised_with_their_coefficients_and_other_formulas_are_not() {
    let graph = &Graph::default();
    let (u, x) = (graph.input(0), graph.var(Var::Space(0)));
    let cubic = (u + x).square() * (u.apply(Unary::Abs) - 2.0) / x - x.less(graph.constant(1.0)).select(x, -u);
    let at_two = cubic.as_cubic(Var::Input(0)).unwrap().map(|term| term.formula().at(&[2.0, 0.0, 0.0, 0.0, 0.0]));
    // (u + 2)² (u − 2) / 2 + u
    assert_eq!(at_two, [-4.0, -1.0, 1.0, 0.5]);
    for other in [u.square().square(), x / u, u.apply(Unary::Sin), u.less(x).select(u, x), (u - x).apply(Unary::Abs)] {
        assert!(other.as_cubic(Var::Input(0)).is_none());
    }
}

#[test]
fn the_extremes_of_a_row_count_its_plateaus_and_only_its_own_entries() {
    let graph = &Graph::default();
    let bump = (-(graph.var(Var::Space(0)) - graph.var(Var::Time) - 100.0).square()).apply(Unary::Exp) + 2.0;
    let lattice = [500, 1, 1].map(|cells| Line::new(cells, 0.0, 1.0, |cell| cell.rem_euclid(cells as isize) as usize));
    let mut sampler = Sampler::new(graph, &lattice, &[&[bump]], Reuse::Often, Isa::best());
    sampler.set_time(1.0);
    let span = Span { row: [0; 3], start: 0, len: lattice[0].padded() };
    let (mut registers, mut out) = (sampler.registers(), Buffer::zeros(span.len));
    for (cells, highest) in [(0..500, 3.0), (102..500, 2.0 + (-1.0_f64).exp()), (300..500, 2.0)] {
        let own = PAD + cells.start..PAD + cells.end;
        let [low, high] = sampler.row_with_extremes(0, span, own, &|_| &[], &mut registers, (&mut out, span.len));
        assert!(low == 2.0 && (high - highest).abs() < 1e-15, "{cells:?}: {low}, {high}");
    }
}

#[test]
fn only_cut_cells_are_averaged_and_thin_layers_are_found() {
    let graph = &Graph::default();
    let (x, zero) = (graph.var(Var::Space(0)), graph.constant(0.0));
    let sheet = (x - 6.1).apply(Unary::Abs).less(graph.constant(0.01)) * 50.0;
    let eps = x.less(graph.constant(2.2)).select(graph.constant(1.0), graph.constant(4.0))
        + sheet
        + x.less(graph.constant(7.5)).select(zero, x.square());
    let lattice = [Line::new(10, 0.0, 1.0, |cell| cell.clamp(0, 9) as usize), Line::point(), Line::point()];
    let mut sampler =
        Sampler::new(graph, &lattice, &[&[eps.or_at_jumps(CutQuantity::Mean, eps)]], Reuse::Often, Isa::best());
    sampler.set_time(0.0);
    for (value, expected) in
        sampled_row(&sampler, &lattice[0], [0; 3]).into_iter().zip([1.0, 1.0, 1.9, 4.0, 4.0, 4.0, 5.0, 4.0, 68.0, 85.0])
    {
        assert!((value - expected).abs() < 1e-7, "{value} for {expected}");
    }
}

/// The value in each cell of a square of unit cells, row by row, at each of some times.
fn sampled_square(node: Node, cells: usize, times: &[f64]) -> Vec<Vec<f64>> {
    let lattice = [cells, cells, 1].map(|n| Line::new(n, 0.0, 1.0, |cell| cell.clamp(0, n as isize - 1) as usize));
    let mut sampler = Sampler::new(node.graph, &lattice, &[&[node]], Reuse::Often, Isa::best());
    let sample = |&t: &f64| {
        sampler.set_time(t);
        (0..cells).flat_map(|j| sampled_row(&sampler, &lattice[0], [0, j, 0])).collect()
    };
    times.iter().map(sample).collect()
}

#[test]
fn a_moving_disc_keeps_its_area_and_centre_on_any_threads_and_in_any_order_of_times() {
    let run = |times: &[f64]| {
        let graph = &Graph::default();
        let [x, y, t] = [Var::Space(0), Var::Space(1), Var::Time].map(|var| graph.var(var));
        let inside = ((x - 30.0 - t * 0.7).square() + (y - 33.3).square()).less(graph.constant(400.0));
        sampled_square(inside.or_at_jumps(CutQuantity::Mean, inside), 70, times)
    };
    let times = [0.0, 1.0, 2.0, 3.0, 4.0, 2.0, 3.0, 4.0, 5.0, 0.0];
    let frames = run(&times);
    for (t, frame) in times.into_iter().zip(&frames) {
        let area: f64 = frame.iter().sum();
        let centre = frame.iter().enumerate().map(|(cell, share)| (cell % 70) as f64 * share).sum::<f64>() / area;
        assert!((area / (400.0 * std::f64::consts::PI) - 1.0).abs() < 2e-4, "{area} at t = {t}");
        assert!((centre - 30.0 - 0.7 * t).abs() < 2e-3, "{centre} at t = {t}");
        assert!(*frame == run(&[t])[0], "at t = {t}");
    }
    for threads in [2, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert!(pool.install(|| run(&times)) == frames, "on {threads} threads");
    }
}

#[test]
fn cells_are_near_a_jump_only_where_its_branch_is_taken() {
    let graph = &Graph::default();
    let [x, y, t] = [Var::Space(0), Var::Space(1), Var::Time].map(|var| graph.var(var));
    let (zero, smooth) = (graph.constant(0.0), (x * y).apply(Unary::Sin));
    // A quadrant, whose corner is at (21.3, 30.6) at t = 1.
    let inside = (x - t).less(graph.constant(20.3)).and(y.less(graph.constant(30.6)));
    let medium = inside.select(smooth, smooth * 2.0).apply(Unary::Exp) + smooth;
    let marks = &sampled_square(zero.or_at_jumps(CutQuantity::Near(6), medium), 60, &[1.0])[0];
    for (cell, &mark) in marks.iter().enumerate() {
        let outside = ((cell % 60) as f64 - 21.3).max((cell / 60) as f64 - 30.6);
        assert_eq!(mark, f64::from(outside.abs() < 6.5), "in cell {}, {}", cell % 60, cell / 60);
    }
}

#[test]
fn shapes_at_rest_keep_their_shares_of_a_cell_as_their_values_change() {
    let graph = &Graph::default();
    let [x, y, t] = [Var::Space(0), Var::Space(1), Var::Time].map(|var| graph.var(var));
    let late = graph.constant(1.5).less(t);
    // Three materials meet in cell 5, 7, of which they have 4, 3 and 9 sixteenths.
    let right = y.less(graph.constant(6.75)).select(t + 2.0, late.select(t * 3.0, graph.constant(7.0)));
    let medium = x.less(graph.constant(4.75)).select(t.square(), right);
    let frames = sampled_square(medium.or_at_jumps(CutQuantity::Mean, medium), 12, &[1.0, 2.0]);
    for (frame, [left, below, above]) in frames.iter().zip([[1.0, 3.0, 7.0], [4.0, 4.0, 6.0]]) {
        let expected = [4.0 * left + 12.0 * below, 4.0 * left + 3.0 * below + 9.0 * above, 4.0 * below + 12.0 * above]
            .map(|sum| sum / 16.0);
        for (cell, expected) in [2 * 12 + 5, 7 * 12 + 5, 7 * 12 + 9].into_iter().zip(expected) {
            assert!((frame[cell] - expected).abs() < 1e-7, "{} for {expected} in cell {cell}", frame[cell]);
        }
    }
}

#[test]
fn splines_on_vectors_reproduce_cubics_on_crowded_knots() {
    let cubic = |u: f64| 1.0 + u * (0.5 - u * (2.0 - u));
    let knots: Vec<f64> = (0..40).map(|k| (f64::from(k) / 39.0).powi(3)).collect();
    let points: Vec<[f64; 3]> =
        (0..=500).map(|k| [k, k * 7 % 501, k * 31 % 501].map(|n| f64::from(n) / 500.0)).collect();
    for dimensions in 1..=3 {
        let axes: Vec<Vec<f64>> =
            (0..dimensions).map(|axis| knots.iter().copied().step_by([1, 3, 13][axis]).collect()).collect();
        let values = axes.iter().fold(vec![1.0], |values, axis| {
            values.iter().flat_map(|value| axis.iter().map(move |&u| value * cubic(u))).collect()
        });
        let spline = External::Spline(Spline::new(&axes, values, Interpolation::Cubic).into(), [0; 3]);
        let graph = &Graph::default();
        let node = graph.call(&spline, &Var::OF_POINT[..dimensions]);
        for isa in Isa::available() {
            let nodes = [node, node.derivative(Var::Space(0))];
            PointSampler::new(graph, &nodes, isa).sample(0.0, 0.0, &points, |point, order, value| {
                let (u, others) = (points[point][0], &points[point][1..dimensions]);
                let along = [cubic(u), 0.5 - u * (4.0 - 3.0 * u)][order];
                let expected = others.iter().fold(along, |product, &v| product * cubic(v));
                assert!((value - expected).abs() < 1e-9, "{value} for {expected} in {dimensions}D on {}", isa.name());
            });
        }
    }
}
