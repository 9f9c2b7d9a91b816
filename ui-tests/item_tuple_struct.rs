use signals_runtime::signals;

#[signals(on_pressed(u32))]
struct Button(u32);

fn main() {
    Button(1).emit().on_pressed(1);
}
