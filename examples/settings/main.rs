//! Settings as states, with one computed from them: saved and loaded with serde, and changed at once.
//!
//! `cargo run --example settings` gives a tour in a temporary folder, and
//! `cargo run --example settings FILE [NAME=VALUE]...` shows or changes a file of yours.

#![forbid(unsafe_code)]

mod settings;

use std::error::Error;
use std::path::Path;
use std::process::{self, ExitCode};
use std::{env, fs};

use settings::Settings;

/// Stands for the rest of a program, which follows the settings and never sets them.
fn observe(settings: &Settings) {
    settings.theme().connect(|new, old| println!("  theme: {old:?} -> {new:?}"));
    settings.width().connect(|new, old| println!("  width: {old} -> {new}"));
    settings.font_size().connect(|new, old| println!("  font_size: {old} -> {new}"));
    settings.columns().connect(|new, old| println!("  layout: {old} -> {new} columns"));
}

fn load(settings: &mut Settings, path: &Path) -> Result<(), String> {
    if !settings.reload(path)? {
        println!("  {} does not exist yet, so the defaults apply", path.display());
    }
    Ok(())
}

fn show(settings: &Settings) -> Result<(), Box<dyn Error>> {
    println!("  now: {}", serde_json::to_string(settings)?);
    Ok(())
}

fn change_file(path: &Path, changes: &[String]) -> Result<(), Box<dyn Error>> {
    let mut settings = Settings::default();
    // Stopping here keeps a file that could not be read from being overwritten.
    load(&mut settings, path).map_err(|error| format!("{error}; it was left as it is"))?;
    observe(&settings);
    if !changes.is_empty() {
        settings.change(changes).map_err(|error| format!("{error}; nothing was changed"))?;
        settings.save(path)?;
    }
    show(&settings)
}

fn tour(path: &Path) -> Result<(), Box<dyn Error>> {
    let mut settings = Settings::default();
    observe(&settings);

    println!("The first start finds no file.");
    load(&mut settings, path)?;
    show(&settings)?;

    println!("Two settings change in one batch, so the layout changes once.");
    settings.change(&["width=1920", "font_size=16"])?;
    settings.save(path)?;

    println!("The saved file is edited and reloaded. The same listeners hear what differs.");
    fs::write(path, fs::read_to_string(path)?.replace("light", "dark"))?;
    load(&mut settings, path)?;

    println!("A malformed file is reported, and the settings stay as they were.");
    fs::write(path, r#"{ "theme": "light", "width": "wide" }"#)?;
    if let Err(error) = load(&mut settings, path) {
        println!("  {error}");
    }
    show(&settings)
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut args = env::args_os().skip(1);
    if let Some(path) = args.next() {
        let changes: Vec<_> = args.map(|arg| arg.to_string_lossy().into_owned()).collect();
        return change_file(path.as_ref(), &changes);
    }
    println!("This is a tour. For a file: cargo run --example settings FILE [NAME=VALUE]...");
    let folder = env::temp_dir().join(format!("signals-settings-{}", process::id()));
    fs::create_dir(&folder)
        .map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
    let outcome = tour(&folder.join("settings.json"));
    fs::remove_dir_all(&folder)?;
    outcome
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
