//! Dialogs. Enter accepts one and Escape cancels it.

mod by_hand;
mod device;
mod export;
mod export_tracks;
mod file;
mod help;
mod naming;
mod opening;
mod palette;
mod select_by;
mod transform;
mod turn_down;
mod unsaved;

use std::path::PathBuf;

use eframe::egui::{self, Align, Button, Color32, Context, Frame, Id, Key, Layout, Modal, Ui};

use super::command::Command;
use super::document::Document;
use super::editor::Editor;
use super::recovery::Leftover;
use super::view::ViewId;
use crate::plot::Underlay;
pub use file::FileDialog;

/// Whether a dialog has done its job.
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Stay,
    Close,
}

trait Form {
    fn title(&self) -> String;

    fn width(&self) -> f32 {
        340.0
    }

    /// Whether what it does is seen while it is open. It then stands aside, and a click beside it does not close it.
    fn is_live(&self) -> bool {
        false
    }

    /// `is_new` in the frames before the dialog has been seen, when it should take the focus.
    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, is_new: bool) -> Flow;
}

pub struct Dialog {
    form: Box<dyn Form>,
    is_new: bool,
}

impl Dialog {
    fn of(form: impl Form + 'static) -> Self {
        Self { form: Box::new(form), is_new: true }
    }

    pub fn file(dialog: FileDialog) -> Self {
        Self::of(dialog)
    }

    /// Asks whether to save the document `name` before going on with `then`.
    pub fn unsaved(view: ViewId, name: &str, then: Command) -> Self {
        Self::of(unsaved::Unsaved { view, name: name.to_owned(), then })
    }

    /// Asks before a file that another program has changed is overwritten.
    pub fn changed(view: ViewId, path: PathBuf, then: Option<Command>) -> Self {
        Self::of(unsaved::Changed { view, path, then })
    }

    pub fn leftovers(leftovers: Vec<Leftover>) -> Self {
        Self::of(unsaved::Leftovers::new(leftovers))
    }

    pub fn open_with_options(path: PathBuf) -> Self {
        Self::of(opening::Options::new(path))
    }

    pub fn marker(view: ViewId, document: &Document, time: f64) -> Self {
        Self::of(naming::MarkerName::new(view, document.analysis().markers(), time))
    }

    /// The dialog that `command` opens, if it opens one.
    pub fn for_command(command: Command, editor: &Editor, view: Option<ViewId>) -> Option<Self> {
        match command {
            Command::Palette => Some(Self::of(palette::Palette::default())),
            Command::Keys => Some(Self::of(help::Keys)),
            Command::About => Some(Self::of(help::About)),
            Command::SoundDevice => Some(Self::of(device::DeviceForm::new(&editor.context))),
            Command::Transform(transform) => {
                view.map(|view| Self::of(transform::TransformForm::new(transform, view, editor)))
            }
            Command::Label => view.map(|view| Self::of(naming::Label::new(view, editor.tools.label))),
            Command::SelectByRule => view.map(|view| Self::of(select_by::SelectBy::new(view))),
            Command::ExportSound => editor.workspace.get(view?).map(|(view, document)| {
                Self::of(export::Sound::new(view.id, editor.transport.layers(document)))
            }),
            Command::ExportTracks => view.map(|view| Self::of(export_tracks::Tracks::new(view))),
            Command::ExportView => view.map(|view| Self::of(export::Figure::new(view))),
            Command::TurnDownLayers => editor.workspace.get(view?).map(|(view, document)| {
                Self::of(turn_down::TurnDown::new(
                    view.id,
                    document,
                    view.look.underlay.and_then(Underlay::layer),
                ))
            }),
            Command::AddSelection => editor
                .workspace
                .get(view?)
                .map(|(view, document)| Self::of(by_hand::ByHand::new(view.id, document))),
            _ => None,
        }
    }
}

