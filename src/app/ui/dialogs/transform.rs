//! Asks for the values of a transform, which is seen and heard as they are set.

use eframe::egui::{Align, Button, ComboBox, Label, Layout, ProgressBar, RichText, Slider, Ui, vec2};

use super::controls::{accept_or_cancel, text_field, typed_number};
use super::form::{Flow, Form};
use crate::app::actions::request::{Request, Requests, ViewRequest};
use crate::app::state::document::Document;
use crate::app::state::editor::Editor;
use crate::app::state::preview::Holder;
use crate::app::state::prompt::Subject;
use crate::app::ui::widgets::curve_editor::{self, Axis};
use crate::app::vocabulary::command::{Command, WindowCommand};
use crate::app::vocabulary::ids::{DocumentId, ViewId};
use crate::app::vocabulary::row::Timing;
use crate::app::vocabulary::sheet::{Choice, NumberField, Operand, Outlook, Over, Sheet};
use crate::app::vocabulary::text::capitalised;
use crate::model::edit::{Edit, Other};
use crate::model::units::{counted, grouped, rounded};
use crate::model::{Curve, Span};

/// The width of the column of names.
const NAME_POINTS: f32 = 58.0;
const AUDIBLE_HZ: Span = Span { start: 50.0, end: 20_000.0 };

pub struct TransformForm {
    sheet: &'static Sheet,
    view: ViewId,
    /// What has been typed, chosen and switched, in the order of the sheet.
    texts: Vec<String>,
    chosen: Vec<usize>,
    switches: Vec<bool>,
    other: Option<DocumentId>,
    /// The point of the curve that is being dragged.
    held: Option<usize>,
    /// Where the playhead was at first.
    playhead: f64,
    /// The time of the region.
    time: Span,
    /// Whether the switch that changes only the preview is on.
    is_auditioning: bool,
}

impl TransformForm {
    pub fn new(sheet: &'static Sheet, Subject { view, region, playhead }: Subject, editor: &Editor) -> Self {
        let own = editor.workspace.document_of(view);
        let other = editor.workspace.documents.keys().rfind(|&&id| Some(id) != own);
        Self {
            sheet,
            view,
            texts: sheet.fields.iter().map(|field| field.first.to_owned()).collect(),
            chosen: vec![0; sheet.choices.len()],
            switches: sheet.switches.iter().map(|switch| switch.starts_on).collect(),
            other: other.copied().filter(|_| sheet.operand == Operand::OtherDocument),
            held: None,
            playhead: rounded(playhead, 4),
            time: region.map_or(Span::default(), |region| region.time),
            is_auditioning: sheet.audition.as_ref().is_some_and(|switch| switch.starts_on),
        }
    }

    /// The step, read from the words that a recipe would have for it, with `flag` after them.
    fn step(&self, other: Option<&Document>, flag: &str) -> Result<Edit, String> {
        let mut words = vec![self.sheet.step.to_owned()];
        words.extend((self.sheet.operand == Operand::Playhead).then(|| self.playhead.to_string()));
        if self.sheet.operand == Operand::RegionTime {
            words.extend([self.time.start, self.time.end].map(|time| rounded(time, 4).to_string()));
        }
        words.extend(other.map(|_| "other".to_owned()));
        for (field, text) in self.sheet.fields.iter().zip(&self.texts) {
            let value = match (typed_curve(field, text), typed_number(text)) {
                _ if field.empty.is_some() && text.trim().is_empty() => continue,
                _ if field.is_list => {
                    let parts = text.split([' ', ',', ';']).filter(|part| !part.is_empty());
                    let numbers: Option<Vec<String>> =
                        parts.map(|part| Some(typed_number(part)?.to_string())).collect();
                    numbers
                        .filter(|numbers| !numbers.is_empty())
                        .ok_or("Type some numbers, such as 0 2 4 2.")?
                        .join(",")
                }
                (Some(curve), _) => {
                    curve.points().iter().map(|[x, y]| format!("{x}:{y}")).collect::<Vec<_>>().join(",")
                }
                _ if field.over == Some(Over::Frequency) => {
                    return Err("Type hertz and dB, such as 200:0,2000:-12.".into());
                }
                (None, Some(number)) => number.to_string(),
                _ if field.over.is_some() => {
                    return Err("Type a number, such as 1.5, or a curve, such as 0:1,2.5:3.".into());
                }
                _ => return Err("Type a number, such as 1.5.".into()),
            };
            words.extend([field.flag.to_owned(), value]);
        }
        words.extend(
            self.sheet
                .choices
                .iter()
                .zip(&self.chosen)
                .map(|(choice, &place)| choice.options[place].1.to_owned()),
        );
        words.extend(
            self.sheet
                .switches
                .iter()
                .zip(&self.switches)
                .filter(|(_, on)| **on)
                .map(|(switch, _)| switch.flag.to_owned()),
        );
        words.push(flag.to_owned());
        let mut step: Edit =
            words.join(" ").parse().map_err(|cause: crate::model::edit::StepError| cause.to_string())?;
        if let Some((own, other)) = step.other_mut().zip(other) {
            *own = Other { name: other.name().to_owned(), content: Some(other.analysis().clone()) };
        }
        Ok(step)
    }

