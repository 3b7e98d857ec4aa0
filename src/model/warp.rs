//! A change of the pace of time.

use super::{Curve, Span};

/// A changing pace is followed in this many legs between two points of its curve. More are smoother, and slower.
const LEGS_PER_SEGMENT: u32 = 32;

/// A piecewise linear map that gives each old time its new one. It always rises.
#[derive(Clone, Debug)]
pub struct Warp(Vec<Leg>);

/// A straight piece of a warp, from `old` until the next leg. The first also holds before its start.
#[derive(Clone, Copy, Debug)]
struct Leg {
    old: f64,
    new: f64,
    factor: f64,
}

impl Warp {
    pub fn delay(seconds: f64) -> Self {
        Self(vec![Leg { old: 0.0, new: seconds, factor: 1.0 }])
    }

    /// Each moment from `origin` on lasts `factor` times as long. Between its points the factor moves by
    /// equal ratios.
    pub fn stretch(origin: f64, factor: &Curve) -> Self {
        if let Some(factor) = factor.constant() {
            return Self(vec![Leg { old: origin, new: origin, factor }]);
        }
        let octaves = factor.mapped(|[time, factor]| [time, factor.log2()]);
        Self::paced(origin, factor, &[], |time| octaves.at(time).exp2())
    }

    /// Stretches from `origin` on, by a `factor` that changes with `curve`, and at `corners`.
    pub fn paced(origin: f64, curve: &Curve, corners: &[f64], factor: impl Fn(f64) -> f64) -> Self {
        let starts = curve.points().windows(2).flat_map(|pair| {
            let segment = Span::new(pair[0][0], pair[1][0]);
            (0..=LEGS_PER_SEGMENT).map(move |leg| segment.at(f64::from(leg) / f64::from(LEGS_PER_SEGMENT)))
        });
        let mut times: Vec<f64> =
            starts.chain(corners.iter().copied()).filter(|&time| time > origin).collect();
        times.push(origin);
        times.sort_by(f64::total_cmp);
        times.dedup();
        let mut new = origin;
        let leg = |(index, &old): (usize, &f64)| {
            let end = times.get(index + 1).copied().unwrap_or(old + 1.0);
            let leg = Leg { old, new, factor: factor(old.midpoint(end)) };
            new += leg.factor * (end - old);
            leg
        };
        Self(times.iter().enumerate().map(leg).collect())
    }

    /// Goes through pairs of an old and a new time, and beyond them at natural pace. A pair that would turn
    /// time back is passed over.
    pub fn through(pairs: impl IntoIterator<Item = [f64; 2]>) -> Self {
        /// No leg is shorter in either time, so that every factor and its inverse are finite.
        const LEAST_SECONDS: f64 = 1e-6;

        let mut legs: Vec<Leg> = Vec::new();
        for [old, new] in pairs {
            match legs.last_mut() {
                Some(last) if old < last.old + LEAST_SECONDS || new < last.new + LEAST_SECONDS => continue,
                Some(last) => last.factor = (new - last.new) / (old - last.old),
                None => legs.push(Leg { old: old - 1.0, new: new - 1.0, factor: 1.0 }),
            }
            legs.push(Leg { old, new, factor: 1.0 });
        }
        if legs.is_empty() { Self::delay(0.0) } else { Self(legs) }
    }

    /// This warp, except that each of `kept` lasts as long as it did. They are in order, and each is a
    /// moment, which lands where it would have, with the time around it. That is shortened if there is no room.
    pub fn sparing(&self, whole: Span, kept: &[(f64, Span)]) -> Self {
        /// Each takes at most this share of the way to its neighbour. Under a half, that leaves time between them.
        const ROOM: f64 = 0.35;

        /// The time that a kept span gains or loses is made up within this many times its reach, if there is room.
        const CATCHING_UP: f64 = 3.0;

        let kept: Vec<_> = kept.iter().filter(|(moment, _)| whole.contains(*moment)).collect();
        let moments: Vec<f64> =
            [whole.start].into_iter().chain(kept.iter().map(|kept| kept.0)).chain([whole.end]).collect();
        // This gives the two pairs on one side of a moment: where its span ends, and where that has been made up.
        let side = |moment: f64, reach: f64, neighbour: f64| {
            let gap = self.at(neighbour) - self.at(moment);
            let room = ROOM * gap.abs().min((neighbour - moment).abs());
            let offset = reach.clamp(-room, room);
            let edge = [self.at(moment + offset), self.at(moment) + offset];
            let reached = (edge[0] - self.at(moment)).abs().max(offset.abs());
            let made_up = self.at(moment) + (CATCHING_UP * reached).min(0.5 * gap.abs()).copysign(gap);
            [edge, [made_up; 2]]
        };
        let spared = kept.iter().zip(moments.windows(3)).flat_map(|(&&(moment, around), near)| {
            let [start, before] = side(moment, around.start - moment, near[0]);
            let [end, after] = side(moment, around.end - moment, near[2]);
            [before, start, end, after]
        });
        let [start, end] = [whole.start, whole.end].map(|time| [self.at(time); 2]);
        self.then(&Self::through([start].into_iter().chain(spared).chain([end])))
    }

    /// This warp followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        let back = self.inverse();
        let mut times: Vec<f64> = self.corners().chain(next.corners().map(|time| back.at(time))).collect();
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later - *earlier < 1e-9);
        let leg = |(index, &old): (usize, &f64)| {
            let inside = old.midpoint(times.get(index + 1).copied().unwrap_or(old + 1.0));
            Leg {
                old,
                new: next.at(self.at(old)),
                factor: self.factor(inside) * next.factor(self.at(inside)),
            }
        };
        Self(times.iter().enumerate().map(leg).collect())
    }

    pub fn inverse(&self) -> Self {
        Self(self.0.iter().map(|leg| Leg { old: leg.new, new: leg.old, factor: 1.0 / leg.factor }).collect())
    }

    /// The old times at which the pace changes.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|leg| leg.old)
    }

    /// Those of them that lie in `span`.
    pub fn corners_within(&self, span: Span) -> impl Iterator<Item = f64> {
        let later = &self.0[self.0.partition_point(|leg| leg.old < span.start)..];
        later.iter().map(|leg| leg.old).take_while(move |&time| time <= span.end)
    }

    fn leg(&self, time: f64) -> &Leg {
        &self.0[self.0.partition_point(|leg| leg.old <= time).saturating_sub(1)]
    }

    pub fn at(&self, time: f64) -> f64 {
        let leg = self.leg(time);
        leg.new + (time - leg.old) * leg.factor
    }

    /// How many times as long the moment at `time` lasts.
    pub fn factor(&self, time: f64) -> f64 {
        self.leg(time).factor
    }
}
