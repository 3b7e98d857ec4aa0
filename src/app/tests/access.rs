//! Working with the keyboard alone, and with a screen reader.

use std::collections::{HashMap, HashSet};

use eframe::egui::accessibility::is_input;
use eframe::egui::accesskit::NodeId;
use eframe::egui::{Popup, Role};

use super::*;
use crate::app::state::prompt::{DocumentPrompt, Subject};
use crate::app::state::provenance::Leftover;
use crate::app::vocabulary::file_purpose::Leaving;
use crate::app::vocabulary::menus::MENUS;

impl Desk {
    /// The controls that can be used, with their roles and names. The edge of a panel is none.
    fn controls(&self) -> HashMap<NodeId, (Role, String)> {
        let nodes = self.harness.root().children_recursive().map(|node| node.accesskit_node());
        nodes
            .filter(|node| {
                is_input(node.role())
                    && node.role() != Role::Splitter
                    && !node.is_hidden()
                    && !node.is_disabled()
            })
            .map(|node| (node.locate().0, (node.role(), node.label().unwrap_or_default())))
            .collect()
    }

    fn tab(&mut self) -> Option<eframe::egui::Id> {
        self.harness.key_press(Key::Tab);
        self.harness.run_steps(3);
        self.harness.ctx.memory(|memory| memory.focused())
    }

    pub(super) fn tab_to(&mut self, name: &str) {
        let is_there = |desk: &mut Self| {
            desk.tab();
            let mut named = desk.harness.query_all_by_label_contains(name);
            named.any(|node| {
                node.is_focused()
                    && node.accesskit_node().label().is_some_and(|label| label.starts_with(name))
            })
        };
        assert!((0..200).any(|_| is_there(self)), "Tab never reaches {name}");
    }

    /// What is wrong with the controls that are not among the `earlier` ones.
    fn faults(&mut self, place: &str, earlier: &HashMap<NodeId, (Role, String)>) -> Vec<String> {
        self.pass(1.0);
        // A preview that comes to nothing disables its Apply button.
        self.run_until(|desk| {
            let mut previews = desk.editor().workspace.documents.values().map(|document| &document.preview);
            previews.all(|preview| preview.holder.is_none() || preview.latest.is_some())
        });
        self.settle();
        let mut controls = self.controls();
        controls.retain(|id, _| !earlier.contains_key(id));
        assert!(!controls.is_empty(), "{place} has no controls");
        let nameless =
            controls.values().filter(|(_, name)| !name.chars().any(char::is_alphanumeric) && name != "../");
        let mut faults: Vec<_> =
            nameless.map(|control| format!("{place}: {control:?} has no name")).collect();
        let mut reached = HashSet::new();
        for _ in 0..1000 {
            let Some(id) = self.tab() else { continue };
            if !reached.insert(id) {
                break;
            }
            let (control, response) =
                (controls.remove(&id.accesskit_id()), self.harness.ctx.read_response(id));
            if control.is_some() && !response.is_some_and(|response| response.interact_rect.is_positive()) {
                faults.push(format!("{place}: {control:?} is out of sight when Tab reaches it"));
            }
            if controls.is_empty() {
                break;
            }
        }
        faults.extend(controls.values().map(|control| format!("{place}: Tab never reaches {control:?}")));
        self.press(Key::Escape);
        faults
    }
}

