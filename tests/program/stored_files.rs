//! Files of every format version, which must open whole in every later Indri.

use indri::{Marker, Method, Peak, TrackId};

use super::*;

#[test]
fn analyses_of_format_1_open_whole() {
    let analysis = analysis_at(fixture("format-1/analysis.indri"));
    assert_eq!(analysis_at(fixture("format-1/analysis.json")), analysis);
    assert_eq!(analysis_at(fixture("format-1/analysis.csv")).tracks(), analysis.tracks());

    assert_eq!((analysis.duration(), analysis.rate(), analysis.channel_count()), (1.5, Some(48_000), 2));
    assert_eq!(analysis.markers(), [Marker::new(0.5, "slur")]);
    assert_eq!(analysis.settings().method, Some(Method::Lemur));
    assert_eq!(
        analysis.settings().to_string(),
        "Lemur, floor -70 dB, range 15 dB, hysteresis 12 dB, drift 3%, main lobe 200 Hz, sidelobe 80 dB, \
         frame 250 ms, density 900 peaks/s"
    );
    let mut peak = Peak::new(0.25, 441.5, 0.5, 1.25);
    (peak.bandwidth, peak.label) = (0.125, 7);
    assert_eq!(analysis.track(TrackId(3)).unwrap().peaks()[1], peak);
    assert_eq!(analysis.track(TrackId(9)).unwrap().channel(), 1);
}

#[test]
fn a_recipe_of_format_1_does_what_it_did() {
    let shell = Shell::new();
    shell.run("edit analysis.indri -o out.indri --recipe recipe.txt");
    let edited = analysis_at(shell.path("out.indri"));
    let peak = edited.tracks()[0].peaks()[1];
    assert_eq!(
        (edited.tracks().len(), edited.duration(), peak.time, peak.frequency, peak.label),
        (1, 2.5, 0.5, 900.0, 2)
    );
    assert!((peak.amplitude - 0.2506).abs() < 0.0001);
}
