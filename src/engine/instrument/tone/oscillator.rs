//! One partial, whose phase runs on from step to step.

use crate::engine::instrument::STEP_SECONDS;
use crate::engine::instrument::sink::Sink;
use crate::engine::instrument::sustain::Cell;
use crate::model::{Peak, limits};

#[derive(Clone, Copy, Debug, Default)]
pub struct Oscillator {
    /// Where it stands, at time 0.
    pub peak: Peak,
    slot: usize,
}

impl Oscillator {
    /// Goes to `cell` in one step. If that is its birth, it arrives with the phase that `born` gives.
    pub fn play(&mut self, cell: Cell, label: u16, born: impl FnOnce() -> f64, sink: &mut impl Sink) {
        /// Far under anything that is heard.
        const SILENT: f32 = 1e-9;

        let hz = f64::from(cell.hz).clamp(0.0, *limits::FREQUENCY_HZ.end());
        let target =
            Peak { label, ..Peak::new(STEP_SECONDS, hz, cell.amplitude.min(*limits::AMPLITUDE.end()), 0.0) };
        let (from, to) = match (self.peak.amplitude > 0.0, cell.amplitude > SILENT) {
            (false, false) => return,
            (false, true) => {
                let to = target.with_turns(born());
                (to.silent_at(0.0), to)
            }
            (true, false) => (self.peak, self.peak.silent_at(STEP_SECONDS)),
            (true, true) => {
                let smooth = 0.5 * (self.peak.frequency + hz) * STEP_SECONDS;
                (self.peak, target.with_turns(self.peak.turns() + smooth + f64::from(cell.detail)))
            }
        };
        sink.segment(&mut self.slot, &from, &to);
        self.peak = Peak { time: 0.0, ..to };
    }
}