pub fn show(context: &Context, editor: &mut Editor) {
    let Some(mut dialog) = editor.dialog.take() else { return };
    let title = dialog.form.title();
    let frame = Frame::window(&context.global_style()).inner_margin(18);
    let (id, is_live) = (Id::unique(("dialog", &title)), dialog.form.is_live());
    let modal =
        Modal::new(id).frame(frame).backdrop_color(Color32::from_black_alpha(if is_live { 0 } else { 70 }));
    let aside = Modal::default_area(id).anchor(egui::Align2::RIGHT_TOP, [-8.0, 72.0]);
    let modal = if is_live { modal.area(aside) } else { modal };
    let shown = modal.show(context, |ui| {
        ui.set_width(dialog.form.width().min(context.content_rect().width() - 60.0));
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.heading(title);
        let flow = dialog.form.show(ui, editor, dialog.is_new);
        // No field can take the focus while the dialog is being measured, or another is still on top.
        dialog.is_new &=
            ui.is_sizing_pass() || ui.memory(|memory| memory.top_modal_layer()) != Some(ui.layer_id());
        flow
    });
    let stays = shown.inner == Flow::Stay
        && ((is_live && shown.backdrop_response.clicked()) || !shown.should_close());
    if dialog.is_new || !stays {
        context.request_repaint();
    }
    editor.dialog = stays.then_some(dialog);
}

/// Draws Cancel and the main button, and calls `accept` if that or Enter is pressed.
fn accept_or_cancel(ui: &mut Ui, title: &str, enabled: bool, accept: impl FnOnce() -> Flow) -> Flow {
    button_row(ui, |ui| {
        let accepted = ui.add_enabled(enabled, main_button(ui, title)).clicked();
        if ui.button("Cancel").clicked() {
            Flow::Close
        } else if enabled && (accepted || enter_pressed(ui)) {
            accept()
        } else {
            Flow::Stay
        }
    })
}

fn close_button(ui: &mut Ui) -> Flow {
    button_row(ui, |ui| {
        if ui.add(main_button(ui, "Close")).clicked() || enter_pressed(ui) { Flow::Close } else { Flow::Stay }
    })
}

/// From right to left.
fn button_row(ui: &mut Ui, buttons: impl FnOnce(&mut Ui) -> Flow) -> Flow {
    ui.add_space(4.0);
    ui.spacing_mut().button_padding = egui::vec2(14.0, 5.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner).inner
}

fn main_button(ui: &Ui, title: &str) -> Button<'static> {
    Button::new(egui::RichText::new(title).strong()).fill(ui.visuals().selection.bg_fill)
}

/// Enter belongs to any widget that has been tabbed to, except a text field.
fn enter_pressed(ui: &Ui) -> bool {
    ui.input(|input| input.key_pressed(Key::Enter))
        && (ui.ctx().text_edit_focused() || ui.memory(|memory| memory.focused().is_none()))
}

/// A text field that takes the focus when `select` is given, with those characters selected.
fn text_field(
    ui: &mut Ui,
    text: &mut String,
    width: f32,
    name: &str,
    select: Option<[usize; 2]>,
) -> egui::Response {
    let id = Id::unique(("field", name));
    if let Some([start, end]) = select {
        let mut state = egui::TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
        let cursor = egui::text::CCursor::new;
        state.cursor.set_char_range(Some(egui::text::CCursorRange::two(cursor(start), cursor(end))));
        state.store(ui.ctx(), id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
    let response = ui.add(
        egui::TextEdit::singleline(text)
            .id(id)
            .return_key(None)
            .desired_width(width)
            .margin(egui::vec2(6.0, 4.0)),
    );
    ui.ctx().accesskit_node_builder(id, |node| node.set_label(name));
    response
}

/// A number as people type it, with a comma or a point.
fn typed_number(text: &str) -> Option<f64> {
    text.trim()
        .replace(',', ".")
        .replace('\u{2212}', "-")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
}
