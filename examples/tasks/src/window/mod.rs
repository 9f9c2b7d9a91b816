//! Draws a session with egui, and turns input into calls on it.

mod footer;
mod header;
mod rows;
mod style;

use std::path::PathBuf;

use eframe::egui::{
    CentralPanel, Context, Frame, Id, Key, KeyboardShortcut, Margin, Modifiers, TopBottomPanel,
    ViewportCommand,
};
use signals_runtime::{Inbox, any};

use crate::model::{Problem, Session};

/// The application. All that it keeps beside the session is unfinished input.
pub struct Window {
    session: Session,
    inbox: Inbox<Session>,
    new_title: String,
    rows: rows::Rows,
    quitting: Quitting,
}

#[derive(PartialEq)]
enum Quitting {
    No,
    /// The last save failed, so the window stayed open.
    Refused,
    WithoutSaving,
}

impl Window {
    /// Opens the file. A test passes an inbox that has its own clock.
    pub fn new(ctx: &Context, path: PathBuf, inbox: Inbox<Session>) -> Self {
        style::install(ctx);
        let session = Session::open(path, &inbox);

        // Apart from input and `next_due`, these are the only reasons to draw a frame.
        let repaint = {
            let ctx = ctx.clone();
            move || ctx.request_repaint()
        };
        any((session.on_changed(), session.board.on_changed(), session.query.on_changed()))
            .connect(repaint.clone());
        inbox.on_wake(repaint);

        let (new_title, rows) = Default::default();
        Self { session, inbox, new_title, rows, quitting: Quitting::No }
    }

    /// The model.
    pub fn session(&mut self) -> &mut Session {
        &mut self.session
    }

    /// Runs one frame.
    pub fn show(&mut self, ctx: &Context) {
        self.inbox.drain(&mut self.session);
        self.close_if_asked(ctx);

        // Edits to a file that cannot be read could never be saved.
        let is_editable = !matches!(self.session.problem().get(), Some(Problem::Unreadable(_)));
        if is_editable {
            self.run_shortcuts(ctx);
        }

        let bar = Frame::side_top_panel(&ctx.style()).inner_margin(Margin::symmetric(16, 12));
        TopBottomPanel::top("header").frame(bar).show(ctx, |ui| {
            ui.add_enabled_ui(is_editable, |ui| {
                header::show(ui, &mut self.session, &mut self.new_title);
            });
        });
        TopBottomPanel::bottom("status").frame(bar).show(ctx, |ui| {
            ui.add_enabled_ui(is_editable, |ui| footer::status(ui, &mut self.session));
        });
        footer::export(ctx, &self.session);
        if footer::problem(ctx, &mut self.session, self.quitting == Quitting::Refused) {
            self.quitting = Quitting::WithoutSaving;
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
        let page = Frame::new().fill(ctx.style().visuals.extreme_bg_color);
        CentralPanel::default().frame(page).show(ctx, |ui| {
            if is_editable {
                self.rows.show(ui, &mut self.session);
            }
        });

        if let Some(wait) = self.inbox.next_due() {
            ctx.request_repaint_after(wait);
        }
    }

    fn close_if_asked(&mut self, ctx: &Context) {
        let is_asked = ctx.input(|input| input.viewport().close_requested());
        if is_asked && self.quitting != Quitting::WithoutSaving && !self.close() {
            self.quitting = Quitting::Refused;
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
        } else if self.session.problem().get().is_none() {
            self.quitting = Quitting::No;
        }
    }

    fn close(&mut self) -> bool {
        self.rows.finish_editing(&mut self.session.board);
        self.session.close(&self.inbox)
    }

    fn run_shortcuts(&mut self, ctx: &Context) {
        let pressed = |modifiers, key| {
            ctx.input_mut(|input| input.consume_shortcut(&KeyboardShortcut::new(modifiers, key)))
        };
        let has_focus = |name| ctx.memory(|memory| memory.has_focus(Id::new(name)));

        // A box that has text in it has an undo of its own.
        let is_typing = self.rows.is_editing()
            || has_focus(header::NEW_TASK) && !self.new_title.is_empty()
            || has_focus(header::SEARCH) && !self.session.query.typed().with(String::is_empty);
        if !is_typing {
            // A shortcut also matches with Shift held, so redo is tried first.
            if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
                || pressed(Modifiers::COMMAND, Key::Y)
            {
                self.session.board.redo();
            } else if pressed(Modifiers::COMMAND, Key::Z) {
                self.session.board.undo();
            }
        }
        for (key, name) in [(Key::N, header::NEW_TASK), (Key::F, header::SEARCH)] {
            if pressed(Modifiers::COMMAND, key) {
                ctx.memory_mut(|memory| memory.request_focus(Id::new(name)));
            }
        }
        if pressed(Modifiers::COMMAND, Key::S) {
            self.session.save();
        }
        if pressed(Modifiers::COMMAND, Key::E) {
            self.session.export();
        }
    }
}

impl eframe::App for Window {
    fn update(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.show(ctx);
        if ctx.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Q)) {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    /// Some ways to quit, such as the menu on macOS, never ask the window to close.
    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        if self.quitting != Quitting::WithoutSaving && !self.close() {
            eprintln!("the last edits were not saved to {}", self.session.path().display());
        }
    }
}
