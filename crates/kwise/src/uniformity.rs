//! How near to uniform the values at a few keys are proved to be.

use crate::{Family, Guarantee, Property};

/// What is proved about the bias of parities of the values of `family` at up to `keys` keys.
pub fn bias_guarantee(family: &impl Family, keys: u64) -> Guarantee {
    match family.values().bits() {
        None => Guarantee::None,
        Some(_) if keys <= family.independence().into() => Guarantee::Exact,
        Some(_) => family.guarantee(Property::Bias { keys }),
    }
}

/// What is proved about the statistical distance from uniform of the values at any `keys` keys.
pub fn distance_guarantee(family: &impl Family, keys: u64) -> Guarantee {
    if keys <= family.independence().into() {
        return Guarantee::Exact;
    }
    match bias_guarantee(family, keys) {
        // By Parseval and Cauchy–Schwarz.
        Guarantee::Proved(bias) => {
            let root_of_outcomes = (family.values().size() as f64).powf(keys as f64 / 2.0);
            Guarantee::proved(
                bias.error() * root_of_outcomes / 2.0,
                format!("any {keys} keys"),
            )
        }
        other => other,
    }
}

/// What is proved about the chance that two different keys of `family` take the same value.
pub fn collision_guarantee(family: &impl Family) -> Guarantee {
    if family.independence() < 2 {
        return family.guarantee(Property::Collision);
    }
    let chance = 1.0 / family.values().size() as f64;
    let rounded_up = match family.values().bits() {
        Some(_) => chance,
        None => chance * (1.0 + 1e-15),
    };
    Guarantee::proved(rounded_up, "any two keys")
}
