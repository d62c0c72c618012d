//! The numbers from Chen, Huang and Li's proofs, at the edges of their ranges. `verify` has their arithmetic.

use minwise_minhash::Constants;
use minwise_minhash::analysis::{Allocation, Blueprint, none_below};

#[test]
fn nothing_is_proved_at_sizes_that_can_be_built() {
    for key_bits in [1, 32, 64] {
        let family = Blueprint::min_wise(key_bits, 128, Constants::new(160, 1601)).unwrap();
        assert_eq!(family.error_bits(), Ok(0.0), "{key_bits}");
    }
}

#[test]
fn ties_limit_the_error() {
    let error_bits =
        |value_bits| Blueprint::min_wise(1024, value_bits, Constants::new(16, 41))?.error_bits();
    assert_eq!(error_bits(1024), Ok(0.0));
    assert!((19.9..20.0).contains(&error_bits(1044).unwrap()));
}

#[test]
fn a_family_that_cannot_exist_has_no_error() {
    let constants = Constants::new(16, 41).with_extractor(9);
    let refusal = Blueprint::min_wise(1024, 1200, constants)
        .unwrap()
        .error_bits()
        .unwrap_err();
    assert_eq!(refusal.parameter(), "the constant ce");
}

#[test]
fn sizes_too_large_to_plan_are_refused() {
    let family = Blueprint::k_min_wise(1 << 24, 1 << 25, 25, Constants::new(8192, 8192)).unwrap();
    assert!(family.error_bits().is_err() && family.seed_bits().is_err());
    assert!(Blueprint::min_wise(100, 99, Constants::new(2, 3)).is_err());
}

#[test]
fn extreme_inputs_give_true_ranges() {
    for (independence, keys, share) in
        [(1 << 20, u64::MAX, 0.5), (1, 0, 0.5), (2, u64::MAX, 1e-300)]
    {
        let (low, high) = none_below(independence, keys, share).unwrap().into_inner();
        let fair = (keys as f64 * f64::ln_1p(-share)).exp();
        assert!(0.0 <= low && low <= fair && fair <= high && high <= 1.0);
    }
    // A constant puts all keys into one bucket.
    let allocation = Allocation::new(1, 1, 100).unwrap();
    assert!(
        [1.0, 100.0, 500.0]
            .iter()
            .all(|&it| allocation.loads(it).unwrap().failure_bits == 0.0)
    );
    assert!(allocation.loads(f64::NAN).is_err());
}
