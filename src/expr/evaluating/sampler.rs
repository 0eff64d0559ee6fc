//! Evaluates formulas over a lattice, each part no more often than it changes.
//!
//! Nodes fall into classes by the variables that they depend on. A class that lacks one of the
//! lattice's axes, or time, is kept as a table over the axes that it has: filled once if it is free
//! of time, and by `set_time` if not. What is left is computed row by row on demand, so
//! a medium that moves needs no table of full size.

use std::collections::HashMap;
use std::ops::Range;

use super::machine::{Argument, Surroundings};
use super::plan::{Plan, class_of, moving_parts, spanned};
use super::plateaus::Plateaus;
use super::separate::separate;
use super::tape::Tape;
use crate::expr::{BLOCK, Binary, Deps, External, Formula, Graph, Id, Lattice, Node, Op, PAD, Registers, Span, Var};
use crate::simd::{Buffer, Isa, extremes};

/// Past this many full-size tables, recomputing is cheaper than the memory and its traffic.
const MOST_FULL_TABLES: usize = 12;
/// A line is short, so it may have more, up to this many values in all.
const MOST_VALUES_IN_1D: usize = 1 << 24;

/// How often each row will be asked for, which decides whether full-size tables pay.
#[derive(Clone, Copy, PartialEq)]
pub enum Reuse {
    Once,
    Often,
}

#[derive(Clone, Copy)]
enum Origin {
    Coordinate(usize),
    Input(usize),
    /// A position in `LatticeSampler::scalars`.
    Scalar(usize),
    Table {
        class: usize,
        output: usize,
    },
    /// One of the constants of a plateau.
    Flat(usize),
}

#[derive(Clone)]
struct Class {
    deps: Deps,
    tape: Tape,
    /// Padded rows along the class's first axis, with the outputs of one row side by side.
    table: Buffer,
    /// That axis, the entries that a row keeps, and the distance between rows along each axis.
    along: usize,
    entries: Range<usize>,
    pitches: [usize; 3],
}

#[derive(Clone)]
struct Group {
    tape: Tape,
    /// Where the group's moving parts are constant, and the shorter tape for those places.
    flat: Option<(Plateaus, Tape)>,
    /// The class and output of each table of full size that it reads.
    tables: Vec<[usize; 2]>,
}

/// What gives [`Op::Cut`] nodes their values in cut cells. `()` does nothing, for formulas without such nodes.
pub trait Patches {
    fn for_nodes(nodes: &[Node], lattice: &Lattice, isa: Isa) -> Self;
    fn update(&mut self, _lattice: &Lattice, _t: f64) {}
    /// Overwrites the cut cells of a node in a span of a row.
    fn patch(&self, _node: Id, _span: Span, _values: &mut [f64]) {}
}

impl Patches for () {
    fn for_nodes(_: &[Node], _: &Lattice, _: Isa) {}
}

#[derive(Clone)]
pub struct LatticeSampler<P> {
    isa: Isa,
    lattice: Lattice,
    coordinates: [Vec<f64>; 3],
    /// The nodes that are the same everywhere. They use the plain functions of `Formula`, so a
    /// condition on time switches here exactly where `Crossings` finds it to.
    uniform: Formula,
    scalars: Vec<f64>,
    origins: Vec<Origin>,
    classes: Vec<Class>,
    groups: Vec<Group>,
    watched: Vec<Option<Origin>>,
    pub(in crate::expr) cuts: P,
    externals: Vec<External>,
    registers: Registers,
    time: Option<f64>,
}

