//! Dialogs. Enter accepts one and Escape cancels it.

mod by_hand;
mod controls;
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

use eframe::egui::{self, Color32, Context, Frame, Id, Modal, Ui};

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

trait Form: std::any::Any {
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

    #[cfg(test)]
    pub fn names_a_file(&self) -> bool {
        (&*self.form as &dyn std::any::Any).is::<FileDialog>()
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
            Command::SoundDevice => Some(Self::of(device::DeviceForm::new(editor))),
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
