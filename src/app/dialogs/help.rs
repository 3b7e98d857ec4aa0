//! The keys, and what Indri is.

use eframe::egui::{RichText, ScrollArea, Sides, Ui};

use super::controls::close_button;
use super::{Flow, Form};
use crate::app::command::MENUS;
use crate::app::editor::Editor;

const GESTURES: [(&str, &str); 8] = [
    ("Zoom", "Wheel, or pinch"),
    ("Zoom time", "Ctrl+wheel"),
    ("Zoom frequency", "Alt+wheel"),
    ("Pan", "Right drag, Shift+wheel"),
    ("Scrub", "Drag the time ruler"),
    ("Add to the selection", "Shift+click or drag"),
    ("Take from it", "Alt+click or drag"),
    ("Toggle", "Ctrl+click or drag"),
];

pub struct Keys;
pub struct About;

fn group<'a>(ui: &mut Ui, title: &str, rows: impl Iterator<Item = (&'a str, String)>) {
    ui.label(RichText::new(title.to_uppercase()).small().weak());
    for (action, key) in rows {
        Sides::new().height(17.0).show(ui, |ui| ui.label(action.trim_end_matches('…')), |ui| ui.weak(key));
    }
    ui.add_space(10.0);
}

impl Form for Keys {
    fn title(&self) -> String {
        "Keys and pointer".into()
    }

    fn width(&self) -> f32 {
        900.0
    }

    fn show(&mut self, ui: &mut Ui, _: &mut Editor, _: bool) -> Flow {
        let height = ui.ctx().content_rect().height() - 180.0;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            // The scroll bar floats over the right edge.
            ui.set_width(ui.available_width() - 14.0);
            ui.spacing_mut().item_spacing = [32.0, 1.0].into();
            let count = (ui.available_width() / 280.0).clamp(1.0, 3.0) as usize;
            ui.columns(count, |columns| {
                group(
                    &mut columns[0],
                    "Pointer",
                    GESTURES.into_iter().map(|(action, gesture)| (action, gesture.to_owned())),
                );
                for (menu, column) in
                    MENUS.iter().zip([0, 1, 1, 1, 0, 2, 2, 2, 0, 0, 1].map(|column| column % count))
                {
                    let context = columns[column].ctx().clone();
                    let mut keyed = menu.entries().filter(|entry| entry.key.is_some()).peekable();
                    if keyed.peek().is_none() {
                        continue;
                    }
                    group(
                        &mut columns[column],
                        menu.title,
                        keyed.map(|entry| (entry.title, entry.key_text(&context))),
                    );
                }
            });
        });
        close_button(ui)
    }
}

impl Form for About {
    fn title(&self) -> String {
        format!("Indri {}", env!("CARGO_PKG_VERSION"))
    }

    fn show(&mut self, ui: &mut Ui, _: &mut Editor, _: bool) -> Flow {
        ui.label("A spectral editor: see, hear and edit a recording as sinusoidal tracks.");
        ui.weak("It follows Bryan Holloway's LemurEdit, and is named after the lemur that sings.");
        ui.weak("Licence: MIT or Apache-2.0. The typeface is Inter, under the SIL Open Font License.");
        close_button(ui)
    }
}
