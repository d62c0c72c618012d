//! A guarantee never says more than was proved.

use minwise_kwise::Guarantee;

#[test]
fn vacuous_bounds_are_no_guarantee() {
    for error in [1.0, 7.0, -0.1, f64::NAN, f64::INFINITY] {
        assert_eq!(Guarantee::proved(error, ""), Guarantee::None);
    }
    assert!(Guarantee::proved(0.0, "").error().unwrap() > 0.0);
}

#[test]
fn printed_bounds_are_rounded_up() {
    let cases = [
        (0.009_601, "0.00961"),
        (0.25, "0.25"),
        (0.099_91, "0.1"),
        (1.231e-30, "1.24e-30"),
    ];
    for (error, shown) in cases {
        let printed = Guarantee::proved(error, "always").to_string();
        assert_eq!(
            printed,
            format!("proved error ≤ {shown} (always; over a random seed)")
        );
    }
}

#[test]
fn the_best_guarantee_wins_in_either_order() {
    let ranked = [
        Guarantee::Exact,
        Guarantee::proved(0.1, ""),
        Guarantee::proved(0.9, ""),
        Guarantee::Asymptotic("a theorem"),
        Guarantee::None,
    ];
    for pair in ranked.windows(2) {
        assert_eq!(pair[0].clone().best(pair[1].clone()), pair[0]);
        assert_eq!(pair[1].clone().best(pair[0].clone()), pair[0]);
    }
}
