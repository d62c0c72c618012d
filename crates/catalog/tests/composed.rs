//! Whatever is composed of the library's parts has a name that parses back, and can be stored.

use minwise_balls_bins::{
    Binned, BloomFilter, BloomShape, Gradual, InnerProduct, Layer, load_polynomial,
};
use minwise_catalog::{NamedFamily, NamedFunction};
use minwise_extractor::{BadUniversal, BlockHash, Extractor, Recursive, Wrap, Xor};
use minwise_field::BinaryField;
use minwise_kwise::{
    AlmostIndependent, Concatenation, Custom, DirectSum, Family, HashFunction, Linear,
    MultiplyShift, ParameterError, PerBucket, Polynomial, Property, SmallBias, Tabulation,
    Truncated, Universe,
};
use minwise_minhash::{ChenHuangLi, RectangleFamily};
use minwise_nz_prg::{Nisan, NisanZuckerman};
use minwise_rectangle_prg::{Generator, Inw, KWise, Shape, Uniform};
use serde_json::{Value, json};

#[track_caller]
fn assert_parses_back(family: &impl Family) {
    let stored = serde_json::to_string(&NamedFamily::of(family).unwrap()).unwrap();
    let again: NamedFamily = serde_json::from_str(&stored).unwrap();
    assert_eq!(
        (again.name(), again.independence()),
        (family.name(), family.independence())
    );
    let (ours, theirs) = (family.seeded(5), again.seeded(5));
    assert!(
        [0, 1, 77, u64::MAX]
            .iter()
            .all(|&key| ours.hash(key) == theirs.hash(key))
    );
}

fn cut<F: Family>(family: F, bits: u32) -> Result<Truncated<F>, ParameterError> {
    Truncated::with_values(family, Universe::with_bits(bits)?)
}

#[test]
fn combinators_and_small_families_parse_back() -> Result<(), ParameterError> {
    let (five, tables) = (Polynomial::new(5)?, Tabulation::new(64, 64, 8)?);
    assert_parses_back(&load_polynomial(272)?);
    assert_parses_back(&Binned::new(DirectSum::new(tables, five)?, 1 << 32)?);
    assert_parses_back(&Truncated::new(
        Linear::new(101)?,
        Universe::up_to(9),
        Universe::up_to(100),
    )?);
    assert_parses_back(&DirectSum::new(
        Concatenation::new(cut(five, 60)?, cut(DirectSum::new(five, five)?, 4)?)?,
        tables,
    )?);
    assert_parses_back(&PerBucket::new(
        Binned::new(MultiplyShift::new(64, 64)?, 5)?,
        Linear::new(101)?,
    )?);
    assert_parses_back(&SmallBias::new(70, u64::MAX)?);
    assert_parses_back(&AlmostIndependent::new(BinaryField::new(20)?, 4, 30)?);
    assert_parses_back(&InnerProduct::new(10, 6)?);
    assert_parses_back(&BadUniversal::new(30, 20, 9)?);
    let layers = [
        Layer::new(40, 2, 4, 30)?,
        Layer::new(40, 3, 6, 20)?,
        Layer::new(40, 1, 2, 20)?,
    ];
    for (bins, layers) in [
        (1, &[][..]),
        (64, &layers),
        (100, &layers),
        (5, &layers[..1]),
    ] {
        assert_parses_back(&Gradual::from_layers(bins, layers)?);
    }
    assert_parses_back(
        &Gradual::from_layers(64, &layers)?
            .augmented(3)?
            .augmented(5)?,
    );
    assert_parses_back(&Gradual::new(100)?.augmented(3)?.augmented(5)?);
    Ok(())
}

#[test]
fn families_of_generators_parse_back() -> Result<(), ParameterError> {
    fn check(generator: impl Generator) -> Result<(), ParameterError> {
        let family = RectangleFamily::new(generator)?;
        assert_parses_back(&family);
        let again: NamedFamily = family.name().parse().unwrap();
        if !family.name().contains("wrap") {
            assert_eq!(
                again.guarantee(Property::Rectangle),
                family.guarantee(Property::Rectangle)
            );
        }
        Ok(())
    }
    for shape in [Shape::Shortest, Shape::Levels, Shape::Reduced] {
        check(shape.generator(64, 32, 12.0)?)?;
    }
    check(Uniform::new(5, 9)?)?;
    check(KWise::new(cut(Polynomial::new(3)?, 20)?, 3)?)?;
    check(Inw::for_error(6, 8, 4, 0.01)?)?;
    check(Inw::new(vec![Xor::new(8)?, Xor::new(16)?])?)?;
    check(Nisan::new(5, 40)?)?;
    check(NisanZuckerman::independent(
        Wrap::new(BlockHash::new(20, 1, 2)?, 9),
        4,
    )?)
}

