//! The ways that the conditions of a piece of code can fall, and how they are joined.

use std::collections::HashMap;

use crate::expr::{Binary, Graph, Id, Interval, Node, Op, Parts};

/// The most paths through one region, and the most conditions on one path.
pub const MOST_PATHS: usize = 5000;
/// The most conditions in a whole trace, which bounds its time.
const MOST_DECISIONS: usize = 2_000_000;

pub struct Path<T> {
    pub taken: Taken,
    pub outcome: T,
}

/// Conditions, each with the outcome that a path took.
type Taken = Vec<(Id, bool)>;

#[derive(Default)]
pub struct Decisions {
    /// For each open region: the outcomes to replay, and the decisions so far.
    pub frames: Vec<(Vec<bool>, Taken)>,
    /// What the decisions so far say about a node. Conditions that they settle cost no path.
    pub known: HashMap<Id, Interval>,
    pub undo: Vec<(Id, Interval)>,
    count: usize,
}

impl Decisions {
    pub fn decide(&mut self, condition: Node) -> Result<bool, String> {
        self.count += 1;
        if self.count > MOST_DECISIONS {
            return Err(format!("following its branches takes more than {MOST_DECISIONS} comparisons"));
        }
        if let Some(value) = condition.value() {
            return Ok(value != 0.0);
        }
        let (subject, ranges) = implications(condition);
        let range = self.known.get(&subject).copied().unwrap_or(Interval::ALL);
        let [if_false, if_true] =
            ranges.map(|implied| Interval { low: range.low.max(implied.low), high: range.high.min(implied.high) });
        if if_false.low > if_false.high || if_true.low > if_true.high {
            return Ok(if_true.low <= if_true.high);
        }
        let (plan, taken) = self.frames.last_mut().ok_or("a condition was met outside any closure")?;
        if taken.len() >= MOST_PATHS {
            return Err(format!(
                "one path through it meets more than {MOST_PATHS} conditions, as a loop does that ends by position or time"
            ));
        }
        let holds = plan.get(taken.len()).copied().unwrap_or(true);
        taken.push((condition.id, holds));
        self.undo.push((subject, range));
        self.known.insert(subject, if holds { if_true } else { if_false });
        Ok(holds)
    }
}

/// The node that a condition tells about, and its range if the condition fails or holds.
fn implications(condition: Node) -> (Id, [Interval; 2]) {
    let below = |high: f64| Interval { low: f64::NEG_INFINITY, high };
    let above = |low: f64| Interval { low, high: f64::INFINITY };
    if let Op::Binary(function @ (Binary::Less | Binary::LessEqual), a, b) = condition.op() {
        let strict = function == Binary::Less;
        match (condition.graph.node(a).value(), condition.graph.node(b).value()) {
            (_, Some(b)) => {
                return (a, if strict { [above(b), below(b.next_down())] } else { [above(b.next_up()), below(b)] });
            }
            (Some(a), _) => {
                return (b, if strict { [below(a), above(a.next_up())] } else { [below(a.next_down()), above(a)] });
            }
            _ => {}
        }
    }
    (condition.id, [Interval::at(0.0), Interval::at(1.0)])
}

/// The node that equals `leaf` of the outcome on each path. Where `leaf` gives nothing, any value will do.
pub fn join<'g, T>(graph: &'g Graph, paths: &[Path<T>], leaf: &dyn Fn(&T) -> Option<Node<'g>>) -> Option<Node<'g>> {
    fn below<'g, T>(
        graph: &'g Graph,
        paths: &[Path<T>],
        depth: usize,
        leaf: &dyn Fn(&T) -> Option<Node<'g>>,
    ) -> Option<Node<'g>> {
        let Some(&(condition, _)) = paths.first()?.taken.get(depth) else { return leaf(&paths[0].outcome) };
        let (yes, no) =
            paths.split_at(paths.partition_point(|path| path.taken.get(depth).is_some_and(|decision| decision.1)));
        match (below(graph, yes, depth + 1, leaf), below(graph, no, depth + 1, leaf)) {
            (Some(yes), Some(no)) => Some(graph.node(condition).select(yes, no)),
            (yes, no) => yes.or(no),
        }
    }
    below(graph, paths, 0, leaf)
}

/// The same for complex leaves.
pub fn join_parts<'g, T>(
    graph: &'g Graph,
    paths: &[Path<T>],
    leaf: &dyn Fn(&T) -> Option<Parts<Node<'g>>>,
) -> Option<Parts<Node<'g>>> {
    let re = join(graph, paths, &|outcome| Some(leaf(outcome)?.re))?;
    Some(Parts { re, im: join(graph, paths, &|outcome| Some(leaf(outcome)?.im))? })
}
