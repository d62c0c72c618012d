//! A sweep as CSV: one row a point.

use anyhow::Result;
use serde::Serialize;

use super::series::Panel;

#[derive(Serialize)]
struct Row<'a> {
    panel: &'a str,
    series: &'a str,
    evidence: &'a str,
    x: f64,
    y: f64,
    low: Option<f64>,
    high: Option<f64>,
    x_axis: &'a str,
    y_axis: &'a str,
}

pub(super) fn csv(panels: &[Panel]) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for panel in panels {
        let points = panel
            .series
            .iter()
            .flat_map(|series| series.points.iter().map(|point| (series.name, point)));
        let marks = panel.marks.iter().map(|mark| (&*mark.label, &mark.point));
        for (series, point) in points
            .map(|(name, point)| (name as &str, point))
            .chain(marks)
        {
            writer.serialize(Row {
                panel: &panel.title,
                series,
                evidence: point.evidence.word(),
                x: point.x,
                y: point.y,
                low: point.interval.map(|[low, _]| low),
                high: point.interval.map(|[_, high]| high),
                x_axis: panel.x.label,
                y_axis: panel.y.label,
            })?;
        }
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
