//! A sweep as SVG: its panels one below another, each with a legend at its side.
//!
//! Colour tells the series, as does a marker's shape. The stroke tells the evidence: a line for
//! what is proved, dashes for an estimate, filled markers for enumeration and hollow ones for samples.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::series::{Evidence, Panel, Point, Series};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

const CHART_WIDTH: u32 = 640;
const LEGEND_WIDTH: u32 = 320;
const PANEL_HEIGHT: u32 = 380;

/// Okabe and Ito's colours, which stay apart under colour blindness; each with a marker's corners.
const PENS: [Pen; 6] = [
    Pen(RGBColor(0, 114, 178), &[(0, -5), (5, 0), (0, 5), (-5, 0)]),
    Pen(RGBColor(213, 94, 0), &[(-3, -3), (3, -3), (3, 3), (-3, 3)]),
    Pen(RGBColor(0, 158, 115), &[(0, -5), (5, 4), (-5, 4)]),
    Pen(RGBColor(0, 0, 0), &[(0, 5), (5, -4), (-5, -4)]),
    Pen(RGBColor(204, 121, 167), &[(5, 0), (-4, 5), (-4, -5)]),
    Pen(RGBColor(230, 159, 0), &[(-5, 0), (4, 5), (4, -5)]),
];

pub(super) fn draw(panels: &[Panel]) -> Result<String> {
    let mut svg = String::new();
    let size = (
        CHART_WIDTH + LEGEND_WIDTH,
        PANEL_HEIGHT * panels.len() as u32,
    );
    {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        for (panel, area) in panels.iter().zip(page.split_evenly((panels.len(), 1))) {
            area.draw(&Text::new(&*panel.title, (16, 22), font(21)))?;
            let (chart, legend) = area.split_horizontally(CHART_WIDTH);
            draw_chart(&page, &chart, panel)?;
            draw_legend(&legend, panel)?;
        }
        page.present()?;
    }
    Ok(svg)
}

fn font(size: u32) -> TextStyle<'static> {
    TextStyle::from(("sans-serif", size)).pos(Pos::new(HPos::Left, VPos::Center))
}

fn draw_chart(page: &Area, area: &Area, panel: &Panel) -> Result<()> {
    let xs = Vec::from_iter(panel.points().map(|point| point.x));
    let ends = panel.points().filter_map(|point| point.interval);
    let mut ys = Vec::from_iter(panel.points().map(|point| point.y).chain(ends.flatten()));
    // A linear axis starts from zero, so that noise is not magnified into a trend.
    ys.extend(panel.y.is_linear().then_some(0.0));
    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .margin_top(46)
        .x_label_area_size(48)
        .y_label_area_size(72)
        .build_cartesian_2d(panel.x.fit(&xs), panel.y.fit(&ys))?;
    chart
        .configure_mesh()
        .x_desc(panel.x.label)
        .y_desc(panel.y.label)
        .label_style(("sans-serif", 16))
        .axis_desc_style(("sans-serif", 17))
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(228, 228, 228))
        .draw()?;
    let pixel = |x, y| chart.backend_coord(&(x, y));
    for (series, pen) in panel.series.iter().zip(PENS.iter().cycle()) {
        pen.series(page, series, pixel)?;
    }
    for (number, mark) in (1..).zip(&panel.marks) {
        let (x, y) = pixel(mark.point.x, mark.point.y);
        let top = y - 28 - 22 * ((number - 1) % 2);
        page.draw(&PathElement::new([(x, y), (x, top)], BLACK))?;
        page.draw(&Circle::new((x, y), 2, BLACK.filled()))?;
        badge(page, (x, top), number)?;
    }
    Ok(())
}

