//! A library: pieces of recorded notes, and what they are indexed by.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Analysis;
use super::limits::{self, InvalidData, within};
use super::notes::{Bow, Note};
use super::units::{counted, note_name};

/// Two entries from one recording that are this close in time are one event.
const SAME_EVENT_SECONDS: f64 = 0.04;
const LONGEST_NAME: usize = 100;
/// A component is a moment of a note. A longer one would be costly to hold ready for playing.
const LONGEST_COMPONENT_SECONDS: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// From one note to the next: a release and an attack.
    Transition,
    /// From silence.
    Attack,
    Sustain,
    /// Into silence.
    Release,
}

/// Which part of a note a component is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Piece {
    Release,
    Attack,
    Sustain,
}

/// What an entry is indexed by.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    /// Unique in its library. It names the entry's files too.
    #[serde(rename = "entry")]
    pub name: String,
    pub kind: Kind,
    /// MIDI numbers with their fractions. They differ only in a transition.
    pub from_pitch: f64,
    pub to_pitch: f64,
    pub level_db: f64,
    /// Only a transition has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bow: Option<Bow>,
    #[serde(default)]
    pub tags: BTreeSet<String>,
    /// The name of the recording, a checksum of its sound, and the time in it.
    #[serde(default)]
    pub source: String,
    #[serde(default)]
    pub source_checksum: u32,
    #[serde(default)]
    pub time: f64,
}

/// A piece of a note: tracks in one channel, labelled with their harmonics, their noise and transients,
/// and that one note.
///
/// The note's end marks the change of note in a release, and its start in an attack. Its other end is
/// where the component meets the sustain.
#[derive(Clone, Debug, PartialEq)]
pub struct Component(Analysis);

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub facts: Facts,
    /// `None` for one whose file could not be read, and is left alone.
    pub components: BTreeMap<Piece, Option<Component>>,
}

/// Entries in order of name. Clones share them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    entries: Vec<Arc<Entry>>,
}

/// What a change took out of a library and put into it.
#[derive(Clone, Debug, Default)]
pub struct Revision {
    pub removed: Vec<Arc<Entry>>,
    pub added: Vec<Arc<Entry>>,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Transition, Self::Attack, Self::Sustain, Self::Release];

    pub fn word(self) -> &'static str {
        match self {
            Self::Transition => "transition",
            Self::Attack => "attack",
            Self::Sustain => "sustain",
            Self::Release => "release",
        }
    }

    pub fn pieces(self) -> &'static [Piece] {
        match self {
            Self::Transition => &[Piece::Release, Piece::Attack],
            Self::Attack => &[Piece::Attack],
            Self::Sustain => &[Piece::Sustain],
            Self::Release => &[Piece::Release],
        }
    }
}

impl Piece {
    pub fn word(self) -> &'static str {
        match self {
            Self::Release => "release",
            Self::Attack => "attack",
            Self::Sustain => "sustain",
        }
    }
}

impl Facts {
    /// The two pitches, to the nearest semitone.
    pub fn keys(&self) -> [i32; 2] {
        [self.from_pitch, self.to_pitch].map(|pitch| pitch.round() as i32)
    }

    /// Such as `B4 to C5`, or `B4`.
    pub fn pitches(&self) -> String {
        let [from, to] = self.keys().map(note_name);
        if self.kind == Kind::Transition { format!("{from} to {to}") } else { from }
    }

    /// The kind, or for a transition its bowing.
    pub fn manner(&self) -> &'static str {
        self.bow.map_or(self.kind.word(), Bow::title)
    }

    /// As [`parse_tags`] reads them.
    pub fn tag_list(&self) -> String {
        self.tags.iter().cloned().collect::<Vec<_>>().join(", ")
    }

    /// Whether each of the words in `search` is somewhere among the facts, in any letter case. A word
    /// such as `+2` asks for that interval.
    pub fn matches(&self, search: &str) -> bool {
        let [from, to] = self.keys();
        let tags = self.tag_list();
        let text =
            [&self.name, &self.pitches(), self.kind.word(), self.manner(), &tags, &self.source].join(" ");
        let text = text.to_lowercase();
        search.to_lowercase().split_whitespace().all(|word| match word.parse::<i32>() {
            Ok(interval) if word.starts_with(['+', '-']) => {
                self.kind == Kind::Transition && interval == to - from
            }
            _ => text.contains(word),
        })
    }

    fn is_same_event(&self, other: &Self) -> bool {
        (self.kind, self.source_checksum, self.keys()) == (other.kind, other.source_checksum, other.keys())
            && (self.time - other.time).abs() < SAME_EVENT_SECONDS
    }

    fn validate(&self) -> Result<(), InvalidData> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
        if !(1..=LONGEST_NAME).contains(&self.name.len()) || !self.name.chars().all(is_plain) {
            return Err(InvalidData("a name must be made of letters, digits, - and _".into()));
        }
        if self.bow.is_some() != (self.kind == Kind::Transition) {
            return Err(InvalidData("a transition must have a bow, and no other kind can".into()));
        }
        within("the first pitch", self.from_pitch, limits::PITCH, "")?;
        within("the second pitch", self.to_pitch, limits::PITCH, "")?;
        within("the level", self.level_db, -400.0..=400.0, "dB").map(drop)
    }
}

