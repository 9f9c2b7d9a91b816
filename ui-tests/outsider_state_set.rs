mod widgets {
    #[signals_runtime::signals]
    #[derive(Default)]
    pub struct Slider {
        #[signals(state)]
        volume: signals_runtime::State<f32>,
    }
}

fn main() {
    let slider = widgets::Slider::default();
    slider.volume().set(0.5);
}
