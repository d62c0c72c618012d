//! The search for the modulus of GF(2^m).
//!
//! X^(2^i) − X is the product of the irreducible polynomials whose degree divides i. So f of
//! degree m is irreducible exactly when it divides that polynomial for i = m and is coprime to it
//! for every proper divisor i of m (Rabin's test).

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::Backend;
use crate::modulus::Modulus;

/// The least `tail` for which X^`degree` + `tail` is irreducible over GF(2).
pub(crate) fn least_tail(degree: usize) -> u64 {
    static FOUND: Mutex<BTreeMap<usize, u64>> = Mutex::new(BTreeMap::new());
    let found = || FOUND.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&tail) = found().get(&degree) {
        return tail;
    }
    let tail = search(degree);
    found().insert(degree, tail);
    tail
}

fn search(degree: usize) -> u64 {
    let mut modulus = Modulus {
        degree,
        tail: 0,
        backend: Backend::active(),
    };
    // About one polynomial in `degree` is irreducible, so the tail stays short.
    while degree > 1 && !is_irreducible(&modulus) {
        modulus.tail += 1;
    }
    modulus.tail
}

fn is_irreducible(modulus: &Modulus) -> bool {
    const X: u64 = 0b10;
    let degree = modulus.degree;
    let mut f = vec![0; degree / 64 + 1];
    f[0] = modulus.tail;
    f[degree / 64] |= 1 << (degree % 64);
    let mut x = vec![0; modulus.words()];
    x[0] = X;

    // Small factors are common and cheap to find, so they are sought too: most candidates end there.
    let small = 1..=degree.ilog2() as usize;
    let steps = (1..degree).filter(|i| small.contains(i) || degree.is_multiple_of(*i));
    let mut power = x.clone();
    let mut squarings = 0;
    for i in steps {
        modulus.square(&mut power, i - squarings);
        squarings = i;
        let mut difference = power.clone();
        difference[0] ^= X;
        if !coprime(f.clone(), difference) {
            return false;
        }
    }
    modulus.square(&mut power, degree - squarings);
    power == x
}

/// Euclid's algorithm.
fn coprime(mut a: Vec<u64>, mut b: Vec<u64>) -> bool {
    while let Some(divisor_degree) = trim(&mut b) {
        while let Some(shift) = trim(&mut a).and_then(|degree| degree.checked_sub(divisor_degree)) {
            a.push(0);
            let mut carry = 0;
            for (target, &word) in a[shift / 64..].iter_mut().zip(b.iter().chain(&[0])) {
                let shifted = u128::from(word) << (shift % 64);
                *target ^= shifted as u64 | carry;
                carry = (shifted >> 64) as u64;
            }
        }
        std::mem::swap(&mut a, &mut b);
    }
    trim(&mut a) == Some(0)
}

/// Drops leading zero words, and gives the degree unless the polynomial is zero.
fn trim(a: &mut Vec<u64>) -> Option<usize> {
    while a.pop_if(|word| *word == 0).is_some() {}
    let top = a.last()?;
    Some(64 * (a.len() - 1) + top.ilog2() as usize)
}