#[test]
fn chen_huang_and_li_s_families_parse_back_when_assembled_by_hand() -> Result<(), ParameterError> {
    let (allocation, three) = (cut(Polynomial::new(4)?, 2)?, Polynomial::new(3)?);
    let (seeds, blocks) = (KWise::new(three, 1)?, |count| BlockHash::new(64, 1, count));
    assert_parses_back(&ChenHuangLi::min_wise(
        allocation,
        blocks(3)?,
        seeds,
        three,
    )?);
    assert_parses_back(&ChenHuangLi::min_wise_with_generator(
        allocation,
        blocks(6)?,
        seeds,
        three,
        seeds,
    )?);
    assert_parses_back(&ChenHuangLi::k_min_wise(
        allocation,
        blocks(3)?,
        seeds,
        three,
        Polynomial::new(9)?,
    )?);
    assert_parses_back(&ChenHuangLi::k_min_wise(
        allocation,
        blocks(4)?,
        seeds,
        MultiplyShift::new(64, 64)?,
        three,
    )?);
    let recursive = Recursive::with_depth(9000, 5400, 192, 4, 1)?;
    let seeds = Uniform::new(4, recursive.seed_bits())?;
    assert_parses_back(&ChenHuangLi::min_wise(allocation, recursive, seeds, three)?.seed_only());
    Ok(())
}

#[test]
fn a_family_that_its_name_does_not_mean_is_refused() {
    let family = Polynomial::new(2).unwrap();
    let renamed = |name| {
        Custom::new(name, family.seed_space(), |seed| {
            let function = family.read(seed);
            move |key| !function.hash(key)
        })
    };
    let refusal = |name| NamedFamily::of(&renamed(name)).unwrap_err().to_string();
    assert!(refusal("mine").contains("there is no family \"mine\""));
    assert!(refusal("polynomial:t=2").contains("belongs to another family"));
}

#[test]
fn bad_compositions_are_explained() {
    let deep = "truncated(".repeat(65);
    let many = (0..17).fold("mixer".to_owned(), |it, _| {
        format!("per-bucket(truncated(mixer;1;1);{it})")
    });
    for (name, expected) in [
        ("binned(mixer;7", "the bracket at byte 6 is never closed"),
        ("mixer)", "the bracket at byte 5 closes nothing"),
        (
            "binned(mixer)",
            "expected binned(FAMILY;BINS), but found 1 arguments",
        ),
        ("binned(mixer;many)", "the number of bins is \"many\""),
        (
            "binned(linear:p=7;8)",
            "from 1 to 7, the family's number of values",
        ),
        ("binned(mixer;2)(x)", "there is no family"),
        ("truncated(mixer;0;2)", "the number of keys is 0"),
        ("small-bias(f=8)", "length is missing"),
        ("baseline(n=16,m=4,k=2,u=5)", "u is 5, but"),
        (
            "nz(xor(8);uniform(n=2,m=9);2)",
            "must be 8, the extractor's seed length",
        ),
        (
            "per-bucket(multiply-shift:bits=22;linear)",
            "at most 2^20 bits",
        ),
        ("sampled(n=4,size=9,digest=00)", "a list of permutations"),
        (&deep, "may nest 64 brackets"),
        (&many, "may have 16 terms"),
    ] {
        let refusal = name.parse::<NamedFamily>().unwrap_err().to_string();
        assert!(refusal.contains(expected), "{name}: {refusal}");
    }
}

