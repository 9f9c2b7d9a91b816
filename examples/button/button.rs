//! A button that emits, two observers, a listener that stops an emit, and a disconnect.

#![forbid(unsafe_code)]

use std::ops::ControlFlow;

use widgets::Button;

mod widgets {
    use std::ops::ControlFlow;

    use signals_runtime::signals;

    #[signals(
        /// The button was pressed, for this many times in all.
        on_pressed(u32),
        /// The label is about to change. A `Break` refuses it, and says why.
        on_renaming(&str) -> ControlFlow<String>,
        /// The label has changed.
        on_renamed(from: String, to: &str),
    )]
    #[derive(Debug)]
    pub struct Button {
        label: String,
        presses: u32,
    }

    impl Button {
        pub fn new(label: &str) -> Self {
            Self { label: label.into(), presses: 0, signals: Default::default() }
        }

        pub fn press(&mut self) {
            self.presses += 1;
            self.emit().on_pressed(self.presses);
        }

        pub fn rename(&mut self, label: &str) -> Result<(), String> {
            if let ControlFlow::Break(reason) = self.emit().on_renaming(label) {
                return Err(reason);
            }
            let old = std::mem::replace(&mut self.label, label.into());
            self.emit().on_renamed(old, &self.label);
            Ok(())
        }
    }
}

fn main() {
    let mut button = Button::new("Save");

    // Out here the signals can only be observed: `button.emit()` would not compile.
    button.on_pressed().connect(|count| println!("  counter: press number {count}"));
    let sound = button.on_pressed().connect(|_| println!("  sound: click"));

    println!("Two observers hear a press.");
    button.press();

    println!("The sound is disconnected, so only the counter hears the next.");
    sound.disconnect();
    button.press();

    button.on_renaming().connect(|label| match label.trim() {
        "" => ControlFlow::Break("a label cannot be blank".to_owned()),
        _ => ControlFlow::Continue(()),
    });
    button.on_renaming().connect(|label| {
        println!("  spelling: checked {label:?}");
        ControlFlow::Continue(())
    });
    button.on_renamed().connect(|from, to| println!("  title: {from} -> {to}"));

    for (story, label) in [
        ("A rename passes both checks.", "Save all"),
        ("The first check stops a blank label, and the second never runs.", " "),
    ] {
        println!("{story}");
        if let Err(reason) = button.rename(label) {
            println!("  stopped: {reason}");
        }
    }
}
