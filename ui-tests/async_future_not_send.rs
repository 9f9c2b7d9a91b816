use signals_runtime::signals;

#[signals(sync, async on_saved(&str))]
#[derive(Default)]
struct Editor {}

fn main() {
    Editor::default().on_saved().connect(async |path| {
        let shared = std::rc::Rc::new(path.len());
        async {}.await;
        println!("{shared}");
    });
}
