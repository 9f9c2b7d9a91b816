//! The attribute beside other crates' derives: one test for each row of the reference's table.

use signals_runtime::signals;

/// The button has its data, no listeners yet, and a signal that emits.
macro_rules! assert_works {
    ($button:expr) => {{
        assert_eq!($button.label, "Save");
        assert!(!$button.on_pressed().has_listeners());
        let presses = $button.on_pressed().record();
        $button.emit().on_pressed(2);
        assert_eq!(presses.take(), [2]);
    }};
}

#[test]
fn bon() {
    #[signals(on_pressed(u32))]
    #[derive(bon::Builder)]
    struct Button {
        label: String,
        #[builder(skip)]
        signals: ButtonSignals,
    }

    let button = Button::builder().label("Save".into()).build();
    assert_works!(button);
}

#[test]
fn typed_builder() {
    #[signals(on_pressed(u32))]
    #[derive(typed_builder::TypedBuilder)]
    struct Button {
        label: String,
        #[builder(default, setter(skip))]
        signals: ButtonSignals,
    }

    let button = Button::builder().label("Save".into()).build();
    assert_works!(button);
}

#[test]
fn derive_builder() {
    #[signals(on_pressed(u32))]
    #[derive(derive_builder::Builder)]
    struct Button {
        label: String,
        #[builder(setter(skip))]
        signals: ButtonSignals,
    }

    let button = ButtonBuilder::default().label("Save".into()).build().unwrap();
    assert_works!(button);
}

#[test]
fn derive_new() {
    #[signals(on_pressed(u32))]
    #[derive(derive_new::new)]
    struct Button {
        label: String,
        #[new(default)]
        signals: ButtonSignals,
    }

    let button = Button::new("Save".into());
    assert_works!(button);
}

#[test]
fn clap() {
    #[signals(on_pressed(u32))]
    #[derive(clap::Parser)]
    struct Button {
        label: String,
        #[arg(skip)]
        signals: ButtonSignals,
    }

    let button: Button = clap::Parser::try_parse_from(["program", "Save"]).unwrap();
    assert_works!(button);
}

#[test]
fn borsh() {
    #[signals(on_pressed(u32))]
    #[derive(borsh::BorshSerialize, borsh::BorshDeserialize)]
    struct Button {
        label: String,
        #[borsh(skip)]
        signals: ButtonSignals,
    }

    let original = Button { label: "Save".into(), signals: ButtonSignals::new() };
    original.on_pressed().connect(|_| ());
    let bytes = borsh::to_vec(&original).unwrap();
    assert_eq!(bytes, borsh::to_vec("Save").unwrap());
    let button: Button = borsh::from_slice(&bytes).unwrap();
    assert_works!(button);
}

#[test]
fn rkyv() {
    #[signals(on_pressed(u32))]
    #[derive(rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
    struct Button {
        label: String,
        #[rkyv(with = rkyv::with::Skip)]
        signals: ButtonSignals,
    }

    let original = Button { label: "Save".into(), signals: ButtonSignals::new() };
    original.on_pressed().connect(|_| ());
    let bytes = rkyv::to_bytes::<rkyv::rancor::Error>(&original).unwrap();
    let button = rkyv::from_bytes::<Button, rkyv::rancor::Error>(&bytes).unwrap();
    assert_works!(button);
}

#[test]
fn schemars() {
    #[signals(on_pressed(u32))]
    #[derive(schemars::JsonSchema)]
    struct Button {
        label: String,
        #[schemars(skip)]
        signals: ButtonSignals,
    }

    let schema = schemars::schema_for!(Button);
    assert_eq!(schema.get("properties"), Some(&serde_json::json!({"label": {"type": "string"}})));
    let button = Button { label: "Save".into(), signals: ButtonSignals::new() };
    assert_works!(button);
}

#[test]
fn serde() {
    #[signals(on_pressed(u32))]
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Button {
        label: String,
        #[serde(skip)]
        signals: ButtonSignals,
    }

    let button: Button = serde_json::from_str(r#"{"label":"Save"}"#).unwrap();
    assert_eq!(serde_json::to_string(&button).unwrap(), r#"{"label":"Save"}"#);
    assert_works!(button);
}

#[test]
fn each_row_of_the_table_has_a_test_with_its_derives_and_line() {
    let reference = include_str!("../../signals-macros/src/reference.md");
    let table = reference.lines().skip_while(|line| !line.starts_with("| Crate |")).skip(2);
    let rows: Vec<&str> = table.take_while(|line| line.starts_with('|')).collect();
    assert!(!rows.is_empty());

    for row in rows {
        let cells: Vec<&str> = row.trim_matches('|').split('|').map(str::trim).collect();
        let [name, derives, line] = cells[..] else { panic!("`{row}` needs three cells") };
        let name = name.replace('-', "_");
        let mut tests = include_str!("derives.rs").split("#[test]");
        let test = tests.find(|test| test.contains(&format!("fn {name}()"))).expect(row);
        assert!(test.contains(line.trim_matches('`')), "{row}");
        for derive in derives.split(", ") {
            assert!(test.contains(&format!("{name}::{}", derive.trim_matches('`'))), "{row}");
        }
    }
}
