//! Adaptive interpolation: a costly function at many points, from few calls.
//!
//! A script's function costs microseconds a call, and the ones that engineers write are mostly
//! power laws with a few corners. So the function is interpolated between logarithms wherever a
//! test at the middle of a span allows, and called at every point where it does not. A corner or a
//! step is therefore followed exactly, and the cost never exceeds one call a point.

/// The spans that are tested whatever the function looks like. A feature that lies wholly between
/// the ends and the middle of one of them can go unseen.
const FIRST_SPANS: usize = 8;

/// A function's values at some points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tabulated {
    /// A value for each point, in the order given.
    pub values: Vec<f64>,
    /// The largest relative error seen in a span that was then interpolated.
    pub error: f64,
    /// How often the function was called.
    pub calls: usize,
}

/// The values of `function` at `points`, which may come in any order, to a relative `tolerance`.
///
/// Interpolation needs positive points and values; elsewhere the function is called, except across
/// a span whose ends and middle are all zero.
pub fn tabulate<E>(
    points: &[f64],
    tolerance: f64,
    function: impl FnMut(f64) -> Result<f64, E>,
) -> Result<Tabulated, E> {
    let mut nodes = points.to_vec();
    nodes.sort_by(f64::total_cmp);
    nodes.dedup_by(|a, b| a.total_cmp(b).is_eq());
    let logs = nodes.iter().map(|node| node.ln()).collect();
    let values = vec![0.0; nodes.len()];
    let mut table = Table { nodes, logs, values, function, tolerance, error: 0.0, calls: 0 };
    table.fill()?;
    let value_at = |point: &f64| {
        table.values[table.nodes.partition_point(|node| node.total_cmp(point).is_lt())]
    };
    let values = points.iter().map(value_at).collect();
    Ok(Tabulated { values, error: table.error, calls: table.calls })
}

struct Table<F> {
    nodes: Vec<f64>,
    logs: Vec<f64>,
    values: Vec<f64>,
    function: F,
    tolerance: f64,
    error: f64,
    calls: usize,
}

impl<E, F: FnMut(f64) -> Result<f64, E>> Table<F> {
    fn fill(&mut self) -> Result<(), E> {
        let Some(last) = self.nodes.len().checked_sub(1) else { return Ok(()) };
        let mut ends: Vec<usize> = (0..=FIRST_SPANS).map(|i| i * last / FIRST_SPANS).collect();
        ends.dedup();
        ends.iter().try_for_each(|end| self.call(*end))?;
        ends.windows(2).try_for_each(|span| self.refine(span[0], span[1]))
    }

    fn call(&mut self, at: usize) -> Result<(), E> {
        self.calls += 1;
        self.values[at] = (self.function)(self.nodes[at])?;
        Ok(())
    }

    fn refine(&mut self, low: usize, high: usize) -> Result<(), E> {
        if high - low < 2 {
            return Ok(());
        }
        let centre = self.logs[low].midpoint(self.logs[high]);
        let inside = self.logs[low + 1..high - 1].partition_point(|log| *log < centre);
        let middle = low + 1 + inside;
        self.call(middle)?;
        if [low, middle, high].iter().all(|at| self.values[*at] == 0.0) {
            return Ok(());
        }
        // A test close to one end says little of the rest, so its error is scaled to the centre.
        let along = self.along(low, high, middle);
        let miss = (self.between(low, high, middle) / self.values[middle]).ln().abs();
        let error = miss / (2.0 * along.min(1.0 - along));
        if error <= self.tolerance {
            self.error = self.error.max(error);
            for (from, to) in [(low, middle), (middle, high)] {
                (from + 1..to).for_each(|at| self.values[at] = self.between(from, to, at));
            }
            return Ok(());
        }
        self.refine(low, middle)?;
        self.refine(middle, high)
    }

    fn along(&self, low: usize, high: usize, at: usize) -> f64 {
        (self.logs[at] - self.logs[low]) / (self.logs[high] - self.logs[low])
    }

    fn between(&self, low: usize, high: usize, at: usize) -> f64 {
        self.values[low] * (self.values[high] / self.values[low]).powf(self.along(low, high, at))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::logspace;

    fn of(points: &[f64], function: fn(f64) -> f64) -> Tabulated {
        tabulate(points, 1e-3, |x| Ok::<_, ()>(function(x))).unwrap()
    }

    #[test]
    fn a_power_law_takes_few_calls() {
        let points: Vec<f64> = logspace(100.0, 0.01, 5000).collect();
        let table = of(&points, |x| x.powf(-2.5));
        assert_eq!(table.calls, 2 * FIRST_SPANS + 1);
        assert!((table.values[0] / 1e-5 - 1.0).abs() < 1e-12);
    }

    #[test]
    fn corners_steps_curves_and_zeros_stay_within_the_stated_error() {
        let points: Vec<f64> = logspace(0.1, 50.0, 3000).collect();
        let functions: [fn(f64) -> f64; 4] = [
            |x| x.powf(-0.7).max(x / 9.0),
            |x| if x < 3.3 { 1.0 } else { 4.0 / x },
            |x| 2.0 + x.ln().sin(),
            |x| (7.0 - x).max(0.0),
        ];
        for function in functions {
            let table = of(&points, function);
            assert!(table.error <= 1e-3 && table.calls < 400, "{} calls", table.calls);
            for (x, value) in points.iter().zip(&table.values) {
                assert!((value - function(*x)).abs() <= (table.error + 1e-12) * value, "at {x}");
            }
        }
    }

    #[test]
    fn repeated_points_share_a_call_and_errors_come_back() {
        assert_eq!(of(&[2.0, 0.0, 2.0], |x| x + 1.0).values, [3.0, 1.0, 3.0]);
        assert_eq!(of(&[2.0, 2.0], |x| x).calls, 1);
        assert_eq!(of(&[], |x| x).calls, 0);
        assert_eq!(tabulate(&[1.0], 1e-3, |_| Err("no")), Err("no"));
    }
}
