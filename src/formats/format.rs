//! The formats of tracks: their names, and what each cannot hold.

use std::path::Path;

use super::export::{hop_seconds, most_at_once};
use super::has_extension;
use super::utu::SUMU_TRACKS;
use crate::model::{Analysis, Track};

/// A way of storing an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Indri's own, which loses nothing.
    Indri,
    /// One peak a row. It holds the tracks alone.
    Csv,
    /// Text that loses nothing.
    Json,
    /// SDIF as Loris writes it, with every peak at its own time, bandwidths, labels and markers.
    SdifRbep,
    /// SDIF in frames, which most programs read. Harmonic tracks and chord sequences count as this.
    Sdif1trc,
    /// SPEAR's text, track by track.
    SpearPartials,
    /// SPEAR's text, frame by frame.
    SpearFrames,
    /// Frames of tracks and noise, for Csound and Pd.
    Ats,
    /// Vutu's partials, for Sumu.
    Utu,
    /// Lemur 5. It is read, but not written.
    Lemur,
}

impl Format {
    /// Those that can be written. Of two with one extension, the usual one comes first.
    pub(crate) const ALL: [Self; 9] = [
        Self::Indri,
        Self::Csv,
        Self::Json,
        Self::SdifRbep,
        Self::Sdif1trc,
        Self::SpearPartials,
        Self::SpearFrames,
        Self::Ats,
        Self::Utu,
    ];

    /// The format to write for the extension of `path`, in any letter case.
    pub fn for_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::ALL.into_iter().find(|format| has_extension(path.as_ref(), format.extension()))
    }

    /// Its word on the command line, its extension, its name, and who reads it.
    fn words(self) -> [&'static str; 4] {
        match self {
            Self::Indri => ["indri", "indri", "Indri", "everything, also for numpy"],
            Self::Csv => ["csv", "csv", "CSV", "for spreadsheets and scripts"],
            Self::Json => ["json", "json", "JSON", "everything, as text"],
            Self::SdifRbep => ["sdif-rbep", "sdif", "SDIF RBEP", "for Loris and SPEAR"],
            Self::Sdif1trc => ["sdif-1trc", "sdif", "SDIF 1TRC", "for OpenMusic, Max and most others"],
            Self::SpearPartials => ["spear-partials", "txt", "SPEAR partials", "text, track by track"],
            Self::SpearFrames => ["spear-frames", "txt", "SPEAR frames", "text, frame by frame"],
            Self::Ats => ["ats", "ats", "ATS", "with the noise, for Csound and Pd"],
            Self::Utu => ["utu", "utu", "Vutu", "for Sumu"],
            Self::Lemur => ["lemur", "lemr", "Lemur 5", "read, but not written"],
        }
    }

    pub(crate) fn word(self) -> &'static str {
        self.words()[0]
    }

    pub(crate) fn extension(self) -> &'static str {
        self.words()[1]
    }

    pub(crate) fn name(self) -> &'static str {
        self.words()[2]
    }

    pub(crate) fn hint(self) -> &'static str {
        self.words()[3]
    }

    /// What a file of this format would not hold of `analysis`, in words.
    pub fn losses(self, analysis: &Analysis) -> Vec<String> {
        use Format::{Ats, Csv, Sdif1trc, SdifRbep, SpearFrames, SpearPartials, Utu};

        if matches!(self, Self::Indri | Self::Json) {
            return Vec::new();
        }
        let (layers, tracks) = (analysis.remainder().layers(), analysis.tracks());
        let is_labelled = |track: &Track| track.peaks().iter().any(|peak| peak.label > 0);
        let end = tracks.iter().map(|track| track.span().end).fold(0.0, f64::max);
        let things: [(&str, bool, &[Self]); 9] = [
            ("phases", !tracks.is_empty(), &[Csv, SdifRbep, Sdif1trc, Ats, Utu]),
            ("bandwidths", analysis.has_noisy_tracks(), &[Csv, SdifRbep, Utu]),
            ("labels", tracks.iter().any(is_labelled), &[Csv, SdifRbep]),
            ("markers", !analysis.markers().is_empty(), &[SdifRbep]),
            ("silence at the end", analysis.duration() > end + 0.01, &[SdifRbep, Sdif1trc, Ats, Utu]),
            ("notes", !analysis.notes().is_empty(), &[]),
            ("transients", layers.transients, &[]),
            ("noise", layers.noise, &[Ats]),
            ("residual", layers.residual, &[]),
        ];
        let lost: Vec<&str> = things
            .iter()
            .filter(|(_, is_there, holders)| *is_there && !holders.contains(&self))
            .map(|thing| thing.0)
            .collect();
        let mut losses = match lost.split_last() {
            Some((last, [])) => vec![format!("{} cannot hold the {last}", self.name())],
            Some((last, others)) => {
                vec![format!("{} cannot hold the {} and {last}", self.name(), others.join(", "))]
            }
            None => Vec::new(),
        };
        if self != Csv && analysis.channel_count() > 1 {
            losses.push(format!("the {} channels become one", analysis.channel_count()));
        }
        match self {
            Sdif1trc | SpearFrames | Ats => losses.push(format!(
                "the peaks are moved onto frames {:.1} ms apart",
                1000.0 * hop_seconds(analysis)
            )),
            SdifRbep if tracks.iter().any(|track| !track.peaks().is_sorted_by(|a, b| a.label == b.label)) => {
                losses.push("each track has one label, that of its loudest peak".into());
            }
            Utu if let most = most_at_once(analysis)
                && most > SUMU_TRACKS =>
            {
                losses.push(format!(
                    "{most} tracks sound at once, and Sumu plays {SUMU_TRACKS}; thin them first"
                ));
            }
            SpearPartials | Utu | SdifRbep | Csv | Self::Indri | Self::Json | Self::Lemur => {}
        }
        losses
    }
}