impl<P: Patches> LatticeSampler<P> {
    /// Prepares `groups` of outputs, each computed by one call of [`Self::row`].
    pub fn new(graph: &Graph, lattice: &Lattice, groups: &[&[Node]], reuse: Reuse, isa: Isa) -> Self {
        let groups: Vec<Vec<Node>> =
            groups.iter().map(|group| group.iter().map(|node| separate(graph.node(node.id))).collect()).collect();
        let outputs = groups.concat();
        let space = spanned(lattice);
        let mut plan = Plan::new(graph, &outputs, space, reuse == Reuse::Often);
        let most = if lattice[1].cells > 1 {
            MOST_FULL_TABLES
        } else {
            MOST_FULL_TABLES.max(MOST_VALUES_IN_1D / lattice[0].cells)
        };
        if plan.shared.get(&space).is_some_and(|nodes| nodes.len() > most) {
            plan = Plan::new(graph, &outputs, space, false);
        }

        let scalar_nodes = plan.shared.remove(&Deps::NONE).unwrap_or_default();
        let uniform = graph.extract(&scalar_nodes);
        let mut places: Vec<(Id, Origin)> =
            scalar_nodes.iter().zip(&uniform.outputs).map(|(node, id)| (node.id, Origin::Scalar(id.index()))).collect();
        for (class, nodes) in plan.shared.values().enumerate() {
            places.extend(nodes.iter().enumerate().map(|(output, node)| (node.id, Origin::Table { class, output })));
        }
        for id in graph.reachable(&outputs) {
            match graph.node(id).op() {
                Op::Var(Var::Space(axis)) => places.push((id, Origin::Coordinate(axis))),
                Op::Var(Var::Input(index)) => places.push((id, Origin::Input(index))),
                _ => {}
            }
        }
        let index: HashMap<Id, usize> = places.iter().enumerate().map(|(index, place)| (place.0, index)).collect();
        let mut origins: Vec<Origin> = places.iter().map(|place| place.1).collect();
        let mut group = |nodes: &Vec<Node>| {
            let known = |node: Node| index.get(&node.id).copied();
            let moving = if reuse == Reuse::Often { moving_parts(graph, nodes, space) } else { Vec::new() };
            let first = origins.len();
            origins.extend((0..moving.len()).map(Origin::Flat));
            let given = |node: Node| {
                moving.binary_search_by_key(&node.id, |part| part.id).map_or(known(node), |part| Some(first + part))
            };
            let tape = Tape::compile(graph, nodes, &known);
            let full = |&index: &usize| match origins[index] {
                Origin::Table { class, output } if plan.shared.keys().nth(class) == Some(&space) => {
                    Some([class, output])
                }
                _ => None,
            };
            Group {
                tables: tape.arguments.iter().filter_map(full).collect(),
                tape,
                flat: (!moving.is_empty())
                    .then(|| (Plateaus::new(graph.extract(&moving), lattice), Tape::compile(graph, nodes, &given))),
            }
        };
        let compiled = groups.iter().map(&mut group).collect();

        let class = |(class, (&deps, nodes)): (usize, (&Deps, &Vec<Node>))| {
            let foreign = |&index: &usize| !matches!(origins[index], Origin::Table { class: own, .. } if own == class);
            let along = deps.axes().next().unwrap_or(0);
            let (entries, mut pitches) = (kept_entries(lattice, along), [0; 3]);
            let mut size = entries.len() * nodes.len();
            for axis in deps.axes().skip(1) {
                (pitches[axis], size) = (size, size * lattice[axis].share.kept);
            }
            Class {
                deps,
                tape: Tape::compile(graph, nodes, &|node| index.get(&node.id).copied().filter(foreign)),
                table: Buffer::zeros(size),
                along,
                entries,
                pitches,
            }
        };
        let mut sampler = LatticeSampler {
            isa,
            lattice: lattice.clone(),
            coordinates: [0, 1, 2].map(|axis| match index.contains_key(&graph.var(Var::Space(axis)).id) {
                true => lattice[axis].padded_positions().collect(),
                false => Vec::new(),
            }),
            uniform,
            scalars: Vec::new(),
            classes: plan.shared.iter().enumerate().map(class).collect(),
            groups: compiled,
            watched: groups
                .iter()
                .map(|nodes| nodes.first().and_then(|node| index.get(&node.id)).map(|&index| origins[index]))
                .collect(),
            origins,
            cuts: P::for_nodes(&plan.cut, lattice, isa),
            externals: graph.externals(),
            registers: Registers::default(),
            time: None,
        };
        sampler.registers = sampler.registers();
        sampler
    }

