//! Recordings in the forms that recorders leave.

use super::*;
use crate::formats::reading::read_from;
use crate::model::Marker;

/// A second at 8 kHz, in which each 16-bit sample is its own number.
fn ramp(bytes: fn(i16) -> [u8; 2]) -> Vec<u8> {
    (0..8000).flat_map(bytes).collect()
}

fn chunk(id: &[u8; 4], size: fn(u32) -> [u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &size(body.len() as u32)[..], body, &[0][..body.len() % 2]].concat()
}

fn wav(tag: u16, bits: u16, chunks: &[Vec<u8>]) -> Vec<u8> {
    let format = [tag, 1, 8000, 0, 0, 0, bits / 8, bits].map(u16::to_le_bytes).concat();
    [b"RIFF\0\0\0\0WAVE".to_vec(), chunk(b"fmt ", u32::to_le_bytes, &format), chunks.concat()].concat()
}

fn data(claimed: u32) -> Vec<u8> {
    [b"data", &claimed.to_le_bytes()[..], &ramp(i16::to_le_bytes)].concat()
}

fn aiff(kind: &[u8], chunks: &[Vec<u8>]) -> Vec<u8> {
    let common = [&[0, 1, 0, 0, 0, 9, 0, 16, 0x40, 0x0b, 0xfa, 0, 0, 0, 0, 0, 0, 0], kind].concat();
    [b"FORM\0\0\0\0AIFC".to_vec(), chunks.concat(), chunk(b"COMM", u32::to_be_bytes, &common)].concat()
}

fn samples_chunk(bytes: fn(i16) -> [u8; 2]) -> Vec<u8> {
    chunk(b"SSND", u32::to_be_bytes, &[vec![0, 0, 0, 2, 0, 0, 0, 0, 9, 9], ramp(bytes)].concat())
}

fn with_cue() -> Vec<u8> {
    let cue = chunk(b"cue ", u32::to_le_bytes, &[1, 7, 0, 0, 0, 0, 4000].map(u32::to_le_bytes).concat());
    let list = [b"adtl".to_vec(), chunk(b"labl", u32::to_le_bytes, b"\x07\0\0\0caf\xe9\0")].concat();
    wav(1, 16, &[data(16_000), cue, chunk(b"LIST", u32::to_le_bytes, &list)])
}

#[test]
fn every_container_and_every_unfinished_header_gives_the_same_samples() {
    let long = |size: u64| chunk(b"ds64", u32::to_le_bytes, &[0, size, 0].map(u64::to_le_bytes).concat());
    let rf64 = |size: u64| [b"RF64", &wav(1, 16, &[long(size), data(u32::MAX)])[4..]].concat();
    let format = [1, 1, 0, 8000, 0, 0, 2, 16].map(u16::to_be_bytes).concat();
    let rifx = [
        b"RIFX\0\0\0\0WAVE".to_vec(),
        chunk(b"fmt ", u32::to_be_bytes, &format),
        chunk(b"data", u32::to_be_bytes, &ramp(i16::to_be_bytes)),
    ]
    .concat();
    let description =
        [&8000f64.to_be_bytes()[..], b"lpcm", &[2, 2, 1, 1, 16].map(u32::to_be_bytes).concat()].concat();
    let caf = [
        &b"caff\0\x01\0\0desc"[..],
        &32u64.to_be_bytes(),
        &description,
        b"data",
        &[255; 8],
        &[0; 4],
        &ramp(i16::to_le_bytes),
    ]
    .concat();
    let whole = [
        wav(1, 16, &[data(16_000)]),
        rf64(16_000),
        rifx,
        caf,
        aiff(b"NONE", &[samples_chunk(i16::to_be_bytes)]),
        aiff(b"sowt", &[samples_chunk(i16::to_le_bytes)]),
    ];
    let unfinished =
        [wav(1, 16, &[data(0)]), wav(1, 16, &[data(u32::MAX)]), wav(1, 16, &[data(2000)]), rf64(0)];
    let wanted: Vec<f32> = (0..8000).map(|sample| sample as f32 / 32_768.0).collect();
    for (index, bytes) in whole.iter().chain(&unfinished).enumerate() {
        let (sound, warnings) = sound_from(bytes);
        assert!(sound.rate() == 8000 && sound.channel(0) == wanted, "{index}");
        assert_eq!(
            warnings.iter().any(|warning| warning.contains("unfinished")),
            index >= whole.len(),
            "{index}"
        );
    }
}

