//! The record of how an analysis was made.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::limits::{InvalidData, within};
use super::units::rounded;

/// A way of turning a sound into tracks. The default is the best that this version has.
///
/// ```
/// # use indri::{AnalysisOptions, Method};
/// let mut options = AnalysisOptions::default();
/// options.method = Some(Method::Lemur);
/// # let sound = indri::Sound::new(8000, vec![vec![0.0; 800]])?;
/// let analysis = indri::analyze(&sound, &options, &Default::default())?;
/// assert_eq!(analysis.settings().method, Some(Method::Lemur));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// McAulay-Quatieri analysis with Lemur's masking and hysteresis.
    Lemur,
    /// Windows chosen from the sound, tracking by prediction, and a fit to the waveform.
    #[default]
    Adaptive,
    /// A frame length for each of three bands, and sinusoids subtracted one by one.
    Multiresolution,
    /// A bank of complex Morlet wavelets, whose scalegram says where the partials are.
    Wavelet,
}

impl Method {
    pub(crate) const ALL: [Self; 4] = [Self::Adaptive, Self::Lemur, Self::Multiresolution, Self::Wavelet];

    /// Its word on the command line, in steps and in files.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Lemur => "lemur",
            Self::Adaptive => "adaptive",
            Self::Multiresolution => "multiresolution",
            Self::Wavelet => "wavelet",
        }
    }

    pub(crate) fn hint(self) -> &'static str {
        match self {
            Self::Adaptive => "Clean tracks that are fitted to the waveform. The best for most sounds",
            Self::Lemur => "The classic method of Lemur: one window, and a peak in every frame. The quickest",
            Self::Multiresolution => {
                "Long frames for the bass and short ones for the treble, up to 8 kHz. For chords and mixes"
            }
            Self::Wavelet => "The same resolution in every octave. For single plucked and struck notes",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lemur => "Lemur",
            Self::Adaptive => "Adaptive",
            Self::Multiresolution => "Multiresolution",
            Self::Wavelet => "Wavelet",
        }
    }
}

/// The frequencies from one up to the next band's, and the window that they were analysed through.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Band {
    /// Its lowest frequency.
    pub from_hz: f64,
    /// The full width of the window's main lobe.
    pub main_lobe_hz: f64,
}

/// The values that an analysis was made with, whether chosen by the user or from the sound.
///
/// Imported and constructed tracks have only the frame length and the drift, which edits need.
///
/// ```
/// # use indri::Analysis;
/// let settings = Analysis::default().settings().clone();
/// assert_eq!((settings.method, settings.drift_percent), (None, 2.0));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The method, if Indri made the analysis.
    pub method: Option<Method>,
    /// The time from one frame to the next. A cut removes whole frames.
    pub frame_seconds: f64,
    /// How far a track's frequency may move from one frame to the next.
    pub drift_percent: f64,
    /// The level, in dB of full scale, above which a track can be born.
    pub floor_db: Option<f64>,
    /// How far under the loudest peak in its octave a track can be born.
    pub range_db: Option<f64>,
    /// How far under the floor or the range a track lives on.
    pub hysteresis_db: Option<f64>,
    /// The full width of the window's main lobe. If bands have windows of their own, it is that of the highest.
    pub main_lobe_hz: Option<f64>,
    /// The bands, from the lowest, if their windows differ.
    pub(crate) bands: Vec<Band>,
    /// How far the window's sidelobes lie under its main lobe.
    pub sidelobe_db: Option<f64>,
    /// The limit on peaks above zero amplitude, per second and channel.
    pub density: Option<f64>,
    /// The wavelets in each octave.
    pub divisions: Option<f64>,
    /// How much narrower each wavelet's band is than its share of the octave.
    pub q: Option<f64>,
    /// The adaptive method kept each track to its partial. The first release let tracks ripple with the hiss.
    pub(crate) is_calm: bool,
}

impl Settings {
    pub(crate) const FRAME_SECONDS: RangeInclusive<f64> = 0.0001..=1.0;
    pub(crate) const DRIFT_PERCENT: RangeInclusive<f64> = 0.0..=100.0;

    pub(crate) fn validate(&self) -> Result<(), InvalidData> {
        within("the frame length", self.frame_seconds, Self::FRAME_SECONDS, "s")?;
        within("the drift", self.drift_percent, Self::DRIFT_PERCENT, "%").map(drop)
    }

    /// The allowed number of samples that is nearest to a frame of `seconds`.
    pub(crate) fn whole_frame(seconds: f64, rate: u32) -> usize {
        let [wanted, shortest, longest] = [seconds, *Self::FRAME_SECONDS.start(), *Self::FRAME_SECONDS.end()]
            .map(|seconds| seconds * f64::from(rate));
        wanted.round().clamp(shortest.ceil(), longest) as usize
    }

    /// The bands under the highest, in words such as `69 Hz under 700 Hz`.
    pub(crate) fn lower_bands(&self) -> Option<String> {
        let phrase = |pair: &[Band]| format!("{} Hz under {} Hz", pair[0].main_lobe_hz, pair[1].from_hz);
        self.bands.windows(2).rev().map(phrase).reduce(|higher, lower| format!("{higher}, {lower}"))
    }

    /// The drift as a fraction of a frequency.
    pub(crate) fn drift(&self) -> f64 {
        self.drift_percent / 100.0
    }

    /// Each value that is present, with its name and unit.
    pub(crate) fn phrases(&self) -> Vec<String> {
        let lobe_unit = self.lower_bands().map_or(" Hz".to_owned(), |lower| format!(" Hz ({lower})"));
        let values = [
            ("floor", self.floor_db, " dB"),
            ("range", self.range_db, " dB"),
            ("hysteresis", self.hysteresis_db, " dB"),
            ("drift", Some(self.drift_percent), "%"),
            ("main lobe", self.main_lobe_hz, &lobe_unit),
            ("sidelobe", self.sidelobe_db, " dB"),
            ("divisions", self.divisions, " an octave"),
            ("q", self.q, ""),
            ("frame", Some(self.frame_seconds * 1000.0), " ms"),
            ("density", self.density, " peaks/s"),
        ];
        let phrases = (values.into_iter())
            .filter_map(|(name, value, unit)| Some(format!("{name} {}{unit}", rounded(value?, 1))));
        self.method.map(|method| method.name().to_owned()).into_iter().chain(phrases).collect()
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: None,
            frame_seconds: 0.01,
            drift_percent: 2.0,
            floor_db: None,
            range_db: None,
            hysteresis_db: None,
            main_lobe_hz: None,
            bands: Vec::new(),
            sidelobe_db: None,
            density: None,
            divisions: None,
            q: None,
            is_calm: false,
        }
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.phrases().join(", "))
    }
}
