//! Makes the form for the prompt that is open, and shows it over the window.

use eframe::egui::{Align2, Color32, Context, Frame, Id, Modal};

use super::form::{Flow, Form};
use super::{
    by_hand, device, export, export_tracks, file, help, naming, opening, palette, select_by, transform,
    turn_down, unsaved,
};
use crate::app::actions::request::{Requests, WindowRequest};
use crate::app::state::editor::Editor;
use crate::app::state::prompt::{DocumentPrompt, Prompt, Subject};
use crate::app::vocabulary::ids::PromptId;
use crate::plot::Underlay;

#[derive(Default)]
pub struct Dialogs(Option<Dialog>);

struct Dialog {
    prompt: PromptId,
    form: Box<dyn Form>,
    is_new: bool,
}

impl Dialogs {
    pub fn show(&mut self, context: &Context, editor: &Editor, requests: &mut Requests) {
        let Some((id, prompt)) = editor.prompts.current() else {
            self.0 = None;
            return;
        };
        self.0 = (self.0.take().filter(|dialog| dialog.prompt == id))
            .or_else(|| Some(Dialog { prompt: id, form: form_for(prompt, editor)?, is_new: true }));
        if self.0.as_mut().is_none_or(|dialog| dialog.show(context, editor, requests) == Flow::Close) {
            requests.ask(WindowRequest::ClosePrompt(id));
        }
    }
}

/// `None` if the prompt's view has been closed.
fn form_for(prompt: &Prompt, editor: &Editor) -> Option<Box<dyn Form>> {
    Some(match prompt.clone() {
        Prompt::Palette => Box::new(palette::Palette::default()),
        Prompt::Keys => Box::new(help::Keys),
        Prompt::About => Box::new(help::About),
        Prompt::Log { path, text } => Box::new(help::LogText { path, text }),
        Prompt::SoundDevice => Box::new(device::DeviceForm),
        Prompt::File(question) => Box::new(file::FileDialog::new(question)),
        Prompt::OpenOptions(path) => Box::new(opening::Options::new(path)),
        Prompt::Leftovers(leftovers) => Box::new(unsaved::Leftovers::new(leftovers)),
        Prompt::Unsaved { view, then } => {
            Box::new(unsaved::Unsaved { view, name: editor.workspace.get(view)?.1.name().to_owned(), then })
        }
        Prompt::Changed { view, path, then } => Box::new(unsaved::Changed { view, path, then }),
        Prompt::Document(subject, prompt) => document_form(subject, prompt, editor)?,
    })
}

fn document_form(subject: Subject, prompt: DocumentPrompt, editor: &Editor) -> Option<Box<dyn Form>> {
    let (view, document) = editor.workspace.get(subject.view)?;
    Some(match prompt {
        DocumentPrompt::Transform(sheet) => Box::new(transform::TransformForm::new(sheet, subject, editor)),
        DocumentPrompt::Label => Box::new(naming::Label::new(subject, editor.tools.label)),
        DocumentPrompt::Marker(time) => {
            Box::new(naming::MarkerName::new(view.id, document.analysis().markers(), time))
        }
        DocumentPrompt::SelectByRule => Box::new(select_by::SelectBy::new(subject)),
        DocumentPrompt::TurnDownLayers => Box::new(turn_down::TurnDown::new(
            subject,
            document,
            view.look.underlay.and_then(Underlay::layer),
        )),
        DocumentPrompt::AddSelection => Box::new(by_hand::ByHand::new(subject, document)),
        DocumentPrompt::ExportSound => Box::new(export::Sound::new(view.id, document)),
        DocumentPrompt::ExportTracks => Box::new(export_tracks::Tracks::new(view.id)),
        DocumentPrompt::ExportView => Box::new(export::Figure::new(view.id)),
    })
}

impl Dialog {
    fn show(&mut self, context: &Context, editor: &Editor, requests: &mut Requests) -> Flow {
        let title = self.form.title();
        let is_live = self.form.is_live();
        let id = Id::unique(("dialog", &title));
        let frame = Frame::window(&context.global_style()).inner_margin(18);
        let modal = Modal::new(id).frame(frame).backdrop_color(Color32::from_black_alpha(if is_live {
            0
        } else {
            70
        }));
        let aside = Modal::default_area(id).anchor(Align2::RIGHT_TOP, [-8.0, 72.0]);
        let modal = if is_live { modal.area(aside) } else { modal };
        let shown = modal.show(context, |ui| {
            ui.set_width(self.form.width().min(context.content_rect().width() - 60.0));
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.heading(title);
            let flow = self.form.show(ui, editor, requests, self.is_new);
            // No field can take the focus while the dialog is being measured, or another is still on top.
            self.is_new &=
                ui.is_sizing_pass() || ui.memory(|memory| memory.top_modal_layer()) != Some(ui.layer_id());
            flow
        });
        if self.is_new {
            context.request_repaint();
        }
        let is_dismissed = !(is_live && shown.backdrop_response.clicked()) && shown.should_close();
        if is_dismissed { Flow::Close } else { shown.inner }
    }
}