impl Component {
    pub fn new(analysis: Analysis) -> Result<Self, InvalidData> {
        within("a component's length", analysis.duration(), 0.0..=LONGEST_COMPONENT_SECONDS, "s")?;
        match analysis.notes() {
            [note] if analysis.tracks_during(note.span()).any(|track| track.loudest() > 0.0) => {
                Ok(Self(analysis))
            }
            [_] => Err(InvalidData("a component must have a track that sounds during its note".into())),
            notes => Err(InvalidData(format!("a component must have exactly one note, not {}", notes.len()))),
        }
    }

    pub fn analysis(&self) -> &Analysis {
        &self.0
    }

    pub fn note(&self) -> &Note {
        &self.0.notes()[0]
    }

    /// The time that is put on the beat.
    pub fn anchor(&self, piece: Piece) -> f64 {
        if piece == Piece::Release { self.note().end } else { self.note().start }
    }
}

impl Entry {
    pub fn component(&self, piece: Piece) -> Option<&Component> {
        self.components.get(&piece)?.as_ref()
    }

    /// With `component` as its `piece`, and indexed by that one's pitch and level.
    #[cfg(feature = "gui")]
    pub fn with_component(&self, piece: Piece, component: Component) -> Self {
        let (mut entry, pitch) = (self.clone(), component.note().pitch);
        let is_whole = entry.facts.kind != Kind::Transition;
        if is_whole || piece == Piece::Release {
            entry.facts.from_pitch = pitch;
        }
        if is_whole || piece == Piece::Attack {
            entry.facts.to_pitch = pitch;
        }
        entry.components.insert(piece, Some(component));
        let [before, after] = [self, &entry].map(|entry| {
            let powers = entry.components.values().flatten().map(|component| {
                10f64.powf(
                    0.1 * super::notes::slices::Slices::of(component.analysis(), component.note().span())
                        .level_db(),
                )
            });
            powers.sum::<f64>()
        });
        if before > 0.0 {
            entry.facts.level_db =
                super::units::rounded(self.facts.level_db + 10.0 * (after / before).log10(), 1)
                    .clamp(-400.0, 400.0);
        }
        entry
    }

    /// Its components together, as they were in the recording. Each keeps its tracks to itself, in order.
    #[cfg(feature = "gui")]
    pub fn assembled(&self) -> Result<(Analysis, Vec<Piece>), InvalidData> {
        self.assembled_from(|_, _| true, |_| true)
    }

    /// The same, of the tracks that are `wanted`, and the noise and transients of the pieces that are `whole`.
    #[cfg(feature = "gui")]
    pub fn assembled_from(
        &self,
        wanted: impl Fn(Piece, &super::Track) -> bool,
        whole: impl Fn(Piece) -> bool,
    ) -> Result<(Analysis, Vec<Piece>), InvalidData> {
        use super::{Peak, Track, TrackId};

        let present =
            || self.components.iter().filter_map(|(&piece, component)| Some((piece, component.as_ref()?)));
        let anchor = present().map(|(piece, component)| component.anchor(piece)).fold(0.0, f64::max);
        let (mut tracks, mut pieces, mut header) = (Vec::new(), Vec::new(), super::Header::default());
        for (piece, component) in present() {
            let delay = anchor - component.anchor(piece);
            if whole(piece) {
                header.remainder =
                    header.remainder.plus(&component.analysis().remainder().retimed(|time| time + delay)?)?;
                header.duration = header.duration.max(component.analysis().duration() + delay);
            }
            for track in component.analysis().tracks().iter().filter(|track| wanted(piece, track)) {
                let peaks = track.peaks().iter().map(|peak| Peak { time: peak.time + delay, ..*peak });
                tracks.push(Track::new(TrackId(tracks.len() as u64), 0, super::edit::distinct(peaks))?);
                pieces.push(piece);
            }
        }
        header.settings = super::inferred_settings(&tracks);
        Ok((Analysis::assemble(header, tracks)?, pieces))
    }
}

