use signals_runtime::signals;

#[signals(#[deprecated = "use `on_pressed`"] on_clicked())]
#[derive(Default)]
struct Button {}

#[deny(deprecated)]
fn click(button: &Button) {
    button.emit().on_clicked();
    button.on_clicked().connect(|| ());
}

fn main() {}
