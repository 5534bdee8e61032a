//! Scala's scales and keyboard maps.

use gatefold_dsp::Patch;
use gatefold_engine::{patch_file, scala};

const JUST: &str = "! just.scl\r\n!\r\n\r\n 3\r\n!\r\n 5/4 a third\r\n 701.955! a fifth\r\n 2\r\n";

fn assert_cents(found: Option<f64>, expected: f64) {
    assert!(
        found.is_some_and(|cents| (cents - expected).abs() < 0.001),
        "{found:?}, not {expected}"
    );
}

#[test]
fn a_scale_as_people_save_it_starts_from_middle_c() {
    let tuning = scala::parse("just", Some(JUST), None).unwrap();
    for (key, cents) in [(60, 0.0), (61, 386.3137), (62, 701.955), (63, 1200.0), (59, -498.045)] {
        assert_cents(tuning.cents(key), cents);
    }
}

#[test]
fn a_map_places_the_scale_pins_a_key_and_leaves_keys_silent() {
    let map = "! size\n4\n50\n80\n60\n63\n440.0\n3\n! keys\n0\nx\n1\n2\n";
    let tuning = scala::parse("just", Some(JUST), Some(map)).unwrap();
    assert_cents(tuning.cents(63), 900.0);
    assert_cents(tuning.cents(60), 900.0 - 701.955);
    assert_cents(tuning.cents(64), 2100.0 - 701.955);
    assert!([49, 61, 81].into_iter().all(|key| tuning.cents(key).is_none()));
}

#[test]
fn a_bad_file_names_its_line() {
    let head = "1\n0\n127\n60\n69\n440\n1\n";
    for (scale, map, fault) in [
        ("name\nmany\n", None, "line 2"),
        ("name\n2\n100.0\n!\n3/0\n", None, "line 5"),
        ("name\n2\n100.0\n-3/2\n", None, "line 4"),
        ("name\n3\n100.0\n", None, "line 2 says that it has 3"),
        (JUST, Some("1\n0\n127\n60\n69\nA\n1\n0"), "line 6"),
        (JUST, Some(&format!("{head}!\nq")), "line 9"),
        (JUST, Some(&format!("{head}x")), "line 5"),
    ] {
        let error = scala::parse("bad", Some(scale), map).unwrap_err().to_string();
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn a_patch_file_holds_the_tuning_itself() {
    let mut patch = Patch::default();
    patch.set_tuning(
        &scala::parse("a \"just\" one", Some(JUST), Some("2\n0\n127\n60\n60\n256\n3\n0\nx"))
            .unwrap(),
    );
    assert!(patch != Patch::default());
    assert_eq!(patch_file::parse(&patch_file::to_text(&patch)).unwrap(), patch);
}
