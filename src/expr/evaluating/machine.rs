//! Runs a tape over a block of points, one instruction at a time, on vectors.
//!
//! Instructions read and write rows that the borrow checker cannot tell apart, so this file works
//! with raw pointers. They come from slices whose lengths are checked where each pointer is made.

use pulp::Simd;

use super::tape::{Action, Instruction, Slot, Tape};
use crate::expr::operations::cubic;
use crate::expr::{Binary, External, Id, Unary};
use crate::simd::{Buffer, Isa, Lanes, WIDTH, dispatch, math};

/// The most points that one run takes. A few rows of this length stay in the first-level cache.
pub const BLOCK: usize = 544;

/// Working memory for runs; one per thread.
#[derive(Clone, Debug, Default)]
pub struct Registers(Buffer);

impl Registers {
    pub fn new(count: usize) -> Registers {
        Registers(Buffer::zeros(count * BLOCK))
    }
}

pub(super) enum Argument<'a> {
    Row(&'a [f64]),
    Uniform(f64),
}

/// What a tape reads from outside.
pub(super) struct Surroundings<'a, 'rows> {
    pub argument: &'a dyn Fn(usize) -> Argument<'rows>,
    /// Overwrites the cut cells in a node's row.
    pub patch: &'a dyn Fn(Id, &mut [f64]),
    pub externals: &'a [External],
}

impl Tape {
    /// Computes `len` values of each output k into `out[k * stride..]`, by all but the last `omitted` instructions.
    pub fn run(
        &self,
        isa: Isa,
        surroundings: &Surroundings,
        registers: &mut Registers,
        len: usize,
        (out, stride): (&mut [f64], usize),
        omitted: usize,
    ) {
        assert!(len <= BLOCK.min(stride) && len.is_multiple_of(WIDTH) && self.registers * BLOCK <= registers.0.len());
        assert!(self.outputs == 0 || (self.outputs - 1) * stride + len <= out.len());
        let machine =
            Machine { isa, surroundings, registers: registers.0.as_mut_ptr(), out: out.as_mut_ptr(), stride, len };
        machine.run(&self.instructions[..self.instructions.len() - omitted]);
    }
}

struct Machine<'a, 'rows> {
    isa: Isa,
    surroundings: &'a Surroundings<'a, 'rows>,
    registers: *mut f64,
    out: *mut f64,
    stride: usize,
    len: usize,
}

/// `Machine::len` readable values, or [`WIDTH`] equal ones that stand for all of them.
#[derive(Clone, Copy)]
struct Source {
    values: *const f64,
    /// From one [`WIDTH`] of values to the next: zero for a uniform value.
    step: usize,
}

impl Source {
    #[inline(always)]
    fn load<S: Simd>(self, simd: S, index: usize) -> Lanes<S> {
        let entry = index / WIDTH * self.step + index % WIDTH;
        // SAFETY: `index` is a multiple of the lane count below `Machine::len`, itself a multiple.
        Lanes::new(simd, unsafe { self.values.add(entry).cast::<S::f64s>().read_unaligned() })
    }
}

/// `Machine::len` writable values.
#[derive(Clone, Copy)]
struct Target(*mut f64);

impl Target {
    #[inline(always)]
    fn store<S: Simd>(self, index: usize, value: Lanes<S>) {
        // SAFETY: as for `Source::load`.
        unsafe { self.0.add(index).cast::<S::f64s>().write_unaligned(value.raw) }
    }

    fn source(self) -> Source {
        Source { values: self.0, step: WIDTH }
    }
}

/// Stores `$value` for each vector of a block, with the named sources loaded.
macro_rules! fill {
    ($machine:ident, $target:ident, |$($source:ident),*| $value:expr) => {{
        let len = $machine.len;
        dispatch!($machine.isa, |simd| {
            let (target, len, $(mut $source),*) = ($target, len, $($source),*);
            let mut done = 0;
            while done < len {
                let mut index = 0;
                while index < WIDTH {
                    $(let $source = $source.load(simd, index);)*
                    let value = $value;
                    target.store(done + index, value);
                    index += value.values().len();
                }
                $($source.values = $source.values.wrapping_add($source.step);)*
                done += WIDTH;
            }
        })
    }};
}

impl Machine<'_, '_> {
    fn target(&self, slot: Slot) -> Target {
        Target(match slot {
            Slot::Register(index) => self.registers.wrapping_add(index * BLOCK),
            Slot::Output(index) => self.out.wrapping_add(index * self.stride),
            Slot::Argument(_) | Slot::Constant(_) => unreachable!("the compiler writes only registers and outputs"),
        })
    }

