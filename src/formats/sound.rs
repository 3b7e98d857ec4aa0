//! Recordings, through symphonia.

use std::fs::File;
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::core::meta::MetadataOptions;

use super::Cause;
use crate::model::Sound;
use crate::model::limits::{self, within};
use crate::model::units::counted;
use crate::progress::Progress;

/// Lossy formats declare lengths that are out by a block or two.
const SLACK_FRAMES: u64 = 4096;

/// Whether `head` starts as one of the sound formats does. MP3 need not.
pub fn has_magic(head: &[u8]) -> bool {
    let starts: [&[u8]; 8] = [b"RIFF", b"RIFX", b"RF64", b"FORM", b"fLaC", b"OggS", b"ID3", b"caff"];
    starts.iter().any(|start| head.starts_with(start)) || head.get(4..8) == Some(b"ftyp")
}

/// The sound, and warnings about what was damaged. A file that is cut short gives what it holds.
pub fn read(file: File, has_magic: bool, progress: &Progress) -> Result<(Sound, Vec<String>), Cause> {
    // The decoders are not proof against every damaged header.
    catch_unwind(AssertUnwindSafe(|| decode(file, has_magic, progress)))
        .unwrap_or_else(|_| Err(Cause::malformed("the recording is damaged, and the decoder gave up on it")))
}

fn decode(file: File, has_magic: bool, progress: &Progress) -> Result<(Sound, Vec<String>), Cause> {
    let stream = MediaSourceStream::new(Box::new(file), MediaSourceStreamOptions::default());
    let mut format = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
        .map_err(|error| if has_magic { cause_of(error) } else { Cause::Unrecognised })?;
    let track =
        format.default_track(TrackType::Audio).ok_or_else(|| Cause::malformed("it holds no sound"))?;
    let (track_id, declared) = (track.id, track.num_frames.unwrap_or(0));
    let parameters = (track.codec_params.as_ref().and_then(|parameters| parameters.audio()))
        .ok_or_else(|| Cause::unsupported("its encoding is not supported"))?;
    let mut decoder = (symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &AudioDecoderOptions::default()))
    .map_err(cause_of)?;

    let (mut rate, mut channels, mut block) = (0, Vec::<Vec<f32>>::new(), Vec::<Vec<f32>>::new());
    let (mut skipped, mut stopped) = (0, None);
    loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) if packet.track_id == track_id => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break,
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
            Err(error) => {
                stopped = Some(cause_of(error));
                break;
            }
        };
        let Ok(buffer) = decoder.decode(&packet) else {
            skipped += 1;
            continue;
        };
        buffer.copy_to_vecs_planar(&mut block);
        if channels.is_empty() {
            rate = within("the sample rate", buffer.spec().rate(), limits::RATE_HZ, "Hz")?;
            channels.resize(within("the number of channels", block.len(), limits::CHANNELS, "")?, Vec::new());
        } else if (buffer.spec().rate(), block.len()) != (rate, channels.len()) {
            stopped = Some(Cause::unsupported("its rate or its channels change"));
            break;
        }
        channels.iter_mut().zip(&block).for_each(|(channel, samples)| channel.extend(samples));
        if channels[0].len() as f64 > limits::SECONDS.end() * f64::from(rate) {
            return Err(Cause::unsupported("it is longer than two hours, which is Indri's limit"));
        }
        progress.report(channels[0].len(), declared as usize)?;
    }
    if channels.first().is_none_or(Vec::is_empty) {
        let empty = if has_magic { Cause::malformed("it holds no samples") } else { Cause::Unrecognised };
        return Err(stopped.filter(|_| has_magic).unwrap_or(empty));
    }
    channels.iter_mut().for_each(Vec::shrink_to_fit);
    let sound = Sound::new(rate, channels)?;

    let mut warnings = Vec::new();
    if let Some(cause) = stopped {
        warnings.push(format!("only the first {:.3} s could be read: {cause}", sound.duration()));
    } else if declared > sound.frames() as u64 + SLACK_FRAMES {
        warnings.push(format!("it ends after {:.3} s, sooner than its header says", sound.duration()));
    }
    if skipped > 0 {
        warnings.push(format!("left out {} that could not be decoded", counted(skipped, "block")));
    }
    if sound.silenced() > 0 {
        warnings.push(format!("silenced {} of NaN or infinite size", counted(sound.silenced(), "sample")));
    }
    Ok((sound, warnings))
}

fn cause_of(error: Error) -> Cause {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Cause::malformed("the recording is cut short")
        }
        Error::IoError(error) => error.into(),
        Error::Unsupported(what) => Cause::unsupported(format!("its encoding is not supported ({what})")),
        other => Cause::malformed(format!("the recording is damaged ({other})")),
    }
}