#[test]
fn companded_bytes_have_the_values_of_g711() {
    let values = |tag: u16, bytes: &[u8]| {
        Vec::from_iter(
            sound_from(&wav(tag, 8, &[chunk(b"data", u32::to_le_bytes, bytes)]))
                .0
                .channel(0)
                .iter()
                .map(|sample| sample * 32_768.0),
        )
    };
    assert_eq!(values(6, &[0xd5, 0x55, 0xaa, 0x2a]), [8.0, -8.0, 32_256.0, -32_256.0]);
    assert_eq!(values(7, &[0xff, 0xfe, 0x80, 0x00]), [0.0, 8.0, 32_124.0, -32_124.0]);
}

#[test]
fn cue_points_become_markers_and_a_part_keeps_those_in_it() {
    assert_eq!(sound_from(&with_cue()).0.markers(), [Marker::new(0.5, "café")]);
    let marks = chunk(b"MARK", u32::to_be_bytes, b"\0\x01\0\x01\0\0\x07\xd0\x04loop\0");
    assert_eq!(
        sound_from(&aiff(b"NONE", &[marks, samples_chunk(i16::to_be_bytes)])).0.markers(),
        [Marker::new(0.25, "loop")]
    );

    let part = |bytes: &[u8], start: f64| {
        let options = ReadOptions { part: Some(Span::new(start, start + 0.5)), ..ReadOptions::default() };
        match read_from(std::io::Cursor::new(bytes.to_vec()), &options, &Progress::default())
            .map(|opened| opened.content)
        {
            Ok(Content::Sound(sound)) => Ok(sound),
            other => Err(other.unwrap_err().to_string()),
        }
    };
    let sound = part(&with_cue(), 0.25).unwrap();
    assert_eq!(
        (sound.frames(), sound.channel(0)[0] * 32_768.0, sound.markers()[0].time),
        (4000, 2000.0, 0.25)
    );
    assert!(part(&with_cue(), 2.0).unwrap_err().contains("no samples from 2 s on"));
    let flac = include_bytes!("../../../tests/sounds/tone.flac");
    let (whole, tail) = (sound_from(flac).0, part(flac, 0.1).unwrap());
    assert!(whole.channel(0)[whole.rate() as usize / 10..].starts_with(tail.channel(0)) && tail.frames() > 0);
}

#[test]
fn an_encoding_that_is_not_supported_is_named() {
    let opus = [&b"OggS\0\x02"[..], &[0; 22], b"OpusHead"].concat();
    let mace = aiff(b"MAC3\x0bMACE 3-to-1", &[samples_chunk(i16::to_be_bytes)]);
    for (bytes, name) in [(wav(0x31, 0, &[data(16_000)]), "GSM 6.10"), (opus, "Opus"), (mace, "MACE 3-to-1")]
    {
        let error = opened(&bytes).unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}

#[test]
fn a_recording_past_the_limit_is_refused_unread_and_opens_in_part() {
    let (file, frames) = (tempfile::NamedTempFile::new().unwrap(), 3 * 3600 * 8000);
    fs::write(file.path(), wav(1, 16, &[data(2 * frames)])).unwrap();
    file.as_file().set_len(44 + 2 * u64::from(frames)).unwrap();
    assert!(read(file.path(), &Progress::default()).unwrap_err().to_string().contains("take a part"));
    let options = ReadOptions { part: Some(Span::new(10_000.0, 10_002.0)), ..ReadOptions::default() };
    let part = read_with(file.path(), &options, &Progress::default()).unwrap().content;
    assert!(matches!(part, Content::Sound(sound) if sound.duration() == 2.0));
}
