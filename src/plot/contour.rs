//! Level lines by marching squares.

/// The segments of one level of a table, in fractional indices.
pub fn segments(size: [usize; 2], value: impl Fn(usize, usize) -> f64, level: f64) -> Vec<[[f64; 2]; 2]> {
    let mut segments = Vec::new();
    for (i, j) in (1..size[0]).flat_map(|i| (1..size[1]).map(move |j| (i, j))) {
        let corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)];
        let heights = corners.map(|(i, j)| value(i, j) - level);
        let crossing = |from: usize| {
            let to = (from + 1) % 4;
            let between =
                |a: usize, b: usize| a as f64 + (b as f64 - a as f64) * heights[from] / (heights[from] - heights[to]);
            ((heights[from] < 0.0) != (heights[to] < 0.0))
                .then(|| [between(corners[from].0, corners[to].0), between(corners[from].1, corners[to].1)])
        };
        let mut crossings = (0..4).filter_map(crossing);
        while let (Some(from), Some(to)) = (crossings.next(), crossings.next()) {
            segments.push([from, to]);
        }
    }
    segments
}