    /// The source for a slot. It may point into `spare`, which must outlive it.
    #[inline]
    fn source(&self, slot: Slot, spare: &mut [f64; WIDTH]) -> Source {
        let argument = match slot {
            Slot::Register(_) | Slot::Output(_) => return self.target(slot).source(),
            Slot::Argument(index) => (self.surroundings.argument)(index),
            Slot::Constant(value) => Argument::Uniform(value),
        };
        match argument {
            Argument::Row(row) => Source { values: row[..self.len].as_ptr(), step: WIDTH },
            Argument::Uniform(value) => {
                *spare = [value; WIDTH];
                Source { values: spare.as_ptr(), step: 0 }
            }
        }
    }

    fn run(&self, instructions: &[Instruction]) {
        let [p, q, r, s, t] = &mut [[0.0; WIDTH]; 5];
        for Instruction { action, result } in instructions {
            let target = self.target(*result);
            match *action {
                Action::Copy(a) => self.copy(self.source(a, p), target),
                Action::Unary(function, a) => self.unary(function, self.source(a, p), target),
                Action::Binary(function, a, b) => self.binary(function, self.source(a, p), self.source(b, q), target),
                Action::MulAdd(a, b, c) => {
                    let (a, b, c) = (self.source(a, p), self.source(b, q), self.source(c, r));
                    fill!(self, target, |a, b, c| a.mul_add(b, c));
                }
                Action::Select(c, a, b) => {
                    let (a, b, c) = (self.source(a, p), self.source(b, q), self.source(c, r));
                    fill!(self, target, |a, b, c| c.eq(c.constant(0.0)).select(b, a));
                }
                Action::Call(external, [a, b, c, d, e]) => {
                    let sources =
                        [self.source(a, p), self.source(b, q), self.source(c, r), self.source(d, s), self.source(e, t)];
                    self.call(&self.surroundings.externals[external], sources, target);
                }
                Action::Patch(id, a) => {
                    self.copy(self.source(a, p), target);
                    // SAFETY: a target is `len` values, to which nothing else refers during this call.
                    (self.surroundings.patch)(id, unsafe { std::slice::from_raw_parts_mut(target.0, self.len) });
                }
                Action::Solve { guess, ref body, residual, slope, work } => {
                    let sources = [self.source(guess, p), self.source(residual, q), self.source(slope, r)];
                    self.solve(sources, body, work.map(|slot| self.target(slot)), target);
                }
            }
        }
    }

    fn copy(&self, a: Source, target: Target) {
        fill!(self, target, |a| a);
    }

    fn call(&self, external: &External, sources @ [x, y, z, ..]: [Source; 5], target: Target) {
        match external {
            External::Spline(spline, orders) => fill!(self, target, |x, y, z| spline.at_lanes([x, y, z], *orders)),
            External::Opaque(_) | External::Series(..) => {
                let scalar = pulp::Scalar::new();
                for index in 0..self.len {
                    let point = sources.map(|source| source.load(scalar, index).raw);
                    target.store(index, Lanes::new(scalar, external.at(&point)));
                }
            }
        }
    }

    fn unary(&self, function: Unary, a: Source, target: Target) {
        match function {
            Unary::Neg => fill!(self, target, |a| -a),
            Unary::Abs => fill!(self, target, |a| a.abs()),
            Unary::Square => fill!(self, target, |a| a * a),
            Unary::Sqrt => fill!(self, target, |a| a.sqrt()),
            Unary::Exp => fill!(self, target, |a| math::exp(a)),
            Unary::Ln => fill!(self, target, |a| math::ln(a)),
            Unary::Sin => fill!(self, target, |a| math::sin(a)),
            Unary::Cos => fill!(self, target, |a| math::cos(a)),
            Unary::Tan => fill!(self, target, |a| math::tan(a)),
            Unary::Atan => fill!(self, target, |a| math::atan2(a, a.constant(1.0))),
            Unary::Erf => fill!(self, target, |a| math::erf(a)),
            Unary::Sinh => fill!(self, target, |a| math::sinh(a)),
            Unary::Cosh => fill!(self, target, |a| math::cosh(a)),
            Unary::Tanh => fill!(self, target, |a| math::tanh(a)),
            Unary::Floor => fill!(self, target, |a| a.each(f64::floor)),
            Unary::Ceil => fill!(self, target, |a| a.each(f64::ceil)),
            Unary::Round => fill!(self, target, |a| a.each(f64::round)),
            Unary::Trunc => fill!(self, target, |a| a.each(f64::trunc)),
            _ => fill!(self, target, |a| a.each(|value| function.apply(value))),
        }
    }

