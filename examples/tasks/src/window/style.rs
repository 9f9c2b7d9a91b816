//! The window's look, and its widgets' names.

use eframe::egui::{
    Color32, Context, CornerRadius, FontId, Key, KeyboardShortcut, Modifiers, Response, Stroke,
    TextStyle, Theme, vec2,
};

pub(super) const ACCENT: Color32 = Color32::from_rgb(59, 120, 231);

pub(super) fn install(ctx: &Context) {
    ctx.options_mut(|options| options.fallback_theme = Theme::Light);
    ctx.all_styles_mut(|style| {
        style.text_styles.insert(TextStyle::Body, FontId::proportional(15.0));
        style.text_styles.insert(TextStyle::Button, FontId::proportional(14.0));
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(8.0, 10.0);
        style.spacing.button_padding = vec2(10.0, 5.0);
        style.spacing.interact_size.y = 28.0;
        style.spacing.icon_width = 18.0;
        style.spacing.icon_width_inner = 10.0;

        let visuals = &mut style.visuals;
        // A blinking cursor would draw frames while nothing changes.
        visuals.text_cursor.blink = false;
        visuals.selection.bg_fill = ACCENT.gamma_multiply(0.25);
        let widgets = &mut visuals.widgets;
        for widget in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            widget.corner_radius = CornerRadius::same(6);
            widget.expansion = 0.0;
        }
        widgets.inactive.bg_stroke = Stroke::new(1.0, Color32::GRAY.gamma_multiply(0.3));
        if !visuals.dark_mode {
            widgets.noninteractive.fg_stroke.color = Color32::from_gray(30);
            widgets.inactive.weak_bg_fill = Color32::WHITE;
            widgets.inactive.bg_fill = Color32::from_gray(246);
            visuals.panel_fill = Color32::from_rgb(244, 246, 250);
            visuals.error_fg_color = Color32::from_rgb(196, 43, 43);
        }
    });
}

pub(super) trait Describe {
    /// Names the widget for screen readers, where its own text does not.
    fn named(self, name: &str) -> Self;
    /// Tells of its shortcut in a tooltip.
    fn with_shortcut(self, key: Key) -> Self;
}

impl Describe for Response {
    fn named(self, name: &str) -> Self {
        self.ctx.accesskit_node_builder(self.id, |node| node.set_label(name));
        self
    }

    fn with_shortcut(self, key: Key) -> Self {
        let text = self.ctx.format_shortcut(&KeyboardShortcut::new(Modifiers::COMMAND, key));
        self.on_hover_text(text)
    }
}
