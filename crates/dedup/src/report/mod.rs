//! One page of HTML that shows what a run removed, so that its threshold can be judged.
//!
//! Everything on it is bounded: it shows a fixed number of documents, and an excerpt of each.

mod difference;
mod histogram;
mod markup;
mod selection;

use std::borrow::Cow;
use std::fmt::Write;

use minwise_corpus::Documents;
use minwise_kwise::HashFunction;

use crate::{Deduplicator, Error, IgnoredSymbols, Options, Outcome, Pair};
use histogram::Histogram;
use markup::{Clipped, Count, Similarity};
use selection::{Group, largest_groups, least_similar};

const GROUP_COUNT: usize = 10;
/// How many pairs are shown at the threshold, and below it.
const NEAR_COUNT: usize = 6;
const BELOW_COUNT: usize = 3;
/// How many pairs are shown that differ in symbols.
const SYMBOLS_COUNT: usize = 3;
/// One more pair is shown at each of these fractions of the way from the threshold to 1.
const STEPS: [f64; 4] = [0.25, 0.5, 0.75, 1.0];

impl<H: HashFunction + Sync> Deduplicator<H> {
    /// A self-contained page of HTML about the `outcome` of a run on `documents`: totals, a histogram
    /// of similarities, pairs near the threshold with their differences marked, and the largest
    /// groups. It has no script, and its size has a bound that no input can raise.
    ///
    /// # Panics
    ///
    /// If the outcome has documents that the last scan of `documents` did not see.
    pub fn report<'a>(
        &self,
        outcome: &Outcome,
        documents: &impl Documents,
        id: impl Fn(usize) -> Cow<'a, str>,
    ) -> Result<String, Error> {
        let report = Report {
            options: self.options(),
            outcome,
            documents,
            ignored_symbols: self.ignored_symbols(outcome, documents)?,
            name: &|document| format!("<code>{}</code>", Clipped(&id(document), [80, 80])),
        };
        report.html()
    }
}

struct Report<'a, D> {
    options: &'a Options,
    outcome: &'a Outcome,
    documents: &'a D,
    ignored_symbols: Option<IgnoredSymbols>,
    /// A document's id, in HTML.
    name: &'a dyn Fn(usize) -> String,
}