    /// Whether a node that changes in time is kept as a table, not computed row by row.
    pub fn tabulates(lattice: &Lattice, node: Node) -> bool {
        class_of(node, spanned(lattice), false).is_some()
    }

    pub fn registers(&self) -> Registers {
        Registers::new(self.registers_needed())
    }

    pub fn registers_needed(&self) -> usize {
        let flat = self.groups.iter().filter_map(|group| Some(&group.flat.as_ref()?.1));
        let tapes =
            self.groups.iter().map(|group| &group.tape).chain(flat).chain(self.classes.iter().map(|class| &class.tape));
        tapes.map(|tape| tape.registers).max().unwrap_or(0)
    }

    /// Brings the tables to time `t`. Call it before [`Self::row`].
    pub fn set_time(&mut self, t: f64) {
        let first = match self.time.replace(t) {
            Some(previous) if previous == t => return,
            previous => previous.is_none(),
        };
        self.uniform.evaluate(&[0.0, 0.0, 0.0, t, 0.0], &mut self.scalars);
        self.cuts.update(&self.lattice, t);
        self.groups.iter_mut().filter_map(|group| group.flat.as_mut()).for_each(|flat| flat.0.set_time(t));
        for class in 0..self.classes.len() {
            if first || self.classes[class].deps.meets(Deps::TIME) {
                self.fill(class);
            }
        }
    }

