//! Deals the layers of tiles to workers, so that all finish together.
//!
//! A layer is a row in 2D and a plane in 3D. Each worker begins with an equal run of them, the same every time
//! and so in its cache. One that has finished takes the far half of what another has left.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::state::{Cells, Layout};
use super::tiles::{Extremes, Tile};
use crate::simd::FlushDenormals;

/// Beginning in the middle of a tile costs about as much as this many layers.
const RESTART: usize = 2;

/// Its workers run with denormals flushed.
pub struct Team<W> {
    workers: Vec<W>,
    tiles: Vec<Tile>,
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

/// Consecutive layers of one tile. They end with the tile, or where another worker has taken over.
pub struct Layers<'a> {
    pub tile: &'a Tile,
    axis: usize,
    hand: &'a Hand,
    numbers: Range<usize>,
}

impl Layers<'_> {
    /// Up to `most` further layers, as a box of cells.
    pub fn take(&mut self, most: usize) -> Option<Tile> {
        let taken = self.hand.take(|held| {
            let end = held.end.min(self.numbers.end).min(held.start + most);
            [held.start..end, end..held.end]
        })?;
        let (mut cells, first) = (self.tile.0.clone(), self.tile.0[self.axis].start + taken.start - self.numbers.start);
        cells[self.axis] = first..first + taken.len();
        Some(Tile(cells))
    }
}

impl<W: Send> Team<W> {
    pub fn new(
        layout: &Layout,
        boxes: &[Cells],
        widest: usize,
        workers: usize,
        hire: impl Fn(&[Tile]) -> W,
    ) -> Team<W> {
        let tiles: Vec<Tile> = boxes.iter().flat_map(|cells| Tile::split(cells, widest, workers)).collect();
        let (axis, mut firsts) = (if layout.shape[2] > 1 { 2 } else { 1 }, vec![0]);
        for (index, tile) in tiles.iter().enumerate() {
            firsts.push(firsts[index] + tile.0[axis].len());
        }
        assert!(u32::try_from(firsts[tiles.len()]).is_ok(), "no memory holds so many layers");
        let workers: Vec<W> = (0..workers.min(firsts[tiles.len()])).map(|_| hire(&tiles)).collect();
        Team { hands: workers.iter().map(|_| Hand::default()).collect(), workers, tiles, axis, firsts }
    }

    /// Whether writing the tiles also fills the padding of the rows.
    pub fn pads_rows(&self, layout: &Layout) -> bool {
        self.tiles.iter().all(|tile| tile.spans(layout))
    }

    /// Runs `work`, which must take all the layers that it is offered, until each layer is done once.
    pub fn run(&mut self, work: impl Fn(&mut W, Layers) -> Extremes + Sync) -> Extremes {
        let Team { workers, tiles, axis, firsts, hands } = self;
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
        share(workers, 0, &|worker, member| {
            let (hand, mut found, _flush) = (&hands[member], Extremes::NONE, FlushDenormals::begin());
            loop {
                let held = hand.held();
                if !held.is_empty() {
                    let index = firsts.partition_point(|&first| first <= held.start) - 1;
                    let layers =
                        Layers { tile: &tiles[index], axis: *axis, hand, numbers: firsts[index]..firsts[index + 1] };
                    found = found.merge(work(worker, layers));
                } else if let Some(taken) = (1..count).find_map(|step| split(&hands[(member + step) % count])) {
                    hand.fill(taken);
                } else {
                    return found;
                }
            }
        })
    }

    /// Runs `work` once for each worker.
    pub fn each(&mut self, work: impl Fn(&mut W) -> Extremes + Sync) -> Extremes {
        share(&mut self.workers, 0, &|worker, _| {
            let _flush = FlushDenormals::begin();
            work(worker)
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
