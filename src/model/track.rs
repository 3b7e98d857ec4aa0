//! A partial from its birth to its death.

use std::fmt;
use std::sync::Arc;

use super::segment::{self, Segment};
use super::{InvalidData, Peak, Region, Span};

/// Names a track within its analysis. Edits and saving keep it. It is under 2⁵³.
///
/// ```
/// # use indri::{Analysis, Peak, Track, TrackId};
/// let analysis = Analysis::new(vec![Track::new(TrackId(7), 0, vec![Peak::default()])?])?;
/// assert!(analysis.track(TrackId(7)).is_some() && analysis.track(TrackId(1)).is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TrackId(pub u64);

impl TrackId {
    /// The largest id: the last whole number that JSON and spreadsheets hold exactly.
    pub(crate) const MAX: Self = Self((1 << 53) - 1);
}

impl fmt::Display for TrackId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Equal for the tracks of one partial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PartialKey([u64; 2]);

/// One or more peaks at rising times, in one channel. Clones share the peaks.
///
/// ```
/// # use indri::{Peak, Track, TrackId};
/// let peaks = vec![Peak::new(0.0, 400.0, 0.5, 0.0), Peak::new(2.0, 500.0, 0.0, 0.0)];
/// let glide = Track::new(TrackId(1), 0, peaks)?;
/// assert_eq!(glide.at(1.0).map(|peak| (peak.frequency, peak.amplitude)), Some((450.0, 0.25)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    id: TrackId,
    channel: usize,
    body: Arc<Body>,
}

/// The peaks, with the facts that would otherwise take a pass over them.
#[derive(Debug, PartialEq)]
struct Body {
    peaks: Box<[Peak]>,
    extent: Region,
    loudest: f32,
    is_noisy: bool,
}

impl Track {
    /// Makes a track in `channel`, counted from 0.
    ///
    /// Fails if there is no peak, the times do not rise, or a value is beyond Indri's limits.
    pub fn new(id: TrackId, channel: usize, peaks: Vec<Peak>) -> Result<Self, InvalidData> {
        let named = |cause: String| InvalidData(format!("track {id}: {cause}"));
        let (Some(first), Some(last)) = (peaks.first(), peaks.last()) else {
            return Err(named("it has no peaks".into()));
        };
        if id > TrackId::MAX {
            return Err(named(format!("an id must be at most {}", TrackId::MAX)));
        }
        let mut frequency = Span::new(first.frequency, first.frequency);
        let mut loudest = 0f32;
        let mut before = f64::NEG_INFINITY;
        for peak in &peaks {
            peak.validate().map_err(|cause| named(cause.0))?;
            if peak.time <= before {
                return Err(named(format!("times must rise, but {} s follows {before} s", peak.time)));
            }
            frequency = frequency.union(Span::new(peak.frequency, peak.frequency));
            loudest = loudest.max(peak.amplitude);
            before = peak.time;
        }
        let extent = Region { time: Span::new(first.time, last.time), frequency };
        let is_noisy = peaks.iter().any(|peak| peak.bandwidth > 0.0);
        Ok(Self { id, channel, body: Arc::new(Body { peaks: peaks.into(), extent, loudest, is_noisy }) })
    }

    /// Its name within its analysis.
    pub fn id(&self) -> TrackId {
        self.id
    }

    /// Its channel, counted from 0.
    pub fn channel(&self) -> usize {
        self.channel
    }

    /// Its peaks: never empty, and at rising times.
    #[inline(always)]
    pub fn peaks(&self) -> &[Peak] {
        &self.body.peaks
    }

    /// The times of its first and last peaks.
    #[inline(always)]
    pub fn span(&self) -> Span {
        self.body.extent.time
    }

