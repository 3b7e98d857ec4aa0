//! Edits that change the layers' spectra and leave their time alone: a moving filter, and a shift of frequency.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex32;

use crate::engine::dsp::overlap_add::{Frames, multiply};
use crate::engine::dsp::subsonic::high_passed;
use crate::engine::edit::EditError;
use crate::engine::synthesis::noise::frame_size;
use crate::model::layers::noise::bands;
use crate::model::layers::{Clip, Remainder, Residual};
use crate::model::wrap_turns;
use crate::progress::Progress;

/// A shift works on frames this many times the usual length, so that it is right down to the bass.
const SHIFT_FRAMES: usize = 4;

impl Remainder {
    /// Multiplies the noise and the residual by a `gain` that changes smoothly with time and frequency.
    pub fn filtered(
        &self,
        gain: impl Fn(f64, f64) -> f32 + Sync,
        progress: &Progress,
    ) -> Result<Self, EditError> {
        let mut filtered = self.clone();
        if let Some(noise) = &self.noise {
            let centres = bands(noise.layout().top_hz).map(|band| band.at(0.5));
            filtered.noise =
                noise.with_cells(|time, cell| cell.scaled(|band| gain(time, centres[band]).powi(2)))?;
        }
        if let Some(clip) = self.residual.whole()? {
            let frames = Frames::new(frame_size(clip.rate()), clip.rate());
            let channels = frames.changed(&clip.channels(), progress, |centre, spectra| {
                let time = clip.span().start + centre as f64 / f64::from(clip.rate());
                let gains = (0..frames.bin_count()).map(|bin| gain(time, bin as f64 * frames.bin_hz));
                multiply(spectra, &gains.collect::<Vec<_>>());
            })?;
            filtered.residual = Residual::new(clip.with_channels(channels)?);
        }
        Ok(filtered)
    }

    /// Adds `hz` to every frequency of the noise and the residual. What passes 0 Hz is reflected.
    pub fn shifted(&self, hz: f64, progress: &Progress) -> Result<Self, EditError> {
        let mut shifted = self.retuned(|_, own| own + hz)?;
        if let Some(clip) = self.residual.whole()? {
            shifted.residual = Residual::new(modulated(&clip, hz, progress)?);
        }
        Ok(shifted)
    }
}

/// The single-sideband modulation of `clip`, in the same phase as that of the tracks.
fn modulated(clip: &Clip, hz: f64, progress: &Progress) -> Result<Clip, EditError> {
    let rate = clip.rate();
    let frames = Frames::new(SHIFT_FRAMES * frame_size(rate), rate);
    // An offset would become a tone, and what passes half of the rate would alias.
    let audible: Vec<Vec<f32>> = clip.channels().iter().map(|samples| high_passed(samples, rate)).collect();
    let through = |turn: Complex32, progress: &Progress| {
        let fits = |bin: usize| (bin as f64 * frames.bin_hz + hz).abs() < 0.5 * f64::from(rate);
        let factors: Vec<Complex32> =
            (0..frames.bin_count()).map(|bin| turn * f32::from(fits(bin))).collect();
        frames.changed(&audible, progress, |_, spectra| multiply(spectra, &factors))
    };
    let mut channels = through(Complex32::ONE, &progress.part(0.0, 0.5))?;
    let quadrature = through(-Complex32::I, &progress.part(0.5, 1.0))?;
    for (samples, quadrature) in channels.iter_mut().zip(quadrature) {
        for ((sample, quadrature), time) in samples.iter_mut().zip(quadrature).zip(clip.times()) {
            let (sine, cosine) = ((TAU * wrap_turns(hz * time)) as f32).sin_cos();
            *sample = *sample * cosine - quadrature * sine;
        }
    }
    Ok(clip.with_channels(channels)?)
}
