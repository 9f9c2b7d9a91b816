//! docs/limits.md has every limit with its default.

use signals_bridge::Limits;

#[test]
fn the_manual_has_every_default() {
    let manual = include_str!("../../../docs/limits.md");
    let printed = format!("{:#?}", Limits::default());
    let fields: Vec<_> = printed.lines().filter_map(|line| line.trim().split_once(": ")).collect();
    assert!(!fields.is_empty());
    for (field, default) in fields {
        let row = manual.lines().find_map(|line| line.strip_prefix(&format!("| `{field}` | ")));
        let stated = row.and_then(|row| row.split(" |").next()).expect(field);
        let stated = match stated.strip_suffix(" MiB") {
            Some(count) => (count.parse::<usize>().unwrap() << 20).to_string(),
            None => stated.replace([',', ' '], ""),
        };
        assert_eq!(stated, default.trim_end_matches(',').to_lowercase(), "{field}");
    }
}