    /// The time from the first peak of any of `tracks` to the last.
    pub(crate) fn span_of<'a>(tracks: impl IntoIterator<Item = &'a Self>) -> Option<Span> {
        tracks.into_iter().map(Self::span).reduce(Span::union)
    }

    /// The largest amplitude among its peaks.
    pub fn loudest(&self) -> f32 {
        self.body.loudest
    }

    /// The first peak that has the largest amplitude.
    pub(crate) fn loudest_peak(&self) -> &Peak {
        self.peaks().iter().find(|peak| peak.amplitude == self.loudest()).expect("a track has a peak")
    }

    /// Its state at `time`, interpolated as it sounds, or `None` outside its span.
    pub fn at(&self, time: f64) -> Option<Peak> {
        if !self.span().contains(time) {
            return None;
        }
        let peaks = self.peaks();
        let index = segment::locate(peaks, time, 0);
        let from = &peaks[index - 1];
        Some(match peaks.get(index) {
            Some(to) if from.time < time => {
                from.towards(to, time).with_turns(Segment::between(from, to).turns_at(time))
            }
            _ => *from,
        })
    }

    /// Tracks in different channels that are born at one time and frequency are one partial.
    pub(crate) fn partial(&self) -> PartialKey {
        PartialKey([self.peaks()[0].time, self.peaks()[0].frequency].map(f64::to_bits))
    }

    /// Whether any of its peaks has a bandwidth.
    pub(crate) fn is_noisy(&self) -> bool {
        self.body.is_noisy
    }

    pub(crate) fn frequencies(&self) -> Span {
        self.body.extent.frequency
    }

    pub(crate) fn with_id(self, id: TrackId) -> Self {
        Self { id, ..self }
    }

    pub(crate) fn in_channel(self, channel: usize) -> Self {
        Self { channel, ..self }
    }

    pub(crate) fn with_peaks(&self, peaks: Vec<Peak>) -> Result<Self, InvalidData> {
        Self::new(self.id, self.channel, peaks)
    }

    /// Whether no edit lies between this track and `other`.
    pub(crate) fn shares_peaks_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.body, &other.body)
    }

    /// The peaks within `time` and the neighbour on each side, which together draw the track there.
    pub(crate) fn peaks_around(&self, time: Span) -> &[Peak] {
        let peaks = self.peaks();
        let first = peaks.partition_point(|peak| peak.time <= time.start).saturating_sub(1);
        let last = peaks.partition_point(|peak| peak.time < time.end).clamp(first, peaks.len() - 1);
        &peaks[first..=last]
    }

    /// Its peaks, and one more at each of `times` that it has none close to.
    pub(crate) fn with_peaks_at(&self, times: impl Iterator<Item = f64>) -> Vec<Peak> {
        /// A time this close to a peak is on it.
        const CLOSE_SECONDS: f64 = 1e-5;

        let is_new = |&time: &f64| (self.peaks()[self.nearest_peak(time)].time - time).abs() > CLOSE_SECONDS;
        let mut peaks: Vec<Peak> = times.filter(is_new).filter_map(|time| self.at(time)).collect();
        peaks.extend(self.peaks());
        peaks.sort_by(|a, b| a.time.total_cmp(&b.time));
        peaks
    }

    /// Its peaks, with more between them where they are further apart than `spacing` gives for their time.
    pub(crate) fn subdivided(&self, spacing: impl Fn(f64) -> f64) -> Vec<Peak> {
        /// Gaps count as a little shorter, so that one which is `spacing` but for rounding is not halved.
        const SLACK: f64 = 0.999;

        let mut peaks = vec![self.peaks()[0]];
        for [from, to] in self.peaks().array_windows() {
            let time = Span::new(from.time, to.time);
            let widest = spacing(from.time).min(spacing(to.time));
            let count = (SLACK * time.length() / widest).ceil() as u32;
            let between =
                |time: f64| from.towards(to, time).with_turns(Segment::between(from, to).turns_at(time));
            peaks.extend((1..count).map(|piece| between(time.at(f64::from(piece) / f64::from(count)))));
            peaks.push(*to);
        }
        peaks
    }

    /// The position of the peak that is nearest to `time`.
    pub(crate) fn nearest_peak(&self, time: f64) -> usize {
        let peaks = self.peaks();
        let next = peaks.partition_point(|peak| peak.time < time).min(peaks.len() - 1);
        next - usize::from(next > 0 && time - peaks[next - 1].time < peaks[next].time - time)
    }

    /// Its frequency, weighted by the energy of its peaks.
    pub(crate) fn mean_hz(&self) -> f64 {
        // The tiny addend gives a silent track the plain mean.
        let weight = |peak: &Peak| f64::from(peak.amplitude).powi(2) + 1e-100;
        let total: f64 = self.peaks().iter().map(weight).sum();
        self.peaks().iter().map(|peak| weight(peak) / total * peak.frequency).sum()
    }

    /// Whether any of the line through its peaks lies in `region`.
    pub(crate) fn touches(&self, region: &Region) -> bool {
        if !self.span().overlaps(region.time) || !self.frequencies().overlaps(region.frequency) {
            return false;
        }
        // The line is continuous, so it touches the band if its range within the time span does.
        let ends = [region.time.start, region.time.end].map(|time| self.at(self.span().clamp(time)));
        let inner = self.peaks_around(region.time).iter().filter(|peak| region.time.contains(peak.time));
        (ends.iter().flatten().chain(inner))
            .map(|peak| Span::new(peak.frequency, peak.frequency))
            .reduce(Span::union)
            .is_some_and(|range| range.overlaps(region.frequency))
    }
}