impl Library {
    /// Fails, naming the entry, if one breaks a rule or two have one name.
    pub fn new(entries: Vec<Entry>) -> Result<Self, InvalidData> {
        let mut library = Self::default();
        let mut names = BTreeSet::new();
        for entry in entries {
            let named = |cause: String| InvalidData(format!("the entry `{}`: {cause}", entry.facts.name));
            entry.facts.validate().map_err(|cause| named(cause.0))?;
            if !names.insert(entry.facts.name.to_lowercase()) {
                return Err(named("another has the same name".into()));
            }
            if let Some(piece) =
                entry.components.keys().find(|piece| !entry.facts.kind.pieces().contains(piece))
            {
                return Err(named(format!("its kind has no {}", piece.word())));
            }
            library.put(Arc::new(entry));
        }
        Ok(library)
    }

    pub fn entries(&self) -> &[Arc<Entry>] {
        &self.entries
    }

    pub fn get(&self, name: &str) -> Result<&Arc<Entry>, InvalidData> {
        let place = self.place_of(name).map_err(|_| InvalidData(format!("there is no entry `{name}`")))?;
        Ok(&self.entries[place])
    }

    /// Adds `entry` under a name of its own, and gives true, unless the library has that event already.
    /// A component that the event lacks there is added to it.
    pub fn add(&mut self, mut entry: Entry) -> bool {
        match self.entries.iter_mut().find(|old| old.facts.is_same_event(&entry.facts)) {
            Some(old) => {
                entry.components.retain(|piece, new| new.is_some() && old.component(*piece).is_none());
                let is_new = !entry.components.is_empty();
                if is_new {
                    Arc::make_mut(old).components.append(&mut entry.components);
                }
                is_new
            }
            None => {
                entry.components.retain(|_, component| component.is_some());
                entry.facts.name = self.unused_name(&entry.facts);
                !entry.components.is_empty() && self.put(Arc::new(entry)).is_none()
            }
        }
    }

    /// Adds `entry`, or lets it take the place of the same event, whose name, tags and other components stay.
    pub fn add_or_correct(&mut self, mut entry: Entry) -> bool {
        match self.entries.iter().find(|old| old.facts.is_same_event(&entry.facts)) {
            Some(old) => {
                entry.facts.name = old.facts.name.clone();
                entry.facts.tags.extend(old.facts.tags.iter().cloned());
                entry.components = old.components.clone().into_iter().chain(entry.components).collect();
                self.put(Arc::new(entry)).is_some()
            }
            None => self.add(entry),
        }
    }

    /// Puts `entry` in under its own name, and gives the one that had it.
    pub fn put(&mut self, entry: Arc<Entry>) -> Option<Arc<Entry>> {
        match self.place_of(&entry.facts.name) {
            Ok(place) => Some(std::mem::replace(&mut self.entries[place], entry)),
            Err(place) => {
                self.entries.insert(place, entry);
                None
            }
        }
    }

    pub fn remove(&mut self, name: &str) -> Result<(), InvalidData> {
        self.get(name)?;
        self.entries.retain(|entry| entry.facts.name != name);
        Ok(())
    }

    /// Gives the entry `name` other tags, and a transition another bowing.
    pub fn retag(
        &mut self,
        name: &str,
        tags: Option<BTreeSet<String>>,
        bow: Option<Bow>,
    ) -> Result<(), InvalidData> {
        let mut entry = Entry::clone(self.get(name)?);
        if bow.is_some() && entry.facts.kind != Kind::Transition {
            return Err(InvalidData(format!("`{name}` is not a transition, so it has no bowing")));
        }
        entry.facts.bow = bow.or(entry.facts.bow);
        entry.facts.tags = tags.unwrap_or(entry.facts.tags);
        self.put(Arc::new(entry));
        Ok(())
    }

