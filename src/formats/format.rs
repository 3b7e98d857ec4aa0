//! The formats of tracks: their names, and what each cannot hold.

use std::path::Path;

use super::has_extension;
use super::loss::Loss;
use crate::model::Analysis;

/// A way of storing an analysis.
///
/// ```
/// # use indri::Format;
/// # let analysis = "draw 0:440,1:440".parse::<indri::Edit>()?.apply(&Default::default(), &Default::default())?.analysis;
/// assert_eq!(Format::for_path("violin.SDIF"), Some(Format::SdifRbep));
/// assert!(Format::Indri.losses(&analysis).is_empty());
/// assert!(Format::SpearPartials.losses(&analysis)[0].contains("phases"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

    /// What a file of this format would not hold of `analysis`, in words.
    pub fn losses(self, analysis: &Analysis) -> Vec<String> {
        Loss::all(self, analysis).iter().map(Loss::to_string).collect()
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
}