    fn field(&mut self, ui: &mut Ui, place: usize, document: &Document, takes_focus: bool) {
        let field = &self.sheet.fields[place];
        let text = &mut self.texts[place];
        let selected =
            document.summary().filter(|summary| !summary.is_everything).map(|summary| summary.extent.time);
        let time = selected.unwrap_or(Span::new(0.0, document.analysis().duration()));
        let time = Span::new(rounded(time.start, 3), rounded(time.end.max(time.start + 0.01), 3));
        let is_curve = field.over == Some(Over::Frequency) || (field.over.is_some() && text.contains(':'));
        named(ui, field.name, |ui| {
            let name = if place == 0 { "Value" } else { field.name };
            let select = takes_focus.then_some([0, text.len()]);
            let rect = text_field(
                ui,
                text,
                match field.over {
                    Some(Over::Frequency) => 210.0,
                    _ if is_curve => 120.0,
                    _ if field.is_list => 170.0,
                    _ => 76.0,
                },
                name,
                select,
            )
            .rect;
            if let Some(meaning) = field.empty.filter(|_| text.is_empty()) {
                let font = eframe::egui::FontId::proportional(12.0);
                ui.painter().text(
                    rect.left_center() + vec2(7.0, 0.0),
                    eframe::egui::Align2::LEFT_CENTER,
                    meaning,
                    font,
                    ui.visuals().weak_text_color(),
                );
            }
            ui.weak(field.unit);
            if field.over == Some(Over::Time) {
                let button = |ui: &mut Ui| {
                    ui.add(Button::new("Curve").selected(is_curve)).on_hover_text("Let it vary over time")
                };
                if ui.with_layout(Layout::right_to_left(Align::Center), button).inner.clicked() {
                    let value =
                        typed_curve(field, text).map(|curve| curve.at(time.start)).or(typed_number(text));
                    let value = value.map_or(field.first.to_owned(), |value| rounded(value, 3).to_string());
                    *text =
                        if is_curve { value } else { format!("{}:{value},{}:{value}", time.start, time.end) };
                }
            }
        });
        let [low, high] = field.usual;
        if let Some(curve) = typed_curve(field, text) {
            let (across, mark) = match field.over {
                Some(Over::Frequency) => {
                    (Axis { span: AUDIBLE_HZ, is_logarithmic: true, decimals: 0, unit: "Hz" }, None)
                }
                // A stretch moves the playhead into a time that the curve does not have.
                _ => (
                    Axis { span: time, is_logarithmic: false, decimals: 3, unit: "s" },
                    (!self.sheet.warps_time).then_some(document.playhead),
                ),
            };
            let unit = field.unit.rsplit(':').next().unwrap_or_default();
            let up = Axis {
                span: Span::new(low, high),
                is_logarithmic: field.is_logarithmic,
                decimals: field.decimals.max(1),
                unit,
            };
            if let Some(curve) = curve_editor::show(ui, &curve, [across, up], &mut self.held, mark) {
                *text = curve.to_string();
            }
            ui.label(
                RichText::new("Click to add a point, drag to move it, right-click to remove it.")
                    .small()
                    .weak(),
            );
        } else if !is_curve && low < high {
            let mut slid = typed_number(text).unwrap_or(low).clamp(low, high);
            ui.spacing_mut().slider_width = ui.available_width();
            let slider = Slider::new(&mut slid, low..=high).show_value(false).trailing_fill(false);
            let response = ui.add(slider.logarithmic(field.is_logarithmic));
            let response = response.accessible_name(format!("{} slider", field.name));
            if response.changed() {
                *text = rounded(slid, field.decimals).to_string();
            }
        }
    }

    fn options(&mut self, ui: &mut Ui) {
        for (&Choice { name, options }, chosen) in self.sheet.choices.iter().zip(&mut self.chosen) {
            named(ui, name, |ui| {
                ui.spacing_mut().item_spacing = vec2(2.0, 2.0);
                ui.horizontal_wrapped(|ui| {
                    for (place, &(title, _)) in options.iter().enumerate() {
                        ui.selectable_value(chosen, place, title);
                    }
                });
            });
        }
        for (switch, is_on) in self.sheet.switches.iter().zip(&mut self.switches) {
            ui.checkbox(is_on, switch.title);
        }
        if let Some(switch) = &self.sheet.audition {
            ui.checkbox(&mut self.is_auditioning, switch.title)
                .on_hover_text("Apply takes no notice of this");
        }
    }

