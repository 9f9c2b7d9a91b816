//! The controls above the list.

use eframe::egui::{Align, Button, ComboBox, Id, Key, Layout, TextEdit, Ui, vec2};

use super::style::Describe;
use crate::model::{Board, Filter, Session, Sort};

pub(super) const NEW_TASK: &str = "New task";
pub(super) const SEARCH: &str = "Search";

pub(super) fn show(ui: &mut Ui, session: &mut Session, new_title: &mut String) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            history(ui, &mut session.board);
            new_task(ui, &mut session.board, new_title);
        });
    });
    ui.horizontal(|ui| {
        filters(ui, session);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            sort(ui, session);
            search(ui, session);
        });
    });
}

fn history(ui: &mut Ui, board: &mut Board) {
    let redo = ui.add_enabled(board.can_redo().get(), Button::new("Redo"));
    if redo.with_shortcut(Key::Y).clicked() {
        board.redo();
    }
    let undo = ui.add_enabled(board.can_undo().get(), Button::new("Undo"));
    if undo.with_shortcut(Key::Z).clicked() {
        board.undo();
    }
}

fn new_task(ui: &mut Ui, board: &mut Board, title: &mut String) {
    let add = ui.add_enabled(!title.trim().is_empty(), Button::new("Add"));
    let field = ui.add(text_box(title, NEW_TASK).hint_text("What needs doing?")).named(NEW_TASK);
    if add.clicked() || field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        board.add(&std::mem::take(title));
        field.request_focus();
    }
    if ui.ctx().cumulative_frame_nr() == 0 {
        field.request_focus();
    }
}

fn filters(ui: &mut Ui, Session { board, query, .. }: &Session) {
    let filters =
        [(Filter::All, board.total()), (Filter::Open, board.open()), (Filter::Done, board.done())];
    for (filter, count) in filters {
        let text = format!("{filter:?} {}", count.get());
        if ui.add(Button::new(text).selected(query.filter().get() == filter)).clicked() {
            query.set_filter(filter);
        }
    }
}

fn sort(ui: &mut Ui, Session { query, .. }: &Session) {
    let mut sort = query.sort().get();
    let menu =
        ComboBox::from_id_salt("sort").selected_text(format!("{sort:?}")).show_ui(ui, |ui| {
            for choice in [Sort::Newest, Sort::Oldest, Sort::Priority, Sort::Title] {
                ui.selectable_value(&mut sort, choice, format!("{choice:?}"));
            }
        });
    menu.response.named("Sort").on_hover_text("Sort");
    query.set_sort(sort);
}

fn search(ui: &mut Ui, Session { query, .. }: &Session) {
    let mut text = query.typed().get();
    let field = ui.add(text_box(&mut text, SEARCH).hint_text("🔍 Search")).named(SEARCH);
    if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape)) {
        text.clear();
    }
    query.set_typed(&text);
}

fn text_box<'a>(text: &'a mut String, name: &str) -> TextEdit<'a> {
    TextEdit::singleline(text).id(Id::new(name)).desired_width(f32::INFINITY).margin(vec2(8.0, 5.0))
}