    /// Writes output k of a group over `span` to `out[k * stride..]`.
    /// `input` gives the values of each input variable over the span.
    pub fn row<'a>(
        &'a self,
        group: usize,
        span: Span,
        input: &dyn Fn(usize) -> &'a [f64],
        registers: &mut Registers,
        out: &mut [f64],
        stride: usize,
    ) {
        self.row_with_extremes(group, span, 0..0, input, registers, (out, stride));
    }

    /// Like [`Self::row`], but unless `own` is empty, the last output is only good for its least and greatest value
    /// over those entries of the span. Both are NaN if any value is not finite.
    pub fn row_with_extremes<'a>(
        &'a self,
        group: usize,
        span: Span,
        own: Range<usize>,
        input: &dyn Fn(usize) -> &'a [f64],
        registers: &mut Registers,
        (out, stride): (&mut [f64], usize),
    ) -> [f64; 2] {
        let (Group { tape, flat, .. }, mut done) = (&self.groups[group], 0);
        let mut found = [f64::INFINITY, f64::NEG_INFINITY];
        while done < span.len {
            let rest = Span { start: span.start + done, len: BLOCK.min(span.len - done), ..span };
            let (tape, len, constants) = match flat.as_ref().map(|flat| (flat.0.first_run(rest), &flat.1)) {
                Some(((len, Some(constants)), shorter)) => (shorter, len, constants),
                Some(((len, None), _)) => (tape, len, &[][..]),
                None => (tape, rest.len, &[][..]),
            };
            let constant = match tape.last_argument().map(|index| self.origins[index]) {
                Some(Origin::Flat(index)) if !own.is_empty() && constants[index].is_finite() => Some(constants[index]),
                _ => None,
            };
            let run = |surroundings: &Surroundings| {
                tape.run(self.isa, surroundings, registers, len, (&mut out[done..], stride), constant.iter().len())
            };
            self.surround(0, Span { len, ..rest }, |index| &input(index)[done..], constants, run);
            let watched = own.start.max(done)..own.end.min(done + len);
            if !watched.is_empty() {
                let values = &out[(tape.outputs - 1) * stride..][watched];
                found = merge(found, constant.map_or_else(|| extremes(self.isa, values), |value| [value; 2]));
            }
            done += len;
        }
        found
    }

    /// The least and greatest value of a group's first output, if that is kept as a table.
    /// Both are NaN if any value is not finite.
    pub fn tabled_extremes(&self, group: usize) -> Option<[f64; 2]> {
        match self.watched[group]? {
            Origin::Scalar(index) => Some(extremes(self.isa, &self.scalars[index..=index])),
            Origin::Table { class, output } => {
                let Class { tape, table, entries, .. } = &self.classes[class];
                let rows = table.chunks(entries.len()).skip(output).step_by(tape.outputs);
                rows.map(|row| extremes(self.isa, row)).reduce(merge)
            }
            Origin::Coordinate(_) | Origin::Input(_) | Origin::Flat(_) => None,
        }
    }

    fn fill(&mut self, class: usize) {
        let mut table = std::mem::take(&mut self.classes[class].table);
        let mut registers = std::mem::take(&mut self.registers);
        let Class { deps, tape, entries, along, .. } = &self.classes[class];
        let length = entries.len();
        for (mut index, out) in table.chunks_mut(length * tape.outputs).enumerate() {
            let mut row = [0; 3];
            for axis in deps.axes().skip(1) {
                let share = &self.lattice[axis].share;
                (row[axis], index) = (share.point(index % share.kept), index / share.kept);
            }
            for start in (0..length).step_by(BLOCK) {
                let span = Span { row, start: entries.start + start, len: BLOCK.min(length - start) };
                let run = |surroundings: &Surroundings| {
                    tape.run(self.isa, surroundings, &mut registers, span.len, (&mut out[start..], length), 0)
                };
                self.surround(*along, span, |_| &[], &[], run);
            }
        }
        (self.classes[class].table, self.registers) = (table, registers);
    }

    /// Where the tables of full size that a group reads have, or would have, a span; only for prefetching.
    #[inline]
    pub fn tables(&self, group: usize, span: Span) -> impl Iterator<Item = *const f64> {
        self.groups[group].tables.iter().map(move |&[class, output]| {
            let offset = self.locate(class, output, span.row) + span.start - self.lattice[0].share.start;
            self.classes[class].table.as_ptr().wrapping_add(offset)
        })
    }

    /// Where a row of a table begins.
    #[inline]
    fn locate(&self, class: usize, output: usize, row: [usize; 3]) -> usize {
        let (Class { entries, pitches, .. }, [_, y, z]) = (&self.classes[class], &self.lattice);
        y.share.slot(row[1]) * pitches[1] + z.share.slot(row[2]) * pitches[2] + output * entries.len()
    }

    /// Calls `run` with what a tape reads over a span of a row that lies along the axis `along`.
    #[inline]
    fn surround<'a>(
        &'a self,
        along: usize,
        span: Span,
        input: impl Fn(usize) -> &'a [f64],
        constants: &[f64],
        run: impl FnOnce(&Surroundings),
    ) {
        let view = |row: &'a [f64], axis: usize, first_entry: usize| match axis == along {
            true => Argument::Row(&row[span.start - first_entry..]),
            false => Argument::Uniform(row[PAD + span.row[axis]]),
        };
        let argument = |index: usize| match self.origins[index] {
            Origin::Input(index) => Argument::Row(input(index)),
            Origin::Scalar(index) => Argument::Uniform(self.scalars[index]),
            Origin::Flat(index) => Argument::Uniform(constants[index]),
            Origin::Coordinate(axis) => view(&self.coordinates[axis], axis, 0),
            Origin::Table { class, output } => {
                let Class { table, along, entries, .. } = &self.classes[class];
                view(&table[self.locate(class, output, span.row)..], *along, entries.start)
            }
        };
        let patch = |id: Id, values: &mut [f64]| self.cuts.patch(id, span, values);
        run(&Surroundings { argument: &argument, patch: &patch, externals: &self.externals });
    }
}

#[inline]
fn merge(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [Binary::Min.apply(a[0], b[0]), Binary::Max.apply(a[1], b[1])]
}

/// The entries that a table keeps of its rows along an axis.
#[inline]
fn kept_entries(lattice: &Lattice, axis: usize) -> Range<usize> {
    if axis == 0 { lattice[0].share.entries() } else { 0..lattice[axis].padded() }
}
