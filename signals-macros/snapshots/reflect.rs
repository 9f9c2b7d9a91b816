#[signals(reflect, on_moved(T))]
struct Slider<T> {
    /// How loud it is.
    #[signals(state)]
    volume: State<f32>,
}