#[test]
fn every_control_of_every_panel_has_a_name_and_is_reached_by_tab() {
    let (mut desk, mut faults) = (Desk::empty(), Vec::new());
    let mut check = |desk: &mut Desk, place: &str| faults.extend(desk.faults(place, &HashMap::new()));
    check(&mut desk, "the empty window");

    let broken = analysis_of([steady(1, 0.0, 0.5, 300.0, 0.1), steady(2, 0.55, 1.0, 301.0, 0.1)]);
    desk.open_analysis("broken.indri", &broken);
    desk.press(Key::J);
    desk.run_until(|desk| desk.harness.query_by_label("Accept").is_some());
    check(&mut desk, "the suggestions");

    let stereo = [rendered(&four_notes()), rendered(&four_notes())];
    crate::formats::write_samples(&stereo, RATE, &desk.path("line.wav"), Default::default()).unwrap();
    desk.open("line.wav");
    desk.drag(Modifiers::NONE, [0.2, 100.0], [0.4, 700.0]);
    desk.press(Key::M);
    desk.chord(CTRL, Key::M);
    desk.press(Key::Enter);
    desk.editor_mut().notices.fail("A notice");
    check(&mut desk, "a selection");
    for tool in [Key::D, Key::P, Key::E, Key::L] {
        desk.press(tool);
        check(&mut desk, "a tool's settings");
    }
    desk.chord(CTRL_SHIFT, Key::T);
    check(&mut desk, "the table");
    desk.chord(CTRL_SHIFT, Key::T);
    desk.click_on("Analysis");
    desk.click_on("Expert settings section");
    check(&mut desk, "the analysis");

    desk.chord(Modifiers::SHIFT, Key::I);
    desk.drag(Modifiers::NONE, [2.25, 330.0], [2.75, 330.0]);
    desk.harness.get_by_label("Source-filter");
    check(&mut desk, "a note of a mix");
    desk.chord(Modifiers::SHIFT, Key::N);
    desk.press(Key::I);
    desk.run_until(|desk| desk.findings().is_some());
    check(&mut desk, "a transition");
    desk.chord(CTRL, Key::L);
    desk.press(Key::ArrowDown);
    desk.harness.get_by_label("Open the attack");
    check(&mut desk, "the library");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_control_of_every_dialog_and_menu_has_a_name_and_is_reached_by_tab() {
    let (mut desk, mut faults) = (Desk::with_line(), Vec::new());
    crate::write_wav(&four_tracks(), desk.path("four.wav"), &WavOptions::default(), &Progress::default())
        .unwrap();
    desk.open("four.wav");
    desk.drag(Modifiers::NONE, [0.4, 200.0], [0.6, 700.0]);
    let (view, earlier) = (desk.view().id, desk.controls());
    let subject = Subject { view, region: desk.document().region, playhead: 0.0 };
    let sheets = menus::rows().filter_map(|row| match row.command {
        Command::Transform(sheet) => Some(DocumentPrompt::Transform(sheet)),
        _ => None,
    });
    let of_document = sheets.chain([
        DocumentPrompt::Label,
        DocumentPrompt::Marker(0.0),
        DocumentPrompt::SelectByRule,
        DocumentPrompt::TurnDownLayers,
        DocumentPrompt::AddSelection,
        DocumentPrompt::ExportSound,
        DocumentPrompt::ExportTracks,
        DocumentPrompt::ExportView,
    ]);
    let leftover = Leftover { file: desk.path("lost"), provenance: Default::default(), age: Duration::ZERO };
    let others = [
        Prompt::Palette,
        Prompt::Keys,
        Prompt::About,
        Prompt::SoundDevice,
        Prompt::Log { path: Some(desk.path("indri.log")), text: "a cause".into() },
        Prompt::Unsaved { view, then: Leaving::CloseView },
        Prompt::Changed { view, path: desk.path("line.indri"), then: None },
        Prompt::Leftovers(vec![leftover]),
        Prompt::OpenOptions(desk.path("four.wav")),
        Prompt::OpenOptions(desk.path("line.indri")),
    ];
    desk.editor_mut().transport.devices = Some(Vec::new());
    for prompt in of_document.map(|prompt| Prompt::Document(subject, prompt)).chain(others) {
        let title = &format!("{prompt:?}");
        desk.editor_mut().prompts.open(prompt);
        faults.extend(desk.faults(title, &earlier));
        assert!(!desk.editor().prompts.is_open(), "Escape leaves {title} open");
    }
    desk.chord(CTRL, Key::O);
    faults.extend(desk.faults("the file dialog", &earlier));
    for menu in MENUS.iter() {
        desk.tab_to(menu.title);
        desk.press(Key::Enter);
        assert!(Popup::is_any_open(&desk.harness.ctx), "{}", menu.title);
        faults.extend(desk.faults(menu.title, &earlier));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn keys_alone_pick_a_track_and_cut_a_region() {
    let mut desk = Desk::with_tracks();
    let nudge = |desk: &mut Desk, times: usize| {
        (0..times).for_each(|_| desk.chord(Modifiers::SHIFT, Key::ArrowRight))
    };
    nudge(&mut desk, 10);
    let picked = [Key::ArrowUp, Key::ArrowUp, Key::ArrowUp, Key::ArrowUp, Key::ArrowDown].map(|key| {
        desk.chord(Modifiers::SHIFT, key);
        desk.selected()[0]
    });
    assert_eq!(picked, [1, 2, 3, 3, 2]);
    desk.press(Key::OpenBracket);
    nudge(&mut desk, 5);
    desk.press(Key::CloseBracket);
    desk.chord(Modifiers::SHIFT, Key::X);
    assert_eq!(desk.last_step(), "cut 0.4 0.6");
}

#[test]
fn keys_alone_remove_a_marker_and_a_note() {
    let mut desk = Desk::with_line();
    desk.chord(Modifiers::SHIFT, Key::N);
    (0..5).for_each(|_| desk.chord(Modifiers::SHIFT, Key::ArrowRight));
    desk.chord(CTRL, Key::M);
    desk.press(Key::Enter);
    desk.press(Key::Home);
    desk.tab_to("Marker 1");
    desk.press(Key::Enter);
    desk.chord(CTRL, Key::M);
    desk.tab_to("Remove the marker");
    desk.press(Key::Enter);
    desk.tab_to("Notes lane");
    desk.press(Key::Enter);
    desk.tab_to("Remove A3");
    desk.press(Key::Enter);
    let analysis = desk.document().analysis();
    assert_eq!((analysis.markers().len(), analysis.notes().len()), (0, 3));
    assert!(!Popup::is_any_open(&desk.harness.ctx));
}

#[test]
fn enter_chooses_from_a_menu_a_submenu_or_a_list_and_closes_it() {
    let mut desk = Desk::with_recording();
    for names in [
        &["Select", "Select All"][..],
        &["Underlay", "Spectrogram"],
        &["File", "Open Synthetic Sample", "Bell"],
    ] {
        for name in names {
            desk.tab_to(name);
            desk.press(Key::Enter);
        }
        assert!(!Popup::is_any_open(&desk.harness.ctx), "{names:?}");
    }
    assert_eq!(desk.document().name(), "Bell");
    desk.chord(CTRL, Key::PageDown);
    assert!(!desk.selected().is_empty() && desk.view().look.underlay.is_some());
}

#[test]
fn escape_leaves_a_control_before_it_drops_the_selection() {
    let mut desk = Desk::with_tracks();
    desk.chord(CTRL, Key::A);
    desk.tab_to("Speed");
    desk.press(Key::Escape);
    assert_eq!(desk.selected().len(), 4);
    desk.press(Key::Escape);
    assert!(desk.selected().is_empty());
}