    /// What the step acts on, and what comes of it.
    fn outlook(&self, document: &Document) -> String {
        let (now, then) = (document.analysis(), &document.shown().analysis);
        let scope = match document.summary() {
            _ if self.sheet.operand == Operand::Playhead => {
                format!("At {:.3} s, where the playhead was.", self.playhead)
            }
            _ if self.sheet.operand == Operand::RegionTime => {
                format!("The noise is learnt from {:.3} to {:.3} s.", self.time.start, self.time.end)
            }
            Some(summary)
                if !summary.is_everything
                    && Command::Transform(self.sheet).row().timing == Timing::OnSelection =>
            {
                format!("For the {} selected.", counted(document.selection().len(), "track"))
            }
            _ => "For the whole sound.".to_owned(),
        };
        let result = match self.sheet.outlook {
            Outlook::TracksLeft => format!(
                "{} of {} are left.",
                grouped(then.tracks().len()),
                counted(now.tracks().len(), "track")
            ),
            Outlook::PeaksLeft => {
                format!("{} of {} are left.", grouped(then.peak_count()), counted(now.peak_count(), "peak"))
            }
            Outlook::Words(words) => words.to_owned(),
        };
        format!("{scope} {result}")
    }
}

fn typed_curve(field: &NumberField, text: &str) -> Option<Curve> {
    Curve::parse(&text.replace('\u{2212}', "-")).filter(|_| field.over.is_some() && text.contains(':'))
}

fn named(ui: &mut Ui, name: &str, body: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        let start = ui.cursor().left();
        ui.label(name);
        ui.add_space((start + NAME_POINTS - ui.cursor().left()).max(0.0));
        body(ui);
    });
}

impl Form for TransformForm {
    fn title(&self) -> String {
        capitalised(&Command::Transform(self.sheet).row().title.trim_end_matches('…').to_lowercase())
    }

    fn is_live(&self) -> bool {
        true
    }

    fn show(&mut self, ui: &mut Ui, editor: &Editor, requests: &mut Requests, is_new: bool) -> Flow {
        let Some((view, document)) = editor.workspace.get(self.view) else { return Flow::Close };
        let documents = &editor.workspace.documents;
        if let Some(other) = self.other.and_then(|id| documents.get(&id)) {
            let choose = |ui: &mut Ui| {
                for other in documents.values().filter(|other| other.id != document.id) {
                    ui.selectable_value(&mut self.other, Some(other.id), other.name());
                }
            };
            named(ui, "With", |ui| {
                let menu =
                    ComboBox::from_id_salt("other").selected_text(other.name()).width(ui.available_width());
                menu.truncate().show_ui(ui, choose).response.accessible_name("With");
            });
        }
        for place in 0..self.sheet.fields.len() {
            self.field(ui, place, document, is_new && place == 0);
        }
        self.options(ui);

        let steps_with = |flag: &str| {
            self.step(self.other.and_then(|id| documents.get(&id)), flag).map(|step| match step {
                Edit::Time(_) => vec![step],
                // With nothing selected, the whole sound is heard.
                Edit::Repair(_) => vec![step, Edit::SelectNone],
                _ => view.on_selection(document, step),
            })
        };
        let audition = self.sheet.audition.as_ref().filter(|_| self.is_auditioning);
        let steps = steps_with(audition.map_or("", |switch| switch.flag));
        let result = steps
            .as_ref()
            .map(|steps| document.preview.result_of(&document.steps_with(document.engine, steps.clone())));
        let is_draft = document.preview.is_draft();
        let lacks_residual =
            document.analysis().layers().residual && !document.shown().analysis.layers().residual;
        let (words, is_fine) = match result {
            Err(cause) | Ok(Some(Err(cause))) => (cause.clone(), false),
            // A repair warns only when it finds nothing to do.
            Ok(Some(Ok(edited)))
                if let (Ok([Edit::Repair(_), ..]), Some(warning)) =
                    (steps.as_deref(), edited.warnings.first()) =>
            {
                (format!("{}.", capitalised(warning)), false)
            }
            _ if lacks_residual && !is_draft => (
                format!(
                    "{} The residual cannot follow, and will be dropped.",
                    self.outlook(document).trim_end()
                ),
                true,
            ),
            _ => (self.outlook(document), true),
        };
        // Words and progress come and go above the buttons, which must hold still.
        ui.allocate_ui(vec2(ui.available_width(), 34.0), |ui| {
            ui.set_min_height(34.0);
            ui.add(
                Label::new(RichText::new(words).color(if is_fine {
                    ui.visuals().weak_text_color()
                } else {
                    ui.visuals().warn_fg_color
                }))
                .wrap(),
            );
        });
        ui.horizontal(|ui| {
            let mut hear_edits = editor.preferences.hear_edits;
            if ui.checkbox(&mut hear_edits, "Play while editing").changed() {
                requests.ask(WindowCommand::HearEdits);
            }
            if let Some(fraction) = document.preview.fraction {
                if lacks_residual && is_draft {
                    ui.weak("Finishing").on_hover_text("You hear the model until the whole sound is ready");
                }
                ui.add(ProgressBar::new(fraction).desired_height(6.0));
            }
        });
        if let Ok(steps) = &steps {
            requests.ask_in(self.view, ViewRequest::Try(steps.clone(), Holder::Control));
        }
        accept_or_cancel(ui, "Apply", is_fine, || {
            requests.ask_in(self.view, Request::Edit(steps_with("").unwrap_or_default()));
            Flow::Close
        })
    }
}