impl<D: Documents> Report<'_, D> {
    fn html(&self) -> Result<String, Error> {
        let (outcome, threshold) = (self.outcome, self.options.threshold);
        let (group_count, groups) = largest_groups(outcome, GROUP_COUNT)?;
        let mut sections = vec![self.heading(), self.totals(group_count)];
        if outcome.removed_count() == 0 {
            let advice = "Lower the threshold to see the most similar documents.";
            sections.push(section("No two documents match", advice, ""));
        } else {
            let about = "Each removed document, by its similarity to the one that was kept.";
            let histogram = Histogram::new(outcome, threshold).to_string();
            sections.push(section("Similarities", about, &histogram));
            sections.extend(self.symbols()?);
            sections.extend(self.samples()?);
            sections.push(self.groups(&groups)?);
        }
        Ok(format!(
            "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
             <meta http-equiv=Content-Security-Policy \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
             <title>Near-duplicates</title>\n<style>\n{}</style>\n{}\n</html>\n",
            include_str!("style.css"),
            sections.join("\n"),
        ))
    }

    fn heading(&self) -> String {
        let Options {
            threshold, ngram, ..
        } = self.options;
        let link = match self.options.transitive {
            true => "a chain of matches leads from it to an earlier one",
            false => "it matches an earlier kept one",
        };
        let search = if self.options.exact {
            " The search was exact, and missed no pair."
        } else {
            ""
        };
        format!(
            "<h1>Near-duplicates</h1>\n<p>A document is removed when {link}. Two match when their \
             sets of {ngram}-grams have a Jaccard similarity of at least <b>{threshold}</b>.{search}</p>"
        )
    }

    fn totals(&self, group_count: usize) -> String {
        let all = self.outcome.document_count();
        let removed = all - self.outcome.kept_count();
        let share = |count: usize| format!("{:.1}%", 100.0 * count as f64 / all.max(1) as f64);
        let without_text = format!("{} without text", Count(self.outcome.empty_count()));
        let totals = [
            ("Documents", all, without_text),
            ("Kept", all - removed, share(all - removed)),
            ("Removed", removed, share(removed)),
            ("Groups", group_count, "one kept from each".into()),
        ];
        let tile = |(name, count, note)| {
            format!(
                "<div><dt>{name}<dd>{}<small>{note}</small></div>\n",
                Count(count)
            )
        };
        let known = match self.outcome.known().len() {
            0 => String::new(),
            count => format!(
                "\n<p>Matches in the sketch file account for <b>{}</b> of the removed. That file \
                 has no texts, so they are left out below.</p>",
                Count(count),
            ),
        };
        format!(
            "<dl class=totals>\n{}</dl>{known}",
            totals.map(tile).concat()
        )
    }

    fn samples(&self) -> Result<Vec<String>, Error> {
        let (outcome, threshold) = (self.outcome, self.options.threshold);
        let below = least_similar(outcome, 0.0, threshold, BELOW_COUNT);
        let near = least_similar(outcome, threshold, f64::INFINITY, NEAR_COUNT);
        let marks = STEPS.map(|step| threshold + step * (1.0 - threshold));
        let step = |marks: &[f64]| least_similar(outcome, marks[0], marks[1], 1);
        let higher = marks
            .windows(2)
            .flat_map(step)
            .filter(|it| !near.contains(it));
        let higher = Vec::from_iter(higher);
        let kinds = [
            (
                "Near the threshold",
                "The closest calls. If these are not duplicates to you, raise the threshold. \
                 Marked are the words that only the <del>kept</del> or only the <ins>removed</ins> \
                 document has.",
                near,
            ),
            (
                "Below the threshold",
                "Chains of matches removed these, though they are less like the kept document.",
                below,
            ),
            (
                "Further up",
                "The closest calls that higher thresholds would make.",
                higher,
            ),
        ];
        let mut sections = Vec::new();
        for (title, about, pairs) in kinds.into_iter().filter(|kind| !kind.2.is_empty()) {
            let mark =
                |kept: &str, removed: &str| difference::mark(kept, removed, self.options.tokenizer);
            sections.push(section(title, about, &self.cards(&pairs, mark)?));
        }
        Ok(sections)
    }

    fn symbols(&self) -> Result<Option<String>, Error> {
        let Some(pairs) = self.ignored_symbols.as_ref().map(IgnoredSymbols::pairs) else {
            return Ok(None);
        };
        let about = "Pairs such as these match only because operators, brackets and emoji are \
                     ignored. If those matter, choose the tokens <b>symbols</b>.";
        let cards = self.cards(&pairs[..pairs.len().min(SYMBOLS_COUNT)], difference::both)?;
        Ok(Some(section("Differences in symbols", about, &cards)))
    }

    /// `quote` makes the excerpt from the kept and the removed text.
    fn cards(&self, pairs: &[Pair], quote: impl Fn(&str, &str) -> String) -> Result<String, Error> {
        pairs.iter().map(|&pair| self.card(pair, &quote)).collect()
    }

    fn card(&self, pair: Pair, quote: impl Fn(&str, &str) -> String) -> Result<String, Error> {
        let kept = self.documents.text(pair.earlier)?;
        let removed = self.documents.text(pair.later)?;
        Ok(format!(
            "<article><header><b>{}</b><del>kept</del>{}<ins>removed</ins>{}</header>\n\
             <blockquote dir=auto>{}</blockquote></article>\n",
            Similarity(pair.jaccard),
            (self.name)(pair.earlier),
            (self.name)(pair.later),
            quote(&kept, &removed),
        ))
    }

    fn groups(&self, groups: &[Group]) -> Result<String, Error> {
        let mut table = String::from(
            "<table class=groups><tr><th>Kept document<th class=number>Removed\
             <th class=number>Least similarity\n",
        );
        for group in groups {
            let text = self.documents.text(group.kept)?;
            let _ = writeln!(
                table,
                "<tr><td>{}<small dir=auto>{}</small><td class=number>{}<td class=number>{}",
                (self.name)(group.kept),
                Clipped(text.trim(), [180, 0]),
                Count(group.removed_count),
                Similarity(group.least_similarity),
            );
        }
        let about = "The kept documents that stand for the most removed ones.";
        Ok(section("Largest groups", about, &(table + "</table>")))
    }
}

fn section(title: &str, about: &str, body: &str) -> String {
    format!("<section><h2>{title}</h2>\n<p>{about}</p>\n{body}</section>")
}
