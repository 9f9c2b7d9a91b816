mod app {
    pub mod widgets {
        #[signals_runtime::signals(owner = "pub(super)", on_pressed(u32))]
        pub struct Button {}
    }

    fn inside(button: &widgets::Button) {
        button.emit().on_pressed(1);
    }
}

fn outside(button: &app::widgets::Button) {
    button.emit().on_pressed(1);
}

fn main() {}