    fn binary(&self, function: Binary, a: Source, b: Source, target: Target) {
        match function {
            Binary::Add => fill!(self, target, |a, b| a + b),
            Binary::Sub => fill!(self, target, |a, b| a - b),
            Binary::Mul => fill!(self, target, |a, b| a * b),
            Binary::Div => fill!(self, target, |a, b| a / b),
            Binary::Min => fill!(self, target, |a, b| (a.lt(b) | !a.eq(a)).select(a, b)),
            Binary::Max => fill!(self, target, |a, b| (b.lt(a) | !a.eq(a)).select(a, b)),
            Binary::Less => fill!(self, target, |a, b| a.lt(b).indicator()),
            Binary::LessEqual => fill!(self, target, |a, b| a.le(b).indicator()),
            Binary::Equal => fill!(self, target, |a, b| a.eq(b).indicator()),
            Binary::Chain => fill!(self, target, |a, b| {
                let zero = a.constant(0.0);
                (a.eq(zero) | b.eq(zero)).select(zero, a * b)
            }),
            Binary::CubicRoot => {
                fill!(self, target, |a, b| cubic::guesses(a, b));
                let guesses = target.source();
                fill!(self, target, |a, b, guesses| cubic::roots(a, b, guesses));
            }
            Binary::Pow => fill!(self, target, |a, b| math::pow(a, b)),
            Binary::Atan2 => fill!(self, target, |a, b| math::atan2(a, b)),
        }
    }

    fn solve(&self, [guess, residual, slope]: [Source; 3], body: &[Instruction], work: [Target; 3], unknown: Target) {
        let [low, high, status] = work;
        self.copy(guess, unknown);
        fill!(self, low, |guess| guess.constant(0.0));
        fill!(self, high, |guess| guess.constant(f64::INFINITY));
        fill!(self, status, |guess| guess.constant(SEARCHING));
        for round in 0..MOST_ITERATIONS {
            self.run(body);
            if !dispatch!(self.isa, |simd| newton(simd, self.len, [residual, slope], work, unknown, round > 8)) {
                return;
            }
        }
        // A residual that is all rounding noise never meets the tolerance, but its root is tiny.
        let (value, status) = (unknown.source(), status.source());
        fill!(self, unknown, |value, status| {
            let noise = status.eq(value.constant(ENCLOSED)) & value.lt(value.constant(1e-7));
            (noise | status.eq(value.constant(FINISHED))).select(value, value.constant(f64::NAN))
        });
    }
}

const MOST_ITERATIONS: usize = 120;
/// The states of one lane of a root: no positive residual seen yet; root enclosed; finished.
const SEARCHING: f64 = 0.0;
const ENCLOSED: f64 = 1.0;
const FINISHED: f64 = 2.0;

/// One safeguarded Newton step on each unfinished lane. Returns whether any is still unfinished.
#[inline(always)]
fn newton<S: Simd>(
    simd: S,
    len: usize,
    [residual, slope]: [Source; 2],
    [low, high, status]: [Target; 3],
    unknown: Target,
    impatient: bool,
) -> bool {
    let zero = Lanes::splat(simd, 0.0);
    let mut unfinished = zero.lt(zero);
    for index in (0..len).step_by(S::F64_LANES) {
        let (u, state) = (unknown.source().load(simd, index), status.source().load(simd, index));
        let (miss, rise) = (residual.load(simd, index), slope.load(simd, index));
        // Where the residual stops rising, the wanted branch has been left behind.
        let rising = zero.lt(rise);
        let short = rising & miss.lt(zero);
        let floor = short.select(u, low.source().load(simd, index));
        let ceiling = short.select(high.source().load(simd, index), u);
        let trial = u - miss / rise;
        let converged = rising & (trial - u).abs().le(u * 1e-10);
        let inside = rising & floor.lt(trial) & trial.lt(ceiling);
        let next = (converged | inside).select(trial, (floor + ceiling) * 0.5);
        // From far above the root of a steep law, Newton's steps are slow; halve the bracket's logarithm.
        let wide = (floor * 4.0).lt(ceiling) & ceiling.lt(zero.constant(f64::INFINITY)) & !converged;
        let next = if impatient { wide.select(floor.max(ceiling * 1e-6).sqrt() * ceiling.sqrt(), next) } else { next };
        let finished = state.eq(zero.constant(FINISHED));
        let open = !(finished | converged);
        let seen = zero.le(miss).select(zero.constant(ENCLOSED), state);
        unknown.store(index, finished.select(u, next));
        status.store(index, open.select(seen, zero.constant(FINISHED)));
        low.store(index, floor);
        high.store(index, ceiling);
        unfinished = unfinished | open;
    }
    unfinished.any()
}