fn draw_legend(area: &Area, panel: &Panel) -> Result<()> {
    let mut y = 56;
    for (series, pen) in panel.series.iter().zip(PENS.iter().cycle()) {
        area.draw(&Text::new(series.name, (6, y), font(16)))?;
        let mut x = 12;
        for evidence in [
            Evidence::Proved,
            Evidence::Enumerated,
            Evidence::Measured,
            Evidence::Estimate,
        ] {
            if series.points.iter().any(|it| it.evidence == evidence) {
                pen.line(area, vec![(x, y + 17), (x + 26, y + 17)], evidence)?;
                pen.marker(area, (x + 13, y + 17), evidence)?;
                area.draw(&Text::new(evidence.word(), (x + 31, y + 17), font(14)))?;
                x += 46 + 7 * evidence.word().len() as i32;
            }
        }
        y += 44;
    }
    for (number, mark) in (1..).zip(&panel.marks) {
        badge(area, (15, y), number)?;
        area.draw(&Text::new(&*mark.label, (30, y), font(15)))?;
        area.draw(&Text::new(
            mark.point.evidence.word(),
            (30, y + 15),
            font(14),
        ))?;
        y += 38;
    }
    Ok(())
}

/// The ringed number that ties a mark to its line of the legend.
fn badge(area: &Area, at: Pixel, number: i32) -> Result<()> {
    let centred = font(14).pos(Pos::new(HPos::Center, VPos::Center));
    area.draw(&Circle::new(at, 9, WHITE.filled()))?;
    area.draw(&Circle::new(at, 9, BLACK))?;
    Ok(area.draw(&Text::new(number.to_string(), at, centred))?)
}

struct Pen(RGBColor, &'static [Pixel]);

impl Pen {
    fn series(
        &self,
        page: &Area,
        series: &Series,
        pixel: impl Fn(f64, f64) -> Pixel,
    ) -> Result<()> {
        let is_computed =
            |it: &&Point| matches!(it.evidence, Evidence::Proved | Evidence::Estimate);
        let (computed, observed): (Vec<&Point>, Vec<&Point>) =
            series.points.iter().partition(is_computed);
        for curve in [computed, observed] {
            // Each run of one kind of evidence carries on from where the last one ended.
            let mut last = None;
            for run in curve.chunk_by(|a, b| a.evidence == b.evidence) {
                let pixels = run.iter().map(|point| pixel(point.x, point.y));
                let path = Vec::from_iter(last.into_iter().chain(pixels));
                last = path.last().copied();
                self.line(page, path, run[0].evidence)?;
            }
        }
        for point in &series.points {
            if let Some(interval) = point.interval {
                let bar = interval.map(|end| pixel(point.x, end));
                page.draw(&PathElement::new(bar, self.0.mix(0.6)))?;
                for (x, y) in bar {
                    page.draw(&PathElement::new([(x - 3, y), (x + 3, y)], self.0.mix(0.6)))?;
                }
            }
            self.marker(page, pixel(point.x, point.y), point.evidence)?;
        }
        Ok(())
    }

    fn line(&self, area: &Area, path: Vec<Pixel>, evidence: Evidence) -> Result<()> {
        let bold = self.0.stroke_width(2);
        match (evidence, path.as_slice()) {
            (_, &[alone]) => area.draw(&Circle::new(alone, 2, self.0.filled())),
            (Evidence::Proved, _) => area.draw(&PathElement::new(path, bold)),
            (Evidence::Estimate, _) => area.draw(&DashedPathElement::new(path, 7, 4, bold)),
            _ => area.draw(&PathElement::new(path, self.0.mix(0.6))),
        }?;
        Ok(())
    }

    fn marker(&self, area: &Area, (x, y): Pixel, evidence: Evidence) -> Result<()> {
        let fill = match evidence {
            Evidence::Enumerated => self.0,
            Evidence::Measured => WHITE,
            Evidence::Proved | Evidence::Estimate => return Ok(()),
        };
        let corners = self.1.iter().chain(&self.1[..1]);
        let outline = Vec::from_iter(corners.map(|(dx, dy)| (x + dx, y + dy)));
        area.draw(&Polygon::new(outline.clone(), fill))?;
        Ok(area.draw(&PathElement::new(outline, self.0))?)
    }
}
