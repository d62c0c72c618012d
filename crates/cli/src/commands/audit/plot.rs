//! Every key's share, as an SVG picture.

use std::error::Error;
use std::io::{self, Write};

use minwise_audit::{Fairness, Measurement};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::report::Report;

/// Blue and vermilion stay apart for colour-blind readers.
const FAIR: RGBColor = RGBColor(0, 114, 178);
const UNFAIR: RGBColor = RGBColor(213, 94, 0);

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub(super) fn draw(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut svg = String::new();
    render(report, &mut svg).map_err(|cause| io::Error::other(cause.to_string()))?;
    out.write_all(svg.as_bytes())
}

fn render(report: &Report<'_>, svg: &mut String) -> Result<(), Box<dyn Error>> {
    let shares = report.fairness.keys();
    let low = shares
        .iter()
        .map(|share| share.ratio().low())
        .fold(0.95, f64::min);
    let high = shares
        .iter()
        .map(|share| share.ratio().high())
        .fold(1.05, f64::max);
    let (across, margin) = (-0.5..shares.len() as f64 - 0.5, (high - low) / 20.0);

    // An opaque background keeps the picture readable on a dark page.
    let page = SVGBackend::with_string(svg, (860, 480)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption(report.title(), ("sans-serif", 22))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(64)
        .build_cartesian_2d(across.clone(), low - margin..high + 6.0 * margin)?;
    let whole = |at: &f64| {
        if at.fract() == 0.0 {
            format!("{:.0}", at.abs())
        } else {
            String::new()
        }
    };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 16))
        .x_label_formatter(&whole)
        .x_desc("the key's position in the set, from 0")
        .y_desc("probability over fair probability")
        .draw()?;
    chart
        .draw_series(LineSeries::new(
            [(across.start, 1.0), (across.end, 1.0)],
            BLACK,
        ))?
        .label("fair")
        .legend(|(x, y)| PathElement::new([(x, y), (x + 16, y)], BLACK));
    draw_keys(report.fairness, &mut chart)?;
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperMiddle)
        .label_font(("sans-serif", 16))
        .background_style(WHITE)
        .border_style(BLACK.mix(0.3))
        .draw()?;
    Ok(page.present()?)
}

/// A dot and an interval for each key.
fn draw_keys<'a, 'b: 'a>(
    fairness: &Fairness,
    chart: &mut Chart<'a, 'b>,
) -> Result<(), Box<dyn Error>> {
    let shares = fairness.keys();
    for (is_unfair, colour, label) in [
        (false, FAIR, "no bias found"),
        (true, UNFAIR, "surely unfair"),
    ] {
        let chosen = shares
            .iter()
            .enumerate()
            .filter(|(_, share)| fairness.is_unfair(share) == is_unfair);
        let points = chosen.map(|(at, share)| (at as f64, share.ratio()));
        let interval = |(x, ratio): (f64, &Measurement)| {
            PathElement::new([(x, ratio.low()), (x, ratio.high())], colour.mix(0.5))
        };
        chart.draw_series(points.clone().map(interval))?;
        chart
            .draw_series(
                points.map(|(x, ratio)| Circle::new((x, ratio.value()), 3, colour.filled())),
            )?
            .label(label)
            .legend(move |(x, y)| Circle::new((x + 8, y), 3, colour.filled()));
    }
    Ok(())
}
