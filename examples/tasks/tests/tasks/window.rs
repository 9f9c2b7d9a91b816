use std::fs;
use std::time::Duration;

use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tasks::model::{AUTOSAVE_WAIT, SEARCH_WAIT};
use tasks::window::Window;

use crate::export::{pause_worker, until_finished};
use crate::support::{World, shown, task};

struct App<'a>(Harness<'a, Option<Window>>);

impl<'a> App<'a> {
    fn open(world: &'a World) -> Self {
        let builder = Harness::builder().with_step_dt(1.0 / 60.0).with_max_steps(120);
        let mut harness = builder.build_state(
            |ctx, window: &mut Option<Window>| {
                let open = || Window::new(ctx, world.path.clone(), world.inbox());
                window.get_or_insert_with(open).show(ctx);
            },
            None,
        );
        harness.run();
        Self(harness)
    }

    fn session(&mut self) -> &mut tasks::model::Session {
        self.0.state_mut().as_mut().unwrap().session()
    }

    fn has(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    fn click(&mut self, label: &str) {
        self.0.get_by_label(label).click();
        self.0.run();
        self.0.remove_cursor();
        self.0.run();
    }

    fn write(&mut self, text: &str) {
        self.0.event(Event::Text(text.into()));
        self.0.run();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.0.run();
    }

    fn add(&mut self, title: &str) {
        self.write(title);
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn next_frame_in(&self) -> Duration {
        self.0.output().viewport_output[&ViewportId::ROOT].repaint_delay
    }

    /// Returns whether the window lets itself be closed.
    fn close(&mut self) -> bool {
        let viewport = self.0.input_mut().viewports.entry(ViewportId::ROOT).or_default();
        viewport.events.push(ViewportEvent::Close);
        self.0.step();
        let commands = &self.0.output().viewport_output[&ViewportId::ROOT].commands;
        let is_refused = commands.contains(&ViewportCommand::CancelClose);
        self.0.input_mut().viewports.get_mut(&ViewportId::ROOT).unwrap().events.clear();
        self.0.run();
        !is_refused
    }
}

#[test]
fn tasks_are_added_completed_deleted_and_brought_back() {
    let world = World::new();
    let mut app = App::open(&world);
    assert!(app.has("No tasks yet"));
    app.add("Milk");
    app.add("Bread");
    app.click("Complete Milk");
    assert!(app.has("1 of 2 done") && app.has("Unsaved"));
    app.click("Delete Bread");
    assert!(!app.has("Bread"));

    app.press(Modifiers::COMMAND, Key::Z);
    assert!(app.has("Bread"));
    app.click("Undo");
    assert!(app.has("0 of 2 done"));
    app.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    app.click("Delete done");
    assert!(app.close());
    assert_eq!(world.saved(), ["Bread"]);
}

#[test]
fn a_title_is_edited_in_place() {
    let world = World::with_tasks(["Milk"]);
    let mut app = App::open(&world);
    app.click("Milk");
    app.write(" shake");
    app.press(Modifiers::NONE, Key::Escape);
    app.click("Milk");
    app.add(" jug");
    app.click("Milk jug");
    app.write("s");
    assert!(app.close());
    assert_eq!(world.saved(), ["Milk jugs"]);
}

#[test]
fn the_list_is_sorted_filtered_and_searched() {
    let world = World::with_tasks(["Milk", "Bread", "Tea"]);
    let mut app = App::open(&world);
    app.click("Priority of Milk");
    app.click("High");
    app.click("Sort");
    app.click("Priority");
    assert_eq!(shown(app.session()), ["Milk", "Tea", "Bread"]);
    app.click("Complete Tea");
    app.click("Open 2");
    assert!(!app.has("Tea"));

    app.press(Modifiers::COMMAND, Key::F);
    app.write("bre");
    assert!(app.has("Milk"));
    world.pass(SEARCH_WAIT);
    app.0.run();
    assert!(!app.has("Milk") && app.has("Bread"));
}

#[test]
fn a_frame_is_drawn_only_for_a_change_or_a_due_call() {
    let world = World::with_tasks(["Milk"]);
    let mut app = App::open(&world);
    assert_eq!(app.next_frame_in(), Duration::MAX);
    assert!(!app.0.ctx.has_requested_repaint());

    let milk = task(app.session(), "Milk");
    app.session().board.toggle(&milk);
    assert!(app.0.ctx.has_requested_repaint());
    app.0.run();
    assert!((AUTOSAVE_WAIT / 2..=AUTOSAVE_WAIT).contains(&app.next_frame_in()));

    world.pass(AUTOSAVE_WAIT);
    app.0.run();
    assert!(app.has("Saved"));
    assert_eq!(app.next_frame_in(), Duration::MAX);
}

#[test]
fn only_the_rows_in_view_are_drawn() {
    let world = World::with_numbered_tasks(10_000);
    let mut app = App::open(&world);
    assert!(app.0.query_all_by_role(Role::CheckBox).count() < 20);
    app.click("Complete Task 10000");
    assert!(app.has("1 of 10000 done"));
}

#[test]
fn an_unreadable_file_is_explained_until_it_is_mended() {
    let world = World::new();
    fs::write(&world.path, "[oops").unwrap();
    let mut app = App::open(&world);
    assert!(app.has("expected value at line 1 column 2"));
    app.add("Milk");
    assert!(app.close());
    assert_eq!(fs::read_to_string(&world.path).unwrap(), "[oops");

    fs::write(&world.path, r#"[{"title": "Tea"}]"#).unwrap();
    app.click("Reload the file");
    assert!(app.has("Tea") && !app.has("Cannot read"));
}

#[test]
fn a_failed_save_keeps_the_window_open() {
    let world = World::new();
    let mut app = App::open(&world);
    fs::remove_dir(&world.folder).unwrap();
    app.add("Milk");
    assert!(!app.close());
    assert!(app.has("cannot write in its folder"));
    app.click("Quit without saving");
    assert!(app.close());
}

#[test]
fn an_export_shows_its_progress_and_is_cancelled() {
    let world = World::with_numbered_tasks(400);
    let mut app = App::open(&world);
    let worker = pause_worker(app.session());
    app.click("Export CSV");
    worker.wait();
    app.0.run();
    assert!(app.0.query_by_role(Role::ProgressIndicator).is_some());
    app.click("Cancel");
    until_finished(app.session(), |_| _ = worker.wait());
    assert!(app.0.ctx.has_requested_repaint());
    app.0.run();
    assert!(app.has("The export was cancelled."));
}
