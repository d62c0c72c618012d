//! An audit's result, as text and as JSON.

use std::io::{self, Write};

use indicatif::HumanCount;
use minwise_audit::{Fairness, Method, Share};
use minwise_catalog::NamedFamily;
use minwise_kwise::{Family, Guarantee};
use serde_json::{Value, json};

use crate::keys::Key;
use crate::report::{counted, guarantee_json};
use crate::table;

/// Rows of the table of the worst keys, and of that of the worst subsets.
const WORST: usize = 10;
/// Characters on each side of a chart's axis.
const HALF_WIDTH: usize = 14;

pub(super) struct Report<'a> {
    pub(super) family: &'a NamedFamily,
    pub(super) keys: &'a [Key],
    pub(super) k: usize,
    pub(super) method: Method,
    pub(super) fairness: &'a Fairness,
}

impl Report<'_> {
    fn verdict(&self) -> &'static str {
        if self.fairness.is_biased() {
            "biased"
        } else {
            "no-bias-found"
        }
    }

    fn trials(&self) -> Option<u64> {
        match self.method {
            Method::Sampled { trials, .. } => Some(trials),
            _ => None,
        }
    }

    pub(super) fn title(&self) -> String {
        let seeds = self.trials().map_or("every seed".into(), |it| {
            format!("{} sampled seeds", HumanCount(it))
        });
        format!(
            "{} on {}, {seeds}",
            self.family,
            counted(self.keys.len(), "key")
        )
    }

    fn guarantee(&self) -> Guarantee {
        minwise_minhash::guarantee(self.family, self.k as u32, self.keys.len() as u64)
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let error = self.fairness.error();
        writeln!(out, "{}\n", self.title())?;
        let label = |at: usize| match &self.keys[at].text {
            Some(text) => format!("{:?}", format!("{text:.30}")),
            None => self.keys[at].number.to_string(),
        };
        self.write_worst("key", self.fairness.keys(), label, out)?;
        let subsets = self.fairness.subsets();
        if !subsets.is_empty() {
            self.write_worst(
                "subset",
                subsets,
                |at| format!("{:?}", subsets[at].keys()),
                out,
            )?;
        }
        writeln!(out, "verdict    {}", self.verdict())?;
        match error.fraction() {
            Some(_) => writeln!(out, "error      enumerated: {:.6}", error.value())?,
            None => writeln!(out, "error      measured: {error}, at 99.9% confidence")?,
        }
        if self.fairness.tie_allowance() >= 1e-4 {
            writeln!(
                out,
                "ties       may lower any ratio by {:.4}",
                self.fairness.tie_allowance().min(1.0)
            )?;
        }
        writeln!(out, "guarantee  {}", self.guarantee())
    }

    fn write_worst(
        &self,
        what: &str,
        shares: &[Share],
        label: impl Fn(usize) -> String,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let worst = worst(shares);
        let scale = excess(&shares[worst[0]]).abs().max(0.1);
        let row = |&at: &usize| {
            let share = &shares[at];
            let ratio = share.ratio();
            let ratio = ratio
                .fraction()
                .map_or(ratio.to_string(), |_| format!("{:.4}", ratio.value()));
            let probability = share.probability();
            let probability = probability
                .fraction()
                .map_or(format!("{:.6}", probability.value()), |_| {
                    probability.to_string()
                });
            let mark = if self.fairness.is_unfair(share) {
                "unfair"
            } else {
                ""
            };
            [
                label(at),
                probability,
                ratio,
                bar(excess(share) / scale),
                mark.into(),
            ]
        };
        let axis = format!("{:>HALF_WIDTH$}|more", "less");
        let header = [
            &*format!("worst {what}s"),
            "probability",
            "times fair",
            &axis,
            "",
        ];
        table::write(out, header, &Vec::from_iter(worst.iter().map(row)))?;
        writeln!(out)
    }

    pub(super) fn json(&self) -> Value {
        let element = |(key, share): (&Key, &Share)| {
            let mut element = json!({ "key": key.number.to_string() });
            if let Some(text) = &key.text {
                element["text"] = json!(text);
            }
            with_share(element, share)
        };
        let subsets = self.fairness.subsets();
        let subset = |at: usize| {
            let keys = Vec::from_iter(subsets[at].keys().iter().map(u64::to_string));
            with_share(json!({ "keys": keys }), &subsets[at])
        };
        let error = self.fairness.error();
        json!({
            "family": self.family.name(),
            "k": self.k,
            "method": if self.trials().is_some() { "sampled" } else { "enumerated" },
            "trials": self.trials(),
            "verdict": self.verdict(),
            "error": { "value": error.value(), "low": error.low(), "high": error.high() },
            "guarantee": guarantee_json(&self.guarantee()),
            "elements": Vec::from_iter(self.keys.iter().zip(self.fairness.keys()).map(element)),
            "worst_subsets": Vec::from_iter(worst(subsets).into_iter().map(subset)),
        })
    }
}

fn with_share(mut object: Value, share: &Share) -> Value {
    object["probability"] = share.probability().value().into();
    if let Some(fraction) = share.probability().fraction() {
        object["fraction"] = format!("{}/{}", fraction.numer(), fraction.denom()).into();
    }
    object["ratio"] = share.ratio().value().into();
    object["low"] = share.ratio().low().into();
    object["high"] = share.ratio().high().into();
    object
}

fn excess(share: &Share) -> f64 {
    share.ratio().value() - 1.0
}

/// The positions of the shares that are furthest from fair, worst first.
fn worst(shares: &[Share]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..shares.len());
    order.sort_by(|&a, &b| {
        excess(&shares[b])
            .abs()
            .total_cmp(&excess(&shares[a]).abs())
    });
    order.truncate(WORST);
    order
}

/// A bar to the left or right of an axis, for a `length` from −1 to 1.
fn bar(length: f64) -> String {
    let blocks = "█".repeat((length.abs() * HALF_WIDTH as f64).round() as usize);
    let (left, right) = if length < 0.0 {
        (&*blocks, "")
    } else {
        ("", &*blocks)
    };
    format!("{left:>HALF_WIDTH$}|{right}")
}
