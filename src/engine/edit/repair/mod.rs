//! Repairs of a recording, which act on every layer whatever is selected.
//!
//! Hum and noise are taken out of the samples of the whole sound, and then the layers follow.

mod denoise;
mod hum;
mod silence;
#[cfg(test)]
mod tests;
mod tracks;
mod whole;

use std::ops::RangeInclusive;

use super::Edited;
use super::scope::{Made, Scope};
use crate::model::edit::{Kept, Repair};
use crate::model::limits::within;
use crate::model::units::amplitude_from_db;
use crate::model::{Analysis, InvalidData, Selection, Sound, Span};
use crate::progress::{Cancelled, Progress};

/// From the mains of some railways to those of aircraft, with room for a tape at the wrong speed.
const HUM_HZ: RangeInclusive<f64> = 15.0..=1000.0;
const DENOISE_DB: RangeInclusive<f64> = 0.0..=60.0;
/// A track goes where it keeps less than this share of the amplitude that the repair could take from it.
const LEAST_SHARE: f32 = 0.4;
/// Progress stands here when the sound has been rendered, and when its samples have been repaired.
const RENDERED: f32 = 0.1;
const REPAIRED: f32 = 0.6;

impl Repair {
    pub(super) fn apply(&self, scope: Scope) -> Made {
        match *self {
            Self::Dehum { hz, keeps } => dehum(scope, hz, keeps),
            Self::Denoise { time, db, keeps } => denoise(scope, time, db, keeps),
            Self::SilenceRegion(region) => silence::silence(scope, region),
        }
    }
}

fn dehum(scope: Scope, hz: Option<f64>, keeps: Kept) -> Made {
    if let Some(hz) = hz {
        within("the hum's frequency", hz, HUM_HZ, "Hz")?;
    }
    let near = hz.map_or("50 or 60".to_owned(), |hz| hz.to_string());
    let repair = SampleRepair { keeps, floor: 0.0, if_idle: format!("no hum was found near {near} Hz") };
    repair.make(scope, |sound, progress| hum::without_hum(sound, hz, progress))
}

fn denoise(scope: Scope, time: Span, db: f64, keeps: Kept) -> Made {
    within("the noise's reduction", db, DENOISE_DB, "dB")?;
    let heard = time.within(Span::new(0.0, scope.analysis.duration()));
    if heard.length() < denoise::SHORTEST_LESSON_SECONDS - 1e-9 {
        return Err(InvalidData(format!(
            "the noise must be learnt from at least {} s of the sound, not {:.3} s",
            denoise::SHORTEST_LESSON_SECONDS,
            heard.length()
        ))
        .into());
    }
    if db == 0.0 && keeps == Kept::Repaired {
        return scope.unchanged();
    }
    let if_idle = format!("no noise was found from {} to {} s, which is silent", time.start, time.end);
    let repair = SampleRepair { keeps, floor: amplitude_from_db(-db), if_idle };
    repair.make(scope, |sound, progress| denoise::without_noise(sound, heard, db, progress))
}

/// A repair that works on the samples of the whole sound.
struct SampleRepair {
    keeps: Kept,
    /// The gain that it gives to what is unwanted.
    floor: f32,
    /// The warning for when it finds nothing to take out.
    if_idle: String,
}

impl SampleRepair {
    /// `repair` gives the repaired channels, or `None` if it finds nothing to take out.
    fn make(
        self,
        scope: Scope,
        repair: impl FnOnce(&Sound, &Progress) -> Result<Option<Vec<Vec<f32>>>, Cancelled>,
    ) -> Made {
        let Scope { analysis, progress, .. } = scope;
        let before = whole::sound_of(analysis, &progress.part(0.0, RENDERED))?;
        let repaired = repair(&before, &progress.part(RENDERED, REPAIRED))?;
        let warnings = Vec::from_iter(repaired.is_none().then_some(self.if_idle));
        let share = LEAST_SHARE * (1.0 - self.floor);
        let (channels, least_gain) = match (repaired, self.keeps) {
            (None, Kept::Repaired) => return Ok(Edited { warnings, ..scope.unchanged()? }),
            (None, Kept::Removed) => (vec![vec![0.0; before.frames()]; before.channel_count()], share),
            (Some(repaired), Kept::Repaired) => (repaired, self.floor + share),
            (Some(repaired), Kept::Removed) => (removed_from(&before, repaired), share),
        };
        let after = Sound::of_layer(before.rate(), channels)?;
        let followed =
            whole::following(analysis, [&before, &after], least_gain, &progress.part(REPAIRED, 1.0))?;
        Ok(Edited { warnings, ..with_selection(scope, followed, scope.selection) })
    }
}

fn removed_from(sound: &Sound, mut repaired: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    for (repaired, samples) in repaired.iter_mut().zip(sound.channels()) {
        for (repaired, sample) in repaired.iter_mut().zip(samples) {
            *repaired = sample - *repaired;
        }
    }
    repaired
}

/// `repaired` with what it still has of `selection`. If every track was selected, every track still is.
fn with_selection(scope: Scope, repaired: Analysis, selection: &Selection) -> Edited {
    let all = Selection::all(&repaired);
    Edited::new(repaired, if scope.is_everything() { all } else { selection.intersection(&all) })
}
