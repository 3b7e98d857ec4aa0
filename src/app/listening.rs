//! The commands on what is played and heard.

use super::command::Command as C;
use super::editor::Editor;
use super::transport::Hear;
use super::view::ViewId;

/// How far a key moves the playhead, as a share of the time in view.
const NUDGE_SHARE: f64 = 0.02;

/// Gives whether `command` was one of these.
pub fn run(editor: &mut Editor, view: Option<ViewId>, command: C) -> bool {
    let Editor { workspace, transport, .. } = editor;
    let Some((view, document)) = view.and_then(|view| workspace.get_mut(view)) else { return false };
    let controls = &mut transport.controls;
    match command {
        C::Looping => controls.looping ^= true,
        C::Backwards => controls.speed = -controls.speed,
        C::Sweep => controls.sweep ^= true,
        C::NaturalPlayback => {
            (controls.speed, controls.semitones, controls.sweep, controls.frozen) = (1.0, 0.0, false, false)
        }
        C::PlayStop if transport.is_playing() => transport.stop(),
        C::PlayStop => transport.play(document),
        C::Rewind => transport.rewind(document),
        C::Nudge(steps) => {
            let step = NUDGE_SHARE * view.viewport().time.length();
            transport.seek(document, document.playhead + f64::from(steps) * step);
        }
        C::LoopRegion | C::LoopWhole => {
            let region = document.region.unwrap_or(view.viewport().region());
            document.loop_span = (command == C::LoopRegion).then_some(region.time);
            if command == C::LoopWhole
                && transport.hear == Hear::Selection
                && !document.selection().is_empty()
            {
                transport.hear = transport.whole;
            }
            (transport.controls.looping, transport.controls.frozen) = (true, false);
            transport.play(document);
        }
        C::Hear(hear) => transport.listen_to(hear, !document.selection().is_empty()),
        C::HearNext => {
            // With nothing selected the model and the selection are one, and the key just compares.
            transport.hear = match transport.hearing(document) {
                Hear::Model | Hear::Residual if !document.selection().is_empty() => Hear::Selection,
                Hear::Model | Hear::Residual | Hear::Selection if document.recording.is_some() => {
                    Hear::Original
                }
                _ if document.selection().is_empty() => Hear::Selection,
                _ => transport.whole,
            };
        }
        C::Mute => {
            document.toggle_mute();
            // The point of muting is to hear the rest.
            if document.selection_is_muted() && transport.hear == Hear::Selection {
                transport.hear = transport.whole;
            }
        }
        C::Solo => document.toggle_solo(),
        C::MuteLayer(layer) => document.mixer.strip_mut(layer).muted ^= true,
        C::SoloLayer(layer) => {
            document.mixer.strip_mut(layer).soloed ^= true;
            if transport.hear == Hear::Original {
                transport.hear = transport.whole;
            }
        }
        C::HearAll => document.hear_all(),
        C::Freeze => {
            transport.controls.frozen ^= true;
            if !transport.controls.playing {
                transport.play(document);
            }
        }
        _ => return false,
    }
    true
}