    /// What makes this library of `earlier`.
    pub fn since(&self, earlier: &Self) -> Revision {
        let only_in = |one: &Self, other: &Self| {
            let is_own = |entry: &&Arc<Entry>| other.get(&entry.facts.name) != Ok(entry);
            one.entries.iter().filter(is_own).cloned().collect()
        };
        Revision { removed: only_in(earlier, self), added: only_in(self, earlier) }
    }

    /// Takes `revision` back. Whatever else has changed since stays.
    #[cfg(feature = "gui")]
    pub fn revert(&mut self, revision: &Revision) {
        let was_added = |entry: &Entry| {
            (revision.added.iter())
                .any(|added| added.facts.name == entry.facts.name && added.facts.is_same_event(&entry.facts))
        };
        self.entries.retain(|entry| !was_added(entry));
        for entry in &revision.removed {
            if self.get(&entry.facts.name).is_ok() {
                self.add(Entry::clone(entry));
            } else {
                self.put(entry.clone());
            }
        }
    }

    /// The keys from the lowest pitch to the highest, unless it is empty.
    #[cfg(feature = "gui")]
    pub fn range(&self) -> Option<super::Span> {
        use super::Span;

        let span =
            |entry: &Arc<Entry>| Span::new(entry.facts.from_pitch.round(), entry.facts.to_pitch.round());
        self.entries.iter().map(span).reduce(Span::union)
    }

    fn place_of(&self, name: &str) -> Result<usize, usize> {
        self.entries.binary_search_by(|entry| entry.facts.name.as_str().cmp(name))
    }

    /// Such as `Fs4-G4-2` or `B4-sustain-1`. Letter case does not tell files apart everywhere.
    fn unused_name(&self, facts: &Facts) -> String {
        let [from, to] = facts.keys().map(|key| note_name(key).replace('#', "s"));
        let second = if facts.kind == Kind::Transition { &to } else { facts.kind.word() };
        let is_unused =
            |name: &String| self.entries.iter().all(|entry| !entry.facts.name.eq_ignore_ascii_case(name));
        (1..=self.entries.len() + 1)
            .map(|take| format!("{from}-{second}-{take}"))
            .find(is_unused)
            .unwrap_or_default()
    }
}

/// The tags in a list that commas part.
pub fn parse_tags(text: &str) -> BTreeSet<String> {
    let tidy = |tag: &str| tag.replace(char::is_control, " ").trim().to_owned();
    text.split(',').map(tidy).filter(|tag| !tag.is_empty()).collect()
}

impl Revision {
    /// All that it did, in words.
    #[cfg(feature = "gui")]
    pub fn effects(&self) -> String {
        let is_in = |entries: &[Arc<Entry>], entry: &Entry| {
            entries.iter().any(|other| other.facts.name == entry.facts.name)
        };
        let (changed, added): (Vec<_>, Vec<_>) =
            self.added.iter().partition(|entry| is_in(&self.removed, entry));
        let removed = self.removed.iter().filter(|entry| !is_in(&self.added, entry)).collect();
        let phrase = |(verb, entries): (&str, Vec<&Arc<Entry>>)| match entries[..] {
            [] => None,
            [only] => Some(format!("{verb} {}", only.facts.name)),
            _ => Some(format!("{verb} {}", census(entries.iter().map(|entry| &entry.facts)))),
        };
        let phrases =
            [("restored", added), ("changed", changed), ("removed", removed)].into_iter().filter_map(phrase);
        phrases.reduce(|first, next| format!("{first}; {next}")).unwrap_or("nothing changed".to_owned())
    }

    /// What was added, in words.
    pub fn additions(&self) -> String {
        match self.added.as_slice() {
            [] => "nothing is new to the library".to_owned(),
            [only] => {
                format!("{} {}", if self.removed.is_empty() { "added" } else { "updated" }, only.facts.name)
            }
            added => format!("added {}", census(added.iter().map(|entry| &entry.facts))),
        }
    }
}

/// Such as `16 transitions, 2 attacks`.
pub fn census<'a>(entries: impl IntoIterator<Item = &'a Facts>) -> String {
    let mut counts = BTreeMap::new();
    entries.into_iter().for_each(|facts| *counts.entry(facts.kind).or_insert(0) += 1);
    counts.into_iter().map(|(kind, count)| counted(count, kind.word())).collect::<Vec<_>>().join(", ")
}