/// Each number of each name, at the edges of every range: an error, or a family. Never a panic.
#[test]
fn extreme_numbers_never_panic() {
    let names = [
        "binned(truncated(mixer;#;#);#)",
        "per-bucket(truncated(mixer;#;#);inner-product(bits=#,digits=#))",
        "concatenation(small-bias(f=#,length=#);almost-independent(t=#,bits=#,f=#))",
        "bad-universal(w=#,s=#,bits=#)",
        "gradual(truncated(almost-independent(t=#,bits=#,f=#);#;#);#),t=#",
        "level(m=#,k=#,f=#;baseline(n=#,m=#,k=#))",
        "dimension(n=#,m=#;copies(polynomial:t=#,bits=#;#))",
        "inw(wrap(xor(#));xor(small-bias(f=#,length=4)))",
        "nisan(j=#,b=#)",
        "nz(trimmed(block-hash(u=#,c=1,j=#);16;#);uniform(n=#,m=#);#)",
        "nz(condensed(condenser(d=#,n=#,e=#,r=#);leftover-hash(s=4,o=#));uniform(n=#,m=5);#)",
    ];
    for name in names {
        for (at, _) in name.match_indices('#') {
            for value in [
                "0", "1", "2", "65", "2^16", "2^32-1", "2^32", "2^63", "2^64-1", "2^64", "2^100",
            ] {
                let name = format!("{}{value}{}", &name[..at], &name[at + 1..]).replace('#', "2");
                if let Ok(family) = name.parse::<NamedFamily>() {
                    assert_eq!(
                        family.name().parse::<NamedFamily>().unwrap().seed_space(),
                        family.seed_space()
                    );
                }
            }
        }
    }
}

#[test]
fn a_sampled_function_is_stored_and_a_cut_seed_is_noticed() {
    let family = NamedFamily::of(&load_polynomial(272).unwrap())
        .unwrap()
        .storable();
    for number in 0..50 {
        let function = family.seeded(number);
        let mut stored = json!(function);
        assert_eq!(
            serde_json::from_value::<NamedFunction>(stored.clone())
                .unwrap()
                .hash(9),
            function.hash(9)
        );
        let seed = stored["seed"].as_str().unwrap();
        stored["seed"] = seed[..seed.len() - 1].into();
        let error = serde_json::from_value::<NamedFunction>(stored)
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("the seed is damaged: it has 143 digits"),
            "{error}"
        );
    }
}

fn filter(keys: std::ops::Range<u64>) -> BloomFilter<NamedFunction> {
    let family = "polynomial:t=2".parse::<NamedFamily>().unwrap().storable();
    let mut filter = BloomFilter::seeded(BloomShape::new(3, 41).unwrap(), &family, 7).unwrap();
    keys.for_each(|key| filter.insert(key));
    filter
}

fn sample() -> Value {
    serde_json::from_str(include_str!("samples/bloom-v1.json")).unwrap()
}

#[test]
fn the_bloom_sample_opens_and_is_a_union() {
    let mut union = filter(0..4);
    union.union(&filter(4..10)).unwrap();
    assert_eq!(json!(union), sample());
    assert_eq!(json!(filter(0..10)), sample());
    let opened: BloomFilter<NamedFunction> = serde_json::from_value(sample()).unwrap();
    assert!((0..10).all(|key| opened.contains(key)));
    assert!((0..1000).all(|key| opened.contains(key) == union.contains(key)));
}

#[test]
fn a_damaged_bloom_filter_is_refused() {
    for (at, value, expected) in [
        ("/version", json!(2), "format version 2"),
        (
            "/segment_bits",
            json!(4_294_967_291_u64),
            "bytes in the words is 16",
        ),
        ("/words", json!(""), "bytes in the words is 0"),
        ("/words", json!("AAA!"), "base64"),
        (
            "/words",
            json!("AAAAAAAAAAAAAAAAAAAAAA=="),
            "the filter is damaged",
        ),
        ("/insertions", json!(11), "the filter is damaged"),
        (
            "/functions/0/0/seed",
            json!("0123456789abcdef".repeat(2)),
            "the filter is damaged",
        ),
        (
            "/functions/0",
            sample()["functions"][1].clone(),
            "the filter is damaged",
        ),
        (
            "/double_hashing",
            json!(false),
            "the number of functions is 2, but must be 3",
        ),
        ("/functions", json!([]), "2 for double hashing"),
        (
            "/functions/0/1",
            json!((u64::MAX / 10).to_string()),
            "a function's largest value",
        ),
    ] {
        let mut stored = sample();
        *stored.pointer_mut(at).unwrap() = value;
        let error = serde_json::from_value::<BloomFilter<NamedFunction>>(stored)
            .unwrap_err()
            .to_string();
        assert!(error.contains(expected), "{error}");
    }
}
