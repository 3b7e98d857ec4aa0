//! The selected tracks as rows, which can be sorted and whose numbers can be dragged or typed over.

use eframe::egui::{Align, Button, Context, DragValue, Label, Layout, RichText, ScrollArea, Ui, pos2};

use super::command_button;
use crate::app::command::Command;
use crate::app::derived::Derived;
use crate::app::document::Snapshot;
use crate::app::editor::Editor;
use crate::app::focus;
use crate::app::icons;
use crate::app::request::Request;
use crate::model::TrackId;
use crate::model::edit::{Edit, Field, HandEdit};
use crate::model::units::{counted, rounded};

pub const WIDTH: f32 = 440.0;
const ROW_HEIGHT: f32 = 22.0;
const ID_WIDTH: f32 = 58.0;

struct Column {
    field: Field,
    title: &'static str,
    width: f32,
    decimals: usize,
    /// The change for each point of a drag.
    speed: f64,
}

const COLUMNS: [Column; 5] = [
    Column { field: Field::Start, title: "Start, s", width: 66.0, decimals: 3, speed: 0.002 },
    Column { field: Field::Length, title: "Length, s", width: 74.0, decimals: 3, speed: 0.002 },
    Column { field: Field::Frequency, title: "Mean, Hz", width: 76.0, decimals: 1, speed: 0.5 },
    Column { field: Field::Level, title: "Level, dB", width: 72.0, decimals: 1, speed: 0.1 },
    Column { field: Field::Label, title: "Label", width: 52.0, decimals: 0, speed: 0.05 },
];

#[derive(Clone, Copy, Default, PartialEq)]
struct Order {
    /// A place in [`COLUMNS`], or else the id.
    column: Option<usize>,
    falling: bool,
}

type Row = (TrackId, [f64; COLUMNS.len()]);

#[derive(Default)]
pub struct Table {
    order: Order,
    rows: Derived<(Snapshot, Order), Vec<Row>>,
    /// The number that is being dragged.
    held: Option<(TrackId, Field, f64)>,
}

fn sorted((Snapshot { analysis, selection }, order): &(Snapshot, Order), _: &Context) -> Vec<Row> {
    let values = |track| COLUMNS.each_ref().map(|column| column.field.of(track));
    let mut rows: Vec<Row> = selection.tracks(analysis).map(|track| (track.id(), values(track))).collect();
    order.column.into_iter().for_each(|column| rows.sort_by(|a, b| a.1[column].total_cmp(&b.1[column])));
    if order.falling {
        rows.reverse();
    }
    rows
}

pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let count = editor.workspace.focused().map_or(0, |(_, document)| document.selection().len());
    ui.horizontal(|ui| {
        ui.strong(format!("{} selected", counted(count, "track")));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Close").clicked() {
                editor.ask(Command::Table);
            }
            command_button(ui, editor, Command::SelectAll, "Select all");
        });
    });
    let (Some(table), Some((view, document))) = (&mut editor.table, editor.workspace.focused_mut()) else {
        return;
    };
    ui.spacing_mut().item_spacing = [2.0, 2.0].into();
    ui.spacing_mut().button_padding.x = 2.0;
    ui.add_space(4.0);
    ui.horizontal(|ui| headings(ui, &mut table.order));
    if count == 0 {
        ui.add_space(8.0);
        ui.weak("The selected tracks are listed here. Click a heading to sort by it, and drag a number or type over it.");
        return;
    }
    let rows =
        table.rows.get(ui.ctx(), (document.snapshot(), table.order), sorted).map_or(&[][..], Vec::as_slice);
    let (held, mut finished) = (table.held.take(), None);
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, rows.len(), |ui, shown| {
        let focus = focus::Watch::new(ui);
        for &(id, values) in &rows[shown] {
            let cells = |ui: &mut Ui| {
                ui.add_sized(
                    [ID_WIDTH, ROW_HEIGHT],
                    Label::new(RichText::new(id.to_string()).weak()).truncate(),
                );
                for (column, own) in COLUMNS.iter().zip(values) {
                    let own = rounded(own, column.decimals as i32);
                    let mut value =
                        held.filter(|held| (held.0, held.1) == (id, column.field)).map_or(own, |held| held.2);
                    let number =
                        DragValue::new(&mut value).speed(column.speed).fixed_decimals(column.decimals);
                    let response =
                        ui.add_sized([column.width, ROW_HEIGHT], number.update_while_editing(false));
                    let name = format!("{} of track {id}", column.title);
                    let response = response.accessible_name(name);
                    if response.dragged() {
                        table.held = Some((id, column.field, value));
                    } else if value != own && value.is_finite() {
                        finished = Some((id, column.field, value));
                    }
                }
            };
            if ui.push_id(id, |ui| ui.horizontal(cells)).response.contains_pointer() {
                view.pointed_track = Some(id);
            }
        }
        focus.follow(ui);
    });
    let steps = |(id, field, value)| vec![Edit::Hand(HandEdit::Track { id, field, value })];
    table.held.into_iter().for_each(|held| document.try_out(ui.ctx(), steps(held)));
    finished.into_iter().for_each(|finished| editor.ask(Request::Edit(steps(finished))));
}

fn headings(ui: &mut Ui, order: &mut Order) {
    let titles = COLUMNS.iter().enumerate().map(|(place, column)| (Some(place), column.title, column.width));
    for (column, title, width) in [(None, "Track", ID_WIDTH)].into_iter().chain(titles) {
        let is_order = order.column == column;
        let response =
            ui.add_sized([width, ROW_HEIGHT], Button::selectable(is_order, RichText::new(title).size(11.5)));
        if is_order {
            let at = pos2(response.rect.right() - 6.0, response.rect.center().y);
            icons::chevron(ui.painter(), at, !order.falling, ui.visuals().text_color());
        }
        if response.clicked() {
            *order = Order { column, falling: is_order && !order.falling };
        }
    }
}
