//! The other audits against known values; sampling must cover what enumeration finds.

use minwise_audit::{
    Measurement, Method, bias, extractor_error, independence, program_error, rectangle_error,
};
use minwise_extractor::{LeftoverHash, Xor};
use minwise_field::{BinaryField, bits};
use minwise_kwise::{AlmostIndependent, ParameterError, Polynomial};
use minwise_nz_prg::{Nisan, Program};
use minwise_rectangle_prg::{Baseline, Rectangle, Table};

#[track_caller]
fn assert_is(expected: &str, audit: impl Fn(Method) -> Result<Measurement, ParameterError>) {
    let [exact, sampled] =
        [Method::Exhaustive, Method::sampled(40_000)].map(|method| audit(method).unwrap());
    assert_eq!(exact.to_string(), expected);
    assert!(
        (sampled.low()..=sampled.high()).contains(&exact.value()),
        "{sampled}"
    );
    assert_eq!(
        (sampled.low() > 0.0, sampled.fraction()),
        (exact.value() > 0.0, None),
        "{sampled}"
    );
}

#[test]
fn independence_and_bias() {
    let lines = Polynomial::over(BinaryField::new(2).unwrap(), 2).unwrap();
    assert_is("0", |method| independence(&lines, &[0, 1, 2, 3], 2, method));
    assert_is("3/4", |method| {
        independence(&lines, &[0, 1, 2, 3], 3, method)
    });
    assert_is("0", |method| bias(&lines, &[0, 1, 2, 3], 2, method));
    let almost = AlmostIndependent::new(BinaryField::new(3).unwrap(), 3, 4).unwrap();
    assert_is("1/8", |method| {
        bias(&almost, &[0, 1, 2, 3, 4, 5, 6, 7], 3, method)
    });
    let error = independence(&Polynomial::default(), &[1, 2], 2, Method::sampled(9)).unwrap_err();
    assert_eq!(error.parameter(), "the number of outcomes");
}

#[test]
fn generators() {
    let baseline = Baseline::new(2, 2, Table::exact(2)).unwrap();
    let (worst, _) = Rectangle::worst_for(&baseline).unwrap();
    assert_is("33/256", |method| {
        rectangle_error(&baseline, &worst, method)
    });
    // Do four one-bit blocks have even parity?
    let parity =
        Program::new(2, 1, 4, |_, parity, bit| parity ^ bit, |parity| parity == 0).unwrap();
    let generator = Nisan::new(2, 1).unwrap();
    let outputs = (0..32)
        .map(|seed| minwise_rectangle_prg::Generator::from_seed(&generator, &seed.into()).unwrap());
    let even = outputs.filter(|output| parity.accepts(output)).count();
    let expected = num_rational::Ratio::new(even.abs_diff(16), 32).to_string();
    assert_is(&expected, |method| {
        program_error(&generator, &parity, method)
    });
}

#[test]
fn extractors() {
    let support = Vec::from_iter([0, 1, 2].map(|source| bits::from_words(&[source], 2)));
    assert_is("0", |method| {
        extractor_error(&Xor::new(2).unwrap(), &support, false, method)
    });
    assert_is("1/4", |method| {
        extractor_error(&Xor::new(2).unwrap(), &support, true, method)
    });
    assert_is("1/6", |method| {
        extractor_error(&LeftoverHash::new(2, 1).unwrap(), &support, true, method)
    });
}
