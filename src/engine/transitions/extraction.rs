//! Cuts components out of an analysis.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::roles::{Passage, Role, UNDER_FUNDAMENTAL, mean_ratio};
use crate::model::edit::{Edit, distinct};
use crate::model::layers::noise::bands;
use crate::model::layers::{Clip, Clips, Noise, Remainder};
use crate::model::library::{Component, Entry, Facts, Kind, Piece};
use crate::model::limits::within;
use crate::model::mono::mono;
use crate::model::notes::slices::{PitchLine, Slices, harmonic};
use crate::model::notes::{Bow, Note, SHORTEST_SECONDS, Side, Transition, strongest_pitch};
use crate::model::units::{hz_from_pitch, rounded};
use crate::model::{Analysis, Header, InvalidData, Peak, Selection, Span, Track};

/// A track that is cut fades over this long, so that a component does not click when it is played alone.
const EDGE_SECONDS: f64 = 0.004;
/// One that is joined across both notes passes from the release to the attack within this of the boundary.
const HANDOVER_SECONDS: f64 = 0.008;
/// A lingering track that has to be cut short fades over this long.
const DYING_SECONDS: f64 = 0.06;
const SUSTAIN_SECONDS: [f64; 2] = [0.03, 3.0];
/// Of one recording's sustains at one pitch, so many of the longest are kept.
const SUSTAIN_TAKES: usize = 3;
/// A release with less time after it was cut off by the end of the recording.
const SHORTEST_TAIL_SECONDS: f64 = 0.02;
/// No fade, for [`faded`].
const NEVER: [Span; 2] = [Span { start: -1.0, end: -1.0 }, Span { start: f64::MAX, end: f64::MAX }];

/// A half of a transition that the user has marked out.
#[derive(Clone, Debug, PartialEq)]
pub struct HandPicked {
    pub piece: Piece,
    /// The transition region. Its middle is the change of note.
    pub region: Span,
    pub pitches: [f64; 2],
    pub bow: Bow,
}

impl HandPicked {
    /// The part of `region` that lies within the sound, if that is long enough.
    pub fn checked_region(region: Span, analysis: &Analysis) -> Result<Span, InvalidData> {
        let [start, end] = [region.start, region.end].map(|time| time.clamp(0.0, analysis.duration()));
        within(
            "the region's length in the sound",
            rounded(end - start, 6),
            2.0 * SHORTEST_SECONDS..=SUSTAIN_SECONDS[1],
            "s",
        )?;
        Ok(Span::new(start, end))
    }

    /// The pitch that stands out around the start of `region`, and around its end.
    pub fn pitches_around(region: Span, analysis: &Analysis) -> [Option<f64>; 2] {
        let sides =
            [Span::new(region.start - 0.05, region.at(0.25)), Span::new(region.at(0.75), region.end + 0.05)];
        sides.map(|time| strongest_pitch(&Slices::of(analysis, time)).map(|pitch| rounded(pitch, 2)))
    }
}

/// An analysis that entries are taken from.
pub struct Extractor {
    analysis: Analysis,
    source: String,
    checksum: u32,
}

impl Extractor {
    /// `name` stands for the source if the analysis has no recording.
    pub fn new(analysis: &Analysis, name: &str) -> Result<Self, InvalidData> {
        let recording = analysis.header().source.as_ref();
        let source = recording
            .and_then(|source| source.path.file_name())
            .map_or(name.into(), |name| name.to_string_lossy());
        let checksum = recording.and_then(|source| source.checksum).unwrap_or_else(|| {
            let mut sum = crc32fast::Hasher::new();
            analysis
                .tracks()
                .iter()
                .flat_map(Track::peaks)
                .for_each(|peak| sum.update(&peak.frequency.to_le_bytes()));
            sum.finalize()
        });
        Ok(Self { analysis: mono(analysis)?, source: source.replace(char::is_control, " "), checksum })
    }

    /// An extractor of no tracks but the selected, whose entries have the source of the whole.
    pub fn of_selection(analysis: &Analysis, selection: &Selection, name: &str) -> Result<Self, InvalidData> {
        let kept = Edit::Keep.apply(analysis, selection).map_err(|cause| InvalidData(cause.to_string()))?;
        let kept = kept.analysis.with_remainder(analysis.remainder().clone())?;
        Ok(Self { analysis: mono(&kept)?, ..Self::new(analysis, name)? })
    }

