use signals_runtime::signals;

struct Database;

impl Database {
    async fn store(&self, _path: &str) {}
}

#[signals(sync, async on_saved(&str))]
#[derive(Default)]
struct Editor {}

fn main() {
    let database = Database;
    Editor::default().on_saved().connect(async move |path| database.store(path).await);
}
