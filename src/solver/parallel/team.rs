//! Deals the layers of tiles to workers, so that all finish together.
//!
//! A layer is a row in 2D and a plane in 3D. Each worker begins with an equal run of them, the same every time
//! and so in its cache. One that has finished takes the far half of what another has left.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::schemes::{Cells, Extremes, Layers, Layout, Tile};
use crate::simd::FlushDenormals;

/// Beginning in the middle of a tile costs about as much as this many layers.
const RESTART: usize = 2;

/// Its workers run with denormals flushed.
pub struct Team {
    pub tiles: Vec<Tile>,
    /// The axis along which layers are stacked.
    axis: usize,
    /// Layers are numbered through all tiles. These are the first of each, and their count.
    firsts: Vec<usize>,
    hands: Vec<Hand>,
}

/// The layers that a worker has yet to do, on cache lines of their own.
#[derive(Default)]
#[repr(align(128))]
struct Hand(AtomicU64);

impl Hand {
    fn pack(layers: Range<usize>) -> u64 {
        (layers.end as u64) << 32 | layers.start as u64
    }

    fn unpack(word: u64) -> Range<usize> {
        word as u32 as usize..(word >> 32) as usize
    }

    /// Only for a hand that is empty, and so of no interest to others.
    fn fill(&self, layers: Range<usize>) {
        self.0.store(Hand::pack(layers), Relaxed);
    }

    fn held(&self) -> Range<usize> {
        Hand::unpack(self.0.load(Relaxed))
    }

    /// Takes the first of the two parts that `split` makes, unless it is empty, and leaves the second.
    fn take(&self, split: impl Fn(Range<usize>) -> [Range<usize>; 2]) -> Option<Range<usize>> {
        let rest = |word: u64| {
            let [taken, left] = split(Hand::unpack(word));
            (!taken.is_empty()).then(|| Hand::pack(left))
        };
        let [taken, _] = split(Hand::unpack(self.0.fetch_update(Relaxed, Relaxed, rest).ok()?));
        Some(taken)
    }
}

/// What is left of one tile in a hand.
struct Dealt<'a> {
    tile: &'a Tile,
    axis: usize,
    hand: &'a Hand,
    numbers: Range<usize>,
}

impl Layers for Dealt<'_> {
    fn tile(&self) -> &Tile {
        self.tile
    }

    fn take(&mut self, most: usize) -> Option<Tile> {
        let taken = self.hand.take(|held| {
            let end = held.end.min(self.numbers.end).min(held.start + most);
            [held.start..end, end..held.end]
        })?;
        let (mut cells, first) = (self.tile.0.clone(), self.tile.0[self.axis].start + taken.start - self.numbers.start);
        cells[self.axis] = first..first + taken.len();
        Some(Tile(cells))
    }
}

impl Team {
    pub fn new(layout: &Layout, boxes: &[Cells], widest: usize, workers: usize) -> Team {
        let tiles: Vec<Tile> = boxes.iter().flat_map(|cells| Tile::split(cells, widest, workers)).collect();
        let (axis, mut firsts) = (if layout.shape[2] > 1 { 2 } else { 1 }, vec![0]);
        for (index, tile) in tiles.iter().enumerate() {
            firsts.push(firsts[index] + tile.0[axis].len());
        }
        assert!(u32::try_from(firsts[tiles.len()]).is_ok(), "no memory holds so many layers");
        Team { hands: (0..workers.min(firsts[tiles.len()])).map(|_| Hand::default()).collect(), tiles, axis, firsts }
    }

    pub fn members(&self) -> usize {
        self.hands.len()
    }

    /// See [`Crew::sweep`].
    pub fn run(&mut self, work: &(impl Fn(usize, &mut dyn Layers) -> Extremes + Sync + ?Sized)) -> Extremes {
        let Team { tiles, axis, firsts, hands } = self;
        let (total, count) = (firsts[tiles.len()], hands.len());
        for (member, hand) in hands.iter().enumerate() {
            hand.fill(member * total / count..(member + 1) * total / count);
        }
        let restart = if total > tiles.len() { RESTART } else { 0 };
        let split = |other: &Hand| {
            other.take(|held| {
                let middle = held.end - held.len().saturating_sub(restart).div_ceil(2);
                [middle..held.end, held.start..middle]
            })
        };
        share(&mut vec![(); count], 0, &|(), member| {
            let (hand, mut found, _flush) = (&hands[member], Extremes::NONE, FlushDenormals::begin());
            loop {
                let held = hand.held();
                if !held.is_empty() {
                    let index = firsts.partition_point(|&first| first <= held.start) - 1;
                    let layers = &mut Dealt {
                        tile: &tiles[index],
                        axis: *axis,
                        hand,
                        numbers: firsts[index]..firsts[index + 1],
                    };
                    found = found.merge(work(member, layers));
                } else if let Some(taken) = (1..count).find_map(|step| split(&hands[(member + step) % count])) {
                    hand.fill(taken);
                } else {
                    return found;
                }
            }
        })
    }
}

/// One fork and join, if there are several workers. `work` also gets each one's number, counted from `first`.
pub fn share<W: Send>(workers: &mut [W], first: usize, work: &(impl Fn(&mut W, usize) -> Extremes + Sync)) -> Extremes {
    match workers {
        [] => return Extremes::NONE,
        [worker] => return work(worker, first),
        _ => {}
    }
    let (low, high) = workers.split_at_mut(workers.len() / 2);
    let middle = first + low.len();
    let (low, high) = rayon::join(|| share(low, first, work), || share(high, middle, work));
    low.merge(high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schemes::{index_in, rows_of};

    #[test]
    fn a_team_does_each_row_once_however_uneven_its_workers_are() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
        for shape in [[9000, 1, 1], [1100, 97, 1], [20, 37, 29], [600, 2, 2]] {
            let layout = Layout::whole(shape, 1);
            let mut team = Team::new(&layout, &[layout.cells()], 512, 4);
            let counts = std::sync::Mutex::new(vec![0; shape.iter().product()]);
            pool.install(|| {
                team.run(&|_, layers: &mut dyn Layers| {
                    while let Some(layer) = layers.take(1) {
                        // Whoever has the first rows is slow, so the others take them over.
                        let slow = layer.0[0].start == 0 && layer.0[1].start < 16;
                        std::thread::sleep(std::time::Duration::from_micros(if slow { 500 } else { 0 }));
                        for row in rows_of(&layer.0) {
                            let first = index_in(&layout.cells(), row);
                            counts.lock().unwrap()[first..][..layer.0[0].len()]
                                .iter_mut()
                                .for_each(|count| *count += 1);
                        }
                    }
                    Extremes::NONE
                })
            });
            assert!(counts.into_inner().unwrap().iter().all(|&count| count == 1), "{shape:?}");
        }
    }
}
