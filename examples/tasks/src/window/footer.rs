//! The bars below the list: the totals, the export and the file's problem.

use eframe::egui::{
    Align, Button, Context, Frame, Key, Label, Layout, Margin, ProgressBar, TopBottomPanel, Ui,
};

use super::style::{ACCENT, Describe};
use crate::model::{Outcome, Problem, Session};

const MARGIN: Margin = Margin::symmetric(16, 10);

pub(super) fn status(ui: &mut Ui, session: &mut Session) {
    let (done, total) = (session.board.done().get(), session.board.total().get());
    ui.horizontal(|ui| {
        ui.label(format!("{done} of {total} done"));
        if ui.is_enabled() {
            ui.weak("·");
            ui.weak(if session.board.is_unsaved().get() { "Unsaved" } else { "Saved" });
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let is_idle = session.progress().get().is_none();
            if ui.add_enabled(is_idle, Button::new("Export CSV")).with_shortcut(Key::E).clicked() {
                session.export();
            }
            if ui.add_enabled(done > 0, Button::new("Delete done")).clicked() {
                session.board.delete_done();
            }
        });
    });
}

pub(super) fn export(ctx: &Context, session: &Session) {
    let (progress, outcome) = (session.progress().get(), session.exported().get());
    if progress.is_none() && outcome.is_none() {
        return;
    }
    let frame = Frame::side_top_panel(&ctx.style()).inner_margin(MARGIN);
    TopBottomPanel::bottom("export").frame(frame).show(ctx, |ui| {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if let Some(fraction) = progress {
                    if ui.button("Cancel").clicked() {
                        session.exporter.cancel();
                    }
                    let bar = ProgressBar::new(fraction).fill(ACCENT).desired_height(10.0);
                    ui.add(bar).named("Exporting");
                } else if let Some(outcome) = outcome {
                    if ui.button("Dismiss").clicked() {
                        session.dismiss_export();
                    }
                    let text = match outcome {
                        Outcome::Written(path) => format!("Exported to {}", path.display()),
                        Outcome::Cancelled => "The export was cancelled.".into(),
                        Outcome::Failed(cause) => format!("Cannot export: {cause}"),
                    };
                    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                        ui.add(Label::new(text).truncate());
                    });
                }
            });
        });
    });
}

/// Returns whether the user chose to quit without saving.
pub(super) fn problem(ctx: &Context, session: &mut Session, offers_quit: bool) -> bool {
    let Some(problem) = session.problem().get() else { return false };
    let visuals = &ctx.style().visuals;
    let fill = visuals.panel_fill.lerp_to_gamma(visuals.error_fg_color, 0.1);
    let panel =
        TopBottomPanel::bottom("problem").frame(Frame::new().fill(fill).inner_margin(MARGIN));
    let shown = panel.show(ctx, |ui| {
        let path = session.path().display();
        let text = match &problem {
            Problem::Unreadable(cause) => {
                format!("Cannot read {path}: {cause}. It is left as it is.")
            }
            Problem::NotSaved(cause) => format!("Cannot save {path}: {cause}."),
        };
        ui.colored_label(visuals.error_fg_color, text);
        let buttons = ui.horizontal(|ui| {
            if session.board.is_unsaved().get() && ui.button("Save again").clicked() {
                session.save();
            }
            let reload = ui.button("Reload the file");
            if reload.on_hover_text("Undo brings back the tasks that this replaces.").clicked() {
                session.reload();
            }
            offers_quit && ui.button("Quit without saving").clicked()
        });
        buttons.inner
    });
    shown.inner
}
