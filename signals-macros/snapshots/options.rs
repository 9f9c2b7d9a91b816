#[signals(
    signals_type = "Events",
    emitter_type = "Handle",
    helpers = "pub(crate)",
    /**
        Indented, as block comments are.
    */
    on_paint(canvas: &mut dyn Canvas, owner: &Self, r#type: Cow<'_, str>) -> bool,
)]
#[derive(Serialize)]
pub struct Particle {
    #[serde(skip)]
    signals: Events,
}
