//! What a format cannot hold of an analysis.

use std::fmt;

use super::Format;
use super::export::{hop_seconds, most_at_once};
use super::utu::SUMU_TRACKS;
use crate::model::{Analysis, Track};

/// It prints as a warning.
#[derive(Clone, Debug, PartialEq)]
pub enum Loss {
    /// The format has no place for these things. There is at least one.
    LeftOut(Format, Vec<&'static str>),
    /// So many channels become one.
    Channels(usize),
    /// The peaks are moved onto frames so many seconds apart.
    Frames(f64),
    /// A track has one label, and not one for each peak.
    Labels,
    /// So many tracks sound at once, which is more than are played. Thinning mends it.
    TooManyAtOnce(usize),
}

impl Loss {
    pub fn all(format: Format, analysis: &Analysis) -> Vec<Self> {
        use Format::{Ats, Csv, Indri, Json, Sdif1trc, SdifRbep, SpearFrames, Utu};
        if matches!(format, Indri | Json) {
            return Vec::new();
        }
        let (things, channels) = (left_out(format, analysis), analysis.channel_count());
        let changes_label = |track: &Track| !track.peaks().is_sorted_by(|a, b| a.label == b.label);
        let losses = [
            (!things.is_empty()).then_some(Self::LeftOut(format, things)),
            (format != Csv && channels > 1).then_some(Self::Channels(channels)),
            match format {
                Sdif1trc | SpearFrames | Ats => Some(Self::Frames(hop_seconds(analysis))),
                SdifRbep => analysis.tracks().iter().any(changes_label).then_some(Self::Labels),
                Utu => {
                    Some(most_at_once(analysis)).filter(|&most| most > SUMU_TRACKS).map(Self::TooManyAtOnce)
                }
                _ => None,
            },
        ];
        losses.into_iter().flatten().collect()
    }
}

/// The names of what `analysis` has and `format` does not.
fn left_out(format: Format, analysis: &Analysis) -> Vec<&'static str> {
    use Format::{Ats, Csv, Sdif1trc, SdifRbep, Utu};
    let (layers, tracks) = (analysis.remainder().layers(), analysis.tracks());
    let is_labelled = |track: &Track| track.peaks().iter().any(|peak| peak.label > 0);
    let end = Track::span_of(tracks).unwrap_or_default().end;
    let things: [(&str, bool, &[Format]); 9] = [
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
    let lost = things.into_iter().filter(|(_, is_there, holders)| *is_there && !holders.contains(&format));
    lost.map(|(name, ..)| name).collect()
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LeftOut(format, things) => {
                write!(f, "{} cannot hold the ", format.name())?;
                match things.as_slice() {
                    [others @ .., last] if !others.is_empty() => {
                        write!(f, "{} and {last}", others.join(", "))
                    }
                    only => f.write_str(&only.concat()),
                }
            }
            Self::Channels(count) => write!(f, "the {count} channels become one"),
            Self::Frames(seconds) => {
                write!(f, "the peaks are moved onto frames {:.1} ms apart", 1000.0 * seconds)
            }
            Self::Labels => f.write_str("each track has one label, that of its loudest peak"),
            Self::TooManyAtOnce(most) => {
                write!(f, "{most} tracks sound at once, and Sumu plays {SUMU_TRACKS}; thin them first")
            }
        }
    }
}
