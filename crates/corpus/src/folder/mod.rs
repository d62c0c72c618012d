//! The files below a folder, and how they are to be read.
//!
//! A folder is either a collection of text files, each of them a document, or a data set whose
//! *shards* hold records. [`layout`] tells which, from what [`sniff`] finds in the files. A table of
//! a [`lakehouse`] is neither, and is refused.

pub(crate) mod lakehouse;
mod layout;
mod sniff;

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::source::Source;
use crate::{Error, Format, ReadOptions};
use lakehouse::Table;
use layout::{Layout, Role};

/// How many files a warning names before it counts the rest.
const NAMES_SHOWN: usize = 8;

pub(crate) struct Folder {
    /// In the order of their paths.
    pub(crate) files: Vec<Source>,
    /// Whether the files are parts of a collection, rather than a document each.
    pub(crate) holds_shards: bool,
    /// What could not be listed.
    pub(crate) faults: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
}

/// Everything below a folder, before any file is opened.
#[derive(Default)]
struct Listing {
    files: Vec<Source>,
    /// What has a name that starts with a dot, or is neither a file nor a folder.
    hidden: Vec<PathBuf>,
    tables: Vec<Table>,
    faults: Vec<Error>,
}

impl Folder {
    pub(crate) fn open(root: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let mut listing = Listing::of(root);
        let layout = Layout::of(root, &listing.files, options);
        if options.format != Some(Format::Text) {
            listing.refuse_tables(root, &layout)?;
        }
        let holds_shards = matches!(layout, Layout::Shards(_));
        let mut remarks = match layout {
            Layout::Texts(with_records) => {
                let mut remarks = listing.remarks_on_texts(&with_records);
                if options.format.is_none() {
                    remarks.extend(listing.drop_attempts(root));
                }
                remarks
            }
            Layout::Shards(roles) => listing.keep_shards(&roles, options),
        };
        listing.hidden.sort_unstable();
        if let [first, others @ ..] = &listing.hidden[..] {
            let (first, more) = (first.display(), and_more(others.len()));
            remarks.push(format!(
                "hidden and special files are left out: {first}{more}"
            ));
        }
        let warning = |cause| Error::file(&root.to_string_lossy(), cause);
        Ok(Self {
            files: listing.files,
            holds_shards,
            faults: listing.faults,
            warnings: remarks.into_iter().map(warning).collect(),
        })
    }
}

impl Listing {
    fn of(root: &Path) -> Self {
        let mut listing = Self::default();
        let mut entries = WalkDir::new(root).follow_links(true).into_iter();
        while let Some(entry) = entries.next() {
            let (metadata, entry) = match entry.and_then(|entry| Ok((entry.metadata()?, entry))) {
                Ok(found) => found,
                Err(error) => {
                    match error.path().unwrap_or(root) {
                        path if path != root && starts_with(path, b'.') => {
                            listing.hidden.push(path.into())
                        }
                        _ => listing.faults.push(fault(error, root)),
                    }
                    continue;
                }
            };
            let is_hidden = entry.depth() > 0 && starts_with(entry.path(), b'.');
            if metadata.is_dir() {
                listing.tables.extend(Table::marked_by(entry.path()));
            }
            match (is_hidden, metadata.is_dir()) {
                (false, true) => {}
                (false, false) if metadata.is_file() => {
                    listing.files.push(Source::file(entry.path(), &metadata));
                }
                (_, is_folder) => {
                    if is_folder {
                        entries.skip_current_dir();
                    }
                    listing.hidden.push(entry.into_path());
                }
            }
        }
        listing
            .files
            .sort_unstable_by(|a, b| a.path().cmp(b.path()));
        listing
            .tables
            .sort_unstable_by(|a, b| a.folder.cmp(&b.folder));
        listing.faults.sort_by_cached_key(Error::to_string);
        listing
    }

