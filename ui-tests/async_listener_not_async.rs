use signals_runtime::signals;

#[signals(sync, async on_saved(&str))]
#[derive(Default)]
struct Editor {}

fn main() {
    Editor::default().on_saved().connect(|path: &str| println!("{path}"));
}