    /// Every transition, attack and release of the notes, and their best sustains.
    pub fn entries(&self) -> Vec<Entry> {
        let notes = self.analysis.notes();
        let around = |index: usize| {
            let opening = match Transition::into_note(notes, index) {
                Some(transition) => self.transition(transition),
                None => self.passage(Kind::Attack, None, Passage::from_silence(notes, index)),
            };
            let is_let_go = Transition::into_note(notes, index + 1).is_none()
                && notes[index].end + SHORTEST_TAIL_SECONDS < self.analysis.duration();
            [
                Some(opening),
                is_let_go.then(|| self.passage(Kind::Release, None, Passage::into_silence(notes, index))),
            ]
        };
        let passages = (0..notes.len()).into_par_iter().flat_map_iter(around).flatten();
        passages.chain(self.steady_parts().into_par_iter().map(|steady| self.sustain(steady))).collect()
    }

    pub fn transition(&self, transition: Transition) -> Entry {
        self.passage(
            Kind::Transition,
            Some(transition.join.bow),
            Passage::between(transition, self.analysis.notes()),
        )
    }

    /// The roles of the tracks in `transition`. Each track stands for its partial in every channel.
    pub fn roles(&self, transition: Transition) -> Vec<Role> {
        Passage::between(transition, self.analysis.notes()).roles(&self.analysis)
    }

    /// All the tracks as one half of a transition. They are trimmed at the region's steady end alone.
    pub fn hand_picked(&self, picked: &HandPicked) -> Result<Entry, InvalidData> {
        let HandPicked { piece, region, pitches, bow } = *picked;
        let (time, is_release) = (region.at(0.5), piece == Piece::Release);
        let half = Span::new(time, if is_release { region.start } else { region.end });
        let note = Note::new(half, pitches[usize::from(!is_release)]);
        let line = PitchLine::of(&self.analysis, &note, half);
        let latest = if is_release { time + SUSTAIN_SECONDS[1] } else { region.end };
        let cut = |track: &Track| {
            let number = mean_ratio(track, &line, half).and_then(harmonic).map(|(number, _)| number);
            faded(track, rising_to(region.start), falling_from(latest), number)
        };
        let tracks = self.analysis.tracks_during(Span::new(region.start, latest)).filter_map(cut);
        let is_labelled = |track: &Track| track.peaks()[0].label > 0;
        let tracks: Vec<Track> = tracks.collect();
        if !tracks.iter().any(is_labelled) {
            return Err(InvalidData(format!(
                "no selected track is a harmonic of {} in the region",
                note.name()
            )));
        }
        let handover = Span::new(time, time).widened(HANDOVER_SECONDS);
        let fades = if is_release {
            [rising_to(region.start), handover]
        } else {
            [handover, falling_from(region.end)]
        };
        let component = self.component(tracks, note, self.remainder(fades, pitches)?)?;
        let facts = self.facts(Kind::Transition, Some(bow), pitches, time, half);
        Ok(Entry { facts, components: BTreeMap::from([(piece, Some(component))]) })
    }

