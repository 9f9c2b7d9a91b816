use signals_runtime::signals;

#[signals]
struct Slider {
    #[signals(state)]
    volume: f32,
}

fn read(slider: &Slider) -> f32 {
    slider.volume().get()
}

fn main() {}
