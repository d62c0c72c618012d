//! Tables whose folder is not the table.
//!
//! Delta Lake and its like keep old and deleted rows in their data files, and a log says which rows
//! count. Reading the files would bring those rows back.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;

/// A kind of table, the folder that holds its log, and how the name of some file in there ends.
const MARKERS: [(&str, &str, &str); 6] = [
    ("a Delta Lake table", "_delta_log", ""),
    ("an Apache Hudi table", ".hoodie", ""),
    ("an Apache Iceberg table", "metadata", ".metadata.json"),
    ("an Apache Paimon table", "snapshot", "LATEST"),
    ("a Lance data set", "_versions", ".manifest"),
    ("the sink of a Spark stream", "_spark_metadata", ""),
];

pub(crate) struct Table {
    pub(super) folder: PathBuf,
    kind: &'static str,
}

impl Table {
    /// The table of which `folder` holds the log.
    pub(super) fn marked_by(folder: &Path) -> Option<Self> {
        let name = folder.file_name()?;
        if name.as_encoded_bytes().ends_with(b".ducklake.files") {
            let (folder, kind) = (folder.into(), "the data of a DuckLake");
            return Some(Self { folder, kind });
        }
        let &(kind, _, ending) = MARKERS.iter().find(|marker| name == marker.1)?;
        let mut entries = fs::read_dir(folder).ok()?.flatten();
        let is_log = entries.any(|it| it.file_name().to_string_lossy().ends_with(ending));
        let folder = folder.parent()?.into();
        is_log.then_some(Self { folder, kind })
    }

    /// The table that `folder` is, or is a partition or the data folder of.
    pub(crate) fn around(folder: &Path) -> Option<Self> {
        let mut folder = fs::canonicalize(folder).ok()?;
        loop {
            let logs = MARKERS.map(|marker| folder.join(marker.1));
            if let Some(table) = logs.iter().find_map(|log| Self::marked_by(log)) {
                return Some(table);
            }
            let name = folder.file_name()?.to_string_lossy();
            if !(name.contains('=') || name == "data" || name.starts_with("bucket-")) {
                return None;
            }
            folder.pop();
        }
    }

    pub(super) fn refusal(&self) -> Error {
        let cause = format!(
            "is {}, whose files also hold rows that were deleted, replaced or never committed; \
             export it as Parquet with a program that reads its log",
            self.kind
        );
        Error::file(&self.name(), cause)
    }

    /// For files of the table that the user has named one by one.
    pub(crate) fn warning(&self) -> Error {
        let cause = format!(
            "is {}, but its log is not read, so deleted and replaced rows count as documents",
            self.kind
        );
        Error::file(&self.name(), cause)
    }

    fn name(&self) -> String {
        self.folder.to_string_lossy().into_owned()
    }
}
