//! Names, stored forms, and the values that a name and a seed stand for.

use minwise_catalog::{Defaults, ENTRIES, NamedFamily, NamedFunction};
use minwise_kwise::{Family, HashFunction, SeedChoice};

fn refusal(name: &str) -> String {
    name.parse::<NamedFamily>().unwrap_err().to_string()
}

#[test]
fn each_family_has_one_name() {
    let cases = [
        ("polynomial", "polynomial:t=13"),
        (" polynomial : bits = 64, t=0x5 ", "polynomial:t=5"),
        ("polynomial:keys=4,bits=8", "polynomial:t=13,bits=8,keys=4"),
        ("polynomial:p=2,t=2", "polynomial:t=2,bits=1"),
        ("linear:p=2^61-1", "linear:p=2305843009213693951"),
        (
            "mixed-tabulation:derived=4,char=8,keys=32",
            "mixed-tabulation:keys=32",
        ),
        ("rectangle:sets=2^32,error=2^-4", "rectangle:error=0.0625"),
        (
            "almost-independent:error=1e-300",
            "almost-independent:t=13,error=1e-300",
        ),
        ("chen-huang-li:buckets=2048", "chen-huang-li"),
        ("chen-huang-li-k", "chen-huang-li-k:k=4"),
    ];
    for (given, name) in cases {
        assert_eq!(given.parse::<NamedFamily>().unwrap().name(), name);
    }
}

#[test]
fn a_printed_name_does_not_depend_on_the_defaults() {
    let mut defaults = Defaults::default();
    (defaults.key_bits, defaults.max_set_size) = (20, 1000);
    let names = ENTRIES
        .iter()
        .map(|entry| entry.name())
        .chain(["chen-huang-li:cs=2", "polynomial+tabulation"]);
    for given in names {
        let family = NamedFamily::parse(given, &defaults).unwrap();
        let again: NamedFamily = family.name().parse().unwrap();
        let facts = |it: &NamedFamily| (it.name(), it.keys(), it.values(), it.seed_space());
        assert_eq!(facts(&family), facts(&again));
    }
}

#[test]
fn tuning_for_few_keys_drops_the_table_and_keeps_the_values() {
    let family: NamedFamily = "tabulation+chen-huang-li-k".parse().unwrap();
    let [few, many] = [2047, 2048].map(|keys| family.clone().tuned_for(keys));
    assert!(few.function_bytes() < many.function_bytes() / 10);
    assert_eq!(many.function_bytes(), family.function_bytes());
    let value = |family| {
        NamedFunction::new(family, &SeedChoice::default())
            .unwrap()
            .hash(7)
    };
    assert_eq!(value(few), value(family));
}

#[test]
fn bad_names_are_explained() {
    let cases = [
        (
            "",
            "there is no family \"\"; the names are polynomial, linear,",
        ),
        ("polynomial+", "there is no family \"\""),
        (
            "polynomial:",
            "polynomial: expected key=value, but found \"\"",
        ),
        (
            "polynomial:k=3",
            "there is no parameter \"k\"; it takes t, bits, p, keys",
        ),
        ("mixer:t=3", "there is no parameter \"t\"; it takes none"),
        ("polynomial:t=3,t=4", "t is given twice"),
        (
            "polynomial:t=-1",
            "t is \"-1\", but must be a whole number below 2^32",
        ),
        ("polynomial:t=2^200", "must be a whole number"),
        ("polynomial:p=7,bits=3", "left out if bits or keys is given"),
        ("linear:p=1000", "linear: p is 1000, but must be a prime"),
        ("rectangle:error=NaN", "the error is NaN"),
        (
            "chen-huang-li:buckets=2^40",
            "the number of buckets is 2^40",
        ),
        (
            "chen-huang-li:buckets=2^20+chen-huang-li:buckets=2^20",
            "the sum: its memory in bytes",
        ),
        (
            "polynomial+linear:p=7",
            "the sum: the second term's number of values is 7",
        ),
    ];
    for (name, expected) in cases {
        assert!(refusal(name).contains(expected), "{}", refusal(name));
    }
    assert!(refusal(&["tabulation"; 17].join("+")).contains("16 terms"));
}

/// Every parameter of every family, at the edges of every range: an error, or a family whose name
/// means it. Never a panic.
#[test]
fn extreme_parameters_never_panic() {
    let values = [
        "0", "1", "2", "63", "65", "2^16", "2^32-1", "2^64-1", "0.999999", "1e-300",
    ];
    for entry in ENTRIES {
        for ((key, _), value) in entry
            .parameters()
            .iter()
            .flat_map(|it| values.map(|value| (it, value)))
        {
            if let Ok(family) = format!("{}:{key}={value}", entry.name()).parse::<NamedFamily>() {
                assert_eq!(
                    family.name().parse::<NamedFamily>().unwrap().seed_space(),
                    family.seed_space()
                );
            }
        }
    }
}

/// Stored sketches and functions depend on these, so they never change.
#[test]
fn names_and_seeds_keep_their_values() {
    let rows = Vec::from_iter(
        include_str!("vectors.tsv")
            .lines()
            .map(|row| Vec::from_iter(row.split('\t'))),
    );
    for row in &rows {
        let function =
            NamedFunction::new(row[0].parse().unwrap(), &SeedChoice::Expanded(1)).unwrap();
        let family = function.family();
        let keys = [0, 1, 0xFEDC_BA98_7654_3210].map(|key| family.keys().reduce(key));
        let mut values = [0; 3];
        function.hash_many(&keys, &mut values);
        assert_eq!(values.map(|value| value.to_string()), row[1..], "{family}");
    }
    for entry in ENTRIES {
        assert!(
            rows.iter()
                .any(|row| row[0].split(':').next() == Some(entry.name())),
            "{}",
            entry.name()
        );
    }
}

#[test]
fn stored_samples_open_and_are_written_alike() {
    let stored = include_str!("samples/family-v1.json").trim();
    let family: NamedFamily = serde_json::from_str(stored).unwrap();
    assert_eq!(
        (
            family.seed_space().whole_bits(),
            &*serde_json::to_string(&family).unwrap()
        ),
        (272, stored)
    );

    // A function of either version is written as the newest.
    let newest = include_str!("samples/function-v2.json").trim();
    for stored in [include_str!("samples/function-v1.json"), newest] {
        let function: NamedFunction = serde_json::from_str(stored).unwrap();
        assert_eq!(
            (
                function.hash(40),
                &*serde_json::to_string(&function).unwrap()
            ),
            ((3 * 40 + 7) % 101, newest)
        );
    }
}

#[test]
fn stored_forms_go_through_the_checks() {
    let cases = [
        (
            r#"{"version":3,"family":{}}"#,
            "the format's version is 3, but this release reads 1 to 2",
        ),
        (
            r#"{"version":1,"family":"linear:p=100","seed":"1"}"#,
            "must be a prime",
        ),
        (
            r#"{"version":1,"family":"linear:p=101","seed":"2774"}"#,
            "below the number of seeds",
        ),
        (
            r#"{"version":1,"family":"linear:p=101","seed":"x"}"#,
            "hexadecimal",
        ),
        (
            r#"{"version":1,"family":"chen-huang-li:buckets=2^40","seed":"1"}"#,
            "buckets is 2^40",
        ),
        (
            r#"{"family":"linear:p=101","seed":"1"}"#,
            "missing field `version`",
        ),
    ];
    for (stored, expected) in cases {
        let error = serde_json::from_str::<NamedFunction>(stored)
            .unwrap_err()
            .to_string();
        assert!(error.contains(expected), "{error}");
    }
}