    /// A component that has no sound is `None`.
    fn passage(&self, kind: Kind, bow: Option<Bow>, passage: Passage) -> Entry {
        let (Passage { time, region, kept, .. }, roles) = (passage, passage.roles(&self.analysis));
        let handover = Span::new(time, time).widened(HANDOVER_SECONDS);
        let whole = |track: &Track| match passage.last_moment(track) {
            end if end < track.span().end => Span::new((end - DYING_SECONDS).max(time), end),
            _ => NEVER[1],
        };
        let released = |Role { track, side, harmonics, .. }: &Role| match side {
            Side::First => faded(track, rising_to(kept.start), whole(track), harmonics[0]),
            Side::Both => faded(track, rising_to(kept.start), handover, harmonics[0]),
            _ => None,
        };
        let attacked = |Role { track, side, harmonics, .. }: &Role| {
            let fall = if harmonics[1].is_some() || track.span().start < kept.start {
                falling_from(kept.end)
            } else {
                whole(track)
            };
            match side {
                // What was ringing at a harmonic's frequency before the note is no part of it.
                Side::Second if track.span().start < kept.start => {
                    faded(track, Span::new(region.start, time), fall, harmonics[1])
                }
                Side::Second => faded(track, NEVER[0], fall, harmonics[1]),
                Side::Both => faded(track, handover, falling_from(kept.end), harmonics[1]),
                _ => None,
            }
        };
        let pitches = [passage.first.or(passage.second), passage.second.or(passage.first)]
            .map(|note| note.map_or(0.0, |note| note.pitch));
        let component = |note: &Note, span: Span, fades: [Span; 2], cut: &dyn Fn(&Role) -> Option<Track>| {
            let (tracks, remainder) =
                (roles.iter().filter_map(cut).collect(), self.remainder(fades, pitches).ok()?);
            self.component(tracks, Note::new(span, note.pitch), remainder).ok()
        };
        // Like noise tracks, the noise and the transients go by the middle of the region.
        let middle = Span::new(region.at(0.5), region.at(0.5)).widened(HANDOVER_SECONDS);
        let dying = passage.second.map_or(Span::new(time, kept.end), |_| middle);
        let opening = passage.first.map_or(rising_to(kept.start), |_| middle);
        let halves = [
            passage.first.map(|note| {
                (
                    Piece::Release,
                    component(note, Span::new(kept.start, time), [rising_to(kept.start), dying], &released),
                )
            }),
            passage.second.map(|note| {
                (
                    Piece::Attack,
                    component(note, Span::new(time, kept.end), [opening, falling_from(kept.end)], &attacked),
                )
            }),
        ];
        let sounding =
            Span::new(passage.first.map_or(time, |_| kept.start), passage.second.map_or(time, |_| kept.end));
        let facts = self.facts(kind, bow, pitches, time, sounding);
        Entry { facts, components: halves.into_iter().flatten().collect() }
    }

    /// The parts of the notes that lie between their regions: the longest few at each pitch.
    fn steady_parts(&self) -> Vec<Note> {
        let (notes, mut by_key) = (self.analysis.notes(), BTreeMap::<i32, Vec<Note>>::new());
        for (index, note) in notes.iter().enumerate() {
            let region =
                |index: usize| Transition::into_note(notes, index).map(|transition| transition.region());
            let start =
                region(index).map_or(note.start + (0.3 * note.length()).min(0.12), |region| region.end);
            let end =
                region(index + 1).map_or(note.end - (0.2 * note.length()).min(0.05), |region| region.start);
            let half = 0.5 * (end - start).max(SUSTAIN_SECONDS[0].min(note.length())).min(SUSTAIN_SECONDS[1]);
            let middle = note.span().widened(-half).clamp(start.midpoint(end));
            by_key
                .entry(note.pitch.round() as i32)
                .or_default()
                .push(Note::new(Span::new(middle - half, middle + half), note.pitch));
        }
        let longest = |mut takes: Vec<Note>| {
            takes.sort_by(|a, b| b.length().total_cmp(&a.length()));
            takes.into_iter().take(SUSTAIN_TAKES)
        };
        by_key.into_values().flat_map(longest).collect()
    }

    /// The harmonics of `steady`, and the noise between them.
    fn sustain(&self, steady: Note) -> Entry {
        let (time, line) = (steady.span(), PitchLine::of(&self.analysis, &steady, steady.span()));
        let cut = |track: &Track| {
            let (number, _) = harmonic(mean_ratio(track, &line, time)?)?;
            faded(track, rising_to(time.start), falling_from(time.end), Some(number))
        };
        let facts = self.facts(Kind::Sustain, None, [steady.pitch; 2], time.start, time);
        let tracks = self.analysis.tracks_during(time).filter_map(cut).collect();
        let component = (self.remainder([rising_to(time.start), falling_from(time.end)], [steady.pitch; 2]))
            .and_then(|remainder| {
                self.component(tracks, steady, Remainder { noise: remainder.noise, ..Remainder::default() })
            });
        Entry { facts, components: BTreeMap::from([(Piece::Sustain, component.ok())]) }
    }