    /// A table may pass only as a small part of a folder of texts, as a source tree's fixture is.
    fn refuse_tables(&self, root: &Path, layout: &Layout) -> Result<(), Error> {
        if let Some(table) = Table::around(root) {
            return Err(table.refusal());
        }
        let is_inside = |file: &&Source| {
            let mut tables = self.tables.iter();
            tables.any(|table| file.path().starts_with(&table.folder))
        };
        let is_fixture = || {
            matches!(layout, Layout::Texts(_))
                && 2 * self.files.iter().filter(is_inside).count() < self.files.len()
        };
        match self.tables.first() {
            Some(table) if !is_fixture() => Err(table.refusal()),
            _ => Ok(()),
        }
    }

    /// `with_records` are the positions of files that look like shards.
    fn remarks_on_texts(&self, with_records: &[(usize, Format)]) -> Vec<String> {
        let mut remarks = Vec::new();
        if let [(first, format), others @ ..] = with_records {
            remarks.push(format!(
                "every file is read as one document, also {}{}; to read the records in such files \
                 instead, pass --format {}, or name them as inputs",
                self.files[*first].name(),
                and_more(others.len()),
                format.name(),
            ));
        }
        let pointers = Vec::from_iter(self.files.iter().filter(|it| sniff::is_lfs_pointer(it)));
        if !pointers.is_empty() {
            remarks.push(format!(
                "Git LFS pointers are read in place of the files that they stand for: {}; run \
                 `git lfs pull`",
                names(&pointers)
            ));
        }
        remarks
    }

    /// Drops what a job's attempts have left among text files, and says so.
    fn drop_attempts(&mut self, root: &Path) -> Option<String> {
        let is_attempt = |file: &mut Source| layout::is_in_attempt(root, file);
        let attempts = Vec::from_iter(self.files.extract_if(.., is_attempt));
        uncommitted(&Vec::from_iter(&attempts))
    }

    /// Drops the files that have another role, and says so.
    fn keep_shards(&mut self, roles: &[Role], options: &ReadOptions) -> Vec<String> {
        let having = |wanted: Role| {
            let files = self.files.iter().zip(roles);
            Vec::from_iter(files.filter(|(_, role)| **role == wanted).map(|it| it.0))
        };
        let mut remarks = Vec::from_iter(uncommitted(&having(Role::Unfinished)));
        let mut cards = having(Role::Shard);
        cards.retain(|it| options.format == Some(Format::Lines) && layout::describes_others(it));
        if !cards.is_empty() {
            remarks.push(format!(
                "the lines of {} are documents too; to leave them out, name the other files as inputs",
                names(&cards)
            ));
        }
        let choice = match options.format {
            None => "; to read every file as one document instead, pass --format text",
            Some(_) => "",
        };
        match (&having(Role::Accessory)[..], &having(Role::Shard)[..]) {
            (files @ [_, ..], _) => remarks.push(format!(
                "the records of its shards are read, and these files are left out: {}{choice}",
                names(files)
            )),
            (_, [shard, ..]) if options.format.is_none() && sniff::is_misnamed(shard) => {
                remarks.push(format!("the records in its files are read{choice}"));
            }
            _ => {}
        }
        let markers = Vec::from_iter(having(Role::Marker).iter().map(|it| it.path().into()));
        self.hidden.extend(markers);
        let mut roles = roles.iter();
        self.files.retain(|_| roles.next() == Some(&Role::Shard));
        remarks
    }
}

fn uncommitted(files: &[&Source]) -> Option<String> {
    (!files.is_empty()).then(|| format!("what a job never committed is left out: {}", names(files)))
}

fn names(files: &[&Source]) -> String {
    let shown = Vec::from_iter(files.iter().take(NAMES_SHOWN).map(|it| it.name()));
    shown.join(", ") + &and_more(files.len() - shown.len())
}

fn and_more(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(" and {count} more"),
    }
}

fn starts_with(path: &Path, first: u8) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.as_encoded_bytes().first() == Some(&first)
}

fn fault(error: walkdir::Error, root: &Path) -> Error {
    let name = error.path().unwrap_or(root).to_string_lossy().into_owned();
    let is_loop = || io::Error::other("is a link to a folder that holds it");
    Error::io(&name, error.into_io_error().unwrap_or_else(is_loop))
}
