//! The list. Only the rows in view are laid out, so its length costs a frame nothing.

use std::rc::Rc;

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{
    Align, Button, Checkbox, CursorIcon, Id, Key, Label, Layout, Popup, RichText, ScrollArea,
    Sense, Stroke, TextEdit, Ui, UiBuilder, vec2,
};

use super::style::{ACCENT, Describe};
use crate::model::{Board, Priority, Session, Task};

const ROW_HEIGHT: f32 = 40.0;

#[derive(Default)]
pub(super) struct Rows {
    editing: Option<Editing>,
}

struct Editing {
    task: Rc<Task>,
    title: String,
    has_started: bool,
}

impl Rows {
    pub(super) fn is_editing(&self) -> bool {
        self.editing.is_some()
    }

    pub(super) fn finish_editing(&mut self, board: &mut Board) {
        if let Some(Editing { task, title, .. }) = self.editing.take() {
            board.rename(&task, &title);
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let count = session.shown().with(Vec::len);
        if count == 0 {
            let is_empty = session.board.total().get() == 0;
            let text = if is_empty { "No tasks yet. Add one above." } else { "No task matches." };
            ui.centered_and_justified(|ui| ui.weak(text));
            return self.finish_editing(&mut session.board);
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, count, |ui, range| {
            let in_view = session.shown().with(|shown| shown[range].to_vec());
            if self.editing.as_ref().is_some_and(|editing| !in_view.contains(&editing.task)) {
                self.finish_editing(&mut session.board);
            }
            for task in &in_view {
                let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                let line = ui.visuals().widgets.inactive.bg_stroke;
                ui.painter().hline(rect.x_range().shrink(16.0), rect.bottom(), line);
                // With the task's own id, focus and menus follow a row that moves.
                let row = UiBuilder::new()
                    .id(Id::new(("task", task.id())))
                    .max_rect(rect.shrink2(vec2(16.0, 0.0)))
                    .layout(Layout::left_to_right(Align::Center));
                self.row(&mut ui.new_child(row), &mut session.board, task);
            }
        });
    }

    fn row(&mut self, ui: &mut Ui, board: &mut Board, task: &Rc<Task>) {
        let (title, mut is_done) = (task.title().get(), task.is_done().get());
        let tick = ui.add(Checkbox::without_text(&mut is_done));
        if tick.named(&format!("Complete {title}")).changed() {
            board.toggle(task);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let delete = ui.add(Button::new(RichText::new("🗑").weak()).frame_when_inactive(false));
            if delete.named(&format!("Delete {title}")).on_hover_text("Delete").clicked() {
                self.finish_editing(board);
                board.delete(task);
            }
            priority(ui, board, task, &title);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if self.editing.as_ref().is_some_and(|editing| editing.task == *task) {
                    return self.edit(ui, board);
                }
                let text = RichText::new(&title);
                let text = if is_done { text.strikethrough().weak() } else { text };
                let label = ui.add(Label::new(text).truncate().sense(Sense::click()));
                if label.on_hover_cursor(CursorIcon::Text).clicked() {
                    self.finish_editing(board);
                    self.editing = Some(Editing { task: task.clone(), title, has_started: false });
                    ui.ctx().request_repaint();
                }
            });
        });
    }

    /// Escape drops the new title. Leaving the box in any other way keeps it.
    fn edit(&mut self, ui: &mut Ui, board: &mut Board) {
        let Some(editing) = &mut self.editing else { return };
        let field = TextEdit::singleline(&mut editing.title).id_salt("title");
        let mut output = field.desired_width(f32::INFINITY).margin(vec2(6.0, 5.0)).show(ui);
        let field = output.response.named("Title");
        if !std::mem::replace(&mut editing.has_started, true) {
            let end = CCursor::new(editing.title.chars().count());
            output.state.cursor.set_char_range(Some(CCursorRange::one(end)));
            output.state.clear_undoer();
            output.state.store(ui.ctx(), field.id);
            field.request_focus();
        } else if ui.input(|input| input.key_pressed(Key::Escape)) {
            self.editing = None;
        } else if !ui.memory(|memory| memory.has_focus(field.id)) {
            self.finish_editing(board);
        }
    }
}

fn priority(ui: &mut Ui, board: &mut Board, task: &Rc<Task>, title: &str) {
    let current = task.priority().get();
    let colour = match current {
        _ if task.is_done().get() => ui.visuals().weak_text_color(),
        Priority::High => ui.visuals().error_fg_color,
        Priority::Normal => ACCENT,
        Priority::Low => ui.visuals().weak_text_color(),
    };
    let chip = Button::new(RichText::new(current.name()).size(12.5).color(colour))
        .fill(colour.gamma_multiply(0.1))
        .stroke(Stroke::NONE)
        .corner_radius(12);
    let chip = ui.add_sized([66.0, 24.0], chip.small()).named(&format!("Priority of {title}"));
    Popup::menu(&chip).show(|ui| {
        for choice in Priority::ALL {
            if ui.selectable_label(choice == current, choice.name()).clicked() {
                board.set_priority(task, choice);
            }
        }
    });
}
