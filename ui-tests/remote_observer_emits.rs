use signals_runtime::signals;

mod owner {
    #[super::signals(remote, on_pressed(u32), on_check() -> bool)]
    pub struct Button {}
}

fn press(mirror: &owner::ButtonMirror) {
    mirror.emit().on_pressed(1);
}

fn ask(button: &owner::Button, link: &signals_bridge::LinkHandle) {
    let _ = button.ask(link);
}

fn main() {}
