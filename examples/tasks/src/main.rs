//! Opens the task manager on the file that the argument names.

use std::path::PathBuf;
use std::process::ExitCode;

use eframe::egui::ViewportBuilder;
use signals_runtime::Inbox;
use tasks::window::Window;

const USAGE: &str = "usage: tasks [FILE]\n\nFILE is tasks.json in your home folder by default.";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let path = match &arguments[..] {
        [] => std::env::home_dir().unwrap_or_default().join("tasks.json"),
        [flag] if flag == "--help" || flag == "-h" => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        [path] if !path.as_encoded_bytes().starts_with(b"-") => PathBuf::from(path),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };

    let viewport = ViewportBuilder::default()
        .with_title(format!("Tasks: {}", path.display()))
        .with_inner_size([640.0, 520.0])
        .with_min_inner_size([560.0, 320.0]);
    let outcome = eframe::run_native(
        "tasks",
        eframe::NativeOptions { viewport, ..Default::default() },
        Box::new(|creation| Ok(Box::new(Window::new(&creation.egui_ctx, path, Inbox::new())))),
    );
    if let Err(error) = outcome {
        eprintln!("cannot open a window: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
