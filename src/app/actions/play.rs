//! The commands on what is played and heard.

use crate::app::actions::turn::Turn;
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::original::Original;
use crate::app::state::transport::Transport;
use crate::app::vocabulary::command::PlayCommand as C;
use crate::app::vocabulary::hearing::Hear;
use crate::engine::playback::Controls;
use crate::model::Span;

/// How far a key moves the playhead, as a share of the time in view.
const NUDGE_SHARE: f64 = 0.02;

pub fn run(turn: &mut Turn, command: C) {
    let Editor { workspace, transport, .. } = turn.editor;
    let Some((view, document)) = turn.view.and_then(|view| workspace.get_mut(view)) else { return };
    let has_selection = !document.selection().is_empty();
    let is_playing = transport.is_playing();
    let controls = &mut transport.controls;
    match command {
        C::Looping => controls.looping ^= true,
        C::Backwards => controls.speed = -controls.speed,
        C::Sweep => controls.sweep ^= true,
        C::NaturalPlayback => {
            *controls = Controls { speed: 1.0, semitones: 0.0, sweep: false, frozen: false, ..*controls }
        }
        C::PlayStop if is_playing => transport.stop(),
        C::PlayStop => transport.play(document),
        C::Rewind => transport.rewind(document),
        C::Nudge(steps) => {
            let step = NUDGE_SHARE * view.viewport().time.length();
            transport.seek(document, document.playhead + f64::from(steps) * step);
        }
        C::LoopRegion => {
            let region = document.region.unwrap_or(view.viewport().region());
            play_loop(transport, document, Some(region.time));
        }
        C::LoopWhole => {
            if has_selection {
                transport.hear_whole_instead_of(Hear::Selection);
            }
            play_loop(transport, document, None);
        }
        C::Hear(hear) => transport.listen_to(hear, has_selection),
        C::HearNext => {
            // With nothing selected the sound and the selection are one, and the key just compares.
            transport.hear = match transport.hearing(document) {
                Hear::Sound if has_selection => Hear::Selection,
                Hear::Sound | Hear::Selection if Original::of(document).is_ok() => Hear::Original,
                _ if has_selection => Hear::Sound,
                _ => Hear::Selection,
            };
        }
        C::ModelOnly => {
            document.mixer.model_only ^= true;
            transport.listen_to(Hear::Sound, has_selection);
        }
        C::Mute => {
            document.toggle_mute();
            // The point of muting is to hear the rest.
            if document.selection_is_muted() {
                transport.hear_whole_instead_of(Hear::Selection);
            }
        }
        C::Solo => document.toggle_solo(),
        C::MuteLayer(layer) => document.mixer.fader_mut(layer).muted ^= true,
        C::SoloLayer(layer) => {
            document.mixer.fader_mut(layer).soloed ^= true;
            transport.hear_whole_instead_of(Hear::Original);
        }
        C::HearAll => document.hear_all(),
        C::Freeze => {
            controls.frozen ^= true;
            // A frozen audition would never end, so it becomes playing that Space stops.
            if !is_playing {
                transport.play(document);
            }
        }
    }
}

pub fn audition(turn: &mut Turn) {
    let Editor { workspace, transport, .. } = turn.editor;
    if let Some((_, document)) = turn.view.and_then(|view| workspace.get_mut(view)) {
        transport.audition(document);
    }
}

fn play_loop(transport: &mut Transport, document: &mut Document, span: Option<Span>) {
    document.loop_span = span;
    transport.controls.looping = true;
    transport.controls.frozen = false;
    transport.play(document);
}