    /// The noise from the first fade to the second, without the bands under the lower of `pitches`, and the
    /// transients that begin between the fades' middles.
    fn remainder(&self, [rise, fall]: [Span; 2], pitches: [f64; 2]) -> Result<Remainder, InvalidData> {
        let (whole, kept) = (self.analysis.remainder(), Span { start: rise.at(0.5), end: fall.at(0.5) });
        let begins = |clip: &&Clip| (kept.start..kept.end).contains(&clip.onset());
        let lowest_hz = UNDER_FUNDAMENTAL * hz_from_pitch(pitches[0].min(pitches[1]));
        let faded = |noise: &Noise| {
            let [first, end] =
                [rise.start, fall.end].map(|time| noise.times().partition_point(|&own| own < time));
            let times = noise
                .times()
                .iter()
                .take(end)
                .skip(first)
                .copied()
                .chain([rise.start, rise.end, fall.start, fall.end]);
            let bands = bands(noise.layout().top_hz);
            Noise::made(noise.layout().clone(), times, |time, channel| {
                noise
                    .at(time, channel)
                    .scaled(|band| if bands[band].end > lowest_hz { fade(rise, fall, time) } else { 0.0 })
            })
        };
        Ok(Remainder {
            transients: Clips::new(whole.transients.during(kept).filter(begins).cloned()),
            noise: whole.noise.as_ref().map_or(Ok(None), faded)?,
            ..Remainder::default()
        })
    }

    /// All of these, moved to start at zero.
    fn component(
        &self,
        tracks: Vec<Track>,
        note: Note,
        remainder: Remainder,
    ) -> Result<Component, InvalidData> {
        let others = || {
            remainder.transients.all().iter().map(Clip::span).chain(remainder.noise.as_ref().map(Noise::span))
        };
        let origin =
            tracks.iter().map(Track::span).chain(others()).map(|span| span.start).fold(note.start, f64::min);
        let moved = |track: &Track| {
            track.with_peaks(distinct(
                track.peaks().iter().map(|peak| Peak { time: peak.time - origin, ..*peak }),
            ))
        };
        let header = Header {
            duration: (remainder.end() - origin).max(0.0),
            remainder: remainder.retimed(|time| time - origin)?,
            rate: self.analysis.rate(),
            settings: self.analysis.settings().clone(),
            notes: vec![Note::new(Span::new(note.start - origin, note.end - origin), note.pitch)],
            ..Header::default()
        };
        Component::new(Analysis::assemble(header, tracks.iter().map(moved).collect::<Result<_, _>>()?)?)
    }

    fn facts(&self, kind: Kind, bow: Option<Bow>, pitches: [f64; 2], time: f64, sounding: Span) -> Facts {
        let recording = self.analysis.header().source.as_ref();
        Facts {
            name: String::new(),
            kind,
            from_pitch: pitches[0],
            to_pitch: pitches[1],
            level_db: rounded(Slices::of(&self.analysis, sounding).level_db(), 1),
            bow,
            tags: BTreeSet::new(),
            source: self.source.clone(),
            source_checksum: self.checksum,
            time: rounded(recording.map_or(time, |source| source.recording_time(time)), 4),
        }
    }
}

fn rising_to(time: f64) -> Span {
    Span::new(time - EDGE_SECONDS, time)
}

fn falling_from(time: f64) -> Span {
    Span::new(time, time + EDGE_SECONDS)
}

/// What a fade in over `rise` and out over `fall` leaves at `time`.
fn fade(rise: Span, fall: Span, time: f64) -> f32 {
    let share = |fade: Span| if time >= fade.end { 1.0 } else { fade.fraction_of(time).max(0.0) };
    (share(rise) * (1.0 - share(fall))) as f32
}

/// What is left of `track` when it fades in over `rise` and out over `fall`, labelled with its harmonic.
fn faded(track: &Track, rise: Span, fall: Span, harmonic: Option<u16>) -> Option<Track> {
    let kept = Span { start: rise.start, end: fall.end };
    let inside = track.peaks_around(kept).iter().copied().filter(|peak| kept.contains(peak.time));
    let corners = [rise.start, rise.end, fall.start, fall.end].into_iter().filter_map(|time| track.at(time));
    let mut peaks: Vec<Peak> = inside.chain(corners).collect();
    peaks.sort_by(|a, b| a.time.total_cmp(&b.time));
    let shaped = peaks.into_iter().map(|peak| Peak {
        amplitude: peak.amplitude * fade(rise, fall, peak.time),
        label: harmonic.unwrap_or(0),
        ..peak
    });
    track.with_peaks(distinct(shaped)).ok().filter(|track| track.loudest() > 0.0 && track.peaks().len() > 1)
}
